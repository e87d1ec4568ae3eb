// A ray is marched in steps of half its height above the floor, and the crossing is then bisected. The least step grows
// with distance, so a grazing ray ends, but may pass through a thin crest far away.

#include "surface/picking.hpp"

#include "core/limits.hpp"
#include "surface/surface_sampler.hpp"

namespace scree {

double floor_height_m(const Landscape& landscape, dvec2 position_m) {
    const double ground_m = displaced_heights_m(landscape, point_window(landscape.place(), position_m, 0.1))[0];
    return std::max(ground_m, landscape.fields.sea_level_m().value_or(-infinity));
}

double height_above_floor_m(const Landscape& landscape, dvec3 point_m) {
    // Each step looks as finely as the last one's answer calls for, so a point high up invents no ground.
    constexpr double footprints_per_height = 0.25, finest_footprint_m = 0.1;
    const double slack_m = 3 * landscape.program.displacement_m(0) + landscape.fields.roads().largest_change_m,
                 sea_m = landscape.fields.sea_level_m().value_or(-infinity);
    for (int halvings = 0;; halvings += 2) {
        const double footprint_m = std::ldexp(1.5 * landscape.place().mean_cell_m(), -halvings);
        if (footprint_m <= 4 * finest_footprint_m) break;
        const float ground_m =
            sample_heights(*landscape.fields.shaped(), point_window(landscape.place(), point_m, footprint_m))[0];
        const double above_m = point_m.z - std::max<double>(ground_m, sea_m);
        if ((std::abs(above_m) - slack_m) * footprints_per_height > footprint_m) return above_m;
    }
    return point_m.z - floor_height_m(landscape, point_m);
}

std::optional<dvec3> pick(const Landscape& landscape, const Ray& ray) {
    const Georeference& place = landscape.place();
    const dvec2 half_m = place.extent_m() / 2.0;
    double enter = 0, leave = 4 * limits::distance_m;
    for (int axis = 0; axis < 2; ++axis) {
        const double rate = ray.direction[axis] == 0 ? 1e-30 : ray.direction[axis];
        const double a = (-half_m[axis] - ray.origin_m[axis]) / rate, b = (half_m[axis] - ray.origin_m[axis]) / rate;
        enter = std::max(enter, std::min(a, b));
        leave = std::min(leave, std::max(a, b));
    }
    const auto clearance_m = [&](double distance_m) {
        return height_above_floor_m(landscape, ray.origin_m + distance_m * ray.direction);
    };

    double before = enter, distance_m = enter;
    for (int step = 0; step < 2000 && before < leave; ++step) {
        const double above_m = clearance_m(distance_m);
        const dvec3 at = ray.origin_m + distance_m * ray.direction;
        if (above_m <= 0 &&
            sample_drawn(*landscape.terrain, point_window(place, at, 0.1), landscape.scene.display.voids)[0] > 0.5F) {
            for (int halving = 0; halving < 16; ++halving) {
                const double middle = (before + distance_m) / 2;
                (clearance_m(middle) > 0 ? before : distance_m) = middle;
            }
            return ray.origin_m + distance_m * ray.direction;
        }
        before = distance_m;
        distance_m = std::min(leave, distance_m + std::max({0.5 * above_m, 0.003 * (distance_m - enter), 0.1}));
    }
    return std::nullopt;
}

}  // namespace scree
