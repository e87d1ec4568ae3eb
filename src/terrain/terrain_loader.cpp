#include "terrain/terrain_loader.hpp"

#include "core/grid_filters.hpp"
#include "terrain/generator.hpp"
#include "terrain/pyramid_builder.hpp"
#include "terrain/pyramid_cache.hpp"

namespace scree {

std::string name_of(const TerrainSource& source) {
    const Path& first = source.files.at(0);
    return (first.has_filename() ? first : first.parent_path()).filename();
}

TerrainPtr load_terrain(const TerrainSource& source, const Progress& progress,
                        const std::function<void(TerrainPtr)>& show_meanwhile) {
    constexpr double most_cells_in_memory = 4200.0 * 4200;
    if (source.files.empty()) {
        const Recipe& recipe = source.recipe;
        return terrain_from_grid(generate_heights(recipe, progress),
                                 Georeference::local(ivec2(recipe.side_cells), dvec2(recipe.cell_m)));
    }
    const std::shared_ptr<HeightSource> heights = north_up(open_elevation(source.files, source.import));
    for (const Guess& guess : heights->guesses) progress.note(name_of(source) + ": " + guess.text, guess.option);
    if (double(heights->place.size.x) * heights->place.size.y <= most_cells_in_memory)
        return terrain_in_memory(*heights, progress);

    if (show_meanwhile && !has_cached_pyramid(*heights)) {
        const Window coarse = heights->place.whole(768);
        Grid<float> thinned = heights->read_all(coarse.size);
        if (std::any_of(thinned.begin(), thinned.end(), [](float height) { return !std::isnan(height); }))
            show_meanwhile(terrain_from_grid(std::move(thinned), heights->place.resampled(coarse)));
    }
    return terrain_on_disk(heights, progress);
}

dvec2 land_range_m(const Terrain& terrain) {
    const int level = terrain.shape().level_within(256);
    const Grid<float> heights = terrain.read_level(Plane::height_m, level),
                      known = terrain.read_level(Plane::known, level);
    std::vector<float> values;
    for (size_t i = 0; i < heights.count(); ++i)
        if (known[i] > 0.5F) values.push_back(heights[i]);
    const double high_m = terrain.statistics.max_m,
                 low_m = values.empty() ? terrain.statistics.min_m : quantiles(values, {0.002})[0];
    return {low_m < -90 && high_m > 0 ? 0 : low_m, high_m};
}

}  // namespace scree
