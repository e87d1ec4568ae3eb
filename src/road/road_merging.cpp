// Points are merged as a change from the terrain, so that filling gaps and smoothing leave the terrain's own shape
// alone. Unlike in Andújar et al. (2014), they count on falling ground too, and only the gaps in a rising bank are
// flooded. Roads are built widest first, so the lesser meet the greater at its height.

#include "road/road_merging.hpp"

#include "core/grid_filters.hpp"
#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "core/polyline.hpp"
#include "fields/road_network.hpp"
#include "io/raster.hpp"
#include "terrain/resampler.hpp"

namespace scree {
namespace {

MergedTerrain resampled_terrain(const Terrain& terrain, double cell_m) {
    constexpr double most_cells = 1.5e8;
    const Georeference& source = terrain.place;
    dvec2 parts = source.cell_m / (cell_m > 0 ? cell_m : std::min(1.0, source.mean_cell_m()));
    // A projection's slight scale should not put the cells out of step.
    parts = glm::mix(parts, glm::round(parts), glm::lessThan(glm::abs(parts - glm::round(parts)), 0.005 * parts));
    const dvec2 size = glm::max(glm::round(dvec2(source.size) * parts), 1.0);
    if (size.x * size.y > most_cells || std::max(size.x, size.y) > limits::grid_side)
        fail("{}x{} cells is past the limit of {:.0f} million for a rebuilt terrain; crop it or use larger cells",
             size.x, size.y, most_cells / 1e6);
    const Window window = Window::over({0, 0}, source.size, size);
    const Resampler resampler(window, dvec2(1), Kernel::linear);
    MergedTerrain merged{source.resampled(window),
                         resampler.values(terrain.read(Plane::height_m, 0, resampler.needed()))};
    if (terrain.statistics.void_cells == 0) return merged;
    const Grid<float> known = resampler.values(terrain.read(Plane::known, 0, resampler.needed()));
    for (size_t i = 0; i < known.count(); ++i)
        if (known[i] < 0.5F) merged.heights_m[i] = no_value;
    return merged;
}

/// The cells around one road.
class Corridor {
public:
    Corridor(MergedTerrain& merged, const Grid<float>& source_m, const Road& road, const MergeSettings& settings)
        : merged_(merged),
          source_m_(source_m),
          settings_(settings),
          axis_(road.points_m, 2),
          half_width_m_(road.width_m / 2),
          smoothing_m_(road.smoothing_m) {
        const Georeference& place = merged.place;
        const dvec2 reach =
            (half_width_m_ + std::max(settings.blend_m, bank_width_m(half_width_m_)) + axis_.step) / place.cell_m;
        const auto around = [&](dvec2 point_m) {
            const dvec2 cells = place.cells_from_frame(point_m), size(place.size);
            return Rect{ivec2(glm::clamp(cells - reach, dvec2(0), size)),
                        ivec2(glm::clamp(cells + reach + 1.0, dvec2(0), size))};
        };
        area_ = {place.size, {0, 0}};
        for (const dvec2 point : axis_.points)
            area_ = {glm::min(area_.low, around(point).low), glm::max(area_.high, around(point).high)};
        places_ = Grid<vec2>(area_.size(), {0, 1e9F});
        for (size_t i = 0; i + 1 < axis_.points.size(); ++i) {
            const Rect near = around(axis_.points[i]);
            for (int y = near.low.y; y < near.high.y; ++y)
                for (int x = near.low.x; x < near.high.x; ++x) {
                    const vec2 found(glm::abs(axis_.locate(place.frame_from_cells({x + 0.5, y + 0.5}), i, i + 1)));
                    if (vec2& best = places_(x - area_.low.x, y - area_.low.y); found.y < best.y) best = found;
                }
        }
        ground_m_ = merged.heights_m.cropped(area_);
        fill_gaps(ground_m_);
    }

    void merge_points(const std::vector<PointCloud>& clouds) {
        Grid<float> change_m = lowest_points(clouds);
        reject_foliage(change_m);
        const Grid<float> measured_m = change_m;
        for (size_t i = 0; i < change_m.count(); ++i)
            if (places_[i].y > half_width_m_ + settings_.blend_m && std::isnan(change_m[i])) change_m[i] = 0;
        fill_gaps(change_m);
        flood_rising_banks(change_m, measured_m);
        for (int pass = 0; pass < settings_.smoothing_passes; ++pass) change_m = laplacian_step(change_m);
        for (size_t i = 0; i < change_m.count(); ++i)
            ground_m_[i] +=
                change_m[i] *
                (1 - glm::smoothstep(0.4F, 1.0F,
                                     float((places_[i].y - half_width_m_) / std::max(settings_.blend_m, 1e-3))));
        has_points_ = true;
    }

