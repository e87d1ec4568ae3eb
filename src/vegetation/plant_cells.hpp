#pragma once

#include "surface/surface_sampler.hpp"
#include "vegetation/plant_model.hpp"

namespace scree {

struct Plant {
    dvec3 foot_m;
    float radius_m, height_m;
    float seed;  ///< in [0, 1)
    vec3 albedo;
    float sunlit, sky_view;
    float bed_m;          ///< the height of the ground before any displacement
    float shadow_m;       ///< how far up it the shadows of its neighbours reach
    float ground_facing;  ///< how much sun the slope under it would catch
    float closure;        ///< of the canopy round it
    vec2 tilt;            ///< the rise per metre of the ground that it lies on; trees stand upright
    int variant;          ///< of its stand's model

    /// Anticlockwise from east, in radians.
    float heading() const { return float(2 * pi) * glm::fract(131 * seed); }
};

/// All the plants of one species from one source, in square cells that are grown as the camera nears them.
/// A plant's place depends only on its cell, so it stays put.
class Stand {
public:
    /// One for each species that the materials grow, four for each kind of their rocks, one for their woods' dead
    /// wood, and three for a planting. `earlier` saves sorting a planting again.
    static std::vector<Stand> all_of(const Landscape& landscape, const std::vector<Stand>& earlier = {});

    std::vector<Plant> grow(const Landscape& landscape, ivec2 cell) const;

    /// Half the width by which it shows from afar. A log's is across it.
    double shown_radius_m() const { return species.form == PlantForm::deadwood ? species.height_m : species.radius_m; }

    Species species;
    PlantModelPtr model;
    double cell_m = 64;
    double widest_m = 0, tallest_m = 0;  ///< of any of its plants

private:
    using PlacedByCell = std::map<std::pair<int, int>, std::vector<PlacedPlant>>;

    /// Where a plant may stand. A height or radius of 0 is not given.
    struct Site {
        dvec2 at_m;
        double seed, throw_of_dice, height_m, radius_m;
    };

    /// What lies round a site. All run from 0 to 1.
    struct Surroundings {
        float vigour;    ///< of a wood
        float rockfall;  ///< from the cliffs above
        float cobbles;   ///< left by a stream
    };

    Stand(const Landscape& landscape, Species grown, double per_hectare);

    /// Nothing if no material has any. `most_times_mean` allows for patches.
    static void add_to(std::vector<Stand>& stands, const Landscape& landscape, const Species& grown,
                       const std::vector<float>& per_hectare, float most_times_mean);
    static void add_rocks(std::vector<Stand>& stands, const Landscape& landscape);
    static void add_planted(std::vector<Stand>& stands, const Landscape& landscape, const std::vector<Stand>& earlier);
    std::vector<Site> sites_in(const Landscape& landscape, ivec2 cell) const;
    bool takes(const Site& site, const GrowingGround& ground, dvec2 at, const Surroundings& round) const;
    bool suit_to_place(Plant& plant, const Surroundings& round, vec3 to_sun) const;
    void colour_and_light(Plant& plant, const Landscape& landscape, const GrowingGround& ground, dvec2 at) const;
    Grid<float> vigour_over(const Landscape& landscape, const Window& window) const;
    Plant sized(double seed, double height_m, double radius_m) const;

    std::vector<float> chance_by_material_;
    /// For rocks, whether it is soil. For plants, whether it takes its colour from other, taller ones.
    std::vector<float> foreign_by_material_;
    vec3 bedrock_{0};
    std::shared_ptr<const PlacedByCell> placed_;
    std::shared_ptr<const std::vector<PlacedPlant>> placed_from_;
    Vegetation placed_kind_ = Vegetation::none;
    bool on_photo_herbs_ = false;
};

}  // namespace scree
