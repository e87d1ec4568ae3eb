#pragma once

namespace scree {

/// How a moving view saves work: tiles and invented relief are coarser, most of all where they soon leave the picture.
struct Haste {
    double share = 0;     ///< of the most coarsening, from 0 to 1
    double travel_m = 0;  ///< how far the eye has moved in a frame, of late
};

}  // namespace scree
