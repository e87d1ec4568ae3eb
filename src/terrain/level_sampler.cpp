#include "terrain/level_sampler.hpp"

namespace scree {

LevelSampler::LevelSampler(const Window& window, int finest_level, int top_level) {
    const double spacing = std::log2(window.step.x * window.step.y) / 2;
    level = std::clamp(round_to_int(spacing), finest_level, top_level);
    const dvec2 corner = window.first / cell() - 0.5;
    if (window.step == dvec2(cell()) && corner == glm::floor(corner)) {
        area = {corner, ivec2(corner) + window.size};
        return;
    }
    // Between cells, interpolation blurs, and a finer level makes up for it. Neither kernel rings.
    constexpr double finer_by_levels = 0.4;
    const int wanted = floor_to_int(spacing - finer_by_levels);
    level = std::clamp(wanted, finest_level, top_level);
    area = resampler_.emplace(window, dvec2(cell()), wanted < level ? Kernel::b_spline : Kernel::linear).needed();
}

Grid<float> LevelSampler::values(Patch patch) const {
    if (patch.area != area) patch = patch.part(area);
    return resampler_ ? resampler_->values(patch.values) : std::move(patch.values);
}

}  // namespace scree
