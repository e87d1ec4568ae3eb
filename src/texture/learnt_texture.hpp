#pragma once

#include "scene/style.hpp"
#include "synthesis/texture_model.hpp"

namespace scree {

// What a scene makes from a texture model. It takes seconds, so it is kept in the cache folder.

/// At the side of a ground texture, with the seed, label and age of `use`.
Picture learnt_picture(const TextureModel& model, const TextureUse& use, TextureRun run);

Labels learnt_layout(const TextureModel& model, int side, int seed, const Progress& progress);

}  // namespace scree
