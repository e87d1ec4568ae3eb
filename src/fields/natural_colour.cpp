// Dark-object subtraction: a low quantile of each band is taken for what the air adds. A gain then brings the median to
// the brightness of ordinary land. Only the image's own statistics are used, so it needs no metadata or calibration.

#include "fields/natural_colour.hpp"

namespace scree {

RawStretch::RawStretch(const ColourQuantile& quantile) : dark_(quantile(0.002)) {
    const vec3 bright = quantile(0.995) - dark_, middle = quantile(0.5) - dark_;
    gain_ =
        std::min(0.85F / std::max({bright.r, bright.g, bright.b, 1e-20F}), 0.13F / std::max(luminance(middle), 1e-20F));
}

vec3 RawStretch::operator()(vec3 stored) const {
    return glm::clamp(vec3(0.008F, 0.011F, 0.008F) + gain_ * (stored - dark_), 0.0F, 1.0F);
}

ImageHaze find_image_haze(const ColourQuantile& quantile) {
    const vec3 dark = quantile(0.002), middle = quantile(0.5), bright = quantile(0.9);
    if (luminance(dark) < 0.3F * luminance(middle) || luminance(bright) > 0.25F || dark.b < 1.3F * dark.r) return {};
    const vec3 added = dark - 0.22F * (middle - dark) * vec3(1, 1.5F, 0.6F);
    // Blue gains less: most of what varies in it is still air.
    const vec3 gain = vec3(1, 0.85F, 1.9F) * (luminance(middle - added) / 0.065F);
    const auto tidy = [](vec3 value) { return glm::round(dvec3(value) * 1e5) / 1e5; };
    return {tidy(glm::max(added, 0.0F)), tidy(glm::max(gain, 1e-3F))};
}

}  // namespace scree
