#pragma once

#include <memory>

#include "scene/style.hpp"

namespace scree {

/// Where a fitted image has each of its covers, so that the layers can keep the place without the image. It is shared
/// between copies, and compared by identity.
struct Guide {
    /// Cover 0 is the style's base, and a layer names its own. Under clouds and masks the cover is unknown.
    static constexpr uint8_t unknown = 15;

    /// A tint of 128 changes nothing, and this many steps double a channel.
    static constexpr float tint_steps_per_doubling = 20;

    /// A layer's rules as they were fitted. Only what they have changed by since then moves the image's borders.
    struct Rules {
        double bias = 1;
        std::vector<Constraint> constraints;
        bool operator==(const Rules&) const = default;
    };

    double follow = 1;                      ///< from 0, rules alone, to 1
    dvec4 area_cells{0};                    ///< its corners on the terrain
    dvec3 terrain{0};                       ///< the columns, rows and mean height of the terrain that it was made for
    double warming_c = 0, rain_factor = 1;  ///< when it was made
    std::vector<Rules> rules;               ///< for covers 1 and up
    std::shared_ptr<const Grid<uint8_t>> covers;
    std::shared_ptr<const Grid<Srgb8>> tints;  ///< coarser; what the covers' own colours miss

    /// The image's own ground colours, to show in place of the layers' while comparing. It is not saved.
    std::shared_ptr<const Grid<Srgb8>> compared;

    bool operator==(const Guide&) const = default;
};

/// Sets of covers, a bit for each. Where a cover is in neither, a later layer hides this one, or its parent is absent.
struct CoverSets {
    uint16_t shown = 0, absent = 0;
};
CoverSets covers_of_layer(const Style& style, int layer);

}  // namespace scree
