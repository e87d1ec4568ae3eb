// Both kinds of shadow are drawn on the CPU. For a tile, each sample near a plant is projected along the sun's rays
// onto its impostor, at a halving as coarse as the sample or the penumbra. For the shadow map, the impostors' depths
// are stamped into an orthographic view.

#include "vegetation/plant_shadows.hpp"

#include "core/limits.hpp"
#include "core/parallel.hpp"

namespace scree {
namespace {

/// Directions across the sun's rays, and along them.
struct SunFrame {
    explicit SunFrame(vec3 towards)
        : to_sun(towards),
          across(glm::normalize(vec3(-to_sun.y, to_sun.x + 1e-5F, 0))),
          up(glm::cross(to_sun, across)) {}

    /// From a plant's foot to the furthest that its shadow is drawn, with room for a slope that falls away.
    dvec2 fall_m(double height_m) const {
        return dvec2(-across.y, across.x) * std::min(1.5 * height_m * up.z / to_sun.z, limits::plant_shadow_m - 10);
    }

    vec3 to_sun, across, up;
};

/// A plant's impostor, turned to the sun.
struct Silhouette {
    Silhouette(const Plant& plant, const PlantModel& model, vec3 to_sun, float size)
        : impostor(model.impostor(plant.variant, nearest_impostor(to_sun.z))),
          stretch(size * model.stretch(plant.radius_m, plant.height_m, nearest_impostor(to_sun.z), to_sun.z)),
          low_m(impostor.low_m * stretch),
          high_m(impostor.high_m * stretch) {}

    const Impostor& impostor;
    vec2 stretch, low_m, high_m;
};

/// Lays plants' shade on the samples of a tile.
class GroundShade {
public:
    GroundShade(const Landscape& landscape, const Ground& ground, Grid<float>& sunlit, Grid<float>& sky_view)
        : first_m(landscape.place().frame_from_cells(ground.window.first)),
          step_m(ground.window.step * landscape.place().cell_m * dvec2(1, -1)),
          ground_(ground),
          sunlit_(sunlit),
          sky_view_(sky_view),
          sun_(landscape.light.to_sun),
          exaggeration_(float(landscape.scene.display.exaggeration)) {}

    void cast_shadow(const Plant& plant, const PlantModel& model, float size) {
        // The sun is a disc, so a shadow blurs by this share of its length.
        constexpr float penumbra = 0.006F, through_leaves = 0.05F;
        const dvec2 tip_m = dvec2(plant.foot_m) + sun_.fall_m(plant.height_m);
        const Rect area = samples_between(plant.foot_m, tip_m, 1.5 * plant.radius_m);
        if (area.empty()) return;
        const Silhouette shape(plant, model, sun_.to_sun, size);
        const float texel_m = (shape.high_m.x - shape.low_m.x) / float(shape.impostor.cover[0].width()),
                    blur_m = std::max(float(std::abs(step_m.x)), penumbra * plant.height_m);
        const Grid<float>& cover =
            shape.impostor
                .cover[std::min(size_t(std::ilogb(std::max(blur_m / texel_m, 1.0F))), shape.impostor.cover.size() - 1)];
        const vec2 texels(cover.size()), per_m = texels / (shape.high_m - shape.low_m),
                                         foot(dvec2(plant.foot_m) - first_m), step(step_m);
        const float opacity = model.has_leaves() ? 1 - through_leaves : 1;
        for (int y = area.low.y; y < area.high.y; ++y)
            for (int x = area.low.x; x < area.high.x; ++x) {
                const vec3 from_m(vec2(x, y) * step - foot,
                                  (ground_.height_m(x, y) - plant.bed_m) * exaggeration_ - plant.height_m / 2);
                const vec2 at = (vec2(glm::dot(from_m, sun_.across), glm::dot(from_m, sun_.up)) - shape.low_m) * per_m;
                if (at.x < 0 || at.y < 0 || at.x > texels.x || at.y > texels.y) continue;
                sunlit_(x, y) *= 1 - opacity * cover.bilinear(at.x - 0.5F, at.y - 0.5F);
            }
    }

