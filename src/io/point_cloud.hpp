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

/// As the file has them, except that heights are in metres.
struct StoredCloud {
    PointCloud cloud;
    std::string crs;
};

/// LAS, PLY, XYZ text, or COLMAP's points3D.txt or .bin. `name` starts each error.
StoredCloud parse_point_cloud(std::string_view bytes, const Path& name);

/// In the terrain's frame. `offset` is added first; points with no CRS are in the terrain's, or in that in feet.
PointCloud read_point_cloud(const Path& path, const Georeference& terrain, dvec3 offset = dvec3(0),
                            const Progress& progress = {});

}  // namespace scree
