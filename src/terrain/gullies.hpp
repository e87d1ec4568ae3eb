#pragma once

#include "terrain/invention.hpp"

namespace scree {

/// The cells of the coarser level that the gullies in `area` depend on.
Rect gully_catchment(const FineLevel& fine, const Rect& area);

/// One octave of gullies, as metres to take off the ground in `area`. `coarse_m` and `older_gullies` are of the level
/// above, and hold the catchment.
Patch gully_depths_m(const FineLevel& fine, const Rect& area, const Patch& coarse_m, const Patch& older_gullies,
                     const Character& character);

}  // namespace scree
