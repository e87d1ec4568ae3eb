#pragma once

#include "scene/scene.hpp"
#include "terrain/terrain.hpp"

namespace scree {

/// `scene`, with a style that suits the terrain's size, relief and place if it has none.
Scene with_a_style(Scene scene, const Terrain& terrain);

/// The preset that such a style starts from.
const char* default_preset(const Terrain& terrain);

/// One of the presets, scaled to the terrain.
Style preset_style(std::string_view name, const Terrain& terrain);

}  // namespace scree
