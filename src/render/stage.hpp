#pragma once

#include "gl/program.hpp"
#include "render/frame.hpp"
#include "surface/light_meter.hpp"

namespace scree {

/// What all the passes of a frame share: the target, the camera, the exposure, the air and the backdrop.
class Stage {
public:
    Stage();

    void show(const LandscapePtr& landscape);

    /// Clears the target. It and the frame must last until `end`.
    void begin(const Frame& frame, const gl::Target& target);
    void bind_target() const;
    void end() const;

    /// Uses `program`, and gives it the uniforms of air.glsl, backdrop.glsl and edge_fade.glsl, and the camera.
    void set_view(gl::Program& program) const;

    /// Gives it the rays through the frame's region. In a parallel projection they are offsets in metres.
    void set_rays(gl::Program& program) const;

    /// Fills what nothing else has covered.
    void draw_sky();

    const Landscape& landscape() const { return *landscape_; }
    const Frame& frame() const { return *frame_; }
    const gl::Target& target() const { return *target_; }

    /// The landscape whose edge fades.
    const Landscape& outermost() const { return landscape_->surround ? *landscape_->surround : *landscape_; }

    /// How far inside its edge that begins at the most; 0 if nothing fades.
    double edge_fade_m() const;

    /// Depth runs from 1 at the eye to 0 far away where the driver allows, which makes it precise everywhere.
    bool reversed_depth() const { return reversed_depth_; }

    /// Depth times y, plus x, is the distance ahead; in perspective, its reciprocal.
    dvec2 depth_line() const;

private:
    void set_air(gl::Program& program) const;
    void set_backdrop(gl::Program& program) const;
    glm::mat4 clip_from_offset() const;
    double horizon_dip() const;
    double share_surely_ground() const;  ///< of the picture, from its bottom
    void survey_terrain();

    LandscapePtr landscape_;
    std::optional<LightMeter> meter_;
    std::optional<Atmosphere> hazy_;
    gl::Texture sky_table_, sea_beyond_, no_sea_;
    double valley_floor_m_ = 0, edge_height_m_ = 0;
    bool has_open_sea_ = false, reversed_depth_;

    const Frame* frame_ = nullptr;
    const gl::Target* target_ = nullptr;
    double near_m_ = 0, far_m_ = 0;
    double exposure_ = 1, air_exposure_ = 1;
    LightMeter::Reading reading_;

    std::optional<gl::Program> sky_program_;
    gl::VertexArray no_vertices_;
};

}  // namespace scree
