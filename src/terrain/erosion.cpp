// Uplift is not stepped through time. Catchments are summed down the drainage tree, and the balanced profile is then
// built from the outlets up, each cell from the one that it drains to. Creep is thermal erosion: a share of whatever
// exceeds the talus step moves to each lower neighbour.

#include "terrain/erosion.hpp"

#include "core/parallel.hpp"
#include "terrain/drainage.hpp"

namespace scree {

void erode_by_rivers(Grid<float>& heights, const Grid<float>& steepness, const RiverErosion& erosion) {
    const Drainage drainage = route_water(heights, erosion.sea_level, erosion.seed);
    Grid<float> area(heights.size(), 1 / float(heights.count()));
    for (auto cell = drainage.order.rbegin(); cell != drainage.order.rend(); ++cell)
        if (drainage.receiver[*cell] != *cell) area[drainage.receiver[*cell]] += area[*cell];

    Grid<float> balanced = heights;
    const int width = heights.width();
    for (const uint32_t cell : drainage.order) {
        const uint32_t below = drainage.receiver[cell];
        if (below == cell) continue;
        const int apart = std::abs(int(cell) - int(below));
        const float run = (apart == 1 || apart == width ? 1 : 1.414F) / float(width);
        balanced[cell] = balanced[below] +
                         run * steepness[cell] * std::pow(1 + area[cell] / erosion.hillslope_area, -erosion.concavity);
    }
    for (size_t i = 0; i < heights.count(); ++i) heights[i] = glm::mix(heights[i], balanced[i], erosion.amount);
}

void erode_by_creep(Grid<float>& heights, float talus_step, int passes) {
    for (int pass = 0; pass < passes; ++pass) {
        const Grid<float> before = heights;
        parallel_for(heights.height(), [&](int y) {
            for (int x = 0; x < heights.width(); ++x)
                for (int neighbour = 0; neighbour < 9; ++neighbour) {
                    const ivec2 offset(neighbour % 3 - 1, neighbour / 3 - 1);
                    if (!before.contains(x + offset.x, y + offset.y)) continue;
                    const float rise = before(x + offset.x, y + offset.y) - before(x, y),
                                limit = talus_step * (offset.x && offset.y ? 1.414F : 1);
                    heights(x, y) += 0.1F * (rise - std::clamp(rise, -limit, limit));
                }
        });
    }
}

}  // namespace scree
