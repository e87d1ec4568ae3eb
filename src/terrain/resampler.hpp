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

    struct Taps {
        int first;
        vec4 weights;
    };

private:
    std::vector<Taps> columns_, rows_;
    Rect needed_;
};

}  // namespace scree
