// Each cell asks its neighbours where their own planes would put it, and trusts those most that are least bent. Beside
// a round crest these are the flanks, so they grow until they meet. The weights are those of essentially
// non-oscillatory schemes (Liu, Osher and Chan, 1994). One pass a level does what hundreds of steps of lowering the
// absolute curvature would.

#include "terrain/creases.hpp"

#include "terrain/subdivision.hpp"

namespace scree {
namespace {

/// A binomial sum of `term(step)` over five cells.
template <class Term>
float over_five(const Term& term) {
    return (term(-2) + term(2)) + 4 * (term(-1) + term(1)) + 6 * term(0);
}

/// With a `lean` of 0.5 a parabola stays as it is; more than that sharpens it.
Patch towards_planes_m(const Patch& heights_m, const Patch& trust, float lean) {
    const Rect area = trust.area.grown(-2), rows{{area.low.x, trust.area.low.y}, {area.high.x, trust.area.high.y}};
    const Patch east = each_cell(
                    trust.area, [=](Around h, float own) { return own * lean / 2 * (h(1, 0) - h(-1, 0)); }, heights_m,
                    trust),
                south = each_cell(
                    trust.area, [=](Around h, float own) { return own * lean / 2 * (h(0, 1) - h(0, -1)); }, heights_m,
                    trust);
    const auto along_row = [](Around value) { return over_five([&](int step) { return value(step, 0); }); };
    const Patch row_change = each_cell(
        rows,
        [](Around h, Around own, Around rise) {
            return over_five([&](int step) { return own(step, 0) * (h(step, 0) - h) - float(step) * rise(step, 0); });
        },
        heights_m, trust, east);
    return each_cell(
        area,
        [](Around h, Around change, Around own, Around rise) {
            return over_five([&](int step) {
                       return change(0, step) + own(0, step) * (h(0, step) - h) - float(step) * rise(0, step);
                   }) /
                   over_five([&](int step) { return own(0, step); });
        },
        heights_m, row_change, each_cell(rows, along_row, trust), each_cell(rows, along_row, south));
}

}  // namespace

WIDE_VECTORS Patch creases_m(const Patch& heights_m, float cell_m) {
    // A bend of less than this much rise per cell is no crease.
    constexpr float least_bend = 0.05F, sharpening_lean = 0.58F;
    const float per_m2 = 1 / square(cell_m);
    const Patch bends2 = softened(each_cell(
        heights_m.area.grown(-1),
        [=](Around h) {
            const float across = (h(1, 0) - h) + (h(-1, 0) - h), down = (h(0, 1) - h) + (h(0, -1) - h),
                        twist = (h(1, 1) - h(-1, 1)) - (h(1, -1) - h(-1, -1));
            return (square(across) + square(down) + square(twist) / 8) * per_m2 + square(least_bend);
        },
        heights_m));
    return towards_planes_m(heights_m,
                            each_cell(
                                bends2.area, [](float bend2) { return 1 / (bend2 * std::sqrt(bend2)); }, bends2),
                            sharpening_lean);
}

WIDE_VECTORS Patch evening_m(const Patch& heights_m) {
    return towards_planes_m(heights_m, Patch(heights_m.area.grown(2 - crease_reach), 1), 0.5F);
}

}  // namespace scree
