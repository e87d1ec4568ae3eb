#pragma once

#include "surface/landscape.hpp"

namespace scree {

/// One camera per row of a table, each like `lens` in all but its position.
std::vector<Camera> parse_camera_path(std::string_view bytes, const std::string& name, const Camera& lens,
                                      const Progress& progress = {});
std::vector<Camera> read_camera_path(const Path& path, const Camera& lens, const Progress& progress = {});

/// A camera for each frame: a smooth curve through the keyframes, lifted smoothly wherever it comes near the ground.
std::vector<Camera> fly(const Flight& flight, const Landscape& landscape);

/// Keyframes that follow the longest track of a GPX or other vector file, through all its pauses, from above and
/// behind at an even speed.
std::vector<Keyframe> follow_track(const Path& path, const Landscape& landscape, double duration_s,
                                   const Progress& progress = {});

}  // namespace scree
