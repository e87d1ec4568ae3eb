// Two weighted means of the ground's lit brightness are blended by the eye's height: one of a coarse grid over the
// whole terrain, as far as it is in the frame, and one of a fine grid round the eye. They are means of roots, so that a
// little snow does not outweigh a dark valley.

#include "surface/light_meter.hpp"

#include "surface/picking.hpp"

namespace scree {
namespace {

/// Ground this bright needs no change.
constexpr double usual_brightness = 0.11;

/// A photographer leaves snow light and woods dark, and makes up only so much of the difference, in stops.
constexpr double made_up_when_dark = 0.36, made_up_when_light = 0.03;

/// Snow that fills the picture looks grey unless it gets more.
constexpr double on_snow = 1.5, snow_from_brightness = 0.25, snow_brightness = 0.5;

/// Under a closed canopy, the eye opens by this factor more.
constexpr double under_trees = 4.6, canopy_top_m = 22, canopy_base_m = 5;

/// From 0 to 1: how far a wide river opens the canopy over a place.
double opened_by_a_river(const Landscape& landscape, dvec2 at_m) {
    constexpr float reach_m = 14, closed_over_half_width_m = 1.2F, open_over_half_width_m = 4, most = 0.85F;
    const RiverNetwork* rivers = landscape.fields.rivers();
    if (!rivers) return 0;
    const Grid<RiverNetwork::Bearing> from = rivers->bearings(point_window(landscape.place(), at_m, 1), 1, reach_m);
    if (from.empty()) return 0;
    return most * glm::smoothstep(closed_over_half_width_m, open_over_half_width_m, from[0].half_width_m) *
           glm::smoothstep(reach_m, 0.0F, from[0].edge_m);
}

}  // namespace

double LightMeter::far_reading(const Viewpoint& view) {
    constexpr int samples_a_side = 48;
    const Georeference& place = landscape_->place();
    if (!whole_) whole_.emplace(*landscape_, place.whole(samples_a_side));
    const Window& window = whole_->window;
    const double spacing_m = window.step.x * place.cell_m.x;
    const dvec2 half_frame = dvec2(view.size) / (2 * view.focal_px);
    // Where little land shows, the usual takes over.
    constexpr double usual_weight = 0.004;
    dvec2 sum(usual_weight * std::sqrt(usual_brightness), usual_weight);
    for (int y = 0; y < window.size.y; ++y)
        for (int x = 0; x < window.size.x; ++x) {
            const dvec3 offset_m =
                dvec3(place.frame_from_cells(window.at(x, y)), whole_->height_m(x, y) * view.exaggeration) - view.eye;
            const double depth_m = glm::dot(offset_m, view.ahead) + spacing_m;
            if (depth_m <= 0) continue;
            // Each sample fades as it leaves the frame, and counts by about its size on screen.
            const dvec2 out = glm::abs(dvec2(glm::dot(offset_m, view.right), glm::dot(offset_m, view.up))) /
                              (depth_m * half_frame + spacing_m);
            const double distance_m = glm::length(offset_m) + 2 * spacing_m,
                         weight = glm::smoothstep(1.3, 0.5, std::max(out.x, out.y)) * saturate(depth_m / spacing_m) *
                                  square(spacing_m / distance_m) * (0.2 + std::abs(offset_m.z) / distance_m) /
                                  (half_frame.x * half_frame.y);
            sum += weight * dvec2(std::sqrt(whole_->brightness(x, y)), 1);
        }
    return sum.x / sum.y;
}

dvec2 LightMeter::near_reading(const Viewpoint& view) {
    constexpr double spacing_m = 24;
    constexpr int reach = 3;
    const Georeference& place = landscape_->place();
    const dvec2 step = spacing_m / place.cell_m, at = place.cells_from_frame(view.eye) / step;
    // The samples are fixed to the ground, and only their weights move.
    const Window window{(glm::floor(at) - double(reach - 1)) * step, step, ivec2(2 * reach)};
    if (!near_ || near_->window.first != window.first) near_.emplace(*landscape_, window);
    dvec3 sum(0);
    for (int y = 0; y < window.size.y; ++y)
        for (int x = 0; x < window.size.x; ++x)
            sum += dvec3(std::sqrt(near_->brightness(x, y)), near_->canopy(x, y), 1) *
                   glm::smoothstep<double>(reach, 0, glm::distance(window.at(x, y) / step, at));
    return dvec2(sum) / sum.z;
}

LightMeter::Reading LightMeter::read(const Viewpoint& view) {
    const Scene& scene = landscape_->scene;
    if (scene.light.fixed_exposure || view.parallel || !scene.display.overlay.field.empty() ||
        !scene.photo.file.empty() || !landscape_->fields.drapes().empty())
        return {};
    constexpr double near_counts_below_m = 150, most_near_share = 0.85;
    const double above_m =
                     height_above_floor_m(*landscape_, view.eye / dvec3(1, 1, view.exaggeration)) * view.exaggeration,
                 outside_m =
                     glm::length(glm::max(glm::abs(dvec2(view.eye)) - landscape_->place().extent_m() / 2.0, 0.0)),
                 nearness = square(saturate(1 - (std::abs(above_m) + outside_m) / near_counts_below_m));
    const dvec2 near = nearness > 0 ? near_reading(view) : dvec2(0);
    const double brightness = square(glm::mix(far_reading(view), near.x, most_near_share * nearness)),
                 lacking = std::clamp(usual_brightness / (brightness + 1e-9), 0.1, 5.0);
    const double wooded = scene.display.plants ? near.y * nearness : 0;
    double shelter = wooded * glm::smoothstep(canopy_top_m, canopy_base_m, above_m);
    if (shelter > 0) shelter *= 1 - opened_by_a_river(*landscape_, view.eye);
    const double for_snow =
        glm::mix(1.0, on_snow, nearness * glm::smoothstep(snow_from_brightness, snow_brightness, brightness));
    return {std::pow(lacking, lacking > 1 ? made_up_when_dark : made_up_when_light) * std::pow(under_trees, shelter) *
                for_snow,
            wooded, shelter};
}

}  // namespace scree
