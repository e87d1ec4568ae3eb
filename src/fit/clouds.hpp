#pragma once

#include "fit/fit.hpp"

namespace scree {

/// Marks clouds and their shadows in `image.use`. `swir` may be empty.
void leave_out_clouds(const Landscape& landscape, const FitRequest& request, const Grid<float>& swir, FitImage& image);

}  // namespace scree
