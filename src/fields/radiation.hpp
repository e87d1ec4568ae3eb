#pragma once

#include "core/progress.hpp"
#include "fields/height_grid.hpp"

namespace scree {

/// Direct sun on the sloping ground over a cloudless year, in kWh/m², with cast shadows.
/// `north_deg` is where true north lies, clockwise from the grid's.
Grid<float> yearly_radiation(const HeightGrid& grid, double latitude_deg, const Progress& progress,
                             double north_deg = 0);

}  // namespace scree
