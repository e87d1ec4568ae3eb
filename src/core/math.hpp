#pragma once

#include <glm/glm.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>

namespace scree {

using glm::dvec2;
using glm::dvec3;
using glm::dvec4;
using glm::ivec2;
using glm::ivec4;
using glm::vec2;
using glm::vec3;
using glm::vec4;

constexpr double pi = std::numbers::pi;
constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr float no_value = std::numeric_limits<float>::quiet_NaN();

template <class T>
T saturate(T value) {
    return std::min(std::max(value, T(0)), T(1));
}

template <class T>
T square(T value) {
    return value * value;
}

/// Safe for any input: far values are clamped and NaN gives 0.
inline int floor_to_int(double value) {
    if (std::isnan(value)) return 0;
    return int(std::floor(std::clamp(value, -2e9, 2e9)));
}

inline int round_to_int(double value) {
    return floor_to_int(value + 0.5);
}

inline int divide_up(int value, int divisor) {
    return (value + divisor - 1) / divisor;
}

/// The remainder that is never negative.
inline int wrap(int value, int period) {
    return (value % period + period) % period;
}

/// The largest of 1, 2 and 5 times a power of ten that does not exceed `limit`.
inline double round_number_below(double limit) {
    const double power = std::pow(10.0, std::floor(std::log10(limit)));
    return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}

/// The angle of a rise over run, to 0.002 degrees. Unlike std::atan it vectorises.
inline float slope_degrees(float tangent) {
    const float x = (tangent - 1) / (tangent + 1), xx = x * x;
    return 45 +
           57.29578F * x * (0.999866F + xx * (-0.3302995F + xx * (0.180141F + xx * (-0.085133F + xx * 0.0208351F))));
}

/// A block of cells: `low` is in it and `high` is not.
struct Rect {
    ivec2 low{0}, high{0};

    ivec2 size() const { return high - low; }
    bool empty() const { return high.x <= low.x || high.y <= low.y; }
    Rect grown(int margin) const { return {low - margin, high + margin}; }
    Rect clipped(const Rect& other) const { return {glm::max(low, other.low), glm::min(high, other.high)}; }
    bool operator==(const Rect&) const = default;
};

}  // namespace scree
