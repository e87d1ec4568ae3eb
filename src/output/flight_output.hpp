#pragma once

#include "output/job_parts.hpp"
#include "render/renderer.hpp"

namespace scree {

/// Renders a frame per camera to a numbered name such as frames/%04d.png, or to a video. Frames that an earlier run
/// finished from the same inputs are kept. Returns how many were rendered.
int save_flight(Renderer& renderer, const std::vector<Camera>& cameras, const Path& output, Part part,
                const Progress& progress);

/// A fingerprint of all that a landscape's pictures depend on.
uint64_t fingerprint(const Landscape& landscape);

}  // namespace scree
