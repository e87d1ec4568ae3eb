// Clouds are aligned as in section 3.1 of Andújar et al. (2014): by the road's white markings, with only a shift along
// the road left free. Points move along its axis and not in a straight line, so a cloud follows the bends.

#include "road/cloud_sources.hpp"

#include "core/grid_filters.hpp"
#include "core/polyline.hpp"
#include "terrain/ground.hpp"

namespace scree {
namespace {

/// Searches every few points first, since a cloud has many and a road is long.
dvec2 locate_quickly(const Polyline& axis, dvec2 point) {
    constexpr size_t stride = 8;
    size_t nearest = 0;
    for (size_t i = 0; i < axis.points.size(); i += stride)
        if (glm::distance(axis.points[i], point) < glm::distance(axis.points[nearest], point)) nearest = i;
    return axis.locate(point, nearest - std::min(nearest, stride), nearest + stride);
}

PointCloud photo_along(const Orthophoto& photo, const Georeference& place, const Road& road) {
    constexpr double spacing_m = 0.2;
    const Polyline axis(road.points_m, spacing_m);
    PointCloud cloud;
    const int half = round_to_int(road.width_m / 2 / spacing_m);
    for (size_t along = 0; along < axis.points.size(); ++along)
        for (int across = -half; across <= half; ++across) {
            const dvec2 at_m = axis.at(axis.step * double(along), spacing_m * across);
            const auto planes = photo.sample({place.cells_from_frame(at_m), spacing_m / place.cell_m});
            cloud.points.emplace_back(at_m, 0);
            cloud.colours.push_back(to_srgb8({planes[0][0], planes[1][0], planes[2][0]}));
        }
    return cloud;
}

void align_along_road(std::vector<PointCloud>& clouds, const Scene& scene, const Georeference& place,
                      const Progress& progress) {
    const Road& road = scene.roads.at(0);
    const Polyline axis(road.points_m, 2);
    const bool by_photo = !scene.photo.file.empty();
    std::vector<dvec2> reference =
        by_photo
            ? find_markings(photo_along({scene.photo.file, place, progress, scene.photo.reading}, place, road), road)
            : find_markings(clouds[0], road);
    for (size_t i = by_photo ? 0 : 1; i < clouds.size(); ++i) {
        progress.step("Aligning clouds", double(i) / double(clouds.size()));
        const std::vector<dvec2> markings = find_markings(clouds[i], road);
        const std::optional<double> shift_m = shift_to_match(markings, reference);
        progress.note(shift_m ? fmt::format("cloud {} moved {:+.2f} m along the road", i + 1, *shift_m)
                              : fmt::format("cloud {} shares too few markings to be aligned, and stays", i + 1));
        for (const dvec2 marking : by_photo ? std::vector<dvec2>() : markings)
            reference.emplace_back(marking.x + shift_m.value_or(0), marking.y);
        if (!shift_m) continue;
        for (dvec3& point : clouds[i].points) {
            const dvec2 at = locate_quickly(axis, point);
            point += dvec3(axis.at(at.x + *shift_m, at.y) - axis.at(at.x, at.y), 0);
        }
    }
}

void warn_if_off_the_ground(const PointCloud& cloud, const Path& file, const Terrain& terrain, double bound_m,
                            const Progress& progress) {
    constexpr size_t most_samples = 2000;
    constexpr double foot_m = 0.3048;
    std::vector<float> above_m, apart_m, apart_as_feet_m;
    for (size_t i = 0; i < cloud.points.size(); i += 1 + cloud.points.size() / most_samples) {
        const double ground_m = sample_heights(terrain, {terrain.place.cells_from_frame(cloud.points[i])})[0];
        above_m.push_back(float(cloud.points[i].z - ground_m));
        apart_m.push_back(std::abs(above_m.back()));
        apart_as_feet_m.push_back(float(std::abs(cloud.points[i].z * foot_m - ground_m)));
    }
    const double median_m = quantiles(apart_m, {0.5})[0];
    if (median_m <= bound_m) return;
    const std::vector<float> levels_m = quantiles(above_m, {0.05, 0.5});
    progress.warn(
        file, fmt::format("most points lie past the bound of {:g} m from the ground, typically {:+.1f} m; {}", bound_m,
                          levels_m[1],
                          quantiles(apart_as_feet_m, {0.5})[0] < median_m / 4 ? "the heights seem to be in feet"
                          : std::abs(levels_m[0]) <= bound_m                  ? "they may be foliage"
                                                             : "an offset can make up for another vertical datum"));
}

}  // namespace

std::vector<dvec2> find_markings(const PointCloud& cloud, const Road& road) {
    const Polyline axis(road.points_m, 2);
    std::vector<dvec2> places;
    std::vector<float> whiteness;
    for (size_t i = 0; i < cloud.colours.size(); ++i)
        if (const dvec2 at = locate_quickly(axis, cloud.points[i]); std::abs(at.y) < road.width_m / 2) {
            places.push_back(at);
            whiteness.push_back(std::min({cloud.colours[i].r, cloud.colours[i].g, cloud.colours[i].b}));
        }
    const std::vector<float> levels = quantiles(whiteness, {0.5, 0.998});
    std::vector<dvec2> markings;
    for (size_t i = 0; i < places.size(); ++i)
        if (whiteness[i] > std::max(levels[0] + 20, (levels[0] + levels[1]) / 2)) markings.push_back(places[i]);
    return markings;
}

std::optional<double> shift_to_match(const std::vector<dvec2>& markings, std::vector<dvec2> reference) {
    constexpr double search_m = 4;
    constexpr size_t least_pairs = 10;
    std::sort(reference.begin(), reference.end(), [](dvec2 a, dvec2 b) { return a.x < b.x; });
    double shift_m = 0;
    for (int round = 0; round < 60 && !reference.empty(); ++round) {
        // Pairs that already lie on one stripe say nothing of the shift, so only the others move it.
        double sum_m = 0;
        size_t pairs = 0, apart = 0;
        for (size_t i = 0; i < markings.size(); i += 1 + markings.size() / 3000) {
            const dvec2 moved(markings[i].x + shift_m, markings[i].y);
            if (moved.x < reference.front().x || moved.x > reference.back().x) continue;
            dvec2 nearest(search_m, 0);
            auto other = std::lower_bound(reference.begin(), reference.end(), moved.x - search_m,
                                          [](dvec2 point, double x) { return point.x < x; });
            for (; other != reference.end() && other->x < moved.x + search_m; ++other)
                if (std::abs(other->y - moved.y) < 0.5 && glm::length(*other - moved) < glm::length(nearest))
                    nearest = *other - moved;
            if (nearest.x == search_m) continue;
            ++pairs;
            apart += std::abs(nearest.x) > 0.15;
            sum_m += nearest.x;
        }
        if (pairs < least_pairs) return std::nullopt;
        shift_m += sum_m / double(std::max(apart, pairs / 4));
    }
    return reference.empty() ? std::nullopt : std::optional(shift_m);
}

std::vector<PointCloud> gather_clouds(const CloudSources& sources, const Scene& scene, const Terrain& terrain,
                                      const Progress& progress, double bound_m) {
    std::vector<PointCloud> clouds;
    for (const Path& file : sources.files) {
        progress.step("Reading " + file.filename().string(), 0);
        clouds.push_back(read_point_cloud(file, terrain.place, sources.offset, progress));
        warn_if_off_the_ground(clouds.back(), file, terrain, bound_m, progress);
    }
    if (!sources.photos.empty())
        for (PointCloud& cloud : reconstruct_photos(sources.photos, terrain, progress))
            clouds.push_back(std::move(cloud));
    if (sources.align && !clouds.empty()) align_along_road(clouds, scene, terrain.place, progress);
    return clouds;
}

}  // namespace scree
