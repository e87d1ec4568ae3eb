// Two feedback loops. The resolution moves a step at a time by the median cost of recent frames, and rises only if the
// next step is predicted to leave headroom, so it does not hunt. Haste integrates how far the time spent on new tiles
// is over or under its share.

#include "render/quality.hpp"

#include <algorithm>

#include "core/math.hpp"

namespace scree {

double QualityGovernor::samples_per_px(Quality quality) const {
    switch (quality) {
        case Quality::low:
            return steps[low_step];
        case Quality::medium:
            return steps[full_step];
        case Quality::high:
            return steps.back();
        default:
            return steps[step_];
    }
}

void QualityGovernor::observe(double cost_ms, double shown_ms) {
    constexpr double period_ms = 400, smooth_ms = 1000.0 / 60, headroom = 0.7;
    constexpr size_t least_frames = 3;
    costs_ms_.push_back(cost_ms);
    observed_ms_ += shown_ms;
    if (observed_ms_ < period_ms || costs_ms_.size() < least_frames) return;
    // The median, so that a hitch changes nothing.
    std::sort(costs_ms_.begin(), costs_ms_.end());
    const double usual_ms = costs_ms_[costs_ms_.size() / 2];
    costs_ms_.clear();
    observed_ms_ = 0;

    // More than the full resolution is only worth having while the view stays smooth.
    const auto limit_ms = [&](int step) { return step > full_step ? smooth_ms : slowest_ms_; };
    // Below the full resolution, much of the cost is in triangles and does not grow with the pixels.
    const auto growth = [&](int step) { return std::pow(steps[step] / steps[step - 1], step > full_step ? 2 : 1); };
    if (usual_ms > limit_ms(step_))
        step_ = std::max(step_ - 1, 0);
    else if (step_ + 1 < int(steps.size()) && usual_ms * growth(step_ + 1) < headroom * limit_ms(step_ + 1))
        ++step_;
}

void QualityGovernor::observe_travel(double travel_m) {
    constexpr double latest_weight = 0.4;
    haste_.travel_m = glm::mix(haste_.travel_m, travel_m, latest_weight);
}

void QualityGovernor::observe_tiles(double tiles_ms, double draw_ms) {
    constexpr double tiles_per_drawing = 0.45, change_per_frame = 0.025;
    haste_.share =
        saturate(haste_.share + change_per_frame * std::min(tiles_ms / (tiles_per_drawing * draw_ms + 1e-3) - 1, 2.0));
}

}  // namespace scree
