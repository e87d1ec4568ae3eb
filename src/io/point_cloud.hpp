#pragma once

#include <vector>

#include "core/colour.hpp"
#include "core/georeference.hpp"
#include "core/progress.hpp"
#include "io/files.hpp"

namespace scree {

struct PointCloud {
    std::vector<dvec3> points;
    std::vector<Srgb8> colours;  ///< one for each point, or none
};

/// As the file has them, except that lengths in a stated unit are in metres. A missing height is NaN.
struct StoredCloud {
    PointCloud cloud;
    std::string crs;
    double position_unit_m = 0;  ///< if a table states one
    bool states_height_unit = false, holds_depths = false;
    std::string columns;  ///< which of a table's was taken for what
    std::vector<std::string> warnings;
};

/// False for NaN and the usual marks of a void.
bool has_height(dvec3 point);

/// LAS, PLY, XYZ text, or COLMAP's points3D.txt or .bin. `name` starts each error.
StoredCloud parse_point_cloud(std::string_view bytes, const Path& name);

/// In the terrain's frame. `offset` is added first; points with no CRS are in the terrain's, in that in feet,
/// or in degrees.
PointCloud read_point_cloud(const Path& path, const Georeference& terrain, dvec3 offset = dvec3(0),
                            const Progress& progress = {});

}  // namespace scree
