// Many elevation models carry stripes or terraces from being resampled or rounded. Sharpened and lit from the side,
// they would look like a ploughed field. They show as relief that is more jagged than ground is, and a local
// Wiener filter (Lee, 1980) then tells them from real relief.

#include "terrain/survey_noise.hpp"

#include "core/grid_filters.hpp"
#include "terrain/subdivision.hpp"
#include "terrain/terrain.hpp"

namespace scree {
namespace {

struct FinestRelief {
    Patch heights_m;  ///< less all that is over four cells or so across
    Patch power_m2;   ///< their local mean square
    Patch step2_m2;   ///< the square of the rise over one cell
};

Patch softened_thrice(const Patch& values) {
    return softened(softened(softened(values)));
}

Patch local_power(const Patch& values) {
    return softened_thrice(each_cell(
        values.area, [](float value) { return value * value; }, values));
}

WIDE_VECTORS FinestRelief finest_relief(const Terrain& terrain, const Rect& area) {
    const Patch heights_m = terrain.heights(0, area.grown(survey_noise_reach)), soft_m = softened_thrice(heights_m);
    // Taken twice, so that an evenly curved hill leaves nothing.
    const Patch rest_m = each_cell(soft_m.area, std::minus<float>(), heights_m, soft_m),
                soft_rest_m = softened_thrice(rest_m);
    Patch finest_m = each_cell(soft_rest_m.area, std::minus<float>(), rest_m, soft_rest_m);
    Patch power_m2 = local_power(finest_m);
    return {std::move(finest_m), std::move(power_m2),
            each_cell(
                area, [](Around h) { return (square(h(1, 0) - h(-1, 0)) + square(h(0, 1) - h(0, -1))) / 4; }, soft_m)};
}

}  // namespace

NoiseFloor measure_noise_floor(const Terrain& unedited) {
    constexpr int patches = 5, patch_side = 48;
    constexpr float gentlest_rise = 0.15F, largest_shift_cells = 0.35F, whole_metre_deviation_m = 0.29F;
    // Of the finest relief's power, the share that changes from one cell to the next. It is 0.05 to 0.15 in most real
    // models, and 0.28 in one of Mount Hood that is plainly striped.
    constexpr float clean_jagged_share = 0.17F, noisy_jagged_share = 0.25F;
    const ivec2 size = unedited.place.size, side = glm::min(size, patch_side);
    const auto least_step2_m2 = float(square(gentlest_rise * unedited.place.mean_cell_m()));
    std::vector<float> shifts2, jagged_shares;
    size_t whole = 0, cells = 0;
    for (int patch = 0; patch < patches * patches; ++patch) {
        const ivec2 low = (size - side) * (2 * ivec2(patch % patches, patch / patches) + 1) / (2 * patches);
        const FinestRelief relief = finest_relief(unedited, {low, low + side});
        Patch jagged_m = unedited.heights(0, relief.power_m2.area.grown(6));
        for (int pass = 0; pass < 3; ++pass)
            jagged_m = each_cell(jagged_m.area.grown(-1), std::minus<float>(), jagged_m, softened(jagged_m));
        const Patch jagged_m2 = local_power(jagged_m);
        for (size_t i = 0; i < jagged_m2.values.count(); ++i) {
            if (relief.step2_m2.values[i] < least_step2_m2) continue;
            shifts2.push_back(relief.power_m2.values[i] / relief.step2_m2.values[i]);
            jagged_shares.push_back(jagged_m2.values[i] / (relief.power_m2.values[i] + 1e-12F));
        }
        const Grid<float> measured = unedited.read(Plane::measured, 0, {low, low + side}),
                          heights_m = unedited.read(Plane::height_m, 0, {low, low + side});
        for (size_t i = 0; i < measured.count(); ++i) {
            cells += measured[i] == 1;
            whole += measured[i] == 1 && heights_m[i] == std::floor(heights_m[i]);
        }
    }
    return {whole == cells ? whole_metre_deviation_m : 0,
            ramp(clean_jagged_share, noisy_jagged_share, quantiles(jagged_shares, {0.5})[0]) *
                std::min(std::sqrt(quantiles(shifts2, {0.5})[0]), largest_shift_cells)};
}

WIDE_VECTORS Patch survey_noise_m(const Terrain& terrain, const NoiseFloor& floor, const Rect& area) {
    if (floor.rounding_m == 0 && floor.shift_cells == 0) return Patch(area);
    // Half of all places have more than the median noise.
    constexpr float most_over_median = 2;
    const FinestRelief relief = finest_relief(terrain, area);
    const Patch heights_m = terrain.heights(0, area.grown(1));
    return each_cell(
        area,
        [=](float finest_m, float power_m2, float step2_m2, Around h) {
            const float noise_m2 = most_over_median * (square(floor.rounding_m) + square(floor.shift_cells) * step2_m2);
            const float unlevel =
                std::abs(h(1, 0) - h) + std::abs(h(-1, 0) - h) + std::abs(h(0, 1) - h) + std::abs(h(0, -1) - h);
            return finest_m * lesser(noise_m2 / (power_m2 + 1e-12F), 1) *
                   (unlevel > 0 || power_m2 < noise_m2 ? 1.0F : 0.0F);
        },
        relief.heights_m, relief.power_m2, relief.step2_m2, heights_m);
}

}  // namespace scree
