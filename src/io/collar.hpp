#pragma once

#include <array>

#include "core/grid.hpp"

namespace scree {

/// 1 in the black or white padding round an image, with whatever JPEG has smeared into it; empty if there is none.
/// The bands are as they are stored, and `white` is the most that they can hold.
Grid<uint8_t> find_collar(const std::array<Grid<float>, 3>& bands, float white);

}  // namespace scree
