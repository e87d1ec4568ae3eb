#pragma once

#include "terrain/patch.hpp"

namespace scree {

class Terrain;

/// The relief of the finest features of the source's cells, per metre of cell. It sets how much is invented.
Patch measured_roughness(const Terrain& terrain, const Rect& area);

/// From 0 on gentle ground to 1 where the source shows cliffs.
Patch rockiness(const Terrain& terrain, const Rect& area);

/// From 0 to 1 on the slopes that lie beneath cliffs, and are gentle enough to hold what falls from them.
/// `level` is no finer than finest_talus_level().
Patch talus_shares(const Terrain& terrain, int level, const Rect& area);
int finest_talus_level(const Terrain& terrain);

/// The hollows that the data show at `level` and above, each level's scaled to its own local relief. The levels below 0
/// add the invented ones, and all together have a standard deviation of about 0.4.
Patch measured_gullies(const Terrain& terrain, int level, const Rect& area);
int coarsest_gully_level(const Terrain& terrain);

/// The standard deviation of one level's part in them.
float gully_weight(float cell_m);

/// How many cells of their level away either can notice an edit.
constexpr int character_reach = 16;

}  // namespace scree
