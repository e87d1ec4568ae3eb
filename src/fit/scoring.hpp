#pragma once

#include "fit/fit.hpp"

namespace scree {

/// An eighth of an image, in blocks, from which no rule is learnt. Blocks, because neighbouring pixels are alike.
class HeldOut {
public:
    explicit HeldOut(const FitImage& image);

    bool contains(ivec2 pixel) const;

    /// The share of the Lab variance of these pixels that a fit explains, pixel by pixel, as it is drawn from above
    /// with its shadows. The image lies `shift_px` off the terrain.
    double explained(const Landscape& landscape, const FitResult& result, ivec2 shift_px,
                     const Progress& progress) const;

private:
    const FitImage& image_;
    int block_px_;
};

}  // namespace scree