    /// Takes up to `lost` of the sky and of the sun, fading out at `reach_m` from a line.
    void hide_round(dvec2 from_m, dvec2 to_m, float reach_m, vec2 lost) {
        const Rect area = samples_between(from_m, to_m, reach_m);
        const vec2 start(from_m - first_m), line(to_m - from_m), step(step_m);
        const float per_length2 = 1 / (glm::dot(line, line) + 1e-9F), per_reach2 = 1 / square(reach_m);
        for (int y = area.low.y; y < area.high.y; ++y)
            for (int x = area.low.x; x < area.high.x; ++x) {
                const vec2 offset = vec2(x, y) * step - start,
                           aside = offset - line * saturate(glm::dot(offset, line) * per_length2);
                const float near = saturate(1.4F - 1.4F * glm::dot(aside, aside) * per_reach2);
                sky_view_(x, y) *= 1 - lost.x * near * near;
                sunlit_(x, y) *= 1 - lost.y * near * near;
            }
    }

    void add(const Plant& plant, const Stand& stand, float size) {
        const Species& species = stand.species;
        const dvec2 foot_m(plant.foot_m);
        if (habits_of(stand.model->species)[plant.variant] == Habit::log) {
            const dvec2 half_m = dvec2(heading_way(plant.heading())) * double(plant.radius_m),
                        fall_m = 0.25 * sun_.fall_m(plant.height_m);
            return hide_round(foot_m + fall_m - half_m, foot_m + fall_m + half_m, 1.1F * plant.height_m,
                              size * vec2(0.4F, 1));
        }
        cast_shadow(plant, *stand.model, size);
        constexpr float sky_under_crown = 0.4F, sky_at_a_foot = 0.5F, sky_at_a_rock = 0.95F, sun_at_a_foot = 0.75F;
        const bool on_a_stem = is_tree(species.form) || species.form == PlantForm::deadwood;
        const float foot_radius_m =
            plant.radius_m * (on_a_stem ? 3.5F * float(species.trunk_radius_m / species.radius_m) : 1.6F);
        if (is_tree(species.form)) hide_round(foot_m, foot_m, 1.5F * plant.radius_m, {size * sky_under_crown, 0});
        if (foot_radius_m > 0)
            hide_round(foot_m, foot_m, foot_radius_m,
                       size * vec2(species.form == PlantForm::rock ? sky_at_a_rock : sky_at_a_foot, sun_at_a_foot));
    }

    const dvec2 first_m, step_m;

private:
    Rect samples_between(dvec2 from_m, dvec2 to_m, double margin_m) const {
        const dvec2 a = (glm::min(from_m, to_m) - margin_m - first_m) / step_m,
                    b = (glm::max(from_m, to_m) + margin_m - first_m) / step_m, size(sunlit_.size());
        return {glm::clamp(glm::ceil(glm::min(a, b)), dvec2(0), size),
                glm::clamp(glm::max(a, b) + 1.0, dvec2(0), size)};
    }

