#pragma once

#include <vector>

#include "core/georeference.hpp"
#include "core/grid.hpp"
#include "io/files.hpp"

namespace scree {

struct Station {
    dvec2 lon_lat_deg;
    double elevation_m;
    double temperature_c, rainfall_mm;  ///< NaN if not measured
    std::string zone;
};

/// What reading a table has to tell.
struct StationRemarks {
    std::string columns;  ///< which was taken for what
    std::vector<std::string> warnings;
};

/// Monthly columns, and daily, monthly or yearly rows, become one station's annual figures.
std::vector<Station> parse_stations(std::string_view bytes, const std::string& name, StationRemarks* remarks = nullptr);
std::vector<Station> read_stations(const Path& path, StationRemarks* remarks = nullptr);

/// The annual mean round a circle of latitude at sea level, to a few degrees.
double usual_temperature_c(double latitude_deg);

/// Why the stations' temperature or rainfall may be wrong for this place: a unit that nobody stated, or distance.
std::vector<std::string> doubts_about(const std::vector<Station>& stations, double Station::*measurement,
                                      const Georeference& place);

/// A quantity that is `at_sea_level + per_metre * height`.
struct RegionalField {
    Grid<float> at_sea_level, per_metre;
    int stations = 0;
    double gradient_per_km = 0;
    double leave_one_out_error = no_value;  ///< root mean square, weighted like the fit
};

/// Regresses a measurement on height and position, per zone, and interpolates what is left over. Nearer stations
/// count for more. `zones` holds a zone's number at each sample; without it a sample is in its nearest station's.
/// Where the stations cannot tell the vertical gradient, it stays near `usual_gradient_per_km`.
RegionalField regionalise(const std::vector<Station>& stations, double Station::*measurement,
                          double usual_gradient_per_km, const Georeference& place, const Window& window,
                          const Grid<float>& zones);

}  // namespace scree
