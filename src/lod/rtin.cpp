#include "lod/rtin.hpp"

#include <map>
#include <mutex>

namespace scree {
namespace {

using Point = glm::i16vec2;

Point midpoint(Point a, Point b) {
    return {(a.x + b.x) / 2, (a.y + b.y) / 2};
}

int leg_length2(const GridTriangle& triangle) {
    return square(triangle.a.x - triangle.c.x) + square(triangle.a.y - triangle.c.y);
}

std::array<GridTriangle, 2> halves_of(const GridTriangle& triangle) {
    const Point middle = midpoint(triangle.a, triangle.b);
    return {{{triangle.c, triangle.a, middle}, {triangle.b, triangle.c, middle}}};
}

/// Every triangle that can be split, the largest first.
const std::vector<GridTriangle>& hierarchy(int cells) {
    static std::mutex mutex;
    static std::map<int, std::vector<GridTriangle>> made;
    const std::lock_guard lock(mutex);
    std::vector<GridTriangle>& all = made[cells];
    if (!all.empty()) return all;
    all = {{{0, 0}, {cells, cells}, {cells, 0}}, {{cells, cells}, {0, 0}, {0, cells}}};
    for (size_t next = 0; leg_length2(all[next]) > 2; ++next)
        for (const GridTriangle& half : halves_of(all[next])) all.push_back(half);
    return all;
}

/// Calls `visit` with each grid point in the triangle and the triangle's height there, until it returns true.
template <class Visit>
bool any_point(const GridTriangle& triangle, const Grid<float>& heights, const Visit& visit) {
    const ivec2 a(triangle.a), b(triangle.b), c(triangle.c), to_a = a - c, to_b = b - c;
    const ivec2 low = glm::min(glm::min(a, b), c), high = glm::max(glm::max(a, b), c);
    const int length2 = leg_length2(triangle);
    const float base = heights(c.x, c.y), rise_a = (heights(a.x, a.y) - base) / float(length2),
                rise_b = (heights(b.x, b.y) - base) / float(length2);
    for (int y = low.y; y <= high.y; ++y)
        for (int x = low.x; x <= high.x; ++x) {
            const int along_a = (x - c.x) * to_a.x + (y - c.y) * to_a.y,
                      along_b = (x - c.x) * to_b.x + (y - c.y) * to_b.y;
            if ((along_a | along_b | (length2 - along_a - along_b)) >= 0 &&
                visit(x, y, base + rise_a * float(along_a) + rise_b * float(along_b)))
                return true;
        }
    return false;
}

void collect(const GridTriangle& triangle, const Grid<uint8_t>& split, std::vector<GridTriangle>& kept) {
    const Point middle = midpoint(triangle.a, triangle.b);
    if (leg_length2(triangle) == 1 || !split(middle.x, middle.y)) return kept.push_back(triangle);
    for (const GridTriangle& half : halves_of(triangle)) collect(half, split, kept);
}

}  // namespace

std::vector<GridTriangle> simplify(const Grid<float>& heights, float tolerance, Grid<uint8_t> pinned, const Grid<float>& used_up) {
    // Two triangles that share a hypotenuse share its flag, so they split together and leave no crack.
    Grid<uint8_t> split = std::move(pinned);
    const std::vector<GridTriangle>& all = hierarchy(heights.width() - 1);
    const auto strays = [&](int x, int y, float height) { return std::abs(heights(x, y) - height) > (used_up.empty() ? tolerance : std::max(tolerance - used_up(x, y), 0.0F)); };
    for (auto triangle = all.rbegin(); triangle != all.rend(); ++triangle) {
        const auto [a, b, c] = *triangle;
        const Point middle = midpoint(a, b), left = midpoint(a, c), right = midpoint(b, c);
        const int length2 = leg_length2(*triangle);
        uint8_t& flag = split(middle.x, middle.y);
        flag = flag || (length2 > 2 && (split(left.x, left.y) || split(right.x, right.y))) ||
               strays(middle.x, middle.y, (heights(a.x, a.y) + heights(b.x, b.y)) / 2) ||
               (length2 > 4 && any_point(*triangle, heights, strays));
    }
    std::vector<GridTriangle> kept;
    collect(all[0], split, kept);
    collect(all[1], split, kept);
    return kept;
}

Grid<float> heights_on(const std::vector<GridTriangle>& triangles, const Grid<float>& heights) {
    Grid<float> surface = heights;
    for (const GridTriangle& triangle : triangles)
        if (leg_length2(triangle) > 1)
            any_point(triangle, heights, [&](int x, int y, float height) {
                surface(x, y) = height;
                return false;
            });
    return surface;
}

}  // namespace scree
