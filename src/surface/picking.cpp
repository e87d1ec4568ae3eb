#include "surface/picking.hpp"

#include "core/limits.hpp"
#include "surface/surface_sampler.hpp"

namespace scree {

double floor_height_m(const Landscape& landscape, dvec2 position_m) {
    const double ground_m = displaced_heights_m(landscape, point_window(landscape.place(), position_m, 0.1))[0];
    return std::max(ground_m, landscape.fields.sea_level_m().value_or(-infinity));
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
    const double near_ground_m = 3 * landscape.program.displacement_m(0) + landscape.fields.roads().largest_change_m,
                 sea_m = landscape.fields.sea_level_m().value_or(-infinity);
    const auto clearance_m = [&](double distance_m) {
        const dvec3 at = ray.origin_m + distance_m * ray.direction;
        const double above_m =
            at.z - std::max<double>(sample_heights(*landscape.terrain, point_window(place, at, 0.1))[0], sea_m);
        return std::abs(above_m) > near_ground_m ? above_m : at.z - floor_height_m(landscape, at);
    };

    double before = enter, distance_m = enter;
    for (int step = 0; step < 2000 && before < leave; ++step) {
        const double above_m = clearance_m(distance_m);
        const dvec3 at = ray.origin_m + distance_m * ray.direction;
        if (above_m <= 0 && sample_known(*landscape.terrain, point_window(place, at, 0.1))[0] > 0.5F) {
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
