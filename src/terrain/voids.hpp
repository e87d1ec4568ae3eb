#pragma once

#include "scene/scene.hpp"
#include "terrain/terrain.hpp"

namespace scree {

// Every void has heights, continued smoothly from its rim. What differs is where they are used.

/// Above 0.5 on ground; below it in the voids that maps, statistics and fits leave out: the large ones, and those that
/// reach the edge.
Grid<float> sample_known(const Terrain& terrain, const Window& window);

/// Above 0.5 where ground is drawn.
Grid<float> sample_drawn(const Terrain& terrain, const Window& window, Voids voids);

/// Above 0.5 where the source has a height, and below it in every void.
Grid<float> sample_measured(const Terrain& terrain, const Window& window);

}  // namespace scree
