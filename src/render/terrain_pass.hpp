#pragma once

#include "render/frame.hpp"
#include "render/tile_cache.hpp"

namespace scree {

/// Draws chunks from their tiles, and the sky behind them.
class TerrainPass {
public:
    TerrainPass();

    /// Clears the target. `draw` may then be called for one run of chunks after another, near to far.
    void begin(const Landscape& landscape, const Frame& frame, const gl::Target& target);

    /// Returns the number of triangles. `least_tier` forces a dearer shader than the chunks need.
    int draw(std::span<const SelectedChunk> chunks, TileCache& tiles, const gl::Texture& ground_textures,
             int least_tier = 0);
    void finish();

    /// For others that draw between `begin` and `finish`.
    void bind_target() const;
    void set_view(gl::Program& program) const;

    /// The lit colour and height of the whole terrain, which water mirrors.
    std::optional<gl::Texture> overview;
    bool hurried = false;  ///< filters only the most grazing views

    static constexpr int tiers = 4;

private:
    gl::Program& program(int index);

    void set_ground(gl::Program& program, const TileCache& tiles, const gl::Texture& ground_textures) const;
    void upload_details();
    int tier_of(const SelectedChunk& chunk, const TileCache::Tile& tile) const;
    void draw_flat(std::span<const SelectedChunk> chunks);
    void draw_mesh(gl::Program& program, const SelectedChunk& chunk, bool walls) const;
    double edge_fade_m() const;

    const Landscape* landscape_ = nullptr;
    const Frame* frame_ = nullptr;
    const gl::Target* target_ = nullptr;
    double detail_reach_m_ = 0;

    /// Depth runs from 1 at the eye to 0 far away where the driver allows, which makes it precise everywhere.
    bool reversed_depth_;
    std::array<std::optional<gl::Program>, tiers + 2> programs_;  ///< then flat and sky
    gl::Texture details_;
    gl::VertexArray no_vertices_;
};

}  // namespace scree
