#pragma once

#include "terrain/patch.hpp"

namespace scree {

class Terrain;

/// A part of a level below the source's cell size.
struct Refined {
    Patch heights_m;
    Patch gullies;  ///< from -1 on ribs to 1 on the floors of gullies; empty where nothing is invented
};

/// Makes `area` of a level below 0 from the level above it. Its corners are multiples of 8.
Refined refine(const Terrain& terrain, int level, const Rect& area);

/// How many source cells away an edit can change any level below 0.
constexpr int interpolation_reach_cells = 14, invention_reach_cells = 64;

}  // namespace scree
