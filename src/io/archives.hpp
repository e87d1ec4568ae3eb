#pragma once

#include <vector>

#include "io/gdal_access.hpp"

namespace scree {

/// A file in a folder or an archive, however deep.
struct Member {
    std::string gdal_name;
    Path shown;    ///< from the folder or archive that was opened
    Path on_disk;  ///< itself, or the archive that holds it
};

/// Whether this is a folder, a zip or a tar.
bool has_members(const Path& path);

/// The files that may be rasters, in the order of their names. Archives inside are looked into; a damaged one fails.
std::vector<Member> members_of(const Path& path);

}  // namespace scree
