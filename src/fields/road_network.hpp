#pragma once

#include "core/polyline.hpp"
#include "scene/scene.hpp"
#include "terrain/ground.hpp"

namespace scree {

/// How far from a road's edge its cut or fill meets the terrain again.
inline double bank_width_m(double half_width_m) {
    return 2.5 * half_width_m + 2;
}

/// Roads cut into the ground as it is sampled, so they are sharp whatever the terrain's cell size.
class RoadNetwork {
public:
    RoadNetwork(const std::vector<Road>& roads, const Terrain& terrain);

    /// The `road` field stops growing here.
    static constexpr float reach_m = 20;

    /// Makes the ground level across each road and smooth along it, with banks back to the terrain.
    void cut_into(Ground& ground) const;

    /// Metres from the nearest road's edge; negative on it.
    Grid<float> edge_distance_m(const Window& window) const;

    bool touches(dvec2 low_cells, dvec2 high_cells) const;

    /// The deepest cut or highest fill.
    double largest_change_m = 0;

private:
    struct Bed {
        Polyline axis;
        std::vector<double> heights_m;
        double half_width_m;
    };
    struct Nearest {
        const Bed* bed = nullptr;
        float along_m = 0, edge_m = reach_m;
    };

    /// Calls `visit` with each run of segments that comes within reach of an area, and that run's own reach.
    template <class Visit>
    void for_each_run(dvec2 low_cells, dvec2 high_cells, const Visit& visit) const;
    Grid<Nearest> nearest(const Window& window) const;

    Georeference place_;
    std::vector<Bed> beds_;
};

}  // namespace scree
