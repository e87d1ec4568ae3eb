#pragma once

#include "core/georeference.hpp"

namespace scree {

/// Whether the CRS is that of a body other than the Earth. False with no CRS.
bool is_off_earth(const Georeference& place);

}  // namespace scree
