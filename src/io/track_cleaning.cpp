#include "io/track_cleaning.hpp"

#include "core/grid_filters.hpp"

namespace scree {

std::vector<size_t> true_fixes(const std::vector<dvec2>& points_m, bool recorded) {
    constexpr size_t longest_false_run = 5, fewest_points = 6;
    constexpr double steps_in_a_leap = 20, shortest_leap_m = 150, shortest_end_leap_m = 2000, return_share = 0.2;
    const size_t count = points_m.size();
    const auto apart_m = [&](size_t a, size_t b) { return glm::distance(points_m[a], points_m[b]); };
    std::vector<float> steps_m;
    for (size_t i = 1; i < count; ++i)
        if (apart_m(i - 1, i) > 0) steps_m.push_back(float(apart_m(i - 1, i)));
    const double leap_m =
        count < fewest_points ? infinity : std::max(steps_in_a_leap * quantiles(steps_m, {0.5})[0], shortest_leap_m);

    size_t first = 0, end = count;
    for (size_t run = 1; recorded && run <= std::min(longest_false_run, count / 4); ++run) {
        if (apart_m(run - 1, run) > std::max(leap_m, shortest_end_leap_m)) first = run;
        if (apart_m(count - run, count - run - 1) > std::max(leap_m, shortest_end_leap_m)) end = count - run;
    }
    std::vector<size_t> kept;
    for (size_t i = first; i < end; ++i) {
        // A drawn line's spur has corners of its own, so there only a lone point is false.
        const size_t last_return = std::min(i + (recorded ? longest_false_run : 1), end - 1);
        if (const double out_m = kept.empty() ? 0 : apart_m(kept.back(), i); out_m > leap_m)
            for (size_t back = i + 1; back <= last_return; ++back)
                if (apart_m(kept.back(), back) < return_share * out_m) {
                    i = back;
                    break;
                }
        kept.push_back(i);
    }
    return kept;
}

}  // namespace scree
