#pragma once

#include "io/point_cloud.hpp"
#include "scene/scene.hpp"
#include "terrain/terrain.hpp"

namespace scree {

struct MergeSettings {
    double cell_m = 0;    ///< 0 picks 1 m, or the terrain's own if that is finer
    double bound_m = 3;   ///< the paper's ε: no ground moves further
    double blend_m = 14;  ///< the paper's w: how far past the road's edge the points count
    int smoothing_passes = 3;
};

struct MergedTerrain {
    Georeference place;
    Grid<float> heights_m;

    void save(const Path& path) const;
};

/// The whole terrain, resampled bilinearly, with the points merged in beside the roads and the roads built in
/// (Andújar et al. 2014, section 3.2).
MergedTerrain merge_roads(const Terrain& terrain, const std::vector<Road>& roads, const std::vector<PointCloud>& clouds,
                          const MergeSettings& settings, const Progress& progress);

/// The lines of a vector file that cross the terrain.
std::vector<Road> read_roads(const Path& path, const Georeference& terrain, double width_m,
                             const Progress& progress = {});

/// Keyframes at a driver's eye, at 12 m/s.
Flight drive_along(const Road& road, const std::function<double(dvec2)>& height_at);

}  // namespace scree
