#pragma once

#include "scene/style.hpp"

namespace scree {

/// The share of each of `layer.materials()` at a height and slope. They sum to 1.
/// The lowest band, and a highest without a top, are graded as if they ended at `range_m`.
std::vector<float> band_shares(const Layer& layer, dvec2 range_m, double height_m, double slope_deg);

/// A layer of bands as the look-up table of Ferraris, Gatzidis and Tian (2010): slope across, height down.
struct BandTable {
    static constexpr int columns = 256, rows_per_gap = 8;

    BandTable(const Layer& layer, dvec2 range_m);

    std::vector<double> knots_m;     ///< the heights at which blends start and end
    std::vector<Grid<vec4>> shares;  ///< four materials in each
};

}  // namespace scree
