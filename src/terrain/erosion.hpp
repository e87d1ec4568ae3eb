#pragma once

#include "core/grid.hpp"

namespace scree {

struct RiverErosion {
    float sea_level = -1e30F;
    float hillslope_area = 2e-4F;  ///< the share of the grid that must drain through a cell before it is a valley
    float concavity = 0.45F;       ///< how quickly rivers flatten as they grow
    float amount = 1;              ///< how far one pass goes towards the balance
    uint64_t seed = 1;
};

/// Moves `heights` towards the balance between uplift and the stream power law, in which a river's slope is
/// `steepness` times its catchment to the power of minus the concavity. Heights are in units of the grid's side.
void erode_by_rivers(Grid<float>& heights, const Grid<float>& steepness, const RiverErosion& erosion);

/// Lets loose material slide wherever neighbours differ by more than `talus_step`. It conserves volume.
void erode_by_creep(Grid<float>& heights, float talus_step, int passes);

}  // namespace scree
