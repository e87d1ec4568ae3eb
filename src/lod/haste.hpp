#pragma once

namespace scree {

/// How a moving view saves on tiles: they are coarser, most of all where they would not stay long in the picture.
struct Haste {
    double share = 0;     ///< of the most coarsening, from 0 to 1
    double travel_m = 0;  ///< how far the eye has moved in a frame, of late
};

}  // namespace scree
