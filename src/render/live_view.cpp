// The view goes through three stages: hurried frames while anything changes, finer ones at rest until no tile is
// missing, and then a few jittered ones that are averaged.

#include "render/live_view.hpp"

#include "core/stopwatch.hpp"

namespace scree {

namespace {

constexpr double slowest_software_ms = 1000.0 / 10, slowest_hardware_ms = 1000.0 / 30;

}  // namespace

LiveView::LiveView(ShaderPreparer::SpareContext context)
    : preparer_(programs_, std::move(context)),
      governor_(gl::is_software_renderer() ? slowest_software_ms : slowest_hardware_ms) {}

Frame LiveView::frame(bool moving) const {
    constexpr double most_samples = 16e6;
    const double affordable = std::max(std::sqrt(most_samples / drawn_.size.x / drawn_.size.y), 1.0),
                 scale = std::clamp(governor_.samples_per_px(drawn_.quality), moving ? 0.0 : 1.0, affordable);
    const ivec2 size = glm::max(ivec2(dvec2(drawn_.size) * scale), 1);
    Frame result{Viewpoint(drawn_.camera, size, drawn_.landscape->scene.display.exaggeration)};
    result.debug = drawn_.debug;
    result.time_s = drawn_.settings.time_s;
    result.line_width_px = std::max(0.8 * std::max(scale, 1.0), size.y / 1000.0);
    // Half of the extra samples go to finer tiles and further plants, and half to smoothing them.
    result.samples_per_px = std::sqrt(std::max(scale, 1.0));
    result.haste = governor_.haste();
    result.least_budget_ms = drawn_.refresh_ms / 2;
    return result;
}

const gl::Target& LiveView::canvas(ivec2 size) {
    if (!canvas_ || canvas_->size() != size) canvas_ = gl::Target(size, {GL_RGBA8}, true);
    return *canvas_;
}

void LiveView::update(const Request& request, bool held) {
    const auto what_may_fail = [](const Request& one) {
        return std::tie(one.landscape, one.size, one.debug, one.quality, one.settings.highlighted_layer);
    };
    if (what_may_fail(request) != what_may_fail(asked_)) {
        problem_.clear();
        stalled_ = false;
    }
    asked_ = request;
    if (stalled_) return;
    Request possible = request;
    if (!problem_.empty()) possible.landscape = last_good_;
    possible.settings.atlas_budget_mib = std::min(request.settings.atlas_budget_mib, most_atlas_mib_);
    try {
        compiling_ = possible.landscape != drawn_.landscape &&
                     !preparer_.has_shaders(possible.landscape, ShaderPreparer::Need::view);
        if (compiling_) {
            // The camera belongs to the new terrain, so another cannot stand in.
            if (!drawn_.landscape || drawn_.landscape->terrain->source_id != possible.landscape->terrain->source_id)
                return;
            possible.landscape = drawn_.landscape;
        }
        draw(possible, held);
        if (statistics_.refined || !last_good_) last_good_ = possible.landscape;
    } catch (const std::exception& error) {
        recover_from(error, possible);
    }
}

void LiveView::recover_from(const std::exception& error, const Request& failed) {
    constexpr int least_atlas_mib = 16;
    drawn_ = {};
    // Its caches may be half changed, and their memory is wanted.
    renderer_.reset();
    gl::reset_state();
    renderer_ = std::make_unique<Renderer>(programs_);
    samples_ = 0;
    compiling_ = false;
    statistics_ = {};
    if (dynamic_cast<const gl::OutOfMemory*>(&error) && failed.settings.atlas_budget_mib > least_atlas_mib) {
        most_atlas_mib_ = failed.settings.atlas_budget_mib / 2;
        return;
    }
    stalled_ = !last_good_ || failed.landscape == last_good_;
    if (problem_.empty()) problem_ = error.what();
}

void LiveView::draw(const Request& request, bool held) {
    constexpr double resting_texel_px = 1.3;
    const bool changed = request != drawn_, moved = request.camera != drawn_.camera;
    governor_.observe_travel(drawn_.landscape ? glm::distance(request.camera.eye_m, drawn_.camera.eye_m) : 0);
    if (changed) {
        drawn_ = request;
        renderer_->configure(request.settings);
        renderer_->show(request.landscape);
        samples_ = 0;
        sharp_ = waiting_ = false;
    }
    if (samples_ >= wanted_samples || (held && waiting_)) return;

    const bool resting = !changed && !held;
    Frame next = frame(moved || (held && samples_per_px_ < 1));
    samples_per_px_ = double(next.view.size.x) / request.size.x;
    next.at_rest = resting;
    next.travelling = moved;
    next.mirror_terrain = resting || sharp_;
    if (resting || sharp_) next.texel_px = resting_texel_px;
    next.texel_px *= next.samples_per_px;
    if (sharp_) {
        const dvec2 jitters[wanted_samples] = {{0, 0}, {0.4, 0.2}, {-0.2, 0.4}, {-0.4, -0.2}, {0.2, -0.4}};
        next.jitter_px = jitters[samples_];
    }
    const Stopwatch stopwatch;
    statistics_ = renderer_->draw_quickly(next, canvas(next.view.size));
    frame_ms_ = stopwatch.milliseconds();
    ++frames_drawn_;
    if (sharp_) accumulate();
    waiting_ = statistics_.refined && !sharp_;
    sharp_ = sharp_ || (resting && statistics_.refined);

    const double cost_ms = std::max(frame_ms_ - statistics_.tiles_ms, statistics_.draw_ms);
    if (moved) governor_.observe_tiles(statistics_.tiles_ms, statistics_.draw_ms);
    if (moved && request.quality == Quality::automatic)
        governor_.observe(cost_ms, std::max({frame_ms_, cost_ms, request.refresh_ms}));
}

void LiveView::accumulate() {
    if (!mean_ || mean_->size() != canvas_->size())
        mean_.emplace(canvas_->size(), std::vector<GLenum>{GL_RGBA8}, false);
    if (!copy_) copy_.emplace("screen.vert", "copy.frag");
    mean_->bind();
    copy_->use();
    copy_->set("source", canvas_->colour(), 0);
    glEnable(GL_BLEND);
    glBlendColor(0, 0, 0, 1.0F / float(++samples_));
    glBlendFunc(GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA);
    gl::draw_screen_triangle(no_vertices_);
    glDisable(GL_BLEND);
}

bool LiveView::warm_up() {
    if (!finished() || !problem_.empty()) return false;
    try {
        if (!preparer_.has_shaders(drawn_.landscape, ShaderPreparer::Need::later)) return preparer_.is_busy();
        const Frame still = frame(false);
        return renderer_->warm_up(still, canvas(still.view.size));
    } catch (const std::exception& error) {
        recover_from(error, Request(drawn_));
        return false;
    }
}

void LiveView::present(const Rect& area, const gl::Target* onto) const {
    if (canvas_) (samples_ > 0 ? mean_ : canvas_)->copy_to(area, onto);
}

}  // namespace scree
