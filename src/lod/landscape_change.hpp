#pragma once

#include "surface/landscape.hpp"

namespace scree {

/// What a new landscape makes out of date.
struct LandscapeChange {
    LandscapeChange(const Landscape* before, const Landscape& after);

    bool new_terrain = false;
    bool all_meshes = false;
    bool displaced_meshes = false;
    bool look = false;              ///< the user changed it, and no old tile may show
    bool refinement = false;        ///< background work arrived; old tiles may show until they are replaced
    bool shadows = false;           ///< they may have moved anywhere; old tiles may show meanwhile
    std::vector<Rect> areas;        ///< sculpted or painted
    double reach_cells = 0;         ///< how far around them the rules may notice
    double ground_reach_cells = 0;  ///< and how far the ground between the cells does
};

}  // namespace scree
