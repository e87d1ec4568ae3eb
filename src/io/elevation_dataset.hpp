#pragma once

#include "io/elevation.hpp"
#include "io/gdal_access.hpp"

namespace scree {

/// The stored samples of elevation files, whatever they come wrapped in.
struct StoredSamples {
    std::vector<Dataset> parts;  ///< what a mosaic reads from
    Dataset dataset;
    std::string raw;  ///< the layout of a headerless file
    std::vector<Guess> guesses;
    uint64_t stamp = 0;
    bool south_row_first = false;
};

StoredSamples open_samples(const std::vector<Path>& files, const ImportOptions& options);

}  // namespace scree
