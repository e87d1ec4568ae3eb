#pragma once

#include "core/grid.hpp"
#include "io/files.hpp"

namespace scree {

/// A picture's stored brightness from 0 to 1, with no gamma taken out. A 16-bit PNG keeps all its levels.
Grid<float> read_grey_picture(const Path& path);

}  // namespace scree
