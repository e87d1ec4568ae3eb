#pragma once

#include "surface/landscape.hpp"

namespace scree {

/// How much of a terrain each material covers, as it is and 1 to 4 °C warmer.
struct CoverAreas {
    CoverAreas(const Landscape& landscape, const Progress& progress);

    std::string csv() const;

    std::vector<std::string> materials;
    std::vector<double> warming_c;               ///< the scene's own first
    std::vector<std::vector<double>> areas_km2;  ///< by warming, then by material
};

}  // namespace scree
