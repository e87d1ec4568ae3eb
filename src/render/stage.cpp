#include "render/stage.hpp"

#include "core/grid_filters.hpp"
#include "surface/picking.hpp"
#include "surface/shared_constants.hpp"

namespace scree {
namespace {

constexpr int sky_table_unit = 6, sea_beyond_unit = 7;

/// The frame's region as offsets from the picture's centre, with y up: its middle, then half its size.
std::pair<dvec2, dvec2> region_px(const Frame& frame) {
    const dvec2 middle = dvec2(frame.region.low + frame.region.high - frame.view.size) / 2.0 + frame.jitter_px;
    return {middle * dvec2(1, -1), dvec2(frame.region.size()) / 2.0};
}

}  // namespace

Stage::Stage()
    : sky_table_(GL_RGBA32F, {1, 1}),
      sea_beyond_(GL_RGBA32F, {1, 1}),
      no_sea_(Grid<vec4>({1, 1}, vec4(0))),
      reversed_depth_(GLAD_GL_ARB_clip_control) {}

void Stage::show(const LandscapePtr& landscape) {
    const LandscapePtr earlier = std::exchange(landscape_, landscape);
    meter_.emplace(landscape);
    const auto haze = float(landscape->scene.light.haze);
    if (!earlier || earlier->light != landscape->light || float(earlier->scene.light.haze) != haze) {
        if (haze != 1 && (!hazy_ || hazy_->haze() != haze)) hazy_.emplace(haze);
        sky_table_ = gl::Texture(landscape->light.sky_table(haze != 1 && hazy_ ? *hazy_ : Atmosphere::clear()));
    }
    if (!earlier || earlier->terrain->source_id != landscape->terrain->source_id ||
        earlier->surround != landscape->surround || earlier->fields.sea_level_m() != landscape->fields.sea_level_m())
        survey_terrain();
}

void Stage::survey_terrain() {
    constexpr int samples = 48;
    constexpr double valley_share = 0.12;
    const double sea_m = landscape_->fields.sea_level_m().value_or(-infinity);
    const Grid<float> own_m = sample_heights(*landscape_->terrain->with_edits({}), landscape_->place().whole(samples));
    valley_floor_m_ = std::max<double>(quantiles({own_m.begin(), own_m.end()}, {valley_share})[0], sea_m);

    const Grid<float> outer_m =
        landscape_->surround ? sample_heights(*outermost().terrain, outermost().place().whole(samples)) : own_m;
    Grid<vec4> wet(outer_m.size());
    std::vector<float> edge_m;
    has_open_sea_ = false;
    for (int y = 0; y < wet.height(); ++y)
        for (int x = 0; x < wet.width(); ++x) {
            constexpr double awash_m = 0.5;
            wet(x, y) = vec4(outer_m(x, y) <= sea_m + awash_m);
            if (x > 0 && y > 0 && x + 1 < wet.width() && y + 1 < wet.height()) continue;
            edge_m.push_back(outer_m(x, y));
            has_open_sea_ |= wet(x, y).r > 0;
        }
    edge_height_m_ = quantiles(edge_m, {0.5})[0];
    sea_beyond_ = gl::Texture(wet);
}

void Stage::begin(const Frame& frame, const gl::Target& target) {
    frame_ = &frame;
    target_ = &target;
    const Viewpoint& view = frame.view;
    const HeightStatistics& heights = landscape_->terrain->statistics;
    far_m_ = glm::length(view.eye) + 2 * landscape_->place().longest_side_m() +
             2 * std::max(-heights.min_m, heights.max_m) * view.exaggeration;
    const Viewpoint& real = frame.mirrored ? frame.mirrored->view : view;
    const double above_m =
        height_above_floor_m(*landscape_, real.eye / dvec3(1, 1, view.exaggeration)) * view.exaggeration;
    near_m_ = std::max(0.05, (reversed_depth_ ? 0.001 : 0.1) * above_m);

    // The sky follows only part of the way, as through a graduated filter, or it would be white from any wood.
    constexpr double followed_by_sky = 0.4;
    reading_ = meter_ ? meter_->read(real) : LightMeter::Reading();
    exposure_ = landscape_->scene.light.exposure * reading_.exposure;
    air_exposure_ = landscape_->scene.light.exposure * std::pow(reading_.exposure, followed_by_sky);

    bind_target();
    const Display& display = landscape_->scene.display;
    const vec4 background =
        display.background == Background::plain ? vec4(vec3(display.background_colour) / 255.0F, 1) : vec4(0);
    glClearColor(background.r, background.g, background.b, background.a);
    glClearDepth(reversed_depth_ ? 0 : 1);
    glClear(GL_DEPTH_BUFFER_BIT | (display.background == Background::sky ? 0 : GL_COLOR_BUFFER_BIT));
}

void Stage::bind_target() const {
    target_->bind();
    glViewport(0, 0, frame_->region.size().x, frame_->region.size().y);
    if (reversed_depth_) glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(reversed_depth_ ? GL_GEQUAL : GL_LEQUAL);
}

void Stage::end() const {
    glDisable(GL_DEPTH_TEST);
    if (reversed_depth_) glClipControl(GL_LOWER_LEFT, GL_NEGATIVE_ONE_TO_ONE);
}

glm::mat4 Stage::clip_from_offset() const {
    const Viewpoint& view = frame_->view;
    const auto [middle, half] = region_px(*frame_);
    const double scale = 1 / view.metres_per_pixel(1);
    const dvec4 ahead(view.ahead, 0), one(0, 0, 0, 1), w = view.parallel ? one : ahead;
    const dvec4 x = (dvec4(view.right, 0) * scale - w * middle.x) / half.x,
                y = (dvec4(view.up, 0) * scale - w * middle.y) / half.y;
    dvec4 z = reversed_depth_ ? near_m_ * one : ahead - 2 * near_m_ * one;
    if (view.parallel) z = reversed_depth_ ? 0.5 * (one - ahead / far_m_) : ahead / far_m_;
    return glm::transpose(glm::dmat4(x, y, z, w));
}

dvec2 Stage::depth_line() const {
    if (frame_->view.parallel) return dvec2(1, -2) * (reversed_depth_ ? far_m_ : -far_m_);
    return (reversed_depth_ ? dvec2(0, 1) : dvec2(1, -1)) / near_m_;
}

double Stage::edge_fade_m() const {
    constexpr double faded_share = 0.13;
    const Display& display = landscape_->scene.display;
    const dvec2 extent_m = outermost().place().extent_m();
    return display.edge == Edge::fade && display.background == Background::sky && !frame_->view.parallel
               ? faded_share * std::min(extent_m.x, extent_m.y)
               : 0;
}

/// As on a round Earth. Where the land ends sooner, the sky comes down to meet it, and leaves no empty band.
double Stage::horizon_dip() const {
    constexpr double deepest_dip = 0.16;
    const Viewpoint& view = frame_->view;
    const double dip = std::sqrt(2 * std::max(view.eye.z - valley_floor_m_ * view.exaggeration, 0.0) / earth_radius_m);
    if (has_open_sea_ || view.parallel) return std::min(dip, deepest_dip);
    // To where the view leaves an ellipse about as large as the land, which changes smoothly as it turns.
    const dvec2 half_m = 0.54 * outermost().place().extent_m(), from = dvec2(view.eye) / half_m,
                heading = dvec2(-view.right.y, view.right.x) / half_m;
    const double a = glm::dot(heading, heading), b = glm::dot(from, heading),
                 far_edge_m = std::max((std::sqrt(std::max(b * b - a * (glm::dot(from, from) - 1), 0.0)) - b) / a,
                                       0.6 * half_m.x);
    return std::min(std::max(dip, (view.eye.z - edge_height_m_ * view.exaggeration) / far_edge_m), deepest_dip);
}

void Stage::set_air(gl::Program& program) const {
    // Thick enough to part ridges 3 km apart, and bluer than the dust.
    constexpr vec3 mist_per_m(2.0e-5F, 2.7e-5F, 3.9e-5F);
    constexpr double mist_height_m = 520, halved_over_m = 7000, share_of_gas = 0.6;
    const Viewpoint& view = frame_->view;
    const ViewLight& light = landscape_->light;
    program.set("to_sun", light.to_sun);
    program.set("air_sun", light.air_sun * float(air_exposure_));
    program.set("air_ambient", light.air_ambient * float(air_exposure_));
    program.set("exposure", exposure_);
    program.set("air_exposure", air_exposure_);

    // From high up the user is looking at a model, and real air would hide it.
    const double over_m = std::max(view.eye.z - landscape_->terrain->statistics.max_m * view.exaggeration, 0.0),
                 amount = view.parallel ? 0 : landscape_->scene.light.haze / (1 + over_m / halved_over_m),
                 floor_m = std::clamp(valley_floor_m_, 0.0, 5000.0),
                 eye_m = std::max(view.eye.z / view.exaggeration - valley_floor_m_, 0.0);
    const dvec3 thinning_per_m = 1.0 / dvec3(air::gas_height_m, air::dust_height_m, mist_height_m),
                at_floor = amount * glm::exp(-floor_m * thinning_per_m);
    program.set("gas_per_m", air::gas_per_m * float(share_of_gas * at_floor.x));
    program.set("dust_per_m", air::dust_per_m * float(at_floor.y));
    program.set("mist_per_m", mist_per_m * float(amount));
    program.set("thinning_per_m", vec3(thinning_per_m));
    program.set("air_at_eye", vec4(glm::exp(-eye_m * thinning_per_m), eye_m));
    program.set("air_floor_m", valley_floor_m_);
    constexpr vec3 glow_per_sun(0.015F, 0.02F, 0.019F);
    program.set("glow_in_woods",
                glow_per_sun * light.air_sun * float(air_exposure_ * reading_.shelter * std::min(amount, 2.0)));
}

void Stage::set_backdrop(gl::Program& program) const {
    const Viewpoint& view = frame_->view;
    const ViewLight& light = landscape_->light;
    program.set("sky_table", sky_table_, sky_table_unit);
    program.set("sky_frame", vec4(glm::normalize(vec2(light.to_sun) + 1e-6F), air_exposure_, horizon_dip()));
    const double fade_m = edge_fade_m(), sea_m = landscape_->fields.sea_level_m().value_or(-1e9);
    const bool sea_goes_on = has_open_sea_ && fade_m > 0;
    program.set("sea_beyond", sea_goes_on ? sea_beyond_ : no_sea_, sea_beyond_unit);
    program.set("open_sea",
                vec4(to_linear(landscape_->scene.style.water.deep) * light.irradiance({0, 0, 1}) * float(exposure_),
                     sea_goes_on ? std::max(view.eye.z - sea_m * view.exaggeration, 1.0) : 1));
    const dvec2 extent_m = outermost().place().extent_m();
    program.set("outer_land_m", vec4(-dvec2(view.eye), extent_m));

    // A fade never reaches back to the eye.
    constexpr double share_of_the_way = 0.8, none_m = 1e-3, awash_m = 0.3;
    const dvec4 edges_m(extent_m / 2.0 + dvec2(view.eye), extent_m / 2.0 - dvec2(view.eye));
    program.set("edges_m", vec4(fade_m > 0 ? edges_m : dvec4(1e12)));
    program.set("land_fade_per_m", vec4(1.0 / glm::max(glm::min(share_of_the_way * edges_m, fade_m), none_m)));
    program.set("sea_fade", vec2(1 / std::max(fade_m, none_m), sea_m + awash_m));
}

void Stage::set_view(gl::Program& program) const {
    const Viewpoint& view = frame_->view;
    program.use();
    set_air(program);
    set_backdrop(program);
    const auto coarse_m = float(view.eye.z);
    program.set("clip_from_offset", clip_from_offset());
    program.set("eye_height_m", vec2(coarse_m, view.eye.z - coarse_m));
    program.set("eye_altitude", vec2(view.eye.z, 1) / float(view.exaggeration));
    constexpr double roughest_water_m = 1;  // as surveys leave it
    program.set("lowest_m", frame_->mirrored ? frame_->mirrored->level_m + roughest_water_m : -1e30);
    program.set("exaggeration", view.exaggeration);
    program.set("parallel_ray", vec4(view.ahead, view.parallel));
    program.set("ground_sun", landscape_->light.sun);
    program.set("ground_sky", landscape_->light.sky);
    constexpr vec3 woods_albedo(0.025F, 0.04F, 0.014F);
    program.set("woods_round_eye", vec4(woods_albedo * landscape_->light.irradiance({0, 0, 1}), reading_.wooded));
}

void Stage::set_rays(gl::Program& program) const {
    const Viewpoint& view = frame_->view;
    const auto [middle, half] = region_px(*frame_);
    const double per_px = view.metres_per_pixel(1);
    program.set("centre_ray",
                vec3((view.parallel ? dvec3(0) : view.ahead) + (view.right * middle.x + view.up * middle.y) * per_px));
    program.set("right_ray", vec3(view.right * half.x * per_px));
    program.set("up_ray", vec3(view.up * half.y * per_px));
}

/// From above the land, a ray that gets down to the lowest ground before the nearest edge has met something.
double Stage::share_surely_ground() const {
    const Viewpoint& view = frame_->view;
    const dvec2 inside_m = landscape_->place().extent_m() / 2.0 - glm::abs(dvec2(view.eye));
    const double to_edge_m = std::min(inside_m.x, inside_m.y);
    if (view.parallel || frame_->mirrored || landscape_->scene.display.voids == Voids::open || to_edge_m <= 0 ||
        height_above_floor_m(*landscape_, view.eye / dvec3(1, 1, view.exaggeration)) < 0)
        return 0;
    constexpr double room_for_relief = 1.25, step = 1.0 / 64;
    const double least_fall =
        room_for_relief * std::abs(view.eye.z - landscape_->terrain->statistics.min_m * view.exaggeration) / to_edge_m;
    const auto falls_enough = [&](double share) {
        const dvec3 corner = view.ray(dvec2(0, (1 - share) * view.size.y)).direction;
        return -corner.z > least_fall * glm::length(dvec2(corner));
    };
    double share = 0;
    while (share < 1 && falls_enough(0) && falls_enough(share + step)) share += step;
    return share;
}

void Stage::draw_sky() {
    if (landscape_->scene.display.background != Background::sky) return;
    bind_target();
    if (!sky_program_) sky_program_.emplace("sky.vert", "sky.frag");
    gl::Program& sky = *sky_program_;
    const Viewpoint& view = frame_->view;
    const auto [middle, half] = region_px(*frame_);
    set_view(sky);
    sky.set("far_depth", reversed_depth_ ? 0.0 : 1.0);
    sky.set("centre_ray", vec3(view.ahead + (view.right * middle.x + view.up * middle.y) / view.focal_px));
    sky.set("right_ray", vec3(view.right * half.x / view.focal_px));
    sky.set("up_ray", vec3(view.up * half.y / view.focal_px));
    const ivec2 grid = frame_->hurried ? ivec2(16, 56) : ivec2(64, 160);
    sky.set("grid", grid);
    const int first_row = frame_->hurried ? int(share_surely_ground() * grid.y) : 0;
    sky.set("first_row", first_row);
    glBindVertexArray(no_vertices_);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 2 * grid.x + 2, grid.y - first_row);
}

}  // namespace scree
