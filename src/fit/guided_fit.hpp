#pragma once

#include "fit/fit.hpp"

namespace scree {

/// The default method: a layer for each cover of the unlit image, rules for where it lies, and a guide to the rest.
FitResult fit_covers(const Landscape& landscape, const FitImage& image, const FitRequest& request,
                     const Progress& progress);

}  // namespace scree
