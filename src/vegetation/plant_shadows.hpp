#pragma once

#include <mutex>

#include "vegetation/plant_cells.hpp"

namespace scree {

/// The shadows of trees and shrubs, laid on the ground as its tiles are made, so that they cost nothing to draw.
class PlantShadows {
public:
    PlantShadows(LandscapePtr landscape, const PlantShadows* earlier);

    /// Dims `sunlit`, less and less as the samples grow too coarse for plants to be drawn. For any thread.
    void darken(const Ground& ground, Grid<float>& sunlit) const;

private:
    using Plants = std::shared_ptr<const std::vector<Plant>>;

    Plants plants_in(int stand, ivec2 cell) const;

    LandscapePtr landscape_;
    std::vector<Stand> stands_;
    mutable std::mutex mutex_;
    mutable std::map<std::array<int, 3>, Plants> cells_;
};

}  // namespace scree
