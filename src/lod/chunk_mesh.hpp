#pragma once

#include "lod/quadtree.hpp"
#include "surface/landscape.hpp"

namespace scree {

/// A chunk is split once it would span more pixels than this. Its error is the same share of its span at each level.
constexpr double chunk_span_px = 240;

/// A chunk that spans fewer can do with fewer triangles. These are the tolerances of its versions.
constexpr std::array<float, 6> version_tolerances{1, 1.2F, 1.4F, 1.65F, 2, 2.6F};

struct ChunkVertex {
    vec2 position;  ///< across the node, from (0, 0) in the north-west to (1, 1)
    float height_m;
    union {
        float parent_height_m;  ///< where it starts from, when its parent has just been split
        float wall_facing_rad;  ///< from east to north; only at the foot of a wall, whose height is `wall_foot_m`
    };
};

/// Triangles of a ChunkMesh, and how many vertices from the first they use.
struct MeshPart {
    int first_index = 0, indices = 0, vertices = 0;
};

struct ChunkMesh {
    std::vector<ChunkVertex> vertices;  ///< those of the coarsest version first
    std::vector<uint16_t> indices;
    std::array<MeshPart, version_tolerances.size()> versions;  ///< the ground and its skirts
    MeshPart walls;                                            ///< along the terrain's edge and its voids
    Grid<float> surface_m;                                     ///< the mesh's height on its whole grid
    vec2 range_m;
    std::array<vec2, 4> quadrant_ranges_m;
    Grid<vec2> block_ranges_m;  ///< of 8 by 8 parts of the first version
    float tolerance_m = 0;      ///< of the first version
    float rise = 0;             ///< of its steeper parts, per metre
    float excess_error = 1;     ///< how many times its tolerance it may be from the data, and at least 1
    bool displaced = false;
};

/// `parent` may be null, and then nothing morphs.
ChunkMesh build_chunk(const Landscape& landscape, Node node, double pixel_error, const ChunkMesh* parent);

/// Whether the layers' displacement is large enough to belong in a node's mesh.
bool shows_displacement(const Landscape& landscape, Node node, double pixel_error);

}  // namespace scree
