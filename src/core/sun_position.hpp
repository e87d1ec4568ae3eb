#pragma once

#include <optional>
#include <string>

#include "core/math.hpp"

namespace scree {

struct Moment {
    int day_of_year = 1;
    double hour = 12;
    std::optional<double> utc_offset_hours;  ///< without it, `hour` is mean solar time at the place
};

/// Reads "2026-06-21T18:30", with optional seconds and "Z" or "+02:00".
std::optional<Moment> parse_moment(const std::string& text);

double solar_declination_rad(double day_of_year);

/// East, north and up. The hour angle is 0 at noon and grows through the afternoon.
dvec3 sun_direction(double latitude_deg, double declination_rad, double hour_angle_rad);
dvec3 sun_direction(dvec2 lon_lat_deg, const Moment& moment);

/// Azimuth runs clockwise from north.
dvec3 direction_from_angles(double azimuth_deg, double elevation_deg);
dvec2 angles_from_direction(dvec3 direction);

}  // namespace scree
