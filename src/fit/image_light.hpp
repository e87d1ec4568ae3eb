#pragma once

#include "fit/fit.hpp"

namespace scree {

/// An image with its own light taken out.
struct UnlitImage {
    Light light;        ///< under which the albedo gives the image back
    ivec2 shift_px{0};  ///< how far the image lay from the terrain, to the east and south
    Grid<vec3> albedo;  ///< on the terrain's own grid, with that shift undone
    Grid<float> trust;  ///< 1 in full sun, less in shade, and 0 where the image says nothing
};

/// `ground` is the measured one at the image's pixels. A sun that is not known is found from the shading.
UnlitImage without_light(const FitImage& image, const Ground& ground, dvec2 pixel_m, const Progress& progress);

/// A light of which the sun gives `sun_share` on level ground, and which is as bright there as Scree's default.
Light light_of(dvec2 sun_deg, double sun_share);

}  // namespace scree
