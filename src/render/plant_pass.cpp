#include "render/plant_pass.hpp"

#include "core/parallel.hpp"
#include "core/stopwatch.hpp"
#include "vegetation/leaf_atlas.hpp"

namespace scree {
namespace {

constexpr double farthest_plant_m = 4000;
constexpr int most_leaves = 2000;

/// The radius in the picture at which the last plants have thinned into the ground. Herbs are many, so go sooner.
double vanishing_px(const Species& species) {
    return species.form == PlantForm::herb ? 5 : species.form == PlantForm::shrub ? 3 : 2.2;
}

double metres_per_picture_px(const Frame& frame, double distance_m) {
    return frame.view.metres_per_pixel(distance_m) * frame.samples_per_px;
}

/// Whether a sphere, relative to the eye, may show in the frame's region.
bool is_in_view(const Frame& frame, dvec3 offset_m, double radius_m) {
    const Viewpoint& view = frame.view;
    const double depth_m = glm::dot(offset_m, view.ahead), per_px = view.metres_per_pixel(depth_m);
    const dvec2 across(glm::dot(offset_m, view.right), -glm::dot(offset_m, view.up)),
        low = dvec2(frame.region.low) - dvec2(view.size) / 2.0, high = low + dvec2(frame.region.size());
    const dvec2 slack = radius_m * (1.0 + (view.parallel ? dvec2(0) : glm::max(-low, high) / view.focal_px));
    return (view.parallel || depth_m > -radius_m) && glm::all(glm::greaterThan(across + slack, low * per_px)) &&
           glm::all(glm::lessThan(across - slack, high * per_px));
}

/// The ground that the region can show within `reach_m`, as its south-western and north-eastern corners.
std::pair<dvec2, dvec2> ground_in_view(const Frame& frame, const Landscape& landscape, double reach_m,
                                       double tallest_m) {
    const Viewpoint& view = frame.view;
    dvec2 low = dvec2(view.eye) - reach_m, high = dvec2(view.eye) + reach_m;
    if (view.parallel) {
        std::tie(low, high) = std::pair(dvec2(infinity), dvec2(-infinity));
        for (int corner = 0; corner < 8; ++corner) {
            const Ray ray = view.ray({corner & 1 ? frame.region.high.x : frame.region.low.x,
                                      corner & 2 ? frame.region.high.y : frame.region.low.y});
            const double height_m =
                corner & 4 ? landscape.terrain->statistics.max_m + tallest_m : landscape.terrain->statistics.min_m;
            const dvec2 at_m =
                ray.origin_m + ray.direction * (height_m - ray.origin_m.z) / std::min(ray.direction.z, -0.05);
            low = glm::min(low, at_m - tallest_m);
            high = glm::max(high, at_m + tallest_m);
        }
    }
    const dvec2 half_m = landscape.place().extent_m() / 2.0;
    return {glm::max(low, -half_m), glm::min(high, half_m)};
}

}  // namespace

void PlantPass::show(const LandscapePtr& landscape, const LandscapeChange& change) {
    const bool everywhere = change.look || change.refinement;
    landscape_ = landscape;
    if (change.new_terrain || everywhere) {
        std::vector<Stand> stands = Stand::all_of(*landscape, stands_);
        const auto same_cells = [](const Stand& a, const Stand& b) {
            return a.cell_m == b.cell_m && a.species.name == b.species.name;
        };
        if (change.new_terrain || !std::equal(stands.begin(), stands.end(), stands_.begin(), stands_.end(), same_cells))
            cells_.clear();
        stands_ = std::move(stands);
    }
    const Georeference& place = landscape->place();
    for (auto& [key, cell] : cells_) {
        const double cell_m = stands_[key[0]].cell_m;
        const dvec2 middle = place.cells_from_frame((dvec2(key[1], key[2]) + 0.5) * cell_m),
                    reach = cell_m / place.cell_m + change.reach_cells + 3.0;
        const Rect around{ivec2(middle - reach), ivec2(middle + reach) + 1};
        cell.stale |= everywhere || std::any_of(change.areas.begin(), change.areas.end(),
                                                [&](const Rect& area) { return !area.clipped(around).empty(); });
    }
}

std::vector<PlantPass::CellInView> PlantPass::cells_in_view(const Frame& frame) {
    constexpr double most_cells = 250'000;
    const Viewpoint& view = frame.view;
    const double displacement_m = landscape_->program.displacement_m(0);
    std::vector<CellInView> found;
    for (int index = 0; index < int(stands_.size()); ++index) {
        const Stand& stand = stands_[index];
        const double smallest_px_m = stand.widest_m / 1.3 / vanishing_px(stand.species),
                     reach_m = std::min(smallest_px_m / metres_per_picture_px(frame, 1), farthest_plant_m) / 1.1;
        if (view.parallel && metres_per_picture_px(frame, 0) > smallest_px_m) continue;
        const auto [low_m, high_m] = ground_in_view(frame, *landscape_, reach_m, stand.tallest_m);
        const dvec2 count = (high_m - low_m) / stand.cell_m;
        if (count.x < 0 || count.y < 0 || count.x * count.y > most_cells) continue;
        for (int row = floor_to_int(low_m.y / stand.cell_m); row * stand.cell_m < high_m.y; ++row)
            for (int column = floor_to_int(low_m.x / stand.cell_m); column * stand.cell_m < high_m.x; ++column) {
                const dvec2 middle_m = (dvec2(column, row) + 0.5) * stand.cell_m;
                const auto [entry, fresh] = cells_.try_emplace({index, column, row});
                Cell& cell = entry->second;
                cell.last_used = frame_count_;
                if (fresh || cell.stale)
                    cell.middle_m = landscape_->fields.heights_m(
                        {landscape_->place().cells_from_frame(middle_m),
                         dvec2(std::max(stand.cell_m / 2 / landscape_->place().mean_cell_m(), 0.01))})[0];
                const dvec3 offset_m = dvec3(middle_m, cell.middle_m * view.exaggeration) - view.eye;
                const double radius_m =
                    stand.cell_m * std::hypot(0.71, 0.6 * view.exaggeration) + stand.tallest_m + displacement_m;
                const double distance_m = view.parallel ? glm::dot(offset_m, view.ahead) : glm::length(offset_m);
                const double nearest_m =
                    glm::length(glm::max(glm::abs(offset_m) - stand.cell_m * dvec3(0.5, 0.5, 0.4 * view.exaggeration) -
                                             dvec3(0, 0, displacement_m),
                                         0.0));
                if ((view.parallel || nearest_m < reach_m) && is_in_view(frame, offset_m, radius_m))
                    found.push_back({distance_m, index, {column, row}, &cell});
            }
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const CellInView& a, const CellInView& b) { return a.distance_m < b.distance_m; });
    return found;
}

