#pragma once

#include "scene/scene.hpp"

namespace scree {

/// The same recipe gives the same heights, on any number of threads.
Grid<float> generate_heights(const Recipe& recipe, const Progress& progress);

}  // namespace scree
