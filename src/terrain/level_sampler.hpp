#pragma once

#include <optional>

#include "terrain/patch.hpp"
#include "terrain/resampler.hpp"

namespace scree {

/// Chooses the level that suits a window's spacing, and takes the window's samples from a patch of it.
class LevelSampler {
public:
    LevelSampler(const Window& window, int finest_level, int top_level);

    double cell() const { return std::ldexp(1.0, level); }

    /// `patch` holds `area`.
    Grid<float> values(Patch patch) const;

    int level;
    Rect area;

private:
    std::optional<Resampler> resampler_;  ///< none if the samples are that level's cells
};

}  // namespace scree
