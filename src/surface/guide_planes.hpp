#pragma once

#include "scene/scene.hpp"
#include "terrain/terrain.hpp"

namespace scree {

/// What the layers read of a guide. The first five planes hold a factor on red, green and blue; the share of the
/// layers' own colour that it applies to; and how much of their colour patches the tint leaves. Then each layer with a
/// cover has two: its share in the image, and how far that is followed.
constexpr const char* guide_field = "@guide";
constexpr int guide_tint_planes = 5;
std::vector<Grid<float>> guide_planes(const Guide& guide, const Style& style, const Terrain& terrain,
                                      const Window& window);

/// Null unless the scene has a guide that was made for this terrain, and layers that follow it.
const Guide* guide_for(const Scene& scene, const Terrain& terrain);

/// What tells one terrain from another, for Guide::terrain.
dvec3 terrain_signature(const Terrain& terrain);

}  // namespace scree
