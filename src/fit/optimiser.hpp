#pragma once

#include "fit/model.hpp"

namespace scree {

enum class Tuning { sun_only, everything };

/// Improves a model by Adam (Kingma and Ba, 2015) on its squared error in Lab. The result does not depend on the
/// number of threads.
void tune(Model& model, const FitData& data, int steps, float pace, Tuning what, const Progress& progress);

/// A first guess at the sun's azimuth: the way that the brighter slopes face.
float guess_sun_azimuth_deg(const FitData& data);

}  // namespace scree
