#pragma once

#include "render/cloud_pass.hpp"
#include "render/ground_cache.hpp"
#include "render/mirror.hpp"

namespace scree {

/// Which terrain.frag a chunk is drawn with.
struct ChunkShader {
    int tier = 0;
    bool standing_crowns = false;
    bool too_far_for_ripples = false;
    bool operator==(const ChunkShader&) const = default;
};

constexpr std::array<ChunkShader, 7> chunk_shaders{
    {{0}, {.tier = 0, .standing_crowns = true}, {1}, {.tier = 2, .too_far_for_ripples = true}, {2}, {3}, {4}}};

/// Draws chunks from their tiles.
class TerrainPass {
public:
    TerrainPass(const Stage& stage, const CloudPass& clouds, const Mirror& mirror);

    /// It may be called for one run of chunks after another, near to far. Returns the number of triangles.
    /// Each chunk gets the cheapest shader that serves, unless one is `forced`.
    int draw(GroundCache& ground, std::span<const SelectedChunk> chunks, std::optional<ChunkShader> forced = {});

private:
    gl::Program& use_program(const char* fragment_file, const std::string& defines);
    void set_ground(gl::Program& program, const GroundCache& ground) const;
    void upload_details(const Landscape& landscape);
    bool stands_crowns_up(const SelectedChunk& chunk) const;
    ChunkShader shader_for(const Landscape& landscape, const SelectedChunk& chunk, const TileCache::Tile& tile) const;
    void draw_tiled(gl::Program& program, const GroundCache& ground, const SelectedChunk& chunk,
                    const TileCache::Tile& tile) const;
    void draw_flat(const Landscape& landscape, std::span<const SelectedChunk> chunks);
    void draw_mesh(gl::Program& program, const Landscape& landscape, const SelectedChunk& chunk, MeshPart part) const;

    const Stage& stage_;
    const CloudPass& clouds_;
    const Mirror& mirror_;
    double close_up_reach_m_ = 0, crown_spacing_m_ = 0;
    std::map<std::string, gl::Program> programs_;  ///< by their defines
    gl::Texture details_;
};

}  // namespace scree
