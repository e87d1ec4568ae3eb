#pragma once

#include <optional>
#include <string>

#include "terrain/ground.hpp"

namespace scree {

/// A field that is worked out once on a grid, and interpolated from it at any resolution.
class FieldGrid {
public:
    /// `values` are at the samples of `window`. Where `per_metre` is given, the field also grows so with height.
    FieldGrid(Grid<float> values, const Window& window, Grid<float> per_metre = {});

    Grid<float> sample(const Ground& ground) const;

    std::string report;  ///< how it was made, for the user

private:
    Grid<float> interpolate(const std::vector<Grid<float>>& levels, const Window& window) const;

    Window window_;
    std::vector<Grid<float>> values_, per_metre_;  ///< each halves the last
};

}  // namespace scree
