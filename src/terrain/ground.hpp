#pragma once

#include "terrain/terrain.hpp"
#include "terrain/voids.hpp"

namespace scree {

/// The bare terrain at a window's samples, before any layer. Tiles, meshes, maps and fits all start from this.
struct Ground {
    Window window;
    Grid<float> height_m;
    Grid<float> rise_east, rise_north;  ///< metres per metre
    /// Of the source cells around each sample. Empty where samples are under two cells apart and see it all.
    Grid<float> slope_mean_deg, slope_spread_deg;

    float slope_deg(size_t index) const {
        return slope_mean_deg.empty() ? slope_degrees(std::sqrt(square(rise_east[index]) + square(rise_north[index])))
                                      : slope_mean_deg[index];
    }
};

/// A sample stands for the ground around it, as far as the next. One for each source cell gives the source's heights.
Ground sample_ground(const Terrain& terrain, const Window& window);
Grid<float> sample_heights(const Terrain& terrain, const Window& window);

/// The B-spline through one level of the source, which blurs it by about a cell.
Grid<float> sample_level(const Terrain& terrain, int level, const Window& window);

/// The source's ground blurred over `width_m` or more, with its mean slopes. Nothing invented has a part in it.
Ground sample_broad_ground(const Terrain& terrain, const Window& window, double width_m);

/// The part of the heights that the rises leave out, where ground is invented: see survey_noise.hpp.
Grid<float> sample_survey_noise_m(const Terrain& terrain, const Window& window);

/// Towards -1 on ribs and 1 in gullies, measured or invented, as far as they are large enough to show.
Grid<float> sample_gullies(const Terrain& terrain, const Window& window);

/// From 0 to 1 on the slopes beneath cliffs.
Grid<float> sample_talus(const Terrain& terrain, const Window& window);

/// The coarsest level whose cells are no larger than the window's spacing, from 0 on.
int level_for(const Window& window, int top_level);

}  // namespace scree
