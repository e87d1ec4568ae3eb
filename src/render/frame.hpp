#pragma once

#include <optional>

#include "core/camera.hpp"
#include "lod/haste.hpp"

namespace scree {

enum class DebugView { none, wireframe, levels };

struct RenderSettings {
    double pixel_error = 2;
    int atlas_budget_mib = 384;
    int highlighted_layer = -1;
    double time_s = 0;       ///< for wind and water
    bool in_flight = false;  ///< full pictures follow one another, so their levels of detail must blend
    bool operator==(const RenderSettings&) const = default;
};

/// One picture to draw, or one part of it.
struct Frame {
    Viewpoint view;
    Rect region{{0, 0}, view.size};  ///< from the top left; it fills the target from its bottom left
    dvec2 jitter_px{0};
    /// The most that a texel may span, at the nearest point of its tile. Over a view they average half of it.
    double texel_px = 1.9;
    bool at_rest = false;         ///< nothing moves, so refining may take longer
    bool travelling = false;      ///< the camera has just moved
    bool mirror_terrain = false;  ///< in water; too slow for a moving view on a software renderer
    double line_width_px = 1;
    double samples_per_px = 1;  ///< along a side; plants thin out by the picture's pixels
    double time_s = 0;          ///< for wind and water
    DebugView debug = DebugView::none;
    double least_budget_ms = 8;  ///< for refining; half the time between the screen's refreshes
    Haste haste{.share = 1};     ///< if it is hurried

    /// The view whose mirror image this is, and the level of its water.
    struct Mirrored {
        Viewpoint view;
        double level_m;
    };

    // The renderer sets these.
    std::optional<Mirrored> mirrored;
    bool hurried = false;            ///< moving, on a software renderer
    bool blend_levels = false;       ///< a tile fades in over its parent's
    double smallest_tree_px = 0.42;  ///< the radius at which the last trees have thinned into the ground
    int cloud_block_px = 1;          ///< the side of the samples that share one ray through the clouds
};

struct FrameStatistics {
    int chunks = 0, triangles = 0, plants = 0;
    int tiles_wanted = 0, tiles_sharp = 0, tiles_made = 0;
    int tiles_cached = 0, tile_capacity = 0;
    bool refined = false;  ///< drawing it again would change nothing
    double draw_ms = 0;    ///< of late, without refining
    double tiles_ms = 0;   ///< about how long this frame's new tiles took

    double sharp_share() const { return tiles_wanted ? double(tiles_sharp) / tiles_wanted : 1; }
};

}  // namespace scree
