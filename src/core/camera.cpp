#include "core/camera.hpp"

namespace scree {

Viewpoint::Viewpoint(const Camera& camera, ivec2 picture_size, double height_factor)
    : size(picture_size), exaggeration(height_factor), parallel(camera.projection != Projection::perspective) {
    const dvec3 stretch(1, 1, exaggeration), target = camera.target_m * stretch;
    target_distance_m = std::max(glm::distance(camera.eye_m, camera.target_m), 1e-6);
    eye = camera.projection == Projection::map ? target + dvec3(0, 0, target_distance_m) : camera.eye_m * stretch;
    ahead = eye == target ? dvec3(0, 1, 0) : glm::normalize(target - eye);
    const bool vertical = std::hypot(ahead.x, ahead.y) < 1e-9;
    right = vertical ? dvec3(1, 0, 0) : glm::normalize(glm::cross(ahead, dvec3(0, 0, 1)));
    up = glm::cross(right, ahead);
    focal_px = size.y / 2.0 / std::tan(glm::radians(camera.fov_deg) / 2);
}

dvec3 Viewpoint::project(dvec3 point_m) const {
    const dvec3 offset = point_m * dvec3(1, 1, exaggeration) - eye;
    const double depth_m = glm::dot(offset, ahead);
    const dvec2 across(glm::dot(offset, right), -glm::dot(offset, up));
    return {dvec2(size) / 2.0 + across / metres_per_pixel(depth_m), depth_m};
}

Ray Viewpoint::ray(dvec2 pixel) const {
    const dvec2 centred = pixel - dvec2(size) / 2.0;
    const dvec3 across = (right * centred.x - up * centred.y) * metres_per_pixel(1), squash(1, 1, 1 / exaggeration);
    if (parallel) return {(eye + across) * squash, glm::normalize(ahead * squash)};
    return {eye * squash, glm::normalize((ahead + across) * squash)};
}

}  // namespace scree