    const Ground& ground_;
    Grid<float>&sunlit_, &sky_view_;
    SunFrame sun_;
    float exaggeration_;
};

/// Keeps the nearer depth wherever the silhouette covers. `middle` is in the view's texels and depth.
void stamp(Grid<float>& depths, const Silhouette& shape, vec3 middle, vec3 per_m) {
    const Grid<float>& nearness_m = shape.impostor.nearness_m;
    const vec2 low = vec2(middle) + shape.low_m * vec2(per_m), high = vec2(middle) + shape.high_m * vec2(per_m),
               step = vec2(nearness_m.size()) / (high - low), size(depths.size());
    const ivec2 first(glm::clamp(glm::ceil(low - 0.5F), vec2(0), size)),
        end(glm::clamp(glm::ceil(high - 0.5F), vec2(0), size));
    for (int y = first.y; y < end.y; ++y) {
        const float* from = nearness_m.row(std::min(int((float(y) + 0.5F - low.y) * step.y), nearness_m.height() - 1));
        float* row = depths.row(y);
        for (int x = first.x; x < end.x; ++x)
            row[x] = std::min(
                row[x], middle.z + per_m.z * shape.stretch.x *
                                       from[std::min(int((float(x) + 0.5F - low.x) * step.x), nearness_m.width() - 1)]);
    }
}

}  // namespace

PlantShadows::PlantShadows(LandscapePtr landscape, const PlantShadows* earlier) : landscape_(std::move(landscape)) {
    const Scene& scene = landscape_->scene;
    if (scene.display.shows_plants() && scene.light.shadows && landscape_->light.to_sun.z > 0.02F)
        stands_ = Stand::all_of(*landscape_, earlier ? earlier->stands_ : std::vector<Stand>());
    std::erase_if(stands_, [](const Stand& stand) { return stand.species.form == PlantForm::herb; });
}

PlantShadows::Plants PlantShadows::plants_in(int stand, ivec2 cell) const {
    constexpr size_t cells_kept = 640;
    const std::array key{stand, cell.x, cell.y};
    if (const std::lock_guard lock(mutex_); cells_.contains(key)) return cells_.at(key);
    const Plants plants = std::make_shared<const std::vector<Plant>>(stands_[stand].grow(*landscape_, cell));
    const std::lock_guard lock(mutex_);
    if (cells_.size() > cells_kept) cells_.clear();
    return cells_[key] = plants;
}

Rect PlantShadows::cells_shading(const Stand& stand, dvec2 low_m, dvec2 high_m) const {
    const dvec2 fall_m = SunFrame(landscape_->light.to_sun).fall_m(stand.tallest_m),
                low = (low_m - glm::max(fall_m, 0.0) - 1.5 * stand.widest_m) / stand.cell_m,
                high = (high_m - glm::min(fall_m, 0.0) + 1.5 * stand.widest_m) / stand.cell_m;
    return {{floor_to_int(low.x), floor_to_int(low.y)}, {floor_to_int(high.x) + 1, floor_to_int(high.y) + 1}};
}

void PlantShadows::darken(const Ground& ground, Grid<float>& sunlit, Grid<float>& sky_view) const {
    const Window& window = ground.window;
    const double footprint_m = std::sqrt(window.step.x * window.step.y) * landscape_->place().mean_cell_m();
    GroundShade shade(*landscape_, ground, sunlit, sky_view);
    const dvec2 last_m = shade.first_m + shade.step_m * dvec2(window.size);
    for (int index = 0; index < int(stands_.size()); ++index) {
        const Stand& stand = stands_[index];
        // A lone shrub's or rock's shadow shows from further off than a wood's, whose shade the ground takes over.
        const double octaves = std::log2(stand.shown_radius_m() / footprint_m);
        const auto size = float(saturate(is_tree(stand.species.form) ? 0.5 * octaves - 0.35 : 0.4 * octaves + 0.4));
        if (size < 0.5F) continue;
        const Rect cells = cells_shading(stand, glm::min(shade.first_m, last_m), glm::max(shade.first_m, last_m));
        for (int row = cells.low.y; row < cells.high.y; ++row)
            for (int column = cells.low.x; column < cells.high.x; ++column) {
                const Plants plants = plants_in(index, {column, row});
                for (const Plant& plant : *plants) shade.add(plant, stand, size);
            }
    }
}

SunView PlantShadows::seen_from_sun(dvec3 middle_m, int side) const {
    constexpr double half_side_m = 1.25 * SunView::reach_m, least_texels = 3;
    const SunFrame sun(landscape_->light.to_sun);
    const double texel_m = 2 * half_side_m / side;
    std::vector<std::pair<int, ivec2>> cells;
    for (int index = 0; index < int(stands_.size()); ++index) {
        const Stand& stand = stands_[index];
        if (stand.species.height_m < std::max(least_texels * texel_m, 0.5) || stand.species.form == PlantForm::deadwood)
            continue;
        const Rect area = cells_shading(stand, dvec2(middle_m) - SunView::reach_m, dvec2(middle_m) + SunView::reach_m);
        for (int i = 0; i < area.size().x * area.size().y; ++i)
            cells.emplace_back(index, area.low + ivec2(i % area.size().x, i / area.size().x));
    }
    std::vector<Plants> grown(cells.size());
    parallel_for(int(cells.size()), [&](int i) { grown[i] = plants_in(cells[i].first, cells[i].second); });

    // Its texels are fixed to the world, so that shadows stay still as it moves.
    const glm::dmat3 turn = glm::transpose(glm::dmat3(sun.across, sun.up, sun.to_sun));
    const dvec3 per_m(dvec2(0.5 / half_side_m), -1 / SunView::depth_m),
        slip_m(glm::mod(dvec2(turn * middle_m), texel_m), 0), texels(side, side, 1);
    SunView view{middle_m, glm::dmat4(glm::matrixCompMult(turn, glm::dmat3(per_m, per_m, per_m)))};
    view.from_offset[3] = {0.5 + slip_m * per_m, 1};
    for (size_t i = 0; i < cells.size(); ++i)
        for (const Plant& plant : *grown[i]) {
            if (view.depths.empty()) view.depths = Grid<float>(ivec2(side), 1);
            const dvec3 offset_m = plant.foot_m * dvec3(1, 1, landscape_->scene.display.exaggeration) +
                                   dvec3(0, 0, plant.height_m / 2) - middle_m;
            stamp(view.depths, {plant, *stands_[cells[i].first].model, sun.to_sun, 1},
                  dvec3(view.from_offset * dvec4(offset_m, 1)) * texels, per_m * texels);
        }
    return view;
}

}  // namespace scree
