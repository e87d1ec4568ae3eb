// Each sample finds its foot on the three nearest roads: how far along the axis, and how far aside. The fields and the
// cut are all functions of those feet. The cuts of roads that meet are blended by weights that fall exponentially with
// distance, and the rises are differentiated with the heights, so that banks are lit as they are shaped.

#include "fields/road_network.hpp"

#include <atomic>

#include "fields/road_markings.hpp"

namespace scree {
namespace {

constexpr double axis_spacing_m = 2;
constexpr size_t run_segments = 4;

}  // namespace

RoadNetwork::RoadNetwork(const std::vector<Road>& roads, const Terrain& terrain) : place_(terrain.place) {
    static std::atomic<uint64_t> networks_made;
    serial_ = ++networks_made;
    std::vector<std::vector<double>> grounds_m;
    for (const Road& road : roads) {
        if (!road.has_length()) continue;
        RoadBed& bed = beds_.emplace_back(RoadBed{{road.points_m, axis_spacing_m}, road.width_m / 2});
        std::vector<double>& ground_m = grounds_m.emplace_back();
        for (const dvec2 point : bed.axis.points)
            ground_m.push_back(
                sample_heights(terrain, {glm::clamp(place_.cells_from_frame(point), dvec2(0), dvec2(place_.size))})[0]);
        bed.heights_m = smoothed(ground_m, std::max(road.smoothing_m / bed.axis.step, 0.1));
        bed.gives_way.resize(ground_m.size());
    }
    join_roads(beds_);
    for (size_t bed = 0; bed < beds_.size(); ++bed)
        for (size_t i = 0; i < grounds_m[bed].size(); ++i)
            largest_change_m = std::max(
                largest_change_m, std::abs(beds_[bed].heights_m[i] - grounds_m[bed][i]) + 2 * beds_[bed].half_width_m);
}

template <class Visit>
void RoadNetwork::for_each_run(dvec2 low_cells, dvec2 high_cells, const Visit& visit) const {
    for (const RoadBed& bed : beds_) {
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
    for_each_run(low_cells, high_cells, [&](const RoadBed&, size_t, dvec2, dvec2) { any = true; });
    return any;
}

Grid<RoadNetwork::Feet> RoadNetwork::find_feet(const Window& window) const {
    Grid<Feet> found(window.size);
    const auto try_run = [&](const RoadBed& bed, size_t first, dvec2 low, dvec2 high) {
        const dvec2 size(window.size);
        const ivec2 from(glm::clamp(glm::ceil((low - window.first) / window.step), dvec2(0), size)),
            to(glm::clamp((high - window.first) / window.step + 1.0, dvec2(0), size));
        const double slack_m = bed.half_width_m + bed.axis.step * run_segments;
        const int index = int(&bed - beds_.data());
        for (int y = from.y; y < to.y; ++y)
            for (int x = from.x; x < to.x; ++x) {
                // The foot to better is this road's own, or else the farthest.
                Feet& feet = found(x, y);
                size_t slot = 0;
                while (slot + 1 < feet.size() && feet[slot].bed != index) ++slot;
                const dvec2 point = place_.frame_from_cells(window.at(x, y)), apart = point - bed.axis.points[first];
                if (glm::dot(apart, apart) > square(feet[slot].edge_m + slack_m)) continue;
                const dvec2 place = bed.axis.locate(point, first, first + run_segments);
                const auto edge_m = float(std::abs(place.y) - bed.half_width_m);
                if (edge_m >= feet[slot].edge_m) continue;
                feet[slot] = {index, edge_m, place};
                for (; slot > 0 && edge_m < feet[slot - 1].edge_m; --slot) std::swap(feet[slot], feet[slot - 1]);
            }
    };
    for_each_run(window.first, window.at(window.size.x - 1, window.size.y - 1), try_run);
    return found;
}

std::shared_ptr<const Grid<RoadNetwork::Feet>> RoadNetwork::feet_in(const Window& window) const {
    // A tile asks for the ground and then for each field, all on one thread.
    constexpr size_t most_samples_kept = size_t(512) * 512;
    using Key = std::tuple<uint64_t, dvec2, dvec2, ivec2>;
    thread_local std::pair<Key, std::shared_ptr<const Grid<Feet>>> last;
    const Key key(serial_, window.first, window.step, window.size);
    if (last.first == key) return last.second;
    if (!touches(window.first, window.at(window.size.x - 1, window.size.y - 1))) return nullptr;
    auto feet = std::make_shared<const Grid<Feet>>(find_feet(window));
    if (feet->count() <= most_samples_kept) last = {key, feet};
    return feet;
}

template <class Formula>
Grid<float> RoadNetwork::from_feet(const Window& window, float far, const Formula& formula) const {
    Grid<float> values(window.size, far);
    const auto found = feet_in(window);
    for (int y = 0; found && y < window.size.y; ++y)
        for (int x = 0; x < window.size.x; ++x)
            if (const Feet& feet = (*found)(x, y); feet[0].bed >= 0)
                values(x, y) = formula(feet, place_.frame_from_cells(window.at(x, y)));
    return values;
}

vec2 RoadNetwork::away_from(const Foot& foot, dvec2 point_m) const {
    const dvec2 away_m = point_m - beds_[foot.bed].axis.at(foot.place_m.x);
    return away_m / std::max(glm::length(away_m), 1e-6);
}

float RoadNetwork::edge_of_all_m(const Feet& feet, dvec2 point_m) const {
    float edge_m = feet[0].edge_m;
    for (size_t i = 1; i < feet.size() && feet[i].bed >= 0; ++i) {
        // A corner is rounded over the narrower road's width. That ends before the other road is out of reach.
        const auto rounding_m = float(2 * std::min(beds_[feet[0].bed].half_width_m, beds_[feet[i].bed].half_width_m));
        edge_m =
            std::min(edge_m, joint_edge_m(feet[0].edge_m, away_from(feet[0], point_m), feet[i].edge_m,
                                          away_from(feet[i], point_m), std::min(rounding_m, reach_m - feet[i].edge_m)));
    }
    return edge_m;
}

Grid<float> RoadNetwork::edge_distance_m(const Window& window) const {
    return from_feet(window, reach_m, [&](const Feet& feet, dvec2 point_m) { return edge_of_all_m(feet, point_m); });
}

Grid<float> RoadNetwork::along_m(const Window& window) const {
    return from_feet(window, no_value, [](const Feet& feet, dvec2) { return feet[0].place_m.x; });
}

Grid<float> RoadNetwork::most_of(const Window& window, float (*mark)(const RoadBed&, vec2, float)) const {
    const auto footprint_m = float(std::sqrt(window.step.x * window.step.y) * place_.mean_cell_m());
    return from_feet(window, 0, [&](const Feet& feet, dvec2) {
        float most = 0;
        for (const Foot& foot : feet) {
            if (foot.bed < 0 || foot.edge_m > footprint_m) break;
            // Past an end, marks would go round it in rings.
            const RoadBed& bed = beds_[foot.bed];
            if (foot.place_m.x > 0 && foot.place_m.x < float(bed.axis.length()))
                most = std::max(most, mark(bed, foot.place_m, footprint_m));
        }
        return most;
    });
}

Grid<float> RoadNetwork::dashes(const Window& window) const {
    return most_of(window, dash_cover);
}

Grid<float> RoadNetwork::wear(const Window& window) const {
    return most_of(window, wheel_wear);
}

dvec3 RoadNetwork::cut_by(const Foot& foot, double edge_m, dvec2 point_m, dvec3 ground) const {
    constexpr double shoulder_m = 0.6;
    const RoadBed& bed = beds_[foot.bed];
    const double along_m = foot.place_m.x, change_m = bed.height_m(point_m, along_m) - ground.x;
    const double bank_m = std::min(bank_width_m(bed.half_width_m), reach_m - shoulder_m),
                 out = saturate((edge_m - shoulder_m) / bank_m), level = 1 - out * out * (3 - 2 * out);
    return {ground.x + level * change_m,
            glm::mix(dvec2(ground.y, ground.z), bed.grade_at(along_m) * bed.onward_at(along_m), level) -
                dvec2(away_from(foot, point_m)) * change_m * 6.0 * out * (1 - out) / bank_m};
}

void RoadNetwork::cut_into(Ground& ground) const {
    // Where roads are near each other, one counts e times less for each such length that it is farther away.
    constexpr double handover_m = 1.2;
    const Window& window = ground.window;
    const auto found = feet_in(window);
    for (int y = 0; found && y < window.size.y; ++y)
        for (int x = 0; x < window.size.x; ++x) {
            const Feet& feet = (*found)(x, y);
            if (feet[0].bed < 0) continue;
            const dvec2 point_m = place_.frame_from_cells(window.at(x, y));
            const dvec3 bare(ground.height_m(x, y), ground.rise_east(x, y), ground.rise_north(x, y));
            const double corner_m = feet[0].edge_m - edge_of_all_m(feet, point_m);
            const dvec3 nearest = cut_by(feet[0], feet[0].edge_m - corner_m, point_m, bare);
            // Sums of the weights, of their gradients, and of the others' differences from the nearest.
            double weights = 1;
            dvec2 gradients(0);
            dvec3 differences(0);
            for (size_t i = 1; i < feet.size() && feet[i].bed >= 0; ++i) {
                const double weight = std::exp((feet[0].edge_m - feet[i].edge_m) / handover_m);
                const dvec2 gradient =
                    weight / handover_m * dvec2(away_from(feet[0], point_m) - away_from(feet[i], point_m));
                const dvec3 difference = cut_by(feet[i], feet[i].edge_m - corner_m, point_m, bare) - nearest;
                weights += weight;
                gradients += gradient;
                differences += weight * difference + dvec3(0, gradient * difference.x);
            }
            const dvec3 cut = nearest + (differences - dvec3(0, gradients * differences.x / weights)) / weights;
            ground.height_m(x, y) = float(cut.x);
            ground.rise_east(x, y) = float(cut.y);
            ground.rise_north(x, y) = float(cut.z);
        }
}

}  // namespace scree
