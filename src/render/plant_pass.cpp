// Each stand's cells are found by a walk down a quadtree, which drops blocks that are out of view, too far for a plant
// to show, or behind a ridge. Each plant's sizes for vanishing and for changing detail are offset by its seed, so a
// wood changes tree by tree and not along a line.

#include "render/plant_pass.hpp"

#include "core/parallel.hpp"
#include "render/crown_screen.hpp"
#include "surface/picking.hpp"

namespace scree {
namespace {

/// The first plants show at this many times the vanishing size.
constexpr double thinning_starts = 1.1;

/// The radius in the picture at which the last plants have thinned into the ground. Herbs are many, so go sooner.
double vanishing_px(const Species& species, const Frame& frame) {
    // A log is long, and goes when its thickness no longer shows.
    if (species.form == PlantForm::deadwood) return 9 + 5 * frame.smallest_tree_px;
    return species.form == PlantForm::herb ? 1.3 + 1.65 * frame.smallest_tree_px
           : !is_tree(species.form)        ? 0.45 + 1.2 * frame.smallest_tree_px
                                           : frame.smallest_tree_px;
}

/// The sizes in the picture from which a plant gets each detail of mesh. Its size is the root of its width times its
/// height. A tree's impostor gives way before its texels are as large as pixels.
dvec3 mesh_sizes_px(const PlantModel& model, const Frame& frame) {
    constexpr double larger_in_a_hurry = 3.4, imported_triangles_per_px2 = 1;
    const PlantForm form = model.species.form;
    dvec3 sizes_px = is_tree(form)              ? dvec3(190, 110, infinity)
                     : form == PlantForm::shrub ? dvec3(90, 50, infinity)
                     : form == PlantForm::herb  ? dvec3(56, 22, infinity)
                     : form == PlantForm::rock  ? dvec3(70, 18, 8)
                                                : dvec3(110, 40, 0);
    if (model.is_imported()) {
        const double own_px = std::sqrt(double(model.imported_triangles()) / imported_triangles_per_px2);
        sizes_px = {std::max(own_px, sizes_px.y / 2), infinity, infinity};
        return sizes_px * (frame.hurried ? larger_in_a_hurry : 1);
    }
    if (!frame.hurried) return sizes_px;
    if (form == PlantForm::herb) return {infinity, infinity, larger_in_a_hurry * sizes_px.x};
    return larger_in_a_hurry * (std::isinf(sizes_px.z) ? dvec3(infinity, sizes_px.x, sizes_px.y) : sizes_px);
}

/// Larger plants of a stand show no further off than these.
double typical_radius_m(const Stand& stand) {
    return stand.species.form == PlantForm::rock ? stand.species.radius_m : stand.widest_m / 1.3;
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

}  // namespace

void PlantPass::show(const LandscapePtr& landscape, const LandscapeChange& change) {
    const bool everywhere = change.look || change.refinement;
    landscape_ = landscape;
    if (change.new_terrain || !change.areas.empty()) ranges_m_.clear();
    if (change.new_terrain || everywhere) {
        std::vector<Stand> stands = Stand::all_of(*landscape, stands_);
        const auto same_cells = [](const Stand& a, const Stand& b) {
            return a.cell_m == b.cell_m && a.species.name == b.species.name &&
                   habits_of(a.model->species) == habits_of(b.model->species);
        };
        if (change.new_terrain || !std::equal(stands.begin(), stands.end(), stands_.begin(), stands_.end(), same_cells))
            cells_.clear();
        stands_ = std::move(stands);
        lists_.clear();
    }
    if (change.new_terrain || everywhere || !change.areas.empty()) {
        shadows_ = std::make_unique<PlantShadows>(landscape, shadows_.get());
        sun_view_for_.reset();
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

/// A little more than the lowest and highest ground in a square.
dvec2 PlantPass::ground_range_m(dvec2 middle_m, double side_m) {
    constexpr int page_side = 16;
    const Terrain& terrain = *landscape_->terrain;
    const Georeference& place = terrain.place;
    const int level =
        std::clamp(std::ilogb(side_m / std::min(place.cell_m.x, place.cell_m.y)), 0, terrain.shape().top_level());
    const ivec2 cell = glm::clamp(ivec2(glm::floor(place.cells_from_frame(middle_m) / double(1 << level))), ivec2(0),
                                  terrain.shape().level_size(level) - 1),
                page = cell / page_side;
    Grid<vec2>& ranges_m = ranges_m_[{level, page.x, page.y}];
    if (ranges_m.empty()) {
        const Grid<float> heights_m =
            terrain.read(Plane::height_m, level, Rect{page * page_side, (page + 1) * page_side}.grown(1));
        ranges_m = Grid<vec2>(ivec2(page_side), {infinity, -infinity});
        for (int i = 0; i < 9 * square(page_side); ++i) {
            const int at = i / 9, near = i % 9;
            const float height_m = heights_m(at % page_side + near % 3, at / page_side + near / 3);
            ranges_m[at] = {std::min(ranges_m[at].x, height_m), std::max(ranges_m[at].y, height_m)};
        }
    }
    // A level's cells are means, which peaks and gorges pass.
    constexpr double hidden_rise = 0.25;
    const dvec2 range_m = ranges_m(cell.x % page_side, cell.y % page_side);
    return range_m + dvec2(-1, 1) *
                         (hidden_rise * std::ldexp(place.mean_cell_m(), level) + landscape_->program.displacement_m(0));
}

/// Whether all of a square up to `top_m`, which is relative to the eye, is hidden by nearer ground.
bool PlantPass::is_behind_a_ridge(const Viewpoint& view, dvec3 top_m, double side_m) {
    constexpr int steps = 14;
    constexpr double least_sides_away = 6;
    const Georeference& place = landscape_->place();
    const double distance_m = glm::length(dvec2(top_m));
    if (view.parallel || distance_m < least_sides_away * side_m || !place.contains(place.cells_from_frame(view.eye)) ||
        landscape_->scene.display.voids == Voids::open)
        return false;
    const double steepest = std::max(top_m.z / (distance_m - side_m), top_m.z / (distance_m + side_m));
    for (int step = 1; step < steps; ++step) {
        const double share = (1 - 2 * side_m / distance_m) * step / steps;
        if (ground_range_m(dvec2(view.eye + share * top_m), 1.5 * share * side_m).x * view.exaggeration >
            view.eye.z + steepest * share * distance_m)
            return true;
    }
    return false;
}

/// Splits the terrain into ever smaller blocks, and drops those that are out of view or too far for a plant to show.
std::vector<PlantPass::CellInView> PlantPass::cells_in_view(const Frame& frame) {
    const Viewpoint& view = frame.view;
    const dvec2 half_m = landscape_->place().extent_m() / 2.0;
    std::vector<CellInView> found;
    for (int index = 0; index < int(stands_.size()); ++index) {
        const Stand& stand = stands_[index];
        const double coarsest_px_m = typical_radius_m(stand) / vanishing_px(stand.species, frame) / thinning_starts;
        // Each holds its level, column and row.
        std::vector<glm::ivec3> blocks;
        const int top = std::max(std::ilogb(std::max(half_m.x, half_m.y) / stand.cell_m) + 1, 0);
        for (int corner = 0; corner < 4; ++corner) blocks.emplace_back(top, corner % 2 - 1, corner / 2 - 1);
        while (!blocks.empty() && top < 30) {
            const int level = blocks.back().x;
            const ivec2 at(blocks.back().y, blocks.back().z);
            blocks.pop_back();
            const double side_m = std::ldexp(stand.cell_m, level);
            const dvec2 middle_m = (dvec2(at) + 0.5) * side_m;
            const dvec2 aside_m = glm::max(glm::abs(middle_m - dvec2(view.eye)) - side_m / 2, 0.0);
            if (glm::any(glm::greaterThan(glm::abs(middle_m) - side_m / 2, half_m)) ||
                metres_per_picture_px(frame, glm::length(aside_m)) > coarsest_px_m)
                continue;
            const dvec2 range_m = ground_range_m(middle_m, side_m) * view.exaggeration + dvec2(0, stand.tallest_m);
            const dvec3 offset_m = dvec3(middle_m, (range_m.x + range_m.y) / 2) - view.eye,
                        reach_m(dvec2(side_m / 2 + stand.widest_m), (range_m.y - range_m.x) / 2);
            const double nearest_m = glm::length(dvec3(aside_m, std::max(std::abs(offset_m.z) - reach_m.z, 0.0)));
            if (metres_per_picture_px(frame, nearest_m) > coarsest_px_m ||
                !is_in_view(frame, offset_m, glm::length(reach_m)))
                continue;
            if (!frame.hurried && is_behind_a_ridge(view, offset_m + dvec3(0, 0, reach_m.z), side_m)) continue;
            for (int corner = 0; corner < 4 && level > 0; ++corner)
                blocks.emplace_back(level - 1, 2 * at.x + corner % 2, 2 * at.y + corner / 2);
            if (level > 0) continue;
            Cell& cell = cells_[{index, at.x, at.y}];
            cell.last_used_s = frame_time_s_;
            found.push_back({view.parallel ? glm::dot(offset_m, view.ahead) : glm::length(offset_m), index, at, &cell});
        }
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const CellInView& a, const CellInView& b) { return a.distance_m < b.distance_m; });
    return found;
}

void PlantPass::forget_old_cells() {
    constexpr double seconds_kept = 3;
    constexpr size_t most_idle_plants = 200'000, plants_per_empty_cell = 2;
    size_t idle = 0;
    for (const auto& [key, cell] : cells_)
        if (cell.last_used_s < frame_time_s_) idle += cell.plants.size() + plants_per_empty_cell;
    const double kept_s = idle > most_idle_plants ? 0 : seconds_kept;
    std::erase_if(cells_, [&](const auto& entry) { return entry.second.last_used_s + kept_s < frame_time_s_; });
}

bool PlantPass::prepare(const Frame& frame, double budget_ms, const Progress& progress) {
    frame_time_s_ = age_.seconds();
    const std::vector<CellInView> cells =
        landscape_->scene.display.plants ? cells_in_view(frame) : std::vector<CellInView>();
    forget_old_cells();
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
            *one.cell = {stands_[one.stand].grow(*landscape_, one.at), true, false, frame_time_s_};
        });
        done += count;
    }
    list_plants(frame, cells);
    painter_.prepare(lists_);
    constexpr float least_seen = 0.001F, least_seen_in_a_hurry = 0.04F;
    drop_hidden_plants(lists_, frame, frame.hurried ? least_seen_in_a_hurry : least_seen);
    return follow_with_sun_view(frame, done == wanted.size()) && done == wanted.size();
}

