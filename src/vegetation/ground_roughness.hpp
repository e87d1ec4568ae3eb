#pragma once

#include "io/point_cloud.hpp"
#include "scene/style.hpp"
#include "terrain/terrain.hpp"

namespace scree {

// Fractal detail below what the data resolves (Andújar et al. 2014, section 3.3).

/// From the middle of the terrain, or from the lowest points of a cloud.
Displacement displacement_from_terrain(const Terrain& terrain);
Displacement displacement_from_points(const PointCloud& cloud, double size_m);

/// From an example picture that shows `width_m` of ground.
FractalColour fractal_colour_from(const Picture& picture, double width_m);

}  // namespace scree
