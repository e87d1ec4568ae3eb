#pragma once

#include "fit/fit.hpp"

namespace scree {

/// The Cover that the user has marked, or that their land-cover raster has, at each sample; else `no_cover_given`.
Grid<uint8_t> given_covers(const Landscape& landscape, const FitRequest& request, const Window& window,
                           const Progress& progress);

}  // namespace scree