/// Keeps the sun's view a little ahead of the eye. Returns whether it is up to date.
bool PlantPass::follow_with_sun_view(const Frame& frame, bool may_work) {
    constexpr double ahead_m = 0.5 * SunView::reach_m, stride_m = 12, least_tree_px_per_m = 5;
    const Viewpoint& view = frame.view;
    const dvec2 place_m = stride_m * glm::round((dvec2(view.eye) + ahead_m * dvec2(view.ahead)) / stride_m);
    const bool any_near = !view.parallel && std::any_of(lists_.begin(), lists_.end(), [](const PlantList& list) {
        return !list.meshes.empty() || !list.cards.empty();
    });
    const dvec3 middle_m(place_m, any_near ? floor_height_m(*landscape_, place_m) * view.exaggeration : 0);
    const bool shows = any_near && metres_per_picture_px(frame, view.eye.z - middle_m.z) < 1 / least_tree_px_per_m;
    const std::pair wanted = shows ? std::pair(middle_m, frame.hurried ? 512 : 2048) : std::pair(dvec3(0), 0);
    if (wanted == sun_view_for_) return true;
    if (shows && !may_work) return false;
    painter_.show(shows ? shadows_->seen_from_sun(middle_m, wanted.second) : SunView());
    sun_view_for_ = wanted;
    return true;
}

