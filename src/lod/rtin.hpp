#pragma once

#include "core/grid.hpp"

namespace scree {

/// Anticlockwise seen from above.
struct GridTriangle {
    glm::i16vec2 a, b, c;  ///< the right angle is at c
};

/// A right-triangulated irregular network (Evans, Kirkpatrick and Townsend, 2001) over 2^n + 1 heights a side.
/// No height is further than `tolerance` from it, and each point that is not 0 in `pinned` is a vertex.
/// `used_up` is how much of the tolerance each height has spent already, by standing for finer ground.
std::vector<GridTriangle> simplify(const Grid<float>& heights, float tolerance, Grid<uint8_t> pinned, const Grid<float>& used_up = {});

/// The triangles' height at every point of the grid.
Grid<float> heights_on(const std::vector<GridTriangle>& triangles, const Grid<float>& heights);

}  // namespace scree
