// The straight sides are those of the convex hull of the data. They are kept only if they are few and no outer void
// reaches more than a few cells inside them, which tells a staircase from a coast or a ragged survey.

#include "terrain/outline.hpp"

#include "core/grid_filters.hpp"

namespace scree {
namespace {

/// Of the outer corners of the cells that are not 0, by Andrew's monotone chain. The inside is on each side's right.
std::vector<dvec2> convex_hull(const Grid<uint8_t>& inside) {
    std::vector<dvec2> hull;
    const auto add = [&](dvec2 point, size_t kept) {
        for (; hull.size() >= kept + 2; hull.pop_back()) {
            const dvec2 before = hull.back() - hull[hull.size() - 2], after = point - hull.back();
            if (before.x * after.y - before.y * after.x > 0) break;
        }
        hull.push_back(point);
    };
    for (const bool east : {true, false}) {
        const size_t kept = hull.size();
        for (int step = 0; step < inside.height(); ++step) {
            const int y = east ? step : inside.height() - 1 - step;
            int x = east ? inside.width() - 1 : 0;
            while (inside.contains(x, y) && !inside(x, y)) x += east ? -1 : 1;
            if (!inside.contains(x, y)) continue;
            add(dvec2(x + east, y + !east), kept);
            add(dvec2(x + east, y + east), kept);
        }
    }
    return hull;
}

}  // namespace

Outline::Outline(const Grid<float>& known, double cell) : inside(known.size(), 1) {
    constexpr double tallest_step = 3.5;
    constexpr size_t most_sides = 96;
    Grid<uint8_t> missing(known.size());
    for (size_t i = 0; i < known.count(); ++i) missing[i] = known[i] < 0.5F;
    const uint32_t width = known.width(), height = known.height();
    std::vector<uint32_t> outside;
    for_each_region(std::move(missing), [&](const std::vector<uint32_t>& cells) {
        if (std::any_of(cells.begin(), cells.end(), [&](uint32_t at) {
                return at % width == 0 || at % width == width - 1 || at / width == 0 || at / width == height - 1;
            }))
            outside.insert(outside.end(), cells.begin(), cells.end());
    });
    for (const uint32_t at : outside) inside[at] = 0;

    const std::vector<dvec2> hull = convex_hull(inside);
    for (size_t i = 0; i < hull.size(); ++i) {
        const dvec2 from = hull[i], along = hull[(i + 1) % hull.size()] - from;
        const bool on_the_rectangle =
            (along.x == 0 && (from.x == 0 || from.x == width)) || (along.y == 0 && (from.y == 0 || from.y == height));
        if (on_the_rectangle || along == dvec2(0)) continue;
        const dvec2 inwards = glm::normalize(dvec2(-along.y, along.x));
        sides.emplace_back(inwards, -glm::dot(inwards, from) * cell);
    }
    if (sides.size() > most_sides || std::any_of(outside.begin(), outside.end(), [&](uint32_t at) {
            return depth_cells((dvec2(ivec2(at % width, at / width)) + 0.5) * cell) > tallest_step * cell;
        }))
        sides.clear();
}

double Outline::depth_cells(dvec2 cells) const {
    double depth = infinity;
    for (const dvec3 side : sides) depth = std::min(depth, glm::dot(side, dvec3(cells, 1)));
    return depth;
}

}  // namespace scree