void PlantPass::start_lists(const Frame& frame) {
    lists_.resize(stands_.size());
    for (size_t i = 0; i < stands_.size(); ++i) {
        PlantList& list = lists_[i];
        list.model = stands_[i].model;
        list.vanishing_px = vanishing_px(stands_[i].species, frame);
        list.meshes.clear();
        list.cards.clear();
        list.specks.clear();
        list.pictures.reset();
    }
}

void PlantPass::list_plants(const Frame& frame, const std::vector<CellInView>& cells) {
    const Viewpoint& view = frame.view;
    const double speck_px = frame.hurried ? 12 : 4;
    start_lists(frame);
    for (const CellInView& one : cells) {
        const Stand& stand = stands_[one.stand];
        PlantList& list = lists_[one.stand];
        const double typical_m = typical_radius_m(stand);
        const dvec3 mesh_px2 = square(mesh_sizes_px(*stand.model, frame));
        for (const Plant& plant : one.cell->plants) {
            const dvec3 foot_m = plant.foot_m * dvec3(1, 1, view.exaggeration) - view.eye,
                        middle_m = foot_m + dvec3(0, 0, plant.height_m / 2);
            const double distance_m = std::max(glm::length(middle_m), 0.5),
                         px_m = metres_per_picture_px(frame, distance_m);
            // Each shrinks into the ground at a distance of its own, so a forest thins out and no plant pops.
            const double own = glm::fract(31 * plant.seed),
                         nearness = std::min<double>(plant.radius_m, typical_m) / px_m / list.vanishing_px;
            const auto grown = float(saturate((nearness - thinning_starts - 0.6 * own) * 4));
            if (grown == 0 || !is_in_view(frame, middle_m, 0.6 * plant.height_m + 1.4 * plant.radius_m)) continue;
            PlantRecord record{foot_m,
                               plant.seed,
                               plant.radius_m * grown,
                               plant.height_m * grown,
                               0,
                               plant.sunlit,
                               plant.albedo,
                               plant.sky_view,
                               plant.shadow_m * grown,
                               plant.ground_facing,
                               plant.closure,
                               0};

            const double size_px2 = (1.7 + 0.6 * own) * plant.radius_m * plant.height_m / square(px_m);
            if (size_px2 > std::min({mesh_px2.x, mesh_px2.y, mesh_px2.z})) {
                const MeshDetail detail = size_px2 > mesh_px2.x   ? MeshDetail::fine
                                          : size_px2 > mesh_px2.y ? MeshDetail::medium
                                                                  : MeshDetail::coarse;
                list.meshes[{detail, plant.variant}].push_back({record, heading_way(plant.heading()), plant.tilt});
                continue;
            }
            const auto from_above = float(saturate(view.parallel ? -view.ahead.z : -middle_m.z / distance_m));
            const int side = nearest_impostor(from_above + 0.1F * float(own - 0.5)),
                      picture = PlantList::picture_of(plant.variant, side);
            record.picture = float(picture);
            record.upward_stretch = stand.model->stretch(record.radius_m, record.height_m, side, from_above).y;
            list.pictures[picture] = true;
            (plant.radius_m < speck_px * px_m ? list.specks : list.cards).push_back(record);
        }
    }
    for (PlantList& list : lists_) {
        std::stable_sort(list.cards.begin(), list.cards.end(), std::mem_fn(&PlantRecord::is_nearer_than));
        for (auto& [key, records] : list.meshes)
            std::stable_sort(records.begin(), records.end(),
                             [](const MeshRecord& a, const MeshRecord& b) { return a.plant.is_nearer_than(b.plant); });
    }
}

int PlantPass::plants_shown() const {
    size_t count = 0;
    for (const PlantList& list : lists_) {
        count += list.cards.size() + list.specks.size();
        for (const auto& [key, records] : list.meshes) count += records.size();
    }
    return int(count);
}

void PlantPass::force_a_draw(const Frame& frame) {
    start_lists(frame);
    for (PlantList& list : lists_) {
        const PlantRecord record{vec3(frame.view.ahead * 5.0), 0, 1, 1, 0, 1, vec3(0), 1, 0, 1, 0, 1};
        list.cards = list.specks = {record};
        list.meshes[{MeshDetail::fine, 0}] = {{record, {1, 0}, {0, 0}}};
        list.pictures[0] = true;
    }
    painter_.prepare(lists_);
}

int PlantPass::draw(const Stage& stage, const CloudPass& clouds, PlantRange range) {
    return painter_.draw(stage, clouds, lists_, range);
}

}  // namespace scree
