#include "fields/road_network.hpp"

namespace scree {
namespace {

constexpr double axis_spacing_m = 2;
constexpr size_t run_segments = 4;

}  // namespace

RoadNetwork::RoadNetwork(const std::vector<Road>& roads, const Terrain& terrain) : place_(terrain.place) {
    for (const Road& road : roads) {
        if (!road.has_length()) continue;
        Bed bed{{road.points_m, axis_spacing_m}, {}, road.width_m / 2};
        std::vector<double> ground_m;
        for (const dvec2 point : bed.axis.points)
            ground_m.push_back(
                sample_heights(terrain, {glm::clamp(place_.cells_from_frame(point), dvec2(0), dvec2(place_.size))})[0]);
        bed.heights_m = smoothed(ground_m, std::max(road.smoothing_m / bed.axis.step, 0.1));
        for (size_t i = 0; i < ground_m.size(); ++i)
            largest_change_m = std::max(largest_change_m, std::abs(bed.heights_m[i] - ground_m[i]) + road.width_m);
        beds_.push_back(std::move(bed));
    }
}

template <class Visit>
void RoadNetwork::for_each_run(dvec2 low_cells, dvec2 high_cells, const Visit& visit) const {
    for (const Bed& bed : beds_) {
        const dvec2 reach = (reach_m + bed.half_width_m + bed.axis.step * run_segments) / place_.cell_m;
        for (size_t first = 0; first + 1 < bed.axis.points.size(); first += run_segments) {
            const dvec2 start = place_.cells_from_frame(bed.axis.points[first]), low = start - reach,
                        high = start + reach;
            if (low.x < high_cells.x && low.y < high_cells.y && high.x > low_cells.x && high.y > low_cells.y)
                visit(bed, first, low, high);
        }
    }
}

bool RoadNetwork::touches(dvec2 low_cells, dvec2 high_cells) const {
    bool any = false;
    for_each_run(low_cells, high_cells, [&](const Bed&, size_t, dvec2, dvec2) { any = true; });
    return any;
}

Grid<RoadNetwork::Nearest> RoadNetwork::nearest(const Window& window) const {
    Grid<Nearest> found(window.size);
    for_each_run(window.first, window.at(window.size.x - 1, window.size.y - 1),
                 [&](const Bed& bed, size_t first, dvec2 low, dvec2 high) {
                     const dvec2 size(window.size);
                     const ivec2 from(glm::clamp(glm::ceil((low - window.first) / window.step), dvec2(0), size)),
                         to(glm::clamp((high - window.first) / window.step + 1.0, dvec2(0), size));
                     const double slack_m = bed.half_width_m + bed.axis.step * run_segments;
                     for (int y = from.y; y < to.y; ++y)
                         for (int x = from.x; x < to.x; ++x) {
                             const dvec2 point = place_.frame_from_cells(window.at(x, y)),
                                         apart = point - bed.axis.points[first];
                             if (glm::dot(apart, apart) > square(found(x, y).edge_m + slack_m)) continue;
                             const dvec2 place = bed.axis.locate(point, first, first + run_segments);
                             if (const auto edge_m = float(std::abs(place.y) - bed.half_width_m);
                                 edge_m < found(x, y).edge_m)
                                 found(x, y) = {&bed, float(place.x), edge_m};
                         }
                 });
    return found;
}

Grid<float> RoadNetwork::edge_distance_m(const Window& window) const {
    const Grid<Nearest> found = nearest(window);
    Grid<float> distances(window.size);
    std::transform(found.begin(), found.end(), distances.begin(), [](const Nearest& one) { return one.edge_m; });
    return distances;
}

void RoadNetwork::cut_into(Ground& ground) const {
    constexpr double shoulder_m = 0.6;
    const Window& window = ground.window;
    if (!touches(window.first, window.at(window.size.x - 1, window.size.y - 1))) return;
    const Grid<Nearest> found = nearest(window);
    for (int y = 0; y < window.size.y; ++y)
        for (int x = 0; x < window.size.x; ++x) {
            const auto [bed, along_m, edge_m] = found(x, y);
            if (!bed) continue;
            const Polyline& axis = bed->axis;
            const size_t segment = std::min(size_t(along_m / axis.step), axis.points.size() - 2);
            const double grade = (bed->heights_m[segment + 1] - bed->heights_m[segment]) / axis.step;
            const double change_m =
                bed->heights_m[segment] + grade * (along_m - axis.step * double(segment)) - ground.height_m(x, y);
            const double bank_m = std::min(bank_width_m(bed->half_width_m), reach_m - shoulder_m),
                         out = saturate((edge_m - shoulder_m) / bank_m), level = 1 - out * out * (3 - 2 * out);
            const dvec2 away = place_.frame_from_cells(window.at(x, y)) - axis.at(along_m),
                        onward = (axis.points[segment + 1] - axis.points[segment]) / axis.step;
            const dvec2 rise = glm::mix(dvec2(ground.rise_east(x, y), ground.rise_north(x, y)), grade * onward, level) -
                               away / std::max(glm::length(away), 1e-6) * change_m * 6.0 * out * (1 - out) / bank_m;
            ground.height_m(x, y) += float(level * change_m);
            ground.rise_east(x, y) = float(rise.x);
            ground.rise_north(x, y) = float(rise.y);
        }
}

}  // namespace scree
