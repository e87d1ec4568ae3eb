#pragma once

#include "scene/scene.hpp"
#include "terrain/terrain.hpp"

namespace scree {

/// Its first file or folder, as notes name it.
std::string name_of(const TerrainSource& source);

/// Reads or generates a terrain, and notes each guess. Before it builds the pyramid of a large one, it hands a
/// coarse stand-in to `show_meanwhile`.
TerrainPtr load_terrain(const TerrainSource& source, const Progress& progress,
                        const std::function<void(TerrainPtr)>& show_meanwhile = {});

/// The heights that a preset is stretched over: from the lowlands, or the coast, to the summit.
dvec2 land_range_m(const Terrain& terrain);

}  // namespace scree
