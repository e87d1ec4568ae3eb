#pragma once

#include "gl/context.hpp"
#include "render/plant_pass.hpp"
#include "render/terrain_pass.hpp"

namespace scree {

struct RenderSettings {
    double pixel_error = 2;
    int atlas_budget_mib = 384;
    int highlighted_layer = -1;
    double time_s = 0;  ///< for the wind
    bool operator==(const RenderSettings&) const = default;
};

/// Draws a landscape. It needs a current OpenGL context for its whole life.
class Renderer {
public:
    void show(const LandscapePtr& landscape);
    void configure(const RenderSettings& settings);

    /// Draws with what is ready, after making as many tiles as the frame's time budget allows.
    FrameStatistics draw_quickly(const Frame& frame, const gl::Target& target);

    /// Waits for every mesh and tile, so the picture depends on nothing that was drawn before.
    FrameStatistics draw_fully(const Frame& frame, const gl::Target& target, const Progress& progress = {});

    /// Has the driver compile a shader that a later view may need, so that it causes no hitch then.
    /// False once there are no more. It spoils `target`.
    bool warm_up(const Frame& frame, const gl::Target& target);

    const Landscape& landscape() const { return *landscape_; }
    const RenderSettings& settings() const { return settings_; }
    TileSynthesiser& synthesiser() { return synthesiser_; }
    const gl::Texture* atlas() const { return tiles_ ? &tiles_->atlas().colour() : nullptr; }

private:
    void start_frame(const Frame& frame);
    int draw_plants(const Frame& frame);
    Selection select(const Frame& frame, double wait_ms, const Progress& progress);
    void update_overview(const Frame& frame, std::span<const SelectedChunk> chunks);
    FrameStatistics statistics_of(const Selection& selection);
    int root_level() const { return Node::root(landscape_->place().size).level; }

    LandscapePtr landscape_;
    RenderSettings settings_;
    ChunkCache chunks_;
    TileSynthesiser synthesiser_;
    std::unique_ptr<TileCache> tiles_;
    TerrainPass pass_;
    PlantPass plants_;

    bool software_ = gl::is_software_renderer();
    double coarsening_ = 1;  ///< above 1 while a view needs more tiles than the atlas holds
    double tile_ms_ = 1.5, draw_ms_ = 20;
    int warmed_tiers_ = 0;
    std::vector<Rect> stroke_;  ///< what a brush has changed since the last frame
};

}  // namespace scree
