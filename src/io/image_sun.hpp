#pragma once

#include <optional>

#include "core/math.hpp"
#include "io/files.hpp"

namespace scree {

/// The sun's azimuth from true north and its elevation when an image was taken, from the Sentinel-2 or Landsat
/// metadata in its folder or archive or beside it, or from the file's own tags.
std::optional<dvec2> stated_sun_deg(const Path& image);

}  // namespace scree
