#pragma once

#include "core/georeference.hpp"
#include "core/grid.hpp"

namespace scree {

enum class Kernel {
    b_spline,     ///< smooth; passes near the values
    catmull_rom,  ///< passes through them
    linear,
};

/// Interpolates a coarser or finer grid at a window's samples, one axis at a time.
class Resampler {
public:
    /// One cell of the grid is `cell_size` of the window's cells.
    Resampler(const Window& window, dvec2 cell_size, Kernel kernel);

    /// The cells that `patch` must hold.
    const Rect& needed() const { return needed_; }

    Grid<float> values(const Grid<float>& patch) const;

    /// Values, and their rates of change per cell of the grid to the right and downwards. For the B-spline only.
    void values_and_rates(const Grid<float>& patch, Grid<float>& result, Grid<float>& across, Grid<float>& down) const;

    struct Taps {
        int first;
        vec4 weights, rates;
    };

private:
    std::vector<Taps> columns_, rows_;
    Rect needed_;
};

}  // namespace scree