    /// Levels the road across and smooths it along, then writes everything back within the bound. It meets the roads
    /// that are `paved` already at their height, leaves them as they are, and adds itself to them.
    void build_road(Grid<uint8_t>& paved) {
        constexpr float handover_m = 3;
        const Grid<float> from_paved_m = distance_to(paved.cropped(area_), merged_.place.cell_m);
        std::vector<double> profile_m;
        for (size_t i = 0; i < axis_.points.size(); ++i) {
            std::vector<float> across;
            for (const double side : {-0.7, -0.35, 0.0, 0.35, 0.7})
                across.push_back(ground_at(axis_.at(axis_.step * double(i), side * half_width_m_)));
            profile_m.push_back(quantiles(across, {0.5})[0]);
        }
        // Points show the real road, which needs less smoothing and has its own banks.
        profile_m = smoothed(profile_m, std::max((has_points_ ? 0.3 : 1) * smoothing_m_ / axis_.step, 0.1));
        pin_profile(profile_m, heights_on(paved), axis_.step);
        const double bank = has_points_ ? 1.5 : bank_width_m(half_width_m_);
        for (int y = 0; y < places_.height(); ++y)
            for (int x = 0; x < places_.width(); ++x) {
                const vec2 place = places_(x, y);
                const size_t segment = std::min(size_t(place.x / axis_.step), profile_m.size() - 2);
                const double bed_m =
                    glm::mix(profile_m[segment], profile_m[segment + 1], place.x / axis_.step - double(segment));
                const double height_m =
                    glm::mix<double>(bed_m, ground_m_(x, y), glm::smoothstep(0.0, bank, place.y - half_width_m_));
                const float source_m = source_m_(x + area_.low.x, y + area_.low.y);
                float& merged_m = merged_.heights_m(x + area_.low.x, y + area_.low.y);
                merged_m = glm::mix(
                    merged_m, source_m + float(std::clamp(height_m - source_m, -settings_.bound_m, settings_.bound_m)),
                    glm::smoothstep(0.0F, handover_m, from_paved_m(x, y)));
                if (place.y < half_width_m_) paved(x + area_.low.x, y + area_.low.y) = 1;
            }
    }

    bool is_empty() const { return area_.empty(); }

private:
    /// At each point of the axis, the height of the road that is there already.
    std::vector<std::optional<double>> heights_on(const Grid<uint8_t>& paved) const {
        std::vector<std::optional<double>> heights_m(axis_.points.size());
        for (size_t i = 0; i < heights_m.size(); ++i) {
            const dvec2 cells = merged_.place.cells_from_frame(axis_.points[i]);
            if (!merged_.place.contains(cells) || !paved.clamped(int(cells.x), int(cells.y))) continue;
            if (const float height_m = merged_.heights_m.bilinear(cells.x - 0.5, cells.y - 0.5); !std::isnan(height_m))
                heights_m[i] = height_m;
        }
        return heights_m;
    }

    float ground_at(dvec2 point_m) const {
        const dvec2 at = merged_.place.cells_from_frame(point_m) - dvec2(area_.low) - 0.5;
        return ground_m_.bilinear(at.x, at.y);
    }

    /// Equation 1, with a low point for the mean: whatever stands above the ground is foliage.
    Grid<float> lowest_points(const std::vector<PointCloud>& clouds) const {
        std::vector<std::pair<size_t, float>> changes;
        for (const PointCloud& cloud : clouds)
            for (const dvec3 point : cloud.points) {
                const ivec2 cell = ivec2(merged_.place.cells_from_frame(point)) - area_.low;
                if (!places_.contains(cell.x, cell.y)) continue;
                // Under a closed canopy whole patches have no ground, and the crowns would lift them to the bound.
                if (const float above_m = float(point.z) - ground_at(point); above_m < settings_.bound_m + 2)
                    changes.emplace_back(size_t(cell.y) * places_.width() + cell.x, above_m);
            }
        std::sort(changes.begin(), changes.end());
        Grid<float> change_m(places_.size(), no_value);
        for (size_t first = 0, end = 0; first < changes.size(); first = end) {
            while (end < changes.size() && changes[end].first == changes[first].first) ++end;
            change_m[changes[first].first] = float(
                std::clamp<double>(changes[first + (end - first) / 4].second, -settings_.bound_m, settings_.bound_m));
        }
        return change_m;
    }

