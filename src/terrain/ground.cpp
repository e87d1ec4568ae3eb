#include "terrain/ground.hpp"

#include "terrain/resampler.hpp"

namespace scree {
namespace {

Grid<float> sample_plane(const Terrain& terrain, Plane plane, int level, const Window& window, Kernel kernel) {
    const Resampler resampler(window, dvec2(1 << level), kernel);
    return resampler.values(terrain.read(plane, level, resampler.needed()));
}

/// One finer than the spacing, since the B-spline blurs by about a cell.
int height_level(const Terrain& terrain, const Window& window) {
    return std::max(0, level_for(window, terrain.shape().top_level()) - 1);
}

}  // namespace

int level_for(const Window& window, int top_level) {
    return std::clamp(floor_to_int(std::log2(window.step.x * window.step.y) / 2 + 1e-6), 0, top_level);
}

Ground sample_ground(const Terrain& terrain, const Window& window) {
    Ground ground{window};
    const int level = height_level(terrain, window);
    const Resampler resampler(window, dvec2(1 << level), Kernel::b_spline);
    resampler.values_and_rates(terrain.read(Plane::height_m, level, resampler.needed()), ground.height_m,
                               ground.rise_east, ground.rise_north);
    const vec2 per_metre(1.0 / (terrain.place.cell_m * double(1 << level)));
    for (float& rise : ground.rise_east) rise *= per_metre.x;
    for (float& rise : ground.rise_north) rise *= -per_metre.y;

    if (const int coarse = level_for(window, terrain.shape().top_level()); coarse > 0) {
        ground.slope_mean_deg = sample_plane(terrain, Plane::slope_mean_deg, coarse, window, Kernel::linear);
        ground.slope_spread_deg = sample_plane(terrain, Plane::slope_spread_deg, coarse, window, Kernel::linear);
    }
    return ground;
}

Grid<float> sample_level(const Terrain& terrain, int level, const Window& window) {
    return sample_plane(terrain, Plane::height_m, level, window, Kernel::b_spline);
}

Grid<float> sample_heights(const Terrain& terrain, const Window& window) {
    return sample_level(terrain, height_level(terrain, window), window);
}

Grid<float> sample_known(const Terrain& terrain, const Window& window) {
    if (terrain.statistics.void_cells == 0) return Grid<float>(window.size, 1);
    return sample_plane(terrain, Plane::known, level_for(window, terrain.shape().top_level()), window, Kernel::linear);
}

}  // namespace scree
