#include "render/live_view.hpp"

#include "core/stopwatch.hpp"

namespace scree {

Frame LiveView::frame(ivec2 size) const {
    Frame result{Viewpoint(wish_.camera, size, wish_.landscape->scene.display.exaggeration)};
    result.debug = wish_.debug;
    result.time_s = wish_.settings.time_s;
    result.line_width_px = std::max(0.8, size.y / 1000.0);
    return result;
}

const gl::Target& LiveView::canvas(ivec2 size) {
    if (!canvas_ || canvas_->size() != size) canvas_.emplace(size, std::vector<GLenum>{GL_RGBA8}, true);
    return *canvas_;
}

void LiveView::update(const Wish& wish, bool held) {
    constexpr double slowest_ms = 70, resting_texel_px = 1.3;
    const bool changed = wish != wish_, moved = wish.camera != wish_.camera;
    if (changed) {
        wish_ = wish;
        renderer_.configure(wish.settings);
        renderer_.show(wish.landscape);
        samples_ = 0;
        sharp_ = waiting_ = false;
    }
    if (finished() || (held && waiting_)) return;

    const bool moving = moved || (held && canvas_ && canvas_->size() != wish.size);
    Frame next = frame(moving ? glm::max(ivec2(dvec2(wish.size) * moving_scale_), 1) : wish.size);
    const bool resting = !changed && !held;
    next.at_rest = resting;
    if (resting) next.texel_px = resting_texel_px;
    if (sharp_) {
        const dvec2 jitters[wanted_samples] = {{0, 0}, {0.4, 0.2}, {-0.2, 0.4}, {-0.4, -0.2}, {0.2, -0.4}};
        next.jitter_px = jitters[samples_];
        next.texel_px = resting_texel_px;
        next.mirror_terrain = true;
    }
    const Stopwatch stopwatch;
    statistics_ = renderer_.draw_quickly(next, canvas(next.view.size));
    frame_ms_ = stopwatch.milliseconds();
    ++frames_drawn_;
    if (sharp_) accumulate();
    waiting_ = statistics_.refined && !sharp_;
    sharp_ = sharp_ || (resting && statistics_.refined);

    if (!moved) return;
    moving_ms_ = glm::mix(moving_ms_, std::min(frame_ms_, 2 * slowest_ms), 0.2);
    const double scale = std::clamp(moving_ms_ > slowest_ms         ? moving_scale_ * 0.75
                                    : moving_ms_ < 0.4 * slowest_ms ? moving_scale_ / 0.75
                                                                    : moving_scale_,
                                    0.31640625, 1.0);
    if (std::exchange(moving_scale_, scale) != scale) moving_ms_ = 0.7 * slowest_ms;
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
    return finished() && renderer_.warm_up(frame(wish_.size), canvas(wish_.size));
}

void LiveView::present(const Rect& area) const {
    if (canvas_) (samples_ > 0 ? mean_ : canvas_)->copy_to_window(area);
}

}  // namespace scree
