#include "terrain/voids.hpp"

#include "core/grid_filters.hpp"
#include "terrain/ground.hpp"
#include "terrain/resampler.hpp"

namespace scree {
namespace {

Grid<float> sample_share(const Terrain& terrain, Plane plane, const Window& window) {
    if (terrain.statistics.void_cells == 0) return Grid<float>(window.size, 1);
    const int level = level_for(window, terrain.shape().top_level());
    const Resampler resampler(window, dvec2(1 << level), Kernel::linear);
    return resampler.values(terrain.read(plane, level, resampler.needed()));
}

/// 0 in the voids that reach the edge, at a level coarse enough to look at whole, and 1 elsewhere.
Patch inside_outline(const Terrain& terrain, int level) {
    const Grid<float> known = terrain.read_level(Plane::known, level);
    Grid<uint8_t> missing(known.size());
    for (size_t i = 0; i < known.count(); ++i) missing[i] = known[i] < 0.5F;
    Patch inside({{0, 0}, known.size()}, 1);
    const uint32_t width = known.width(), height = known.height();
    for_each_region(std::move(missing), [&](const std::vector<uint32_t>& cells) {
        if (std::any_of(cells.begin(), cells.end(), [&](uint32_t cell) {
                return cell % width == 0 || cell % width == width - 1 || cell / width == 0 ||
                       cell / width == height - 1;
            }))
            for (const uint32_t cell : cells) inside.values[cell] = 0;
    });
    return inside;
}

}  // namespace

Grid<float> sample_known(const Terrain& terrain, const Window& window) {
    return sample_share(terrain, Plane::known, window);
}

Grid<float> sample_measured(const Terrain& terrain, const Window& window) {
    return sample_share(terrain, Plane::measured, window);
}

Grid<float> sample_drawn(const Terrain& terrain, const Window& window, Voids voids) {
    Grid<float> drawn = sample_share(terrain, voids == Voids::open ? Plane::measured : Plane::known, window);
    if (voids == Voids::open || *std::min_element(drawn.begin(), drawn.end()) > 0.99F) return drawn;
    const int level = terrain.shape().level_within(2100);
    const Patch& outline = terrain.inside_outline->get([&] { return inside_outline(terrain, level); });
    for (int y = 0; y < window.size.y; ++y)
        for (int x = 0; x < window.size.x; ++x) {
            // Near the outline the source's own cells say where it runs.
            const ivec2 cell(glm::floor(window.at(x, y) / double(1 << level)));
            float inside = 1;
            for (int i = 0; i < 9; ++i) inside *= outline.values.clamped(cell.x + i % 3 - 1, cell.y + i / 3 - 1);
            drawn(x, y) = std::max(drawn(x, y), inside);
        }
    return drawn;
}

}  // namespace scree
