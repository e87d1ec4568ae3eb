#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/math.hpp"

namespace scree {

/// Evenly spaced sample points, in cells.
struct Window {
    dvec2 first{0};  ///< the north-western sample
    dvec2 step{1};
    ivec2 size{1};

    /// Samples at the centres of `size` equal parts of the area from `low` to `high`.
    static Window over(dvec2 low, dvec2 high, ivec2 size) {
        const dvec2 step = (high - low) / dvec2(size);
        return {low + step / 2.0, step, size};
    }
    dvec2 at(int x, int y) const { return first + step * dvec2(x, y); }
    Window part(const Rect& area) const { return {at(area.low.x, area.low.y), step, area.size()}; }

    /// The same samples in the cells of a grid that has one for each sample of `other`.
    Window within(const Window& other) const {
        return {(first - other.first) / other.step + 0.5, step / other.step, size};
    }
};

/// Where a grid lies. Three kinds of position meet here:
/// - cells: from the grid's north-western corner, so the first cell's centre is (0.5, 0.5);
/// - the frame: ground metres east and north of the grid's centre;
/// - the map: coordinates in the CRS.
struct Georeference {
    ivec2 size{0};
    dvec2 cell_m{1};
    std::array<double, 6> transform{0, 1, 0, 0, 0, -1};  ///< cells to map, in GDAL's order
    std::string crs_wkt;                                 ///< empty if unknown
    std::optional<dvec2> lon_lat_deg;                    ///< of the centre
    double north_deg = 0;  ///< where true north lies at the centre, clockwise from the grid's

    /// A grid that is nowhere on Earth: its map is its frame.
    static Georeference local(ivec2 size, dvec2 cell_m) {
        return {size, cell_m, {-size.x * cell_m.x / 2, cell_m.x, 0, size.y * cell_m.y / 2, 0, -cell_m.y}};
    }

    dvec2 extent_m() const { return dvec2(size) * cell_m; }
    double longest_side_m() const { return std::max(extent_m().x, extent_m().y); }
    double mean_cell_m() const { return std::sqrt(cell_m.x * cell_m.y); }
    bool contains(dvec2 cells) const { return cells.x >= 0 && cells.y >= 0 && cells.x <= size.x && cells.y <= size.y; }

    dvec2 frame_from_cells(dvec2 cells) const { return (cells - dvec2(size) / 2.0) * cell_m * dvec2(1, -1); }
    dvec2 cells_from_frame(dvec2 frame_m) const { return frame_m * dvec2(1, -1) / cell_m + dvec2(size) / 2.0; }
    dvec2 map_from_cells(dvec2 cells) const {
        const auto& t = transform;
        return {t[0] + t[1] * cells.x + t[2] * cells.y, t[3] + t[4] * cells.x + t[5] * cells.y};
    }
    dvec2 cells_from_map(dvec2 map) const {
        const auto& t = transform;
        const dvec2 from = map - dvec2(t[0], t[3]);
        return dvec2(t[5] * from.x - t[2] * from.y, t[1] * from.y - t[4] * from.x) / (t[1] * t[5] - t[2] * t[4]);
    }

    /// The grid that has one cell for each sample of `window`.
    Georeference resampled(const Window& window) const {
        const dvec2 corner = map_from_cells(window.first - window.step / 2.0), step = window.step;
        const auto& t = transform;
        return {window.size,
                cell_m * step,
                {corner.x, t[1] * step.x, t[2] * step.y, corner.y, t[4] * step.x, t[5] * step.y},
                crs_wkt,
                lon_lat_deg,
                north_deg};
    }

    /// The whole grid in at most `longest_side` samples a side.
    Window whole(int longest_side = std::numeric_limits<int>::max()) const {
        const double scale = std::min(1.0, double(longest_side) / std::max(size.x, size.y));
        return Window::over({0, 0}, size, glm::max(ivec2(dvec2(size) * scale + 0.5), 1));
    }
};

}  // namespace scree
