#pragma once

#include <functional>
#include <vector>

#include "core/grid.hpp"

namespace scree {

/// A Gaussian blur with clamped edges.
Grid<float> blurred(const Grid<float>& grid, double sigma_cells);

/// Means of 2x2 blocks, ignoring NaN. Odd sizes round up.
Grid<float> halved(const Grid<float>& grid);

/// Replaces every NaN with a smooth continuation of its surroundings, or with `fallback` if nothing is known.
void fill_gaps(Grid<float>& grid, float fallback = 0);

/// The distance from each cell to the nearest that is not 0 in `seeds`, within 4%. Huge if there is none.
Grid<float> distance_to(const Grid<uint8_t>& seeds, dvec2 cell_size);

/// Calls `visit` with the cell indices of each 4-connected region of cells that are not 0.
void for_each_region(Grid<uint8_t> members, const std::function<void(const std::vector<uint32_t>&)>& visit);

/// The values below which the given shares lie, ignoring NaN. All 0 if there are no values.
std::vector<float> quantiles(std::vector<float> values, const std::vector<double>& shares);

}  // namespace scree