bool PlantPass::prepare(const Frame& frame, double budget_ms, const Progress& progress) {
    constexpr uint64_t frames_kept = 32;
    if (++frame_count_ % frames_kept == 0)
        std::erase_if(cells_, [&](const auto& entry) { return entry.second.last_used + frames_kept < frame_count_; });
    const std::vector<CellInView> cells =
        landscape_->scene.display.plants ? cells_in_view(frame) : std::vector<CellInView>();
    std::vector<CellInView> wanted;
    std::copy_if(cells.begin(), cells.end(), std::back_inserter(wanted),
                 [](const CellInView& one) { return !one.cell->grown || one.cell->stale; });
    const Stopwatch growing;
    size_t done = 0;
    while (done < wanted.size() && growing.milliseconds() < budget_ms) {
        progress.quiet().step("Growing plants", 0);
        const int count = int(std::min<size_t>(wanted.size() - done, std::isinf(budget_ms) ? 256 : 8));
        parallel_for(count, [&](int i) {
            const CellInView& one = wanted[done + i];
            *one.cell = {one.cell->middle_m, stands_[one.stand].grow(*landscape_, one.at), true, false, frame_count_};
        });
        done += count;
    }
    list_plants(frame, cells);
    return done == wanted.size();
}

void PlantPass::list_plants(const Frame& frame, const std::vector<CellInView>& cells) {
    const Viewpoint& view = frame.view;
    // Plants with about as many triangles are drawn together, the largest and so nearest first.
    std::map<std::pair<int, int>, std::vector<PlantRecord>, std::greater<>> by_triangles;
    for (const CellInView& one : cells) {
        const Species& species = stands_[one.stand].species;
        const double gone_px = vanishing_px(species), typical_m = stands_[one.stand].widest_m / 1.3;
        for (const Plant& plant : one.cell->plants) {
            const dvec3 foot_m = plant.foot_m * dvec3(1, 1, view.exaggeration) - view.eye,
                        middle_m = foot_m + dvec3(0, 0, plant.height_m / 2);
            const double distance_m = glm::length(middle_m),
                         px_m = metres_per_picture_px(frame, std::max(distance_m, 0.5));
            // Each shrinks into the ground at a distance of its own, so a forest thins out and no plant pops.
            const double nearness = std::min(std::min<double>(plant.radius_m, typical_m) / px_m / gone_px,
                                             view.parallel ? infinity : farthest_plant_m / distance_m);
            const auto grown = float(saturate((nearness - 1.1 - 0.6 * glm::fract(31 * plant.seed)) * 4));
            if (grown == 0 || !is_in_view(frame, middle_m, 0.6 * plant.height_m + 1.3 * plant.radius_m)) continue;
            const double crown_px2 = 1.5 * plant.radius_m * plant.height_m * (1 - species.crown_base) / square(px_m);
            const auto leaves =
                float(std::clamp((crown_px2 - 300) / 75, 0.0, std::min<double>(plant.leaves, most_leaves)));
            int triangles = species.form == PlantForm::herb || plant.radius_m < 5 * px_m ? 1 : 2;
            while (triangles > 1 && float(triangles) < leaves + 2) triangles += std::max(triangles / 3, 1);
            by_triangles[{triangles, one.stand}].push_back({foot_m, plant.seed, plant.radius_m * grown,
                                                            plant.height_m * grown, triangles > 2 ? leaves : 0,
                                                            plant.sunlit, plant.albedo, plant.sky_view});
        }
    }
    records_.clear();
    batches_.clear();
    for (const auto& [key, records] : by_triangles) {
        batches_.push_back({key.second, int(records_.size()), int(records.size()), key.first});
        records_.insert(records_.end(), records.begin(), records.end());
    }
}

