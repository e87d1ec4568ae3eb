#pragma once

#include "io/grid_choice.hpp"

namespace scree {

/// Joins tiles of any CRS, cell size, unit and void value, on either side of 180°, at the finest cell size and in the
/// first one's CRS. Where they overlap, the finer shows.
Dataset mosaic_of(const std::vector<Candidate>& tiles, const ImportOptions& options, const std::string& shown,
                  std::vector<Guess>& guesses);

}  // namespace scree
