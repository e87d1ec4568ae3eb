#pragma once

#include <set>

#include "fields/draped_colours.hpp"
#include "fields/field_grid.hpp"
#include "fields/field_recipes.hpp"
#include "fields/orthophoto.hpp"

namespace scree {

/// Not a number at each point: wanting it has the scene's orthophoto read.
constexpr const char* photo_field = "@photo";

/// Likewise for its draped pictures and polygons.
constexpr const char* drapes_field = "@drapes";

/// Likewise for what its rivers lay over the ground.
constexpr const char* rivers_field = "@rivers";

/// Quick work keeps whatever grids it has, even stale ones, and does without the rest.
enum class Effort { quick, full };

/// The sun's azimuth and elevation in the terrain's frame, from the scene's angles or its date and time.
dvec2 sun_angles_deg(const Scene& scene, const Terrain& terrain);

/// Every field of one terrain under one scene. It never changes once made.
class Fields {
public:
    /// Works out the grids behind the `wanted` fields, unless `earlier` has them up to date.
    Fields(const Scene& scene, const TerrainPtr& measured, const std::set<std::string>& wanted, const Fields* earlier,
           Effort effort, const Progress& progress);

    /// The terrain with whatever the style invents between its cells.
    const TerrainPtr& shaped() const { return source_.terrain; }

    /// That terrain with the rivers and roads cut into it.
    Ground ground(const Window& window) const;
    Grid<float> heights_m(const Window& window) const;
    const RoadNetwork& roads() const { return *source_.roads; }

    /// Null unless the style has rivers, and they are traced.
    const RiverNetwork* rivers() const { return source_.scene.style.water.rivers ? source_.rivers.get() : nullptr; }
    void cut_into(Ground& ground) const;
    bool rivers_cut(const Window& window) const { return rivers_shape_ground() && rivers()->cuts(window); }

    /// Null if the scene has none, or it is not read yet.
    const Orthophoto* photo() const { return photo_.get(); }
    const DrapedColours& drapes() const { return drapes_; }

    /// NaN where a field has no value, or its grid is not made yet.
    Grid<float> sample(const std::string& name, const Ground& ground) const;

    /// The same where nothing is invented.
    Grid<float> sample_measured(const std::string& name, const Ground& ground) const;

    bool has(const std::string& name) const;
    bool complete() const { return complete_ && drapes_.complete(); }

    /// How far from an edit of the heights the wanted fields change at once.
    double reach_m() const { return reach_m_; }

    /// Changes when a grid does.
    uint64_t revision() const;

    /// How a climate field was made; empty for others.
    std::string report(const std::string& name) const;
    std::optional<double> sea_level_m() const { return source_.sea_level_m; }

private:
    struct Entry {
        uint64_t made_from = 0;
        PreparedField field;
    };

    FieldSampler sampler_of(const std::string& name) const;
    void prepare_all(const std::set<std::string>& wanted, const Fields* earlier, Effort effort,
                     const Progress& progress);
    void prepare(const std::string& name, const Fields* earlier, Effort effort, const Progress& progress);
    bool rivers_shape_ground() const;

    /// False if they are left out of date. It runs beside prepare_all, so it sets nothing but the rivers.
    bool load_rivers(const Fields* earlier, Effort effort, const Progress& progress);
    void load_photo(const Path& file, const Fields* earlier, Effort effort, const Progress& progress);

    FieldSource source_, measured_;
    std::map<std::string, Entry> prepared_;
    std::shared_ptr<const Orthophoto> photo_;
    uint64_t photo_inputs_ = 0, river_inputs_ = 0;
    DrapedColours drapes_;
    double reach_m_ = 0;
    bool complete_ = true;
};

}  // namespace scree
