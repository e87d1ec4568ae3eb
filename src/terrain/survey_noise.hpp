#pragma once

#include "terrain/patch.hpp"

namespace scree {

class Terrain;

/// How much of a source's finest relief is the survey's and not the ground's.
struct NoiseFloor {
    float rounding_m = 0;   ///< from heights in whole metres
    float shift_cells = 0;  ///< from heights taken beside the cells' centres, as nearest-neighbour resampling does
};

NoiseFloor measure_noise_floor(const Terrain& unedited);

/// The part of each cell's height that is likely to be noise. It stays in the heights, and light, rules and invention
/// go by the rest.
Patch survey_noise_m(const Terrain& terrain, const NoiseFloor& floor, const Rect& area);

constexpr int survey_noise_reach = 9;

}  // namespace scree
