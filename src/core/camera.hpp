#pragma once

#include <array>

#include "core/math.hpp"

namespace scree {

/// A map is an orthographic view from straight above, north up.
enum class Projection { perspective, orthographic, map };
constexpr std::array<const char*, 3> projection_names{"perspective", "orthographic", "map"};

/// Positions are in the terrain's frame, with true elevations. Parallel projections show as much as the
/// perspective one does at the target.
struct Camera {
    dvec3 eye_m{0, -1000, 1000};
    dvec3 target_m{0};
    double fov_deg = 45;  ///< vertical
    Projection projection = Projection::perspective;

    bool operator==(const Camera&) const = default;
};

struct Ray {
    dvec3 origin_m, direction;
};

/// A camera and a picture size, with what follows from them. It works in the drawn space, where heights are
/// multiplied by the exaggeration; `project` and `ray` convert from and to true heights.
struct Viewpoint {
    Viewpoint(const Camera& camera, ivec2 picture_size, double height_factor = 1);

    /// Pixels from the top left corner, and the depth in metres, which is negative behind the eye.
    dvec3 project(dvec3 point_m) const;
    Ray ray(dvec2 pixel) const;
    double metres_per_pixel(double depth_m) const {
        return parallel ? target_distance_m / focal_px : depth_m / focal_px;
    }

    ivec2 size;
    double exaggeration;
    bool parallel;
    dvec3 eye, right, up, ahead;
    double focal_px;
    double target_distance_m;
};

}  // namespace scree
