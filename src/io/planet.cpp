#include "io/planet.hpp"

#include <ogr_spatialref.h>

namespace scree {

bool is_off_earth(const Georeference& place) {
    // The spheres and ellipsoids that stand for the Earth lie between these. Venus has 6052 km.
    constexpr double least_radius_m = 6.3e6, most_radius_m = 6.4e6;
    OGRSpatialReference crs;
    if (place.crs_wkt.empty() || crs.importFromWkt(place.crs_wkt.c_str()) != OGRERR_NONE) return false;
    if (!crs.IsGeographic() && !crs.IsProjected()) return false;
    return crs.GetSemiMajor() < least_radius_m || crs.GetSemiMajor() > most_radius_m;
}

}  // namespace scree