void PlantPass::force_a_draw(const Frame& frame) {
    if (stands_.empty()) return;
    records_ = {{vec3(frame.view.ahead * 5.0), 0, 1, 1, 0, 1, vec3(0), 1}};
    batches_ = {{0, 0, 1, 2}};
}

int PlantPass::draw(const Frame& frame, const std::function<void(gl::Program&)>& set_view) {
    if (batches_.empty()) return 0;
    if (!program_ || !leaf_atlas_) {
        const Picture atlas = make_leaf_atlas();
        leaf_atlas_.emplace(GL_RGBA8, atlas.size(), 0, GL_NEAREST_MIPMAP_NEAREST);
        leaf_atlas_->upload(atlas.data(), GL_RGBA, GL_UNSIGNED_BYTE);
        leaf_atlas_->generate_mipmaps(3);
        program_.emplace("plant.vert", "plant.frag");
    }
    glBindBuffer(GL_TEXTURE_BUFFER, record_buffer_);
    glBufferData(GL_TEXTURE_BUFFER, GLsizeiptr(records_.size() * sizeof(PlantRecord)), records_.data(), GL_STREAM_DRAW);
    glActiveTexture(GL_TEXTURE1);
    glBindTexture(GL_TEXTURE_BUFFER, record_texture_);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, record_buffer_);

    gl::Program& program = *program_;
    set_view(program);
    program.set("plants", 1);
    program.set("leaf_atlas", *leaf_atlas_, 0);
    program.set("ground_sun", landscape_->daylight.sun);
    program.set("ground_sky", landscape_->daylight.sky);
    program.set("wind", vec2(landscape_->scene.display.wind, frame.time_s));
    const double at_eye_m = frame.view.parallel ? metres_per_picture_px(frame, 0) : 0;
    program.set("pixel_m", vec2(at_eye_m, metres_per_picture_px(frame, 1) - at_eye_m));
    program.set("lightest_leaf", landscape_->scene.photo.file.empty() ? 1.0 : 0.2);
    glBindVertexArray(no_vertices_);
    int triangles = 0;
    for (const Batch& batch : batches_) {
        const Species& species = stands_[batch.stand].species;
        program.set("form", int(species.form));
        program.set("crown", vec4(species.crown_base, std::max(species.crown_widest, species.crown_base),
                                  species.top_profile, species.bottom_profile));
        program.set("habit", vec2(species.raggedness, species.trunk_radius_m / species.radius_m));
        program.set("first_plant", batch.first);
        program.set("triangles_per_plant", batch.triangles);
        glDrawArrays(GL_TRIANGLES, 0, 3 * batch.count * batch.triangles);
        glFlush();
        triangles += batch.count * batch.triangles;
    }
    return triangles;
}

}  // namespace scree
