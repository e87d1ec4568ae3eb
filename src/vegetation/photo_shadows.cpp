// Shadows in an orthophoto, by a threshold and an opening as in section 4.2 of Andújar et al. (2014). There their
// offset is given by hand. Here its direction is the skew of the gradients of log lightness at their edges, and its
// length their median extent that way.

#include "core/grid_filters.hpp"
#include "vegetation/photo_analysis.hpp"

namespace scree {

Grid<uint8_t> find_shadows(const PhotoAnalysis& photo) {
    std::vector<float> sample;
    for (size_t i = 0; i < photo.types.count(); i += 1 + photo.types.count() / 100'000)
        if (photo.types[i] != Vegetation::none) sample.push_back(photo.lightness(i));
    const float dark = 0.72F * quantiles(sample, {0.5})[0];
    Grid<uint8_t> shadows(photo.types.size());
    for (int y = 1; y + 1 < shadows.height(); ++y)
        for (int x = 1; x + 1 < shadows.width(); ++x) {
            bool core = true;
            for (int i = 0; i < 9 && core; ++i)
                core = photo.lightness(size_t(y + i / 3 - 1) * shadows.width() + x + i % 3 - 1) < dark;
            for (int i = 0; i < 9 && core; ++i) shadows(x + i % 3 - 1, y + i / 3 - 1) = 1;
        }
    return shadows;
}

ivec2 estimate_shadow_offset(const PhotoAnalysis& photo, const Grid<uint8_t>& shadows) {
    // Away from the sun a crown darkens by degrees and its shadow ends at once, so the steepest rises point that way.
    constexpr double blur_cells = 0.7;
    // Every seventh shaded cell, or fewer in a large photo.
    const int one_in = 7 + 2 * int(shadows.count() / 8'000'000);
    dvec2 skew(0);
    double total = 0;
    std::vector<ivec2> shaded;
    for (const Strip& strip : photo.strips(3 * blur_cells * photo.cell_m)) {
        const Grid<float> level =
            blurred(strip.filled([&](size_t i) { return std::log(photo.lightness(i) + 0.03F); }), blur_cells);
        strip.for_own_cells([&](int x, int row) {
            const int y = strip.whole.low.y + row;
            if (!shadows.contains(x - 2, y - 2) || !shadows.contains(x + 2, y + 2)) return;
            const auto around = [&](const auto& grid) {
                return int(grid(x - 2, y)) + int(grid(x + 2, y)) + int(grid(x, y - 2)) + int(grid(x, y + 2));
            };
            if (around(shadows) == 0 || around(photo.types) == 0) return;
            const dvec2 rise(level(x + 1, row) - level(x - 1, row), level(x, row + 1) - level(x, row - 1));
            skew += rise * glm::dot(rise, rise);
            total += std::pow(glm::length(rise), 3);
            if (shadows(x, y) && (x + y) % one_in == 0) shaded.emplace_back(x, y);
        });
    }
    if (shaded.empty() || glm::length(skew) <= 0.02 * total) return {0, 0};

    const dvec2 away = glm::normalize(skew);
    std::vector<float> lengths;
    for (const ivec2 start : shaded) {
        float& length = lengths.emplace_back(1);
        for (const double side : {-1.0, 1.0})
            for (int step = 1; step * photo.cell_m < 15; ++step, ++length)
                if (const ivec2 at = start + ivec2(glm::round(away * side * double(step)));
                    !shadows.clamped(at.x, at.y))
                    break;
    }
    return glm::round(away * double(quantiles(lengths, {0.5})[0]));
}

}  // namespace scree
