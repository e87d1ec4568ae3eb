#pragma once

#include <vector>

#include "core/georeference.hpp"

namespace scree {

constexpr const char* lon_lat_crs = "EPSG:4326";

/// WKT for "EPSG:n", a PROJ string or WKT; empty if the text is none of them.
std::string crs_as_wkt(const std::string& text);

/// Points that do not exist in the new CRS become NaN. With either CRS empty, points stay as they are.
std::vector<dvec2> reproject(std::vector<dvec2> points, const std::string& from_crs, const std::string& to_crs);

/// How far x runs once round the globe, in a CRS where that is constant; else 0.
double turn_of_globe(const std::string& crs);

/// Cell positions on `place` for points in `crs`. Longitudes are taken to the turn of the globe that the grid uses.
std::vector<dvec2> cells_on(const Georeference& place, std::vector<dvec2> points, const std::string& crs);

/// Fills in `cell_m`, `lon_lat_deg` and `north_deg`, by measuring one cell at the centre on the CRS's ellipsoid.
void measure_on_ground(Georeference& place);

/// The bearing of true north in the frame, clockwise from the grid's north.
double true_north_deg(const Georeference& place);

/// Where a grid lies, in words.
std::string describe_extent(const Georeference& place);

}  // namespace scree
