#pragma once

#include <functional>

#include "core/georeference.hpp"
#include "io/files.hpp"

// The files beside a raster that describe it: overviews, masks, statistics, its CRS and its world file.
namespace scree {

/// Fails unless the raster and its sidecars may all be replaced.
void require_replaceable_raster(const Path& raster);

/// Runs `replace`, which puts a new raster in place, and removes what described the old one.
void replace_raster(const Path& raster, const std::function<void()>& replace);

/// Writes the world file and CRS that place a picture on a map.
void write_world_file(const Path& picture, const Georeference& place);

}  // namespace scree
