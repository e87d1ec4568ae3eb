#pragma once

#include "io/elevation.hpp"
#include "io/gdal_access.hpp"

// What the numbers in a grid mean, where the file does not say or says it in passing.
namespace scree {

/// The metres in the unit that a band or its CRS states; 0 if there is none.
double stated_unit_m(const Dataset& dataset);

std::optional<float> declared_void(GDALRasterBandH band);

/// Of the values that are not NaN; 0 to 0 if there are none.
dvec2 range_of(const Grid<float>& values);

/// The values that mark voids without being declared: customary ones that no real height comes near, and any other
/// that stands far from the rest. `sample` has NaN where it is void already. `unit_m` is the size of a stored unit;
/// with 0, as for a picture, only customary values count.
std::vector<float> find_void_markers(const Grid<float>& sample, double unit_m);

/// From stored values to metres of height.
struct HeightScale {
    double scale = 1, offset = 0;
};

/// Settles `used.height_unit` and `used.values`, and adds what it had to guess.
HeightScale find_height_scale(const Dataset& dataset, const Georeference& place, const Grid<float>& sample,
                              const std::string& shown, ImportOptions& used, std::vector<Guess>& guesses);

}  // namespace scree
