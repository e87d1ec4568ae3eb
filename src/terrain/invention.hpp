#pragma once

#include "terrain/patch.hpp"

namespace scree {

/// What is made up below a terrain's cell size.
struct Invention {
    float amount = 0;  ///< 1 is as rough as the terrain's own ground; 0 only interpolates
    float strata = 0;  ///< from 0, massive rock, to 1, a staircase of beds
    float dip_deg = 0;
    bool operator==(const Invention&) const = default;
};

/// What the data say of the ground in a place, which decides what is invented there.
struct Character {
    Patch roughness;  ///< the relief of the finest features in the data, per metre of cell
    Patch rock;       ///< 1 where the ground is too steep for soil, and 0 where it is gentle
    Patch talus;      ///< 1 on the slopes beneath cliffs
};

/// One step of refinement.
struct FineLevel {
    int level;  ///< below 0
    vec2 cell_m;
    Invention invention;

    float mean_cell_m() const { return std::sqrt(cell_m.x * cell_m.y); }
};

/// Rises per metre between which soil and scree give way to bare rock: 30 and 50 degrees.
constexpr float loosest_rock_rise = 0.58F, sheer_rock_rise = 1.2F;

}  // namespace scree
