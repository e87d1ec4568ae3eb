#pragma once

#include "surface/surface_sampler.hpp"

namespace scree {

/// Finds the exposure that suits a view. It reads the landscape and not the picture, and changes smoothly with the
/// camera, so flights do not flicker and the parts of a picture agree.
class LightMeter {
public:
    explicit LightMeter(LandscapePtr landscape) : landscape_(std::move(landscape)) {}

    struct Reading {
        /// A factor on the scene's own. It is 1 where colours carry meaning: in maps, overlays, drapes and photos.
        double exposure = 1;
        double wooded = 0;   ///< the share of the ground round a low eye that is under trees
        double shelter = 0;  ///< 1 under a closed canopy
    };
    Reading read(const Viewpoint& view);

private:
    /// The mean of the root of the brightness of the ground in view.
    double far_reading(const Viewpoint& view);

    /// The same for the ground round the eye, and the share of that under trees.
    dvec2 near_reading(const Viewpoint& view);

    LandscapePtr landscape_;
    std::optional<GroundTones> whole_, near_;
};

}  // namespace scree
