#pragma once

#include "fields/orthophoto.hpp"
#include "road/road_merging.hpp"

namespace scree {

/// Where the points beside a road come from.
struct CloudSources {
    std::vector<Path> files;
    dvec3 offset{0};  ///< added to the files' points
    Path photos;      ///< a folder of photographs with GPS tags
    bool align = false;
};

/// Reads the files and reconstructs the photographs. With `align`, each cloud is slid along the first road to match
/// the markings of the orthophoto if the scene has one, or else those of the clouds before it. It warns of a file
/// whose points are mostly farther than `bound_m` from the ground.
std::vector<PointCloud> gather_clouds(const CloudSources& sources, const Scene& scene, const Terrain& terrain,
                                      const Progress& progress, double bound_m = MergeSettings().bound_m);

/// The white points on a road, as distances along and across it.
std::vector<dvec2> find_markings(const PointCloud& cloud, const Road& road);

/// The distance along the road that brings `markings` onto `reference`, by iterative closest points in one
/// dimension. Nothing if they have too little in common.
std::optional<double> shift_to_match(const std::vector<dvec2>& markings, std::vector<dvec2> reference);

/// Runs COLMAP on overlapping runs of the photographs, and gives a cloud for each in the terrain's frame.
std::vector<PointCloud> reconstruct_photos(const Path& folder, const Terrain& terrain, const Progress& progress);

}  // namespace scree
