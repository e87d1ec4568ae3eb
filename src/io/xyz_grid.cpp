#include <gdal_alg.h>

#include <map>

#include "core/grid_filters.hpp"
#include "core/limits.hpp"
#include "io/grid_formats.hpp"
#include "io/point_cloud.hpp"
#include "io/projection.hpp"
#include "io/text.hpp"
#include "io/text_files.hpp"

namespace scree {
namespace {

struct GridOfPoints {
    dvec2 north_west, step;  ///< the first sample, and the distance to the next
    Grid<float> heights;

    dvec2 samples_from(dvec2 point) const { return (point - north_west) / step * dvec2(1, -1); }
};

/// The number of even steps that reach every point along one axis; 0 if there is none.
double steps_along(const std::vector<dvec3>& points, int axis, double low, double high) {
    constexpr double tolerance_steps = 0.1;
    std::vector<double> values;
    for (const dvec3 point : points)
        if (values.empty() || values.back() != point[axis]) values.push_back(point[axis]);
    std::sort(values.begin(), values.end());
    std::vector<float> gaps;
    for (size_t i = 1; i < values.size(); ++i)
        if (values[i] - values[i - 1] > 1e-6 * (high - low)) gaps.push_back(float(values[i] - values[i - 1]));
    // Gap by gap, since coordinates are rounded and the error in one step would add up.
    const double usual = quantiles(gaps, {0.3})[0];
    double steps = 0;
    for (const float gap : gaps) steps += std::round(gap / usual);
    const auto is_on_step = [&](double value) {
        return std::abs(std::remainder((value - low) / (high - low) * steps, 1)) < tolerance_steps;
    };
    return std::all_of(values.begin(), values.end(), is_on_step) ? steps : 0;
}

std::optional<GridOfPoints> on_lattice(const std::vector<dvec3>& points, dvec2 low, dvec2 high,
                                       const std::string& shown) {
    // Scattered points lie on the lattice of their last decimal too, but hardly fill it.
    constexpr double most_cells_a_point = 50;
    const dvec2 steps(steps_along(points, 0, low.x, high.x), steps_along(points, 1, low.y, high.y));
    if (steps.x < 1 || steps.y < 1 || (steps.x + 1) * (steps.y + 1) > most_cells_a_point * double(points.size()))
        return std::nullopt;
    require_grid_size(shown, int64_t(steps.x) + 1, int64_t(steps.y) + 1);
    GridOfPoints grid{{low.x, high.y}, (high - low) / steps, Grid<float>(ivec2(steps) + 1, no_value)};
    for (const dvec3 point : points) {
        const ivec2 at(grid.samples_from(point) + 0.5);
        grid.heights(at.x, at.y) = float(point.z);
    }
    // Sorted rows that fill all but the end of the last line have been cut off there.
    const ivec2 last(grid.samples_from(points.back()) + 0.5),
        heading = last - ivec2(grid.samples_from(points[points.size() - 2]) + 0.5);
    size_t to_come = 0;
    for (ivec2 at = last + heading; std::abs(heading.x) + std::abs(heading.y) == 1 && grid.heights.contains(at.x, at.y);
         at += heading)
        to_come += std::isnan(grid.heights(at.x, at.y));
    if (to_come > 2 && points.size() + to_come == grid.heights.count())
        fail("{}: is cut short; its last row lacks {} points", shown, to_come);
    // Where a lattice has gaps they come in patches. Scattered points that happen to be on one have few neighbours.
    size_t paired = 0, filled = 0;
    for (const dvec3 point : points) {
        const ivec2 at(grid.samples_from(point) + 0.5);
        filled += !std::isnan(point.z);
        paired += !std::isnan(point.z + grid.heights.clamped(at.x + 1, at.y));
    }
    return 2 * paired >= filled ? std::optional(std::move(grid)) : std::nullopt;
}

/// Linear over a Delaunay triangulation, with about one cell for each point.
GridOfPoints interpolated(const std::vector<dvec3>& points, dvec2 low, dvec2 high, const std::string& shown) {
    constexpr double most_points = 1e6;
    const dvec2 extent = high - low;
    const double cell = std::max(std::sqrt(extent.x * extent.y / std::min(double(points.size()), most_points)),
                                 std::max(extent.x, extent.y) / (limits::grid_side - 1));
    const ivec2 size = glm::max(ivec2(extent / cell + 0.5), 2);
    GridOfPoints grid{{}, extent / dvec2(size), Grid<float>(size, no_value)};
    grid.north_west = dvec2(low.x, high.y) + grid.step * dvec2(0.5, -0.5);

    // Points that share a cell of a dense cloud, or a place, count as their mean.
    const double merged_samples = double(points.size()) > most_points ? 1 : 1e-3;
    std::map<std::pair<int, int>, dvec4> sums;
    for (const dvec3 point : points) {
        const dvec2 at = grid.samples_from(point);
        sums[{round_to_int(at.x / merged_samples), round_to_int(at.y / merged_samples)}] += dvec4(at, point.z, 1);
    }
    std::vector<double> x, y, z;
    for (const auto& [key, sum] : sums) {
        x.push_back(sum.x / sum.w);
        y.push_back(sum.y / sum.w);
        z.push_back(sum.z / sum.w);
    }
    const std::unique_ptr<GDALTriangulation, void (*)(GDALTriangulation*)> mesh(
        x.size() < 3 ? nullptr : GDALTriangulationCreateDelaunay(int(x.size()), x.data(), y.data()),
        GDALTriangulationFree);
    if (!mesh) fail("{}: its points do not span an area, so they make no terrain", shown);
    for (int i = 0; i < mesh->nFacets; ++i) {
        const auto corner = [&](int which) {
            const int vertex = mesh->pasFacets[i].anVertexIdx[which];
            return dvec3(x[vertex], y[vertex], z[vertex]);
        };
        const dvec3 a = corner(0), b = corner(1), c = corner(2);
        const glm::dmat2 to_shares = glm::inverse(glm::dmat2(dvec2(b - a), dvec2(c - a)));
        const Rect box =
            Rect{ivec2(glm::ceil(glm::min(a, glm::min(b, c)))), ivec2(glm::max(a, glm::max(b, c))) + 1}.clipped(
                {{0, 0}, size});
        for (int row = box.low.y; row < box.high.y; ++row)
            for (int column = box.low.x; column < box.high.x; ++column)
                if (const dvec2 shares = to_shares * (dvec2(column, row) - dvec2(a));
                    shares.x > -1e-9 && shares.y > -1e-9 && shares.x + shares.y < 1 + 1e-9)
                    grid.heights(column, row) = float(a.z + glm::dot(shares, dvec2(b.z - a.z, c.z - a.z)));
    }
    return grid;
}

}  // namespace

Dataset open_xyz(const std::string& name, const std::string& shown, std::optional<double> nodata,
                 std::vector<Guess>& guesses) {
    const std::string bytes = read_through_gdal(name, limits::scene_bytes + 1);
    if (bytes.size() > limits::scene_bytes)
        fail("{}: is past the limit of {} MiB for points that are not a sorted grid", shown, limits::scene_bytes >> 20);
    if (ends_inside_a_number(bytes)) fail("{}: is cut short in its last number", shown);
    StoredCloud stored = parse_point_cloud(bytes, shown);
    std::vector<dvec3>& points = stored.cloud.points;
    if (stored.columns != "x from column 1, y from column 2, z from column 3") guesses.push_back({stored.columns});
    for (const std::string& warning : stored.warnings) guesses.push_back({"warning: " + warning});
    dvec2 low(infinity), high(-infinity);
    for (dvec3& point : points) {
        std::tie(low, high) = std::pair(glm::min(low, dvec2(point)), glm::max(high, dvec2(point)));
        if (!(std::abs(point.z) < 1e30)) point.z = no_value;
    }
    if (!(high.x > low.x && high.y > low.y && glm::length(high - low) < limits::distance_m))
        fail("{}: its points do not span an area, so they make no terrain", shown);

    std::optional<GridOfPoints> grid = on_lattice(points, low, high, shown);
    if (!grid) {
        std::erase_if(points, [&](dvec3 point) {
            return nodata ? std::isnan(point.z) || point.z == *nodata : !has_height(point);
        });
        grid = interpolated(points, low, high, shown);
        guesses.push_back({fmt::format("{} scattered points, interpolated to {}x{} cells", points.size(),
                                       grid->heights.width(), grid->heights.height())});
    }
    const ivec2 size = grid->heights.size();
    const dvec2 corner = grid->north_west + grid->step * dvec2(-0.5, 0.5);
    const std::string beside = crs_beside(name);
    Dataset dataset = memory_dataset({size,
                                      {},
                                      {corner.x, grid->step.x, 0, corner.y, 0, -grid->step.y},
                                      beside.empty() ? crs_as_wkt(stored.crs) : beside},
                                     1, GDT_Float32);
    GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
    GDALSetRasterNoDataValue(band, no_value);
    if (stored.states_height_unit) GDALSetRasterUnitType(band, "m");
    if (stored.holds_depths) GDALSetDescription(band, "depth");
    if (GDALRasterIO(band, GF_Write, 0, 0, size.x, size.y, grid->heights.data(), size.x, size.y, GDT_Float32, 0, 0) !=
        CE_None)
        fail("{}: {}", shown, gdal_complaint());
    return dataset;
}

}  // namespace scree
