#pragma once

#include "core/camera.hpp"
#include "lod/chunk_cache.hpp"
#include "lod/haste.hpp"

namespace scree {

struct SelectedChunk {
    Node node;
    Chunk* chunk;
    float morph;  ///< 0 has the parent's shape, 1 its own
    Node tile;    ///< the node, or an ancestor, whose tile has the wanted resolution
    double distance_m;
    double metres_per_pixel;
    double facing;         ///< how tall a texel looks for its width
    int version;           ///< the coarsest of its mesh that is within the pixel error
    float tile_shown = 1;  ///< how far its tile has taken over from the parent of that
};

struct Selection {
    std::vector<SelectedChunk> chunks;  ///< near to far
    std::vector<Node> missing;          ///< needed for this view
    std::vector<Node> stale;            ///< longest out of date first
    std::vector<Node> upcoming;         ///< likely to be needed soon
};

/// Walks the quadtree for the part `region` of a picture. A node's level does not depend on the region, so the
/// parts of a tiled picture agree. `texel_px` is the most that a texel may span on screen.
Selection select_chunks(const Landscape& landscape, const Viewpoint& view, const Rect& region, double texel_px,
                        ChunkCache& cache, Haste haste = {});

/// A block has walls. So have the near sides of a terrain that fades, since fading those would hide what is behind.
bool shows_walls(const Landscape& landscape, const Viewpoint& view);

/// The height of the base of a terrain shown as a block.
double block_base_m(const Landscape& landscape);

}  // namespace scree
