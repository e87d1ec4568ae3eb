#pragma once

#include "fit/model.hpp"

namespace scree {

/// Moves a model's sun by Adam (Kingma and Ba, 2015) on its squared error in Lab.
void tune_sun(Model& model, const FitData& data, const Progress& progress);

/// A first guess at the sun's azimuth: the way that the brighter slopes face.
float guess_sun_azimuth_deg(const FitData& data);

}  // namespace scree
