#include "vegetation/ground_roughness.hpp"

#include <map>

#include "core/roughness.hpp"
#include "surface/shared_constants.hpp"

namespace scree {
namespace {

double to_three_figures(double value) {
    return std::stod(fmt::format("{:.3g}", value));
}

Displacement displacement_of(const Roughness& roughness, double size_m) {
    // A noise cell is half a wave, and a window must span a whole one to see it.
    return {to_three_figures(std::min(roughness.deviation(2 * size_m) / glsl::noise_deviation, 0.1 * size_m)),
            to_three_figures(std::min(size_m, 1e5)), false, to_three_figures(std::clamp(roughness.hurst, 0.3, 1.2))};
}

}  // namespace

Displacement displacement_from_terrain(const Terrain& terrain) {
    const ivec2 size = glm::min(terrain.place.size, 256), corner = (terrain.place.size - size) / 2;
    return displacement_of(
        measure_roughness(terrain.read(Plane::height_m, 0, {corner, corner + size}), terrain.place.cell_m),
        terrain.place.mean_cell_m());
}

Displacement displacement_from_points(const PointCloud& cloud, double size_m) {
    constexpr double bin_m = 0.25;
    std::map<std::pair<int, int>, dvec3> lowest;
    for (const dvec3 point : cloud.points) {
        dvec3& kept =
            lowest.try_emplace({floor_to_int(point.x / bin_m), floor_to_int(point.y / bin_m)}, point).first->second;
        if (point.z < kept.z) kept = point;
    }
    std::vector<dvec3> points;
    for (const auto& [bin, point] : lowest) points.push_back(point);
    return displacement_of(measure_roughness(points), size_m);
}

FractalColour fractal_colour_from(const Picture& picture, double width_m) {
    const Picture part = picture.cropped({{0, 0}, glm::min(picture.size(), 384)});
    std::array<Grid<float>, 3> planes;
    planes.fill(Grid<float>(part.size()));
    double mean = 1e-4;
    for (size_t i = 0; i < part.count(); ++i) {
        const vec3 rgb = to_linear(Srgb8(part[i]));
        mean += (planes[0][i] = (rgb.r + 2 * rgb.g + rgb.b) / 4) / double(part.count());
        planes[1][i] = (rgb.r - rgb.b) / 2;
        planes[2][i] = (2 * rgb.g - rgb.r - rgb.b) / 4;
    }
    const double pixel_m = width_m / picture.width();
    FractalColour colour{.size_m = to_three_figures(pixel_m * part.width() / 8)};
    for (int i = 0; i < 3; ++i) {
        const Roughness roughness = measure_roughness(planes[i], dvec2(pixel_m));
        colour.amplitude[i] = to_three_figures(std::min(roughness.deviation(2 * colour.size_m) / mean, 1.0));
        colour.hurst[i] = to_three_figures(std::clamp(roughness.hurst, 0.05, 1.2));
    }
    return colour;
}

}  // namespace scree
