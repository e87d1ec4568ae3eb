#pragma once

#include "surface/landscape.hpp"

namespace scree {

/// The ground or the sea, whichever is higher. Beyond the terrain, its nearest edge.
double floor_height_m(const Landscape& landscape, dvec2 position_m);

/// Where a ray first meets the ground or the sea.
std::optional<dvec3> pick(const Landscape& landscape, const Ray& ray);

}  // namespace scree
