#include "io/projection.hpp"

#include "core/error.hpp"
#include "io/gdal_access.hpp"

namespace scree {
namespace {

void transform_points(std::vector<dvec2>& points, const Crs& from, const Crs& to) {
    OGRCoordinateTransformationH transformation = OCTNewCoordinateTransformation(from.get(), to.get());
    for (dvec2& point : points)
        if (!transformation || !OCTTransform(transformation, 1, &point.x, &point.y, nullptr)) point = dvec2(no_value);
    OCTDestroyCoordinateTransformation(transformation);
}

/// Longitude and latitude on the CRS's own datum, which may be another planet's.
std::vector<dvec2> lon_lat_of(const Georeference& place, const Crs& crs, std::vector<dvec2> cells) {
    for (dvec2& point : cells) point = place.map_from_cells(point);
    if (!OSRIsGeographic(crs.get())) {
        const Crs geographic(OSRCloneGeogCS(crs.get()), OSRRelease);
        OSRSetAxisMappingStrategy(geographic.get(), OAMS_TRADITIONAL_GIS_ORDER);
        transform_points(cells, crs, geographic);
    }
    for (dvec2& point : cells) point *= glm::degrees(OSRGetAngularUnits(crs.get(), nullptr));
    return cells;
}

dvec3 on_ellipsoid(dvec2 lon_lat_deg, const Crs& crs) {
    const double major = OSRGetSemiMajor(crs.get(), nullptr),
                 flatness = square(OSRGetSemiMinor(crs.get(), nullptr) / major);
    const dvec2 angle = glm::radians(lon_lat_deg);
    const double radius = major / std::sqrt(1 - (1 - flatness) * square(std::sin(angle.y)));
    return radius * dvec3(std::cos(angle.y) * std::cos(angle.x), std::cos(angle.y) * std::sin(angle.x),
                          flatness * std::sin(angle.y));
}

}  // namespace

std::string crs_as_wkt(const std::string& text) {
    return wkt_of(parse_crs(text));
}

std::vector<dvec2> reproject(std::vector<dvec2> points, const std::string& from_crs, const std::string& to_crs) {
    if (from_crs.empty() || to_crs.empty() || from_crs == to_crs) return points;
    transform_points(points, parse_crs(from_crs), parse_crs(to_crs));
    return points;
}

std::vector<dvec2> cells_on(const Georeference& place, std::vector<dvec2> points, const std::string& crs) {
    points = reproject(std::move(points), crs, place.crs_wkt);
    const Crs own = parse_crs(place.crs_wkt);
    const bool in_degrees = own && OSRIsGeographic(own.get());
    const double middle = place.map_from_cells(dvec2(place.size) / 2.0).x;
    for (dvec2& point : points) {
        if (in_degrees) point.x = middle + std::remainder(point.x - middle, 360);
        point = place.cells_from_map(point);
    }
    return points;
}

void measure_on_ground(Georeference& place) {
    const auto& t = place.transform;
    place.cell_m = {std::hypot(t[1], t[4]), std::hypot(t[2], t[5])};
    const Crs crs = parse_crs(place.crs_wkt);
    if (!crs) return;
    const dvec2 centre = dvec2(place.size) / 2.0, across(0.5, 0), down(0, 0.5);
    const std::vector<dvec2> points =
        lon_lat_of(place, crs, {centre, centre - across, centre + across, centre - down, centre + down});
    const auto between = [&](int a, int b) {
        return glm::distance(on_ellipsoid(points[a], crs), on_ellipsoid(points[b], crs));
    };
    if (const dvec2 ground_m(between(1, 2), between(3, 4));
        ground_m.x > 0 && ground_m.y > 0 && std::abs(points[0].y) <= 90) {
        place.cell_m = ground_m;
        place.lon_lat_deg = dvec2(std::remainder(points[0].x, 360), points[0].y);
    } else if (OSRIsProjected(crs.get())) {
        place.cell_m *= OSRGetLinearUnits(crs.get(), nullptr);
    }
}

double true_north_deg(const Georeference& place) {
    if (!place.lon_lat_deg) return 0;
    const std::vector<dvec2> cells =
        cells_on(place, {*place.lon_lat_deg, *place.lon_lat_deg + dvec2(0, 1e-3)}, lon_lat_crs);
    const dvec2 north = place.frame_from_cells(cells[1]) - place.frame_from_cells(cells[0]);
    return std::isnan(north.x) ? 0 : glm::degrees(std::atan2(north.x, north.y));
}

std::string describe_extent(const Georeference& place) {
    std::vector<dvec2> corners{{0, place.size.y}, {place.size.x, 0}};
    if (const Crs crs = parse_crs(place.crs_wkt)) {
        corners = lon_lat_of(place, crs, corners);
        return fmt::format("longitude {:.3f} to {:.3f}, latitude {:.3f} to {:.3f}", corners[0].x, corners[1].x,
                           corners[0].y, corners[1].y);
    }
    for (dvec2& corner : corners) corner = place.map_from_cells(corner);
    return fmt::format("x {:.0f} to {:.0f}, y {:.0f} to {:.0f}, with no CRS", corners[0].x, corners[1].x, corners[0].y,
                       corners[1].y);
}

}  // namespace scree
