#pragma once

#include "core/georeference.hpp"

namespace scree {

/// A tile's texels: its own, and a border that repeats its neighbours' so that filtering never bleeds.
constexpr int tile_side = 128, tile_border = 4, tile_interior = tile_side - 2 * tile_border;

/// A square of the quadtree. At level 0 a texel of its tile is one source cell; each level up doubles that, and
/// negative levels refine below the source.
struct Node {
    int level = 0, column = 0, row = 0;

    static Node root(ivec2 terrain_size) {
        Node node;
        while (node.span_cells() < std::max(terrain_size.x, terrain_size.y)) ++node.level;
        return node;
    }

    double texel_cells() const { return std::ldexp(1.0, level); }
    double span_cells() const { return tile_interior * texel_cells(); }
    dvec2 low_cells() const { return dvec2(column, row) * span_cells(); }
    dvec2 high_cells() const { return low_cells() + span_cells(); }

    /// Quadrant 0 is north-west, 1 north-east, 2 south-west and 3 south-east.
    Node child(int quadrant) const { return {level - 1, 2 * column + quadrant % 2, 2 * row + quadrant / 2}; }
    Node ancestor(int levels_up) const { return {level + levels_up, column >> levels_up, row >> levels_up}; }

    Window tile_window() const {
        return {low_cells() + (0.5 - tile_border) * texel_cells(), dvec2(texel_cells()), ivec2(tile_side)};
    }

    /// Whether a change to `area` can show in it.
    bool is_touched_by(const Rect& area, double reach_cells) const {
        const double margin = reach_cells + 3 + 8 * texel_cells();
        const dvec2 low = low_cells() - margin, high = high_cells() + margin;
        return area.low.x < high.x && area.low.y < high.y && area.high.x > low.x && area.high.y > low.y;
    }

    auto operator<=>(const Node&) const = default;
};

}  // namespace scree
