// Clouds are marched once for each block of pixels, into a smaller target, and then blended over the picture. Their
// volume repeats, so the wind only moves the eye within it, and it is uploaded again only for a new cover or sun.

#include "render/cloud_pass.hpp"

#include "core/sun_position.hpp"
#include "sky/cloud_field.hpp"
#include "surface/shared_constants.hpp"

namespace scree {
namespace {

constexpr int volume_unit = 8, billows_unit = 9;

void bind_volume(GLuint name, int unit) {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_3D, name);
    glActiveTexture(GL_TEXTURE15);
}

void upload_volume(GLuint name, const std::vector<Rgba8>& voxels, int side, int layers, GLint upward_wrap) {
    glBindTexture(GL_TEXTURE_3D, name);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, side, side, layers, 0, GL_RGBA, GL_UNSIGNED_BYTE, voxels.data());
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_WRAP_R, upward_wrap);
}

}  // namespace

double cloud_base_m(const Scene& scene, const Terrain& terrain) {
    constexpr double least_standing_out_m = 1000, up_the_mountain = 0.04, over_low_land_m = 850;
    const double mean_m = std::max(terrain.statistics.mean_m(), std::min(terrain.statistics.max_m, 0.0)),
                 top_m = terrain.statistics.max_m, above_all_m = top_m + over_low_land_m;
    const double scattered_m =
        top_m - mean_m > least_standing_out_m ? glm::mix(mean_m, top_m, up_the_mountain) : above_all_m;
    return scene.clouds.base_m.value_or(
        std::round(glm::mix(scattered_m, above_all_m, glm::smoothstep(0.55, 0.9, scene.clouds.cover))));
}

void CloudPass::show(const LandscapePtr& landscape) {
    landscape_ = landscape;
    const Scene& scene = landscape->scene;
    if (scene.clouds.cover == 0) return;
    base_m_ = cloud_base_m(scene, *landscape->terrain);
    // What a terrain is known by starts in the sun, under a gap.
    constexpr double least_relief_m = 100, lowest_sun_z = 0.25;
    const dvec3 subject_m = landscape->vantage().subject_m;
    const vec3 to_sun = landscape->light.to_sun;
    origin_m_ = dvec2(subject_m) + dvec2(to_sun) / std::max<double>(to_sun.z, lowest_sun_z) *
                                       std::max(base_m_ + cloud_field::thickness_m / 3 - subject_m.z, 0.0);
    const HeightStatistics& heights = landscape->terrain->statistics;
    const dvec2 wanted(scene.clouds.cover, heights.max_m - heights.min_m > least_relief_m
                                               ? glm::smoothstep(0.9, 0.5, scene.clouds.cover)
                                               : 0);
    if (wanted == shaped_for_ && to_sun == lit_for_) return;
    if (wanted != shaped_for_) shape_m_ = cloud_field::shape(wanted.x, wanted.y);
    upload_volume(volume_, cloud_field::lit(shape_m_, to_sun), cloud_field::side, cloud_field::layers,
                  GL_CLAMP_TO_EDGE);
    if (to_sun != lit_for_)
        upload_volume(billows_, cloud_field::billows(to_sun), cloud_field::billow_side, cloud_field::billow_side,
                      GL_REPEAT);
    std::tie(shaped_for_, lit_for_) = std::pair(wanted, to_sun);
}

void CloudPass::set_shadows(gl::Program& program, const Frame& frame) const {
    const Scene& scene = landscape_->scene;
    if (scene.clouds.cover == 0) return;
    const dvec2 drift_m =
        -dvec2(direction_from_angles(scene.climate.wind_from_deg, 0)) * scene.clouds.wind_m_per_s * frame.time_s;
    // The billows repeat within this too, so nothing jumps where it wraps.
    const dvec2 eye_m = glm::mod(dvec2(frame.view.eye) - origin_m_ - drift_m, double(cloud_field::period_m));
    program.set("eye_in_clouds_m", vec3(eye_m, frame.view.eye.z - base_m_ * frame.view.exaggeration));
    bind_volume(volume_, volume_unit);
    program.set("cloud_volume", volume_unit);
}

void CloudPass::draw(const Stage& stage) {
    const Frame& frame = stage.frame();
    const Scene& scene = landscape_->scene;
    if (scene.clouds.cover == 0 || scene.display.background != Background::sky || frame.debug != DebugView::none)
        return;
    const int block_px = frame.cloud_block_px;
    const ivec2 blocks = (frame.region.size() + block_px - 1) / block_px;
    if (!blocks_ || glm::any(glm::lessThan(blocks_->size(), blocks)))
        blocks_.emplace(blocks, std::vector<GLenum>{GL_RGBA8, GL_R32F}, false);

    std::optional<gl::Program>& marching = marching_[frame.hurried];
    if (!marching)
        marching.emplace("screen.vert", "clouds.frag", shader_constants() + (frame.hurried ? "" : "#define FINE\n"));
    blocks_->bind();
    glViewport(0, 0, blocks.x, blocks.y);
    stage.set_view(*marching);
    stage.set_rays(*marching);
    set_shadows(*marching, frame);
    bind_volume(billows_, billows_unit);
    marching->set("billows", billows_unit);
    marching->set("scene_depth", stage.target().depth(), 0);
    marching->set("block_px", block_px);
    marching->set("first_block", ivec2(frame.region.low.x, frame.view.size.y - frame.region.high.y) / block_px);
    marching->set("region_px", vec2(frame.region.size()));
    marching->set("depth_line", vec2(stage.depth_line()));
    marching->set("stride", frame.hurried ? 2.5 : 1.0);
    const ViewLight& light = landscape_->light;
    constexpr float land_albedo = 0.06F;
    marching->set("cloud_sun", light.clear_sun);
    marching->set("cloud_sky", glm::mix(light.clear_sky, light.air_ambient, light.overcast));
    marching->set("ground_light", land_albedo * light.irradiance({0, 0, 1}));
    gl::draw_screen_triangle(no_vertices_);

    const bool smooth = block_px > frame.samples_per_px;
    std::optional<gl::Program>& blending = blending_[smooth];
    if (!blending) blending.emplace("screen.vert", "cloud_blend.frag", smooth ? "#define SMOOTH\n" : "");
    stage.bind_target();
    blending->use();
    // The target's depth must not stay bound while it is drawn into.
    blending->set("clouds", blocks_->colour(0), 0);
    blending->set("first_depths", blocks_->colour(1), 1);
    blending->set("block_px", block_px);
    blending->set("used", vec2(blocks));
    blending->set("nearer", stage.reversed_depth() ? 1.0 : -1.0);
    glDepthMask(GL_FALSE);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    gl::draw_screen_triangle(no_vertices_);
    glDisable(GL_BLEND);
    glDepthMask(GL_TRUE);
}

}  // namespace scree
