#pragma once

#include "terrain/patch.hpp"

namespace scree {

// Both give metres to add to freshly subdivided heights, and lack their outermost `crease_reach` cells.

constexpr int crease_reach = 4;

/// Turns round crests, valley floors and slope breaks into sharp ones between plane flanks.
Patch creases_m(const Patch& heights_m, float cell_m);

/// Only evens out the ripple that subdivision leaves along the rows and columns.
Patch evening_m(const Patch& heights_m);

}  // namespace scree
