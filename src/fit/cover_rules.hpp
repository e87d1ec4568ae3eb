#pragma once

#include "fit/fit.hpp"
#include "scene/covers.hpp"

namespace scree {

/// Pixels to learn rules from.
struct Lessons {
    std::vector<ivec2> pixels;
    std::vector<uint8_t> covers;
    std::map<std::string, std::vector<float>> fields;
    std::vector<float> gullies;
};

struct LearntRules {
    Guide::Rules rules;
    std::vector<double> gains;  ///< for each constraint, the share of the layer's variance that it adds to those before
    double gullies = 0;         ///< the correlation of what they miss with the gullies
    double patch_px = 1;        ///< over how far what they miss stays alike
};

/// The few curves whose product best gives the chance of `sets.shown` against `sets.absent`.
LearntRules learn_rules(const Lessons& lessons, CoverSets sets, std::optional<Cover> cover, const Grid<uint8_t>& map);

}  // namespace scree
