// The ground below the cell size, an octave at a time, after the multi-scale amplification of Schott et al. (2024):
// subdivide, then add what erosion would leave at that scale. Whatever is added has its block means taken out, so
// every level keeps the mean of every source cell.

#include "terrain/refinement.hpp"

#include "terrain/bedrock.hpp"
#include "terrain/character.hpp"
#include "terrain/creases.hpp"
#include "terrain/gullies.hpp"
#include "terrain/subdivision.hpp"
#include "terrain/terrain.hpp"
#include "terrain/tune.hpp"

namespace scree {
namespace {

/// The steeper side of each cell, so that a crest is not taken for level ground.
Patch steepest_rises(const Patch& heights_m, const Rect& area, vec2 cell_m) {
    return each_cell(
        area,
        [per_m = 1.0F / cell_m](Around h) {
            const float east = greater(std::abs(h(1, 0) - h), std::abs(h(-1, 0) - h)),
                        south = greater(std::abs(h(0, 1) - h), std::abs(h(0, -1) - h));
            return std::sqrt(square(east * per_m.x) + square(south * per_m.y));
        },
        heights_m);
}

/// Knolls and crags with no direction, from -1 to 1, each two cells across.
Patch knolls(const Rect& area, int level) {
    Patch coarse(coarser_area(area).grown(1));
    for (int y = coarse.area.low.y; y < coarse.area.high.y; ++y) {
        float* __restrict out = &coarse(coarse.area.low.x, y);
        for (int x = 0, left = coarse.area.low.x, width = coarse.values.width(); x < width; ++x)
            out[x] = float(int(cell_bits(left + x, y, uint32_t(100 - level)))) * 0x1p-31F;
    }
    return subdivided_smoothly(coarse);
}

/// A plane of a coarser level, interpolated over `area`.
Patch brought_down(const Patch& plane, int levels, const Rect& area) {
    if (levels == 0) return plane.part(area);
    return subdivided_smoothly(brought_down(plane, levels - 1, coarser_area(area).grown(1)));
}

}  // namespace

WIDE_VECTORS Refined refine(const Terrain& terrain, int level, const Rect& area) {
    assert(level < 0 && area.low % 4 == ivec2(0) && area.high % 4 == ivec2(0));
    const FineLevel fine{level, terrain.place.cell_m * std::ldexp(1.0, level), terrain.invention()};
    const int levels_kept = std::min(-level, int(TUNE(kept_levels, 3)));
    const Rect wide = area.grown(mean_removal_reach(levels_kept));
    const Subdivision subdivision(terrain.heights(level + 1, coarser_area(wide.grown(crease_reach)).grown(Subdivision::reach)));
    const Patch& smooth_m = subdivision.heights_m;
    if (fine.invention.amount == 0) {
        Patch heights_m = each_cell(area, std::plus<float>(), smooth_m, without_means(evening_m(smooth_m), levels_kept));
        subdivision.stop_ringing(heights_m);
        return {std::move(heights_m)};
    }

    const Rect catchment = gully_catchment(fine, wide), sources = coarser_area(catchment, -level - 1).grown(2);
    const Patch older_gullies = terrain.gullies(level + 1, catchment);
    const Character character{terrain.roughness(sources), terrain.talus(0, sources), -level};
    const Patch cuts_m = gully_depths_m(fine, wide, terrain.heights(level + 1, catchment), older_gullies, character),
                rises = steepest_rises(smooth_m, wide, fine.cell_m);

    const float cell_m = fine.mean_cell_m(), amount = fine.invention.amount;
    const float in_soil = TUNE(knoll_soil, 0.4), in_rock = TUNE(knoll_rock, 1.5), calm = TUNE(talus_calm, 0.85);
    const Patch roughness = brought_down(character.roughness, -level, wide), talus = brought_down(character.talus, -level, wide);
    const Patch added_m = without_means(
        each_cell(
            wide,
            [=](float crease_m, float cut_m, float bedrock_m, float knoll, float rough, float loose, float rise) {
                const float rock = ramp(loosest_rock_rise, sheer_rock_rise, rise), firm = 1 - calm * loose;
                const float knoll_m = knoll * cell_m * lesser(rough * (in_soil + (in_rock - in_soil) * rock), rise / 2);
                return lesser(amount, 1) * crease_m * ramp(0.03F, 0.2F, rise) + amount * (firm * (bedrock_m + knoll_m) - cut_m);
            },
            creases_m(smooth_m, cell_m), cuts_m, bedrock_relief_m(fine, smooth_m, rises), knolls(wide, level), roughness,
            talus, rises),
        levels_kept);

    // Taking out the means spreads a little onto level ground, and water must stay level.
    constexpr float level_rise = 0.01F;
    Refined refined{each_cell(
        area, [](float height_m, float change_m, float rise) { return height_m + change_m * lesser(rise / level_rise, 1); },
        smooth_m, added_m, rises)};
    const float per_m = TUNE(gully_gain, 1.6) / cell_m, kept = TUNE(gully_kept, 0.92);
    refined.gullies = each_cell(
        area,
        [=](float older, float change_m) { return lesser(greater(kept * older - per_m * change_m, -1), 1); },
        brought_down(older_gullies, 1, area), added_m);
    return refined;
}

}  // namespace scree