    /// Drops the cells that stand well above, or lie far below, the median of those around them.
    static void reject_foliage(Grid<float>& change_m) {
        const Grid<float> before = change_m;
        parallel_for(before.height(), [&](int y) {
            for (int x = 0; x < before.width(); ++x) {
                if (std::isnan(before(x, y))) continue;
                std::vector<float> around(25);
                for (int i = 0; i < 25; ++i) around[i] = before.clamped(x + i % 5 - 2, y + i / 5 - 2);
                if (const float above_m = before(x, y) - quantiles(around, {0.5})[0]; above_m > 0.5F || above_m < -1.5F)
                    change_m(x, y) = no_value;
            }
        });
    }

    /// A camera on the road cannot see into a hollow of a bank that rises from it, so gaps there never dip.
    /// Measured cells are left alone: they may be ditches.
    void flood_rising_banks(Grid<float>& change_m, const Grid<float>& measured_m) const {
        std::vector<ivec2> gaps;
        for (int y = 0; y < places_.height(); ++y)
            for (int x = 0; x < places_.width(); ++x)
                if (const vec2 place = places_(x, y); std::isnan(measured_m(x, y)) && place.y > half_width_m_ &&
                                                      place.y < half_width_m_ + settings_.blend_m &&
                                                      ground_m_(x, y) > ground_at(axis_.at(place.x)))
                    gaps.emplace_back(x, y);
        std::stable_sort(gaps.begin(), gaps.end(),
                         [&](ivec2 a, ivec2 b) { return places_(a.x, a.y).y < places_(b.x, b.y).y; });
        for (const ivec2 gap : gaps) {
            float lowest_inner_m = 1e30F;
            for (int i = 0; i < 9; ++i)
                if (const ivec2 at = gap + ivec2(i % 3 - 1, i / 3 - 1);
                    places_.contains(at.x, at.y) && places_(at.x, at.y).y < places_(gap.x, gap.y).y)
                    lowest_inner_m = std::min(lowest_inner_m, ground_m_(at.x, at.y) + change_m(at.x, at.y));
            if (lowest_inner_m < 1e30F)
                change_m(gap.x, gap.y) =
                    std::clamp<float>(lowest_inner_m - ground_m_(gap.x, gap.y), change_m(gap.x, gap.y),
                                      std::max<float>(settings_.bound_m, change_m(gap.x, gap.y)));
        }
    }

    static Grid<float> laplacian_step(const Grid<float>& values) {
        Grid<float> next(values.size());
        for (int y = 0; y < values.height(); ++y)
            for (int x = 0; x < values.width(); ++x)
                next(x, y) = values(x, y) / 2 + (values.clamped(x - 1, y) + values.clamped(x + 1, y) +
                                                 values.clamped(x, y - 1) + values.clamped(x, y + 1)) /
                                                    8;
        return next;
    }

    MergedTerrain& merged_;
    const Grid<float>& source_m_;
    const MergeSettings& settings_;
    Polyline axis_;
    double half_width_m_, smoothing_m_;
    Rect area_;
    Grid<vec2> places_;  ///< along the axis, and distance from it
    Grid<float> ground_m_;
    bool has_points_ = false;
};

}  // namespace

MergedTerrain merge_roads(const Terrain& terrain, const std::vector<Road>& roads, const std::vector<PointCloud>& clouds,
                          const MergeSettings& settings, const Progress& progress) {
    MergedTerrain merged = resampled_terrain(terrain, settings.cell_m);
    const Grid<float> source_m = merged.heights_m;
    Grid<uint8_t> paved(source_m.size());
    std::vector<Road> by_rank = roads;
    std::stable_sort(by_rank.begin(), by_rank.end(), [](auto& a, auto& b) { return a.width_m > b.width_m; });
    for (size_t i = 0; i < by_rank.size(); ++i) {
        progress.step("Building roads", double(i) / double(by_rank.size()));
        if (!by_rank[i].has_length()) continue;
        Corridor corridor(merged, source_m, by_rank[i], settings);
        if (corridor.is_empty()) continue;
        if (!clouds.empty()) corridor.merge_points(clouds);
        corridor.build_road(paved);
    }
    return merged;
}

void MergedTerrain::save(const Path& path) const {
    if (!extension_of(path).starts_with(".tif")) fail("{}: a rebuilt terrain's name must end in .tif", path.string());
    GeoTiffWriter writer(path, place, {"height"}, false);
    writer.write({{0, 0}, place.size}, heights_m.data());
    writer.finish();
}

}  // namespace scree
