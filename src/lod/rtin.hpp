#pragma once

#include "core/grid.hpp"

namespace scree {

/// Anticlockwise seen from above.
struct GridTriangle {
    glm::i16vec2 a, b, c;  ///< the right angle is at c
};

/// A right-triangulated irregular network (Evans, Kirkpatrick and Townsend, 2001) over 2^n + 1 heights a side.
/// Each point that is not 0 in `pinned` is a vertex.
class Rtin {
public:
    /// `used_up` is how much of any tolerance each height has spent already, by standing for finer ground.
    Rtin(const Grid<float>& heights, float largest_tolerance, const Grid<uint8_t>& pinned,
         const Grid<float>& used_up = {});

    /// No height is further than `tolerance` from them.
    std::vector<GridTriangle> triangles(float tolerance) const;

private:
    Grid<float> errors_;  ///< of leaving each point out, up to the largest tolerance
};

inline std::vector<GridTriangle> simplify(const Grid<float>& heights, float tolerance, const Grid<uint8_t>& pinned) {
    return Rtin(heights, tolerance, pinned).triangles(tolerance);
}

/// The triangles' height at every point of the grid.
Grid<float> heights_on(const std::vector<GridTriangle>& triangles, const Grid<float>& heights);

}  // namespace scree
