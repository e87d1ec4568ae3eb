#pragma once

#include "terrain/terrain.hpp"

namespace scree {

/// Reads `source` a band of rows at a time and fills every page of `store`.
/// Small voids are filled; large ones, and those that reach the edge, stay open.
HeightStatistics build_pyramid(const HeightSource& source, const std::shared_ptr<PageStore>& store,
                               const Progress& progress);

/// A terrain held in memory.
std::shared_ptr<Terrain> terrain_in_memory(const HeightSource& source, const Progress& progress);
std::shared_ptr<Terrain> terrain_from_grid(Grid<float> heights_m, const Georeference& place);

}  // namespace scree
