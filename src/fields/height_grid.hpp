#pragma once

#include "terrain/terrain.hpp"

namespace scree {

/// One whole level of the pyramid, for the fields that need to see all the terrain at once.
struct HeightGrid {
    HeightGrid(const Terrain& terrain, int longest_side)
        : level(terrain.shape().level_within(longest_side)),
          cell_m(terrain.place.cell_m * double(1 << level)),
          heights_m(terrain.read_level(Plane::height_m, level)) {}

    HeightGrid(Grid<float> given_m, dvec2 given_cell_m)
        : level(0), cell_m(given_cell_m), heights_m(std::move(given_m)) {}

    /// Its cells' centres, in the terrain's cells.
    Window window() const { return {dvec2(1 << level) / 2.0, dvec2(1 << level), heights_m.size()}; }

    int level;
    dvec2 cell_m;
    Grid<float> heights_m;
};

}  // namespace scree
