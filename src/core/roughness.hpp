#pragma once

#include "core/grid.hpp"

namespace scree {

/// Values stray from their local trend by `amplitude * w ^ hurst` in windows w metres wide.
struct Roughness {
    double amplitude = 0, hurst = 0;

    double deviation(double window_m) const { return amplitude * std::pow(window_m, hurst); }
};

/// The roughness-length method (Malinverno, 1990) on scattered x, y and value. Throws Error if they span too few
/// scales.
Roughness measure_roughness(const std::vector<dvec3>& points);
Roughness measure_roughness(const Grid<float>& values, dvec2 cell_m);

}  // namespace scree
