#pragma once

#include "gl/context.hpp"
#include "render/plant_pass.hpp"
#include "render/terrain_pass.hpp"
#include "render/work_clock.hpp"

namespace scree {

/// Draws a landscape. It needs a current OpenGL context for its whole life.
class Renderer {
public:
    explicit Renderer(std::shared_ptr<TilePrograms> programs) : programs_(std::move(programs)) {}
    Renderer() = default;

    void show(const LandscapePtr& landscape);
    void configure(const RenderSettings& settings);

    /// Draws with what is ready, after making as many tiles as the frame's time budget allows.
    FrameStatistics draw_quickly(const Frame& wanted, const gl::Target& target);

    /// Waits for every mesh and tile, so the picture depends on nothing that was drawn before.
    FrameStatistics draw_fully(const Frame& wanted, const gl::Target& target, const Progress& progress = {});

    /// Has the driver compile a shader that a later view may need, so that it causes no hitch then.
    /// False once there are no more. It spoils `target`.
    bool warm_up(const Frame& frame, const gl::Target& target);

    const Landscape& landscape() const { return *landscape_; }
    const LandscapePtr& shown() const { return landscape_; }
    const RenderSettings& settings() const { return settings_; }
    TileSynthesiser& synthesiser() { return ground_.synthesiser; }
    const gl::Texture* atlas() const { return ground_.atlas() ? &ground_.atlas()->colour() : nullptr; }

private:
    static constexpr int ground_slots = 784, surround_slots = 400;

    /// The terrain's, and its surround's if that shows.
    std::vector<GroundCache*> grounds(const Frame& frame);

    FrameStatistics draw_what_is_ready(const Frame& frame, const gl::Target& target);
    FrameStatistics draw_all(const Frame& frame, const gl::Target& target, const Progress& progress);

    /// Plants, sky and clouds. Returns the number of triangles.
    int draw_plants(const Frame& frame, PlantRange range);
    int finish_frame(const Frame& frame);

    LandscapePtr landscape_;
    RenderSettings settings_;
    std::shared_ptr<TilePrograms> programs_ = std::make_shared<TilePrograms>();
    GroundCache ground_{ground_slots, programs_};
    std::unique_ptr<GroundCache> surround_;
    Stage stage_;
    CloudPass clouds_;
    Mirror mirror_;
    TerrainPass pass_{stage_, clouds_, mirror_};
    PlantPass plants_;

    bool software_ = gl::is_software_renderer();
    WorkClock tile_clock_{1.5, 3}, draw_clock_{20, 1};
    size_t warmed_shaders_ = 0;
};

}  // namespace scree
