#pragma once

#include "scene/covers.hpp"

namespace scree {

inline bool is_living(Cover cover) {
    return cover == Cover::forest || cover == Cover::meadow || cover == Cover::scrub || cover == Cover::fields;
}

/// The means over the pixels of one colour class.
struct CoverTraits {
    vec3 lab;                        ///< of the albedo
    float mottling = 0;              ///< how far the lightness strays from pixel to pixel
    std::optional<float> greenness;  ///< NDVI, if the image has near infrared
    std::optional<float> iciness;    ///< NDSI, if it has short-wave infrared
    float slope_deg = 0, temperature_c = 0;
};

/// `wooded` says whether much of the image is forest, so that open land on the level is likely farmed.
Cover recognise_cover(const CoverTraits& traits, bool wooded);

/// Names for the varieties of one cover, such as "forest" and "dark forest". The first is the commonest.
std::vector<std::string> name_varieties(Cover cover, const std::vector<vec3>& labs);

}  // namespace scree
