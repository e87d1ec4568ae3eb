#pragma once

#include "terrain/terrain.hpp"

namespace scree {

/// The bare terrain at a window's samples, before any layer. Tiles, meshes, maps and fits all start from this.
struct Ground {
    Window window;
    Grid<float> height_m;
    Grid<float> rise_east, rise_north;  ///< metres per metre
    /// Of the source cells around each sample. Empty where samples are under two cells apart and see it all.
    Grid<float> slope_mean_deg, slope_spread_deg;

    float slope_deg(size_t index) const {
        return slope_mean_deg.empty() ? slope_degrees(std::hypot(rise_east[index], rise_north[index]))
                                      : slope_mean_deg[index];
    }
};

/// Heights come from a cubic B-spline through the pyramid level that suits the window's spacing.
Ground sample_ground(const Terrain& terrain, const Window& window);
Grid<float> sample_heights(const Terrain& terrain, const Window& window);

/// The B-spline through one level.
Grid<float> sample_level(const Terrain& terrain, int level, const Window& window);

/// Above 0.5 on ground; below it in open voids.
Grid<float> sample_known(const Terrain& terrain, const Window& window);

/// The coarsest level whose cells are no larger than the window's spacing.
int level_for(const Window& window, int top_level);

}  // namespace scree
