#pragma once

#include "synthesis/cliques.hpp"

namespace scree {

// Moving intensities and labels between scales.

/// Intensities as real numbers, a grid for each band.
using Bands = std::vector<Grid<float>>;

inline ivec2 size_at_scale(ivec2 size, int scale) {
    return (size + (1 << scale) - 1) / (1 << scale);
}

/// In the same proportions, and no larger than `side` either way.
inline ivec2 size_within(ivec2 size, int side) {
    return glm::max(size * side / std::max({size.x, size.y, side}), 1);
}

Grid<uint8_t> quantised(const Grid<float>& intensities);

/// By a cubic, for numbers; by the smoothest border, for labels.
Grid<uint8_t> enlarged_intensities(const Grid<uint8_t>& coarse, ivec2 size, Edges edges);
Labels enlarged_labels(const Labels& coarse, ivec2 size, Edges edges);

/// Each pixel takes the commonest label under it.
Labels reduced_labels(const Labels& fine, ivec2 size);

/// A picture reduced by averaging.
Picture reduced_picture(const Picture& picture, ivec2 size);

}  // namespace scree
