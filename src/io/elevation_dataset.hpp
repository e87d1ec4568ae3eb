#pragma once

#include "io/grid_choice.hpp"

namespace scree {

/// The stored samples of elevation files, whatever they come wrapped in.
struct StoredSamples : GridRemarks {
    Dataset dataset;
    std::string raw;  ///< the layout of a headerless file
    uint64_t stamp = 0;
    bool south_row_first = false;
};

StoredSamples open_samples(const std::vector<Path>& files, const ImportOptions& options);

}  // namespace scree
