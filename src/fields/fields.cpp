#include "fields/fields.hpp"

#include "core/grid_filters.hpp"
#include "core/random.hpp"
#include "core/sun_position.hpp"
#include "fields/climate.hpp"
#include "fields/horizon.hpp"
#include "fields/local_fields.hpp"
#include "fields/radiation.hpp"
#include "fields/water_bodies.hpp"
#include "io/projection.hpp"
#include "terrain/drainage.hpp"

namespace scree {
namespace {

// A little over a power of two, for the many terrains of 2^n + 1 cells and SRTM's 1201.
constexpr int climate_grid_side = 1250, shadow_grid_side = 2100;

FieldGrid flow_field(const Terrain& terrain) {
    const HeightGrid grid(terrain, climate_grid_side);
    Grid<float> flow = spread_catchments(grid.heights_m, route_water(grid.heights_m, -1e30F));
    for (float& cells : flow) cells = std::log10(cells * float(grid.cell_m.x * grid.cell_m.y));
    return {std::move(flow), grid.window()};
}

FieldGrid canopy_of(const std::optional<Planting>& planting) {
    if (!planting) return {Grid<float>({1, 1}), {}};
    const Grid<Vegetation>& types = *planting->types;
    Grid<float> woody(types.size());
    std::transform(types.begin(), types.end(), woody.begin(),
                   [](Vegetation type) { return float(type >= Vegetation::shrub); });
    const dvec4& area = planting->area_cells;
    return {blurred(woody, 1.5), Window::over({area.x, area.y}, {area.z, area.w}, types.size())};
}

}  // namespace

dvec2 sun_angles_deg(const Scene& scene, const Terrain& terrain) {
    const std::optional<Moment> moment = parse_moment(scene.light.time);
    if (!moment) return {scene.light.azimuth_deg, scene.light.elevation_deg};
    const dvec2 where(terrain.place.lon_lat_deg.value_or(dvec2(0)).x, latitude_deg(terrain, scene.climate));
    return angles_from_direction(sun_direction(where, *moment)) + dvec2(true_north_deg(terrain.place), 0);
}

Fields::Fields(const Scene& scene, TerrainPtr terrain, const std::set<std::string>& wanted, const Fields* earlier,
               Effort effort, const Progress& progress)
    : terrain_(std::move(terrain)),
      masks_(scene.masks),
      described_roads_(scene.roads),
      planting_(scene.planting),
      water_(scene.style.water),
      warming_c_(float(scene.climate.warming_c)),
      rain_factor_(float(scene.climate.rain_factor)) {
    if (earlier && earlier->terrain_->source_id != terrain_->source_id) earlier = nullptr;
    const bool same_sea =
        earlier && earlier->water_.sea == water_.sea && earlier->water_.sea_level_m == water_.sea_level_m;
    sea_level_m_ = same_sea ? earlier->sea_level_m_ : find_sea_level_m(*terrain_, water_);
    is_island_ = same_sea ? earlier->is_island_ : sea_level_m_ && lies_in_open_sea(*terrain_, *sea_level_m_);

    const bool same_roads = earlier && earlier->described_roads_ == scene.roads && earlier->terrain_ == terrain_;
    roads_ = same_roads ? earlier->roads_ : std::make_shared<const RoadNetwork>(scene.roads, *terrain_);
    if (wanted.contains(photo_fields[0]) && !scene.photo.file.empty())
        load_photo(scene.photo.file, earlier, effort, progress);

    for (const Layer& layer : scene.style.layers)
        if (layer.layout) layouts_[std::string(layout_field_prefix) + layer.name] = *layer.layout;
    for (const std::string& name : wanted) {
        if (is_local_field(name) || name == "road" || name.starts_with(mask_field_prefix) || name.starts_with("@photo"))
            continue;
        if (!find_field(name) && name[0] != '@' && !scene.rasters.contains(name)) {
            if (effort == Effort::full)
                progress.note(fmt::format("the style uses a raster named '{}', which the scene does not have", name));
            continue;
        }
        const uint64_t inputs = inputs_of(name, scene);
        if (earlier && earlier->grids_.contains(name)) grids_[name] = earlier->grids_.at(name);
        if (grids_.contains(name) && grids_[name].made_from == inputs) continue;
        if (effort == Effort::quick) {
            complete_ = false;
            continue;
        }
        if (const auto rule = layouts_.find(name); rule != layouts_.end()) {
            grids_[name] = {inputs, nullptr, std::make_shared<LayoutField>(scene.style, rule->second, progress)};
            continue;
        }
        grids_[name] = {inputs, std::make_shared<FieldGrid>(make_grid(name, scene, progress))};
        if (!scene.climate.stations.empty() && !report(name).empty()) progress.note(name + " " + report(name));
    }
}

void Fields::load_photo(const Path& file, const Fields* earlier, Effort effort, const Progress& progress) {
    const uint64_t inputs = Hash().add(file.string()).add_value(file_stamp(file)).value();
    if (earlier) std::tie(photo_, photo_inputs_) = std::tie(earlier->photo_, earlier->photo_inputs_);
    if (photo_inputs_ == inputs) return;
    if (effort == Effort::quick) {
        complete_ = false;
        return;
    }
    photo_inputs_ = inputs;
    if (file_stamp(file))
        photo_ = std::make_shared<const Orthophoto>(file, terrain_->place, progress);
    else
        progress.note(fmt::format("the orthophoto {} is missing", file.string()));
}

Ground Fields::ground(const Window& window) const {
    Ground sampled = sample_ground(*terrain_, window);
    roads_->cut_into(sampled);
    return sampled;
}

uint64_t Fields::inputs_of(const std::string& name, const Scene& scene) const {
    Hash hash;
    const auto add_file = [&](const Path& path) { hash.add(path.string()).add_value(file_stamp(path)); };
    const Climate& climate = scene.climate;
    if (name == canopy_field) return hash.add_value(planting_ ? uintptr_t(planting_->types.get()) : 0).value();
    if (const auto rule = layouts_.find(name); rule != layouts_.end())
        return hash.add(scene.style.models.at(rule->second.model))
            .add_value(ivec2(rule->second.label, rule->second.seed))
            .value();
    if (scene.rasters.contains(name)) {
        add_file(scene.rasters.at(name));
        return hash.value();
    }
    hash.add_value(name == "temperature" ? terrain_->source_id : terrain_->revision);
    if (name == sun_horizon_field) hash.add_value(sun_angles_deg(scene, *terrain_).x);
    if (name[0] == '@') hash.add_value(sea_level_m_.value_or(infinity));
    if (name == water_depth_field) hash.add_value(water_.lakes);
    if (name == "radiation" || name == "temperature") hash.add_value(latitude_deg(*terrain_, climate));
    if (name == "temperature")
        hash.add_value(climate.sea_level_temp_c.value_or(infinity)).add_value(climate.lapse_c_per_km);
    if (name == "rainfall") hash.add_value(climate.wind_from_deg).add_value(climate.lowland_rain_mm);
    if (name == "temperature" || name == "rainfall")
        for (const Path& path : {climate.stations, climate.zones, climate.temperature_raster, climate.rainfall_raster})
            add_file(path);
    return hash.value();
}

FieldGrid Fields::make_grid(const std::string& name, const Scene& scene, const Progress& progress) const {
    progress.step("Working out " + (name[0] == '@' ? name.substr(1) : name), 0);
    if (scene.rasters.contains(name)) return raster_field(*terrain_, scene.rasters.at(name));
    if (name == "temperature") return temperature_field(*terrain_, scene.climate);
    if (name == "rainfall") return rainfall_field(*terrain_, scene.climate);
    if (name == canopy_field) return canopy_of(planting_);
    if (name == "flow") return flow_field(*terrain_);

    HeightGrid grid(*terrain_, name == "radiation" || name == sky_view_field ? climate_grid_side : shadow_grid_side);
    if (sea_level_m_ && (name == sky_view_field || name == sun_horizon_field))
        for (float& height_m : grid.heights_m) height_m = std::max(height_m, float(*sea_level_m_));
    if (name == "radiation")
        return {yearly_radiation(grid, latitude_deg(*terrain_, scene.climate), progress), grid.window()};
    if (name == "lake") return {find_lakes(grid), grid.window()};
    if (name == sky_view_field) return {sky_view(grid, progress), grid.window()};
    if (name == sun_horizon_field)
        return {blurred(horizon_tangents(grid, sun_angles_deg(scene, *terrain_).x), 0.6), grid.window()};
    if (name == water_depth_field) return {invented_depth_m(grid, sea_level_m_, water_.lakes), grid.window()};
    fail("'{}' is not a field", name);
}

bool Fields::has(const std::string& name) const {
    return is_local_field(name) || name == "road" || grids_.contains(name);
}

uint64_t Fields::revision() const {
    Hash hash;
    hash.add_value(photo_inputs_);
    for (const auto& [name, entry] : grids_) hash.add(name).add_value(entry.made_from);
    return hash.value();
}

std::string Fields::report(const std::string& name) const {
    return grids_.contains(name) && grids_.at(name).grid ? grids_.at(name).grid->report : "";
}

Grid<float> Fields::sample(const std::string& name, const Ground& ground) const {
    if (is_local_field(name)) return sample_local_field(name, *terrain_, ground);
    if (name == "road") return roads_->edge_distance_m(ground.window);
    if (name.starts_with(mask_field_prefix)) {
        const auto mask = masks_.find(name.substr(mask_field_prefix.size()));
        return mask == masks_.end() ? Grid<float>(ground.window.size) : sample_mask(mask->second, ground.window);
    }
    const auto entry = grids_.find(name);
    if (entry != grids_.end() && entry->second.layout)
        return entry->second.layout->sample(terrain_->place, ground.window, layouts_.at(name).size_m);
    Grid<float> values =
        entry == grids_.end() ? Grid<float>(ground.window.size, no_value) : entry->second.grid->sample(ground);
    if (name == "temperature")
        for (float& value : values) value += warming_c_;
    if (name == "rainfall" || name == "radiation" || name == "lake")
        for (float& value : values) value = std::max(value, 0.0F) * (name == "rainfall" ? rain_factor_ : 1);
    if (name == water_depth_field && sea_level_m_)
        for (size_t i = 0; i < values.count(); ++i)
            values[i] = std::max(float(*sea_level_m_) - ground.height_m[i], values[i]);
    return values;
}

}  // namespace scree
