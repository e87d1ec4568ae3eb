#include "core/polyline.hpp"

#include "core/error.hpp"

namespace scree {

Polyline::Polyline(const std::vector<dvec2>& corners, double spacing) {
    std::vector<dvec2> keys;
    for (const dvec2 corner : corners)
        if (keys.empty() || glm::distance(keys.back(), corner) > 1e-3) keys.push_back(corner);
    if (keys.size() < 2) fail("a line needs two points that differ");

    // Tangents are no longer than the shorter side of a corner, so a long straight does not bow.
    const auto tangent = [&](size_t i) {
        const dvec2 before = i > 0 ? keys[i] - keys[i - 1] : keys[1] - keys[0],
                    after = i + 1 < keys.size() ? keys[i + 1] - keys[i] : before;
        return (glm::normalize(before) + glm::normalize(after)) / 2.0 *
               std::min(glm::length(before), glm::length(after));
    };
    std::vector<dvec2> fine{keys[0]};
    std::vector<double> along{0};
    for (size_t i = 0; i + 1 < keys.size(); ++i)
        for (int part = 1; part <= 16; ++part) {
            const double t = part / 16.0;
            fine.push_back(glm::mix(keys[i], keys[i + 1], t * t * (3 - 2 * t)) +
                           t * (1 - t) * ((1 - t) * tangent(i) - t * tangent(i + 1)));
            along.push_back(along.back() + glm::distance(fine.back(), fine[fine.size() - 2]));
        }
    constexpr int most_segments = 200'000;
    const int segments = std::clamp(round_to_int(along.back() / spacing), 1, most_segments);
    step = along.back() / segments;
    for (size_t i = 0, next = 1; i <= size_t(segments); ++i) {
        const double wanted = step * double(i);
        while (next + 1 < along.size() && along[next] < wanted) ++next;
        points.push_back(glm::mix(fine[next - 1], fine[next],
                                  (wanted - along[next - 1]) / std::max(along[next] - along[next - 1], 1e-12)));
    }
}

dvec2 Polyline::at(double along, double across) const {
    const int segment = std::clamp(floor_to_int(along / step), 0, int(points.size()) - 2);
    const dvec2 onward = (points[segment + 1] - points[segment]) / step;
    return points[segment] + onward * (along - step * segment) + dvec2(-onward.y, onward.x) * across;
}

dvec2 Polyline::locate(dvec2 point, size_t first, size_t end) const {
    double least = infinity;
    dvec2 place(0, infinity);
    for (size_t i = first; i < std::min(end, points.size() - 1); ++i) {
        const dvec2 side = points[i + 1] - points[i], from = point - points[i];
        const double share = saturate(glm::dot(from, side) / std::max(glm::dot(side, side), 1e-12));
        const dvec2 off = from - share * side;
        if (const double distance2 = glm::dot(off, off); distance2 < least) {
            least = distance2;
            place = {step * (double(i) + share), side.x * from.y - side.y * from.x};
        }
    }
    return {place.x, std::copysign(std::sqrt(least), place.y)};
}

std::vector<double> smoothed(const std::vector<double>& values, double sigma_samples) {
    const int last = int(values.size()) - 1, radius = std::min(round_to_int(3 * sigma_samples), last);
    const auto value = [&](int i) {
        return i < 0 ? 2 * values[0] - values[-i] : i > last ? 2 * values[last] - values[2 * last - i] : values[i];
    };
    std::vector<double> result(values.size()), weights;
    double total = 0;
    for (int offset = -radius; offset <= radius; ++offset)
        total += weights.emplace_back(std::exp(-square(offset / sigma_samples) / 2));
    for (int i = 0; i <= last; ++i)
        for (int offset = -radius; offset <= radius; ++offset)
            result[i] += value(i + offset) * weights[offset + radius] / total;
    return result;
}

}  // namespace scree
