#pragma once

#include "terrain/patch.hpp"

namespace scree {

// Ways from one level of the pyramid to the next. Each result lacks as many of its input's outermost cells as it says.

/// Four heights for each cell, whose mean is the cell's: average-interpolating subdivision (Donoho, 1993) of the
/// fifth order. Where that would ring, as beside a cliff or a shore, they are held within their neighbours' range.
class Subdivision {
public:
    static constexpr int reach = 2;

    explicit Subdivision(const Patch& coarse_m);

    /// Holds a changed part of the heights within the same range.
    void stop_ringing(Patch& fine_m) const;

    Patch heights_m;

private:
    Patch floor_m_, ceiling_m_;
};

/// Bilinear interpolation. It lacks one cell.
Patch subdivided_smoothly(const Patch& values);

/// `detail` less a smooth surface with the same block means, so that adding it to a level changes none that is
/// `levels` coarser. Its area must be whole blocks, and it lacks two of them.
Patch without_means(const Patch& detail, int levels);
constexpr int mean_removal_reach(int levels) {
    return levels == 1 ? 4 : levels == 2 ? 12 : 16;
}

/// A binomial blur over three cells each way. It lacks one cell.
Patch softened(const Patch& values);

}  // namespace scree
