#pragma once

#include "fixtures.hpp"
#include "gl/context.hpp"

namespace scree {

class OpenGlTest : public testing::Test {
    gl::HeadlessContext context_;
};

/// The mean difference per channel, in levels.
inline double mean_difference(const Picture& a, const Picture& b) {
    double sum = 0;
    for (size_t i = 0; i < a.count(); ++i) sum += glm::dot(glm::abs(dvec3(a[i]) - dvec3(b[i])), dvec3(1));
    return sum / 3 / double(a.count());
}

inline Scene alpine_scene(const TerrainPtr& terrain = hilly_terrain()) {
    return with_a_style({}, *terrain);
}

constexpr Camera oblique_camera{{300, -3200, 2900}, {0, 0, 1400}};

}  // namespace scree
