#pragma once

#include "terrain/terrain.hpp"

namespace scree {

/// A terrain whose pyramid lives in a file under the cache folder, with its recent pages in memory.
/// The file is built if it is missing or stale, and again whenever a page proves damaged.
std::shared_ptr<Terrain> terrain_on_disk(const std::shared_ptr<HeightSource>& source, const Progress& progress);

bool has_cached_pyramid(const HeightSource& source);

}  // namespace scree
