#include "fields/local_fields.hpp"

#include "terrain/bedrock.hpp"
#include "terrain/resampler.hpp"

namespace scree {
namespace {

template <class Formula>
Grid<float> from_rises(const Ground& ground, const Formula& formula) {
    Grid<float> values(ground.window.size);
    for (size_t i = 0; i < values.count(); ++i) values[i] = formula(ground.rise_east[i], ground.rise_north[i]);
    return values;
}

}  // namespace

// The pyramid is the blur: the B-spline through a level has a
// variance of 5/12 of its cell squared, and two levels blend to any variance between.
Grid<float> relief_m(const Terrain& terrain, const Ground& ground, double sigma_m) {
    const double variance = std::max(1 + square(sigma_m / terrain.place.mean_cell_m()) * 12 / 5, 1.5);
    const int top = terrain.shape().top_level(), lower = std::min(floor_to_int(std::log2(variance) / 2), top - 1);
    const auto upper_share = float(saturate((variance / std::pow(4.0, lower) - 1) / 3));
    const int finest = level_for(ground.window, top) - 1;
    const auto blurred_to = [&](int level) {
        return level <= finest ? ground.height_m : sample_level(terrain, level, ground.window);
    };
    Grid<float> values = blurred_to(lower);
    const Grid<float> upper = blurred_to(lower + 1);
    for (size_t i = 0; i < values.count(); ++i)
        values[i] = ground.height_m[i] - (values[i] + upper_share * (upper[i] - values[i]));
    return values;
}

Grid<float> ground_slopes_deg(const Ground& ground) {
    Grid<float> values(ground.window.size);
    for (size_t i = 0; i < values.count(); ++i) values[i] = std::max(ground.slope_deg(i), 0.0F);
    return values;
}

Grid<float> aspects_deg(const Ground& ground) {
    return from_rises(ground, [](float east, float north) { return 180 + glm::degrees(std::atan2(east, north)); });
}

Grid<float> northness(const Ground& ground) {
    return from_rises(ground,
                      [](float east, float north) { return -north / std::sqrt(1 + east * east + north * north); });
}

Grid<float> eastness(const Ground& ground) {
    return from_rises(ground,
                      [](float east, float north) { return -east / std::sqrt(1 + east * east + north * north); });
}

Grid<float> strata(const Terrain& terrain, const Ground& ground) {
    return bed_hardness(
        terrain.invention(), terrain.place.cell_m, ground.window, ground.height_m,
        from_rises(ground, [](float east, float north) { return std::sqrt(east * east + north * north); }));
}

Grid<float> sample_mask(const SparseRaster& mask, const Window& window) {
    // Only painted tiles are visited, so a coarse view of a large terrain costs no more than what was painted.
    const int level = level_for(window, 16), stride = std::clamp((1 << level) / 4, 1, SparseRaster::tile_side / 4);
    const Resampler resampler(window, dvec2(1 << level), Kernel::b_spline);
    const Rect& area = resampler.needed();
    Grid<float> patch(area.size());
    const float weight = square(float(stride) / float(1 << level));
    for (const auto& [key, tile] : mask.tiles()) {
        const Rect place = SparseRaster::area_of(key),
                   part = place.clipped({area.low * (1 << level), area.high * (1 << level)});
        for (int y = part.low.y; y < part.high.y && !part.empty(); y += stride)
            for (int x = part.low.x; x < part.high.x; x += stride)
                patch((x >> level) - area.low.x, (y >> level) - area.low.y) +=
                    weight * (*tile)[(y - place.low.y) * SparseRaster::tile_side + x - place.low.x];
    }
    return resampler.values(patch);
}

}  // namespace scree
