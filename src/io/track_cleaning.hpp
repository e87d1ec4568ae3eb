#pragma once

#include <vector>

#include "core/math.hpp"

namespace scree {

/// Drops the points of a line, in metres, that leap far away and come straight back. In a `recorded` one, a leap at
/// either end counts too; a drawn line may well end in one long stretch. Returns which are kept.
std::vector<size_t> true_fixes(const std::vector<dvec2>& points_m, bool recorded);

}  // namespace scree
