#include "surface/framing.hpp"

#include "core/grid_filters.hpp"
#include "core/sun_position.hpp"
#include "surface/picking.hpp"

namespace scree {
namespace {

/// The ground at a coarse level, less its voids.
std::vector<dvec3> ground_points_m(const Terrain& terrain) {
    const int level = terrain.shape().level_within(160);
    const Grid<float> heights = terrain.read_level(Plane::height_m, level),
                      known = terrain.read_level(Plane::known, level);
    std::vector<dvec3> points;
    for (int y = 0; y < heights.height(); ++y)
        for (int x = 0; x < heights.width(); ++x)
            if (known(x, y) > 0)
                points.emplace_back(terrain.place.frame_from_cells((dvec2(x, y) + 0.5) * double(1 << level)),
                                    heights(x, y));
    if (points.empty()) points.emplace_back(0, 0, terrain.statistics.mean_m());
    return points;
}

}  // namespace

Camera opening_camera(const Landscape& landscape) {
    if (!landscape.scene.photo.file.empty()) return overview_camera(landscape, Projection::perspective, 2, 40);
    const std::vector<dvec3> points = ground_points_m(*landscape.terrain);
    const double side_m = landscape.place().longest_side_m(),
                 low_m =
                     std::max(landscape.terrain->statistics.min_m, landscape.fields.sea_level_m().value_or(-infinity));
    const double relief_m = std::max(landscape.terrain->statistics.max_m - low_m, 0.0),
                 exaggeration = landscape.scene.display.exaggeration;
    // The view is from the south. High ground near that edge, or the sides, counts for less: half of it would be empty.
    const auto merit = [&](dvec3 point) {
        const dvec2 out = dvec2(point) / landscape.place().extent_m();
        return point.z - (relief_m + 1) * (4 * square(out.x) + (out.y < 0 ? 4 : 0.3) * square(out.y));
    };
    const dvec3 summit =
        *std::max_element(points.begin(), points.end(), [&](dvec3 a, dvec3 b) { return merit(a) < merit(b); });
    // It stands back to where the land is low.
    std::vector<float> lowland_distances_m;
    for (const dvec3 point : points)
        if (point.z < low_m + 0.3 * relief_m)
            lowland_distances_m.push_back(float(glm::distance(dvec2(point), dvec2(summit))));
    const double foot_m = quantiles(lowland_distances_m, {0.06})[0];
    const double distance_m = std::min(std::max({3.3 * relief_m * exaggeration, 150 * landscape.place().mean_cell_m(),
                                                 0.14 * side_m, std::min(1.5 * foot_m, 4 * relief_m)}),
                                       0.6 * side_m);
    // Low relief needs a higher view to be read.
    const double pitch_deg = glm::mix(24.0, 9.0, saturate(4 * relief_m * exaggeration / distance_m));

    Camera camera{{}, summit - dvec3(0, 0, 0.42 * std::max(summit.z - low_m, 0.0)), 40};
    camera.eye_m = camera.target_m + distance_m * direction_from_angles(172, pitch_deg) / dvec3(1, 1, exaggeration);
    camera.eye_m.z =
        std::max(camera.eye_m.z, floor_height_m(landscape, camera.eye_m) + 0.08 * distance_m / exaggeration);
    return camera;
}

Camera overview_camera(const Landscape& landscape, Projection projection, double aspect, double fov_deg) {
    const std::vector<dvec3> points = ground_points_m(*landscape.terrain);
    dvec3 low(infinity), high(-infinity);
    for (const dvec3 point : points) {
        low = glm::min(low, point);
        high = glm::max(high, point);
    }
    const double exaggeration = landscape.scene.display.exaggeration,
                 distance_m = glm::distance(low, high) + landscape.place().mean_cell_m();
    Camera camera{{}, {dvec2(low + high) / 2.0, glm::mix(low.z, high.z, 0.2)}, fov_deg, projection};
    camera.eye_m = camera.target_m + 2 * distance_m * direction_from_angles(160, 32) / dvec3(1, 1, exaggeration);
    const ivec2 size(round_to_int(1000 * aspect), 1000);
    for (int attempt = 0; attempt < 6; ++attempt) {
        const Viewpoint view(camera, size, exaggeration);
        double reach = 0.2;
        for (const dvec3 point : points) {
            const dvec2 out = glm::abs(2.0 * dvec2(view.project(point)) / dvec2(size) - 1.0);
            reach = std::max({reach, out.x, out.y});
        }
        camera.eye_m =
            camera.target_m + (camera.eye_m - camera.target_m) * std::pow(reach / 0.92, view.parallel ? 1 : 0.7);
    }
    return camera;
}

}  // namespace scree
