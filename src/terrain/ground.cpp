// Rises are central differences on a level's own cells, and are then interpolated as heights are, so they are
// continuous where the slope of the interpolated heights would not be. Coarse windows also read the pyramid's mean
// slopes, because averaged heights are flatter than the ground beneath them.

#include "terrain/ground.hpp"

#include "terrain/character.hpp"
#include "terrain/level_sampler.hpp"

namespace scree {
namespace {

LevelSampler sampler_for(const Terrain& terrain, const Window& window) {
    return {window, terrain.finest_level(), terrain.shape().top_level()};
}

std::pair<Patch, Patch> rises_of(const Patch& heights_m, const Rect& area, dvec2 cell_m) {
    const vec2 per_m(0.5 / cell_m);
    return {each_cell(
                area, [=](Around h) { return (h(1, 0) - h(-1, 0)) * per_m.x; }, heights_m),
            each_cell(
                area, [=](Around h) { return (h(0, -1) - h(0, 1)) * per_m.y; }, heights_m)};
}

Grid<float> with_noise(const Terrain& terrain, const LevelSampler& sampler, const Window& window,
                       Grid<float> heights_m) {
    if (sampler.level >= 0 || terrain.invention().amount == 0) return heights_m;
    const Grid<float> noise_m = sample_survey_noise_m(terrain, window);
    for (size_t i = 0; i < noise_m.count(); ++i) heights_m[i] += noise_m[i];
    return heights_m;
}

Grid<float> sample_plane(const Terrain& terrain, Plane plane, int level, const Window& window, Kernel kernel) {
    const Resampler resampler(window, dvec2(1 << level), kernel);
    return resampler.values(terrain.read(plane, level, resampler.needed()));
}

}  // namespace

int level_for(const Window& window, int top_level) {
    return std::clamp(floor_to_int(std::log2(window.step.x * window.step.y) / 2 + 1e-6), 0, top_level);
}

Ground sample_ground(const Terrain& terrain, const Window& window) {
    const LevelSampler sampler = sampler_for(terrain, window);
    Patch heights_m = terrain.clean_heights(sampler.level, sampler.area.grown(1));
    auto [east, north] = rises_of(heights_m, sampler.area, terrain.place.cell_m * sampler.cell());
    Ground ground{window};
    ground.rise_east = sampler.values(std::move(east));
    ground.rise_north = sampler.values(std::move(north));
    ground.height_m = sampler.level == 0 ? sampler.values(terrain.heights(0, sampler.area))
                                         : with_noise(terrain, sampler, window, sampler.values(std::move(heights_m)));
    if (const int coarse = level_for(window, terrain.shape().top_level()); coarse > 0) {
        ground.slope_mean_deg = sample_plane(terrain, Plane::slope_mean_deg, coarse, window, Kernel::linear);
        ground.slope_spread_deg = sample_plane(terrain, Plane::slope_spread_deg, coarse, window, Kernel::linear);
    }
    return ground;
}

Grid<float> sample_heights(const Terrain& terrain, const Window& window) {
    const LevelSampler sampler = sampler_for(terrain, window);
    return with_noise(terrain, sampler, window, sampler.values(terrain.heights(sampler.level, sampler.area)));
}

Grid<float> sample_level(const Terrain& terrain, int level, const Window& window) {
    const Resampler resampler(window, dvec2(1 << level), Kernel::b_spline);
    return resampler.values(terrain.heights(level, resampler.needed()).values);
}

Ground sample_broad_ground(const Terrain& terrain, const Window& window, double width_m) {
    const int top = terrain.shape().top_level();
    const int level = std::max(level_for(window, top), level_for({{}, 2 * width_m / terrain.place.cell_m}, top));
    const Resampler resampler(window, dvec2(1 << level), Kernel::b_spline);
    const Rect& area = resampler.needed();
    const Patch heights_m = terrain.heights(level, area.grown(1));
    const auto [east, north] = rises_of(heights_m, area, terrain.place.cell_m * double(1 << level));
    return {window, resampler.values(heights_m.part(area).values), resampler.values(east.values),
            resampler.values(north.values),
            resampler.values(level > 0 ? terrain.read(Plane::slope_mean_deg, level, area)
                                       : terrain.source_slopes_deg(area).values)};
}

Grid<float> sample_survey_noise_m(const Terrain& terrain, const Window& window) {
    if (terrain.invention().amount == 0 || level_for(window, 1) > 0) return Grid<float>(window.size);
    const Resampler resampler(window, dvec2(1), Kernel::catmull_rom);
    return resampler.values(terrain.survey_noise(resampler.needed()).values);
}

Grid<float> sample_gullies(const Terrain& terrain, const Window& window) {
    const LevelSampler sampler = sampler_for(terrain, window);
    return sampler.values(terrain.gullies(sampler.level, sampler.area));
}

Grid<float> sample_talus(const Terrain& terrain, const Window& window) {
    const int level = std::max(level_for(window, terrain.shape().top_level()), finest_talus_level(terrain));
    const Resampler resampler(window, dvec2(1 << level), Kernel::b_spline);
    return resampler.values(terrain.talus(level, resampler.needed()).values);
}

}  // namespace scree
