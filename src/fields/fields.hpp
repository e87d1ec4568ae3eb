#pragma once

#include <set>

#include "fields/field_grid.hpp"
#include "fields/layout_field.hpp"
#include "fields/orthophoto.hpp"
#include "fields/road_network.hpp"
#include "scene/scene.hpp"

namespace scree {

// Fields that only Scree itself asks for. The user's own names cannot start with '@'.
constexpr const char* sun_horizon_field = "@sun horizon";
constexpr const char* sky_view_field = "@sky view";
constexpr const char* water_depth_field = "@water depth";
constexpr const char* canopy_field = "@canopy";  ///< 1 under a planting's trees and shrubs
constexpr std::array<const char*, 4> photo_fields{"@photo red", "@photo green", "@photo blue", "@photo share"};
constexpr std::string_view mask_field_prefix = "@mask ";
constexpr std::string_view layout_field_prefix = "@layout ";  ///< and a layer's name

/// Quick work keeps whatever grids it has, even stale ones, and does without the rest.
enum class Effort { quick, full };

/// The sun's azimuth and elevation in the terrain's frame, from the scene's angles or its date and time.
dvec2 sun_angles_deg(const Scene& scene, const Terrain& terrain);

/// Every field of one terrain under one scene. It never changes once made.
class Fields {
public:
    /// Works out the grids behind the `wanted` fields, unless `earlier` has them up to date.
    Fields(const Scene& scene, TerrainPtr terrain, const std::set<std::string>& wanted, const Fields* earlier,
           Effort effort, const Progress& progress);

    /// The terrain with the roads cut into it.
    Ground ground(const Window& window) const;
    const RoadNetwork& roads() const { return *roads_; }

    /// Null if the scene has none, or it is not read yet.
    const Orthophoto* photo() const { return photo_.get(); }

    /// NaN where a field has no value, or its grid is not made yet.
    Grid<float> sample(const std::string& name, const Ground& ground) const;

    bool has(const std::string& name) const;
    bool complete() const { return complete_; }

    /// Changes when a grid does.
    uint64_t revision() const;

    /// How a climate field was made; empty for others.
    std::string report(const std::string& name) const;
    std::optional<double> sea_level_m() const { return sea_level_m_; }
    bool is_island() const { return is_island_; }

private:
    struct Entry {
        uint64_t made_from = 0;
        std::shared_ptr<const FieldGrid> grid;
        std::shared_ptr<const LayoutField> layout;  ///< in its place
    };

    uint64_t inputs_of(const std::string& name, const Scene& scene) const;
    FieldGrid make_grid(const std::string& name, const Scene& scene, const Progress& progress) const;
    void load_photo(const Path& file, const Fields* earlier, Effort effort, const Progress& progress);

    TerrainPtr terrain_;
    std::map<std::string, Entry> grids_;
    std::map<std::string, SparseRaster> masks_;
    std::map<std::string, LayoutRule> layouts_;  ///< by field
    std::vector<Road> described_roads_;
    std::shared_ptr<const RoadNetwork> roads_;
    std::shared_ptr<const Orthophoto> photo_;
    uint64_t photo_inputs_ = 0;
    std::optional<Planting> planting_;  ///< kept, since its address stands for it
    Water water_;
    std::optional<double> sea_level_m_;
    bool is_island_ = false;
    float warming_c_, rain_factor_;
    bool complete_ = true;
};

}  // namespace scree
