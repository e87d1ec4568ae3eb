#pragma once

#include "terrain/invention.hpp"

namespace scree {

/// The cells of the coarser level that the gullies in `area` depend on.
Rect gully_catchment(const FineLevel& fine, const Rect& area);

/// Those of them in which gullies start that reach into `area`.
Rect gully_sources(const FineLevel& fine, const Rect& area);

/// One octave of gullies, as metres to take off the ground in `area`. `coarse_m` and `older_gullies` are of the level
/// above, and hold the catchment.
/// `depths_per_m` is how deep the largest may be, per metre of cell. It is of the level above too.
Patch gully_depths_m(const FineLevel& fine, const Rect& area, const Patch& coarse_m, const Patch& older_gullies,
                     const Patch& depths_per_m);

}  // namespace scree
