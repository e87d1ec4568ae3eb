#pragma once

#include <vector>

#include "core/math.hpp"

namespace scree {

/// Up to `count` centres that split `points` into groups of near neighbours, and each point's group.
struct Clusters {
    Clusters(const std::vector<vec3>& points, int count);

    std::vector<vec3> centres;
    std::vector<int> groups;
};

}  // namespace scree
