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

/// Knolls and crags with no direction, from -1 to 1.
Patch knolls(const Rect& area, int level) {
    Patch coarse(area, Unfilled());
    for (int y = coarse.area.low.y; y < coarse.area.high.y; ++y) {
        float* __restrict out = &coarse(coarse.area.low.x, y);
        for (int x = 0, left = coarse.area.low.x, width = coarse.values.width(); x < width; ++x)
            out[x] = float(int(cell_bits(left + x, y, uint32_t(100 - level)))) * 0x1p-31F;
    }
    return coarse;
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
    const Subdivision subdivision(terrain.clean_heights(level + 1, coarser_area(wide.grown(crease_reach)).grown(Subdivision::reach)));
    const Patch& smooth_m = subdivision.heights_m;
    if (fine.invention.amount == 0) {
        Patch heights_m = each_cell(area, std::plus<float>(), smooth_m, without_means(evening_m(smooth_m), levels_kept));
        subdivision.stop_ringing(heights_m);
        return {std::move(heights_m)};
    }

    // How strong each kind of relief is, at the level above, where it is a quarter of the work.
    const Rect catchment = gully_catchment(fine, wide), near = gully_sources(fine, wide);
    const Patch coarse_m = terrain.clean_heights(level + 1, catchment), older_gullies = terrain.gullies(level + 1, catchment);
    const Character character = terrain.character(coarser_area(near, -level - 1).grown(2));
    const auto at_level_above = [&](const Patch& plane) { return brought_down(plane, -level - 1, near); };
    const Patch talus = at_level_above(character.talus);
    const float cell_m = fine.mean_cell_m(), amount = fine.invention.amount;
    const float calm = TUNE(talus_calm, 0.8), rock_in_soil = TUNE(rock_in_soil, 0.25);
    // Creep smooths soil on scales of some metres, and rock stays rough.
    const float kept_in_soil = std::clamp(cell_m / TUNE(creep, 11), TUNE(least_soil, 0.12), 1.0F);
    const Patch rock = each_cell(
        near,
        [=](float steep, float loose, float rise) {
            return ramp(0.8F * loosest_rock_rise, sheer_rock_rise, rise) * (rock_in_soil + (1 - rock_in_soil) * steep) * (1 - calm * loose);
        },
        at_level_above(character.rock), talus, steepest_rises(coarse_m, near, 2.0F * fine.cell_m));
    const Patch roughness = each_cell(
        near, [=](float measured, float loose) { return measured * (1 - calm * loose); },
        at_level_above(character.roughness), talus);

    const float depth = TUNE(depth, 20.5), on_cliffs = TUNE(cliff_gullies, 0.95), in_soil = TUNE(knoll_soil, 1.0), in_rock = TUNE(knoll_rock, 3.4);
    const Patch cuts_m = gully_depths_m(
        fine, wide, coarse_m, older_gullies,
        each_cell(near, [=](float rough, float bare) { return depth * rough * (kept_in_soil + (on_cliffs - kept_in_soil) * bare); }, roughness, rock));
    const Patch knolls_m = subdivided_smoothly(each_cell(
        coarser_area(wide).grown(1),
        [=](float knoll, float rough, float bare) { return knoll * cell_m * rough * (in_soil + (in_rock - in_soil) * bare); },
        knolls(coarser_area(wide).grown(1), level), roughness, rock));
    const float tallest_crest = TUNE(tallest_crest, 0.5);  // per metre of cell; more would grow needles
    const Patch rises = steepest_rises(smooth_m, wide, fine.cell_m);
    const Patch added_m = without_means(
        each_cell(
            wide,
            [=](float crease_m, float cut_m, float bedrock_m, float knoll_m, float rise) {
                return ramp(0.02F, 0.2F, rise) * (lesser(amount, 1) * lesser(crease_m, tallest_crest * cell_m) + amount * knoll_m) + amount * (bedrock_m - cut_m);
            },
            creases_m(smooth_m, cell_m), cuts_m, bedrock_relief_m(fine, smooth_m, rises, brought_down(rock, 1, wide)), knolls_m, rises),
        levels_kept);

    // Taking out the means spreads a little onto level ground, and water must stay level.
    constexpr float level_rise = 0.01F;
    Refined refined{each_cell(
        area, [](float height_m, float change_m, float rise) { return height_m + change_m * lesser(rise / level_rise, 1); },
        smooth_m, added_m, rises)};
    const float weight = TUNE(gully_gain, 0.8) * gully_weight(cell_m) / cell_m;
    const Patch per_m = each_cell(
        coarser_area(area).grown(1),
        [=](float rough, float bare) { return weight / (rough * (0.3F + kept_in_soil + bare) + 0.002F); }, roughness, rock);
    refined.gullies = each_cell(
        area, [](float older, float change_m, float scale) { return lesser(greater(older + scale * change_m, -1), 1); },
        brought_down(older_gullies, 1, area), without_means(cuts_m, levels_kept), subdivided_smoothly(per_m));
    return refined;
}

}  // namespace scree
