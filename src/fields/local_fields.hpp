#pragma once

#include "terrain/ground.hpp"

namespace scree {

// Fields that follow from the nearby heights alone, so that they need no grid and follow an edit at once.

Grid<float> ground_slopes_deg(const Ground& ground);
Grid<float> aspects_deg(const Ground& ground);
Grid<float> northness(const Ground& ground);
Grid<float> eastness(const Ground& ground);
Grid<float> strata(const Terrain& terrain, const Ground& ground);

/// Height above the terrain blurred by `sigma_m`.
Grid<float> relief_m(const Terrain& terrain, const Ground& ground, double sigma_m);

Grid<float> sample_mask(const SparseRaster& mask, const Window& window);

}  // namespace scree
