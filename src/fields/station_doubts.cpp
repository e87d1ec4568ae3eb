// Checks for the usual slips in a table of stations. If all are far from the terrain, each change of sign and the swap
// of longitude and latitude is tried, to name the likely one. Wrong units show as a median that is implausible, or for
// temperature as one far above the latitude's mean once it is reduced to sea level.

#include <fmt/core.h>

#include "core/grid_filters.hpp"
#include "fields/stations.hpp"

namespace scree {
namespace {

double great_circle_km(dvec2 a_deg, dvec2 b_deg) {
    constexpr double earth_radius_km = 6371;
    const dvec2 a = glm::radians(a_deg), b = glm::radians(b_deg);
    const double cosine = std::sin(a.y) * std::sin(b.y) + std::cos(a.y) * std::cos(b.y) * std::cos(a.x - b.x);
    return earth_radius_km * std::acos(std::clamp(cosine, -1.0, 1.0));
}

std::optional<std::string> doubt_of_distance(const std::vector<Station>& stations, const Georeference& place) {
    constexpr double far_past_edge_km = 200;
    if (!place.lon_lat_deg) return std::nullopt;
    const double far_km = far_past_edge_km + place.longest_side_m() / 2000;
    const auto nearest_km = [&, centre = *place.lon_lat_deg](const glm::dmat2& change) {
        double least = infinity;
        for (const Station& station : stations)
            least = std::min(least, great_circle_km(change * station.lon_lat_deg, centre));
        return least;
    };
    const double distance_km = nearest_km(glm::dmat2(1));
    if (distance_km < far_km) return std::nullopt;
    return fmt::format("the nearest station is {:.0f} km from the terrain{}", distance_km,
                       nearest_km({-1, 0, 0, 1}) < far_km    ? "; longitudes in the west need a minus sign or a W"
                       : nearest_km({1, 0, 0, -1}) < far_km  ? "; latitudes in the south need a minus sign or an S"
                       : nearest_km({-1, 0, 0, -1}) < far_km ? "; west and south need minus signs, or a W and an S"
                       : nearest_km({0, 1, 1, 0}) < far_km   ? "; longitude and latitude seem to be swapped"
                                                             : "");
}

}  // namespace

double usual_temperature_c(double latitude_deg) {
    const double sine_squared = square(std::sin(glm::radians(latitude_deg)));
    return 27 - 16 * sine_squared - 28 * square(sine_squared);
}

std::vector<std::string> doubts_about(const std::vector<Station>& stations, double Station::*measurement,
                                      const Georeference& place) {
    // Real places depart from their latitude's mean by up to some 15 °C, and only deserts are drier than this.
    constexpr double hottest_c = 32, oddest_c = 16, usual_lapse_c_per_m = 0.005, driest_mm = 100, wettest_mm = 9000;
    std::vector<Station> measured;
    std::vector<float> values, departures_c;
    for (const Station& station : stations) {
        if (std::isnan(station.*measurement)) continue;
        measured.push_back(station);
        values.push_back(float(station.*measurement));
        departures_c.push_back(float(station.temperature_c - usual_temperature_c(station.lon_lat_deg.y) +
                                     usual_lapse_c_per_m * station.elevation_m));
    }
    std::vector<std::string> doubts;
    if (measured.empty()) return doubts;
    if (const std::optional<std::string> doubt = doubt_of_distance(measured, place)) doubts.push_back(*doubt);
    const double median = quantiles(values, {0.5})[0];
    if (measurement == &Station::rainfall_mm && (median < driest_mm || median > wettest_mm))
        doubts.push_back(fmt::format(
            "{:.0f} mm of rain a year is implausible; if the unit is another, state it as in 'Precipitation (in)'",
            median));
    if (measurement == &Station::temperature_c && (median > hottest_c || quantiles(departures_c, {0.5})[0] > oddest_c))
        doubts.push_back(
            fmt::format("an annual mean of {:.0f} °C is implausible at these heights; if the units are others, state "
                        "them as in 'Temperature (°F)' and 'Elevation (ft)'",
                        median));
    return doubts;
}

}  // namespace scree
