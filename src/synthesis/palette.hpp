#pragma once

#include "synthesis/scales.hpp"

namespace scree {

/// An example's colours as uncorrelated bands that each span the intensities: luma, then the principal axes of the
/// rest.
struct Palette {
    /// From the pixels that do not have the kept label. It has no axes if they are all alike, and one if they are grey.
    static Palette of(const Picture& example, const Labels& labels);

    Bands split(const Picture& picture) const;
    Picture join(const Bands& bands) const;

    vec3 origin{0};          ///< the sRGB colour of intensity 0 in every band
    std::vector<vec3> axes;  ///< one step of each band
    bool operator==(const Palette&) const = default;
};

}  // namespace scree
