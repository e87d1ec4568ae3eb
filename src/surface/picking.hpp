#pragma once

#include "surface/landscape.hpp"

namespace scree {

/// The ground or the sea, whichever is higher. Beyond the terrain, its nearest edge.
double floor_height_m(const Landscape& landscape, dvec2 position_m);

/// Negative under it. It is exact near the floor, and within a few percent far from it, where it is much quicker.
double height_above_floor_m(const Landscape& landscape, dvec3 point_m);

/// Where a ray first meets the ground or the sea.
std::optional<dvec3> pick(const Landscape& landscape, const Ray& ray);

}  // namespace scree
