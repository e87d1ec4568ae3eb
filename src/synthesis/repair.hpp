#pragma once

#include "synthesis/texture_model.hpp"

namespace scree {

/// Replaces each masked area with a texture learnt from the `ring_px` round it. Other pixels are untouched.
Picture fill_masked(Picture picture, const Labels& mask, int ring_px, const TextureRun& run);

/// Interlocks textures within `reach_px` of the borders between their labels, from a model of the zone round each.
Picture knit_borders(Picture picture, const Labels& labels, int reach_px, const TextureRun& run);

}  // namespace scree
