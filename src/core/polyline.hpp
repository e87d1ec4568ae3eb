#pragma once

#include <vector>

#include "core/math.hpp"

namespace scree {

/// A smooth line with points evenly spaced along it.
class Polyline {
public:
    /// Passes through `corners` on a Catmull-Rom curve. It needs two that differ.
    Polyline(const std::vector<dvec2>& corners, double spacing);

    double length() const { return step * double(points.size() - 1); }

    /// Beyond its ends it goes straight on. `across` is to the left.
    dvec2 at(double along, double across = 0) const;

    /// The distance along and across of the nearest place on the segments from `first` up to `end`.
    dvec2 locate(dvec2 point, size_t first = 0, size_t end = ~size_t(0)) const;

    std::vector<dvec2> points;
    double step;
};

/// A Gaussian blur of evenly spaced values that keeps the slope at their ends.
std::vector<double> smoothed(const std::vector<double>& values, double sigma_samples);

}  // namespace scree
