#include "core/polyline.hpp"
#include "io/vectors.hpp"
#include "road/road_merging.hpp"

namespace scree {

std::vector<Road> read_roads(const Path& path, const Georeference& terrain, double width_m, const Progress& progress) {
    std::vector<Road> roads;
    for (const Shape& shape : read_shapes(path, terrain, progress)) {
        Road road{shape.name.empty() ? "road" : shape.name, {}, width_m};
        for (const dvec2 cells : shape.cells)
            road.points_m.push_back(glm::round(terrain.frame_from_cells(cells) * 100.0) / 100.0);
        if (road.has_length() &&
            std::any_of(shape.cells.begin(), shape.cells.end(), [&](dvec2 cells) { return terrain.contains(cells); }))
            roads.push_back(road);
    }
    if (roads.empty()) fail("{}: has no line with a point on the terrain", path.string());
    return roads;
}

Flight drive_along(const Road& road, const std::function<double(dvec2)>& height_at) {
    constexpr double speed_m_s = 12, eye_level_m = 1.6, look_ahead_m = 22;
    const Polyline axis(road.points_m, speed_m_s);
    Flight flight{.clearance_m = 1.2};
    const auto at_eye_level = [&](dvec2 at_m) {
        return glm::round(dvec3(at_m, height_at(at_m) + eye_level_m) * 100.0) / 100.0;
    };
    for (size_t i = 0; i < axis.points.size() && axis.step * double(i) < 36'000 * speed_m_s; ++i) {
        const double along_m = axis.step * double(i), lane_m = -road.width_m / 4;
        const dvec2 eye = axis.at(along_m, lane_m), target = axis.at(along_m + look_ahead_m, lane_m);
        flight.keyframes.push_back(
            {std::round(100 * along_m / speed_m_s) / 100, {at_eye_level(eye), at_eye_level(target), 55}});
    }
    return flight;
}

}  // namespace scree
