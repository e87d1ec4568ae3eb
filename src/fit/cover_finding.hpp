#pragma once

#include "fit/image_light.hpp"
#include "scene/covers.hpp"

namespace scree {

/// One variety of a cover.
struct FoundCover {
    Cover cover;
    std::string name;
    vec3 seen;     ///< its mean in the unlit image
    vec3 albedo;   ///< the same, less any blue or black that can only be shade
    vec3 spread;   ///< one standard deviation of it, in the way that it varies most
    double share;  ///< of the pixels that have a cover
    float temperature_c;
};

struct FoundCovers {
    std::vector<FoundCover> varieties;  ///< in the order of their covers, the commonest of each first
    Grid<uint8_t> map;                  ///< indices into them, or Guide::unknown
};

FoundCovers find_covers(const Landscape& landscape, const FitImage& image, const UnlitImage& unlit,
                        const Ground& ground, int most_varieties, const Progress& progress);

}  // namespace scree
