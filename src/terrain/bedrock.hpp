#pragma once

#include "core/georeference.hpp"
#include "terrain/invention.hpp"

namespace scree {

// One coordinate, the height within the tilted beds, decides both the ledges of cliffs and the `strata` field.

/// The ledges and joints of one octave, as metres to add where the ground is bare rock. `rises` are per metre.
Patch bedrock_relief_m(const FineLevel& fine, const Patch& heights_m, const Patch& rises, const Patch& rock);

/// How hard the bed at each sample is, from 0 to 1. Beds too thin for the samples to show count as 0.5.
Grid<float> bed_hardness(const Invention& invention, dvec2 cell_m, const Window& window, const Grid<float>& heights_m,
                         const Grid<float>& rises);

}  // namespace scree
