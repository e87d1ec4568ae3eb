#pragma once

#include "core/math.hpp"

namespace scree {

// Noise for shaping terrain and making textures. The layers' own noise is in shaders/noise.glsl.
// A `period` above 0 makes the pattern repeat after so many units.

/// Smooth gradient noise, roughly within [-1, 1], with features one unit across.
float gradient_noise(vec2 position, uint32_t seed, int period = 0);

/// Octaves of gradient noise, each half the size and `gain` times the strength of the last.
float fractal_noise(vec2 position, uint32_t seed, int octaves, float gain = 0.5F, int period = 0);

struct NearestSites {
    float first = 9, second = 9;  ///< distances to the two nearest of one random site per unit square
    vec2 offset{0};               ///< from the nearest site
    vec3 random{0};               ///< the nearest site's own numbers in [0, 1)
};
NearestSites cellular_noise(vec2 position, uint32_t seed, int period = 0);

}  // namespace scree
