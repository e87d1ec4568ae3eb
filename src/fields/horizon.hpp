#pragma once

#include "core/progress.hpp"
#include "fields/height_grid.hpp"

namespace scree {

/// The tangent of the skyline's elevation, seen from each cell towards one azimuth. It is never below -1.
Grid<float> horizon_tangents(const HeightGrid& grid, double azimuth_deg);

/// The share of the sky's light that reaches level ground at each cell.
Grid<float> sky_view(const HeightGrid& grid, const Progress& progress);

}  // namespace scree
