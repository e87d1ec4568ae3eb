#include "fields/fields.hpp"

#include "core/parallel.hpp"
#include "core/sun_position.hpp"
#include "fields/climate.hpp"
#include "fields/water_bodies.hpp"
#include "io/projection.hpp"

namespace scree {
namespace {

Invention invention_of(const Scene& scene) {
    const GroundStyle& ground = scene.style.ground;
    return {ground.invented ? float(scene.display.detail) : 0, float(ground.strata), float(ground.dip_deg)};
}

}  // namespace

dvec2 sun_angles_deg(const Scene& scene, const Terrain& terrain) {
    const std::optional<Moment> moment = parse_moment(scene.light.time);
    if (!moment) return {scene.light.azimuth_deg, scene.light.elevation_deg};
    const dvec2 where(terrain.place.lon_lat_deg.value_or(dvec2(0)).x, latitude_deg(terrain, scene.climate));
    return angles_from_direction(sun_direction(where, *moment)) + dvec2(true_north_deg(terrain.place), 0);
}

Fields::Fields(const Scene& scene, const TerrainPtr& measured, const std::set<std::string>& wanted,
               const Fields* earlier, Effort effort, const Progress& progress)
    : source_{scene, measured} {
    if (earlier && earlier->measured_.terrain->source_id != measured->source_id) earlier = nullptr;
    const FieldSource* before = earlier ? &earlier->measured_ : nullptr;
    const Water& water = scene.style.water;
    const bool same_sea = before && before->scene.style.water.sea == water.sea &&
                          before->scene.style.water.sea_level_m == water.sea_level_m;
    source_.sea_level_m = same_sea ? before->sea_level_m : find_sea_level_m(*measured, water);

    const bool same_heights = before && before->terrain == measured;
    source_.roads = same_heights && before->scene.roads == scene.roads
                        ? before->roads
                        : std::make_shared<const RoadNetwork>(scene.roads, *measured);
    measured_ = source_;
    if (const Invention invention = invention_of(scene); invention != measured->invention())
        source_.terrain = same_heights && earlier->shaped()->invention() == invention
                              ? earlier->shaped()
                              : measured->with_invention(invention, earlier ? earlier->shaped().get() : nullptr);

    // Routing water uses one core, and takes about as long as all the rest.
    const bool rivers = wanted.contains(rivers_field) || (wanted.contains("river") && !scene.rasters.contains("river"));
    bool has_rivers = true;
    parallel_for(2, [&](int half) {
        if (half == 0) prepare_all(wanted, earlier, effort, progress);
        if (half == 1 && rivers) has_rivers = load_rivers(earlier, effort, progress);
    });
    complete_ &= has_rivers;
    source_.rivers = measured_.rivers;
}

void Fields::prepare_all(const std::set<std::string>& wanted, const Fields* earlier, Effort effort,
                         const Progress& progress) {
    const Scene& scene = source_.scene;
    for (const std::string& name : wanted)
        if (name == drapes_field)
            drapes_ = {scene.figure.drapes, shaped()->place, earlier ? &earlier->drapes_ : nullptr,
                       effort == Effort::full, progress};
        else if (name != photo_field && name != rivers_field)
            prepare(name, earlier, effort, progress);
        else if (name == photo_field && !scene.photo.file.empty())
            load_photo(scene.photo.file, earlier, effort, progress);
}

void Fields::prepare(const std::string& name, const Fields* earlier, Effort effort, const Progress& progress) {
    const std::optional<FieldRecipe> recipe = recipe_of(name, source_.scene);
    if (!recipe) {
        if (effort == Effort::full)
            progress.note(fmt::format("the style uses a raster named '{}', which the scene does not have", name));
        return;
    }
    reach_m_ = std::max(reach_m_, recipe->reach_m);
    if (!recipe->prepare) return;
    Hash inputs;
    recipe->inputs(source_, inputs);
    if (earlier && earlier->prepared_.contains(name)) prepared_[name] = earlier->prepared_.at(name);
    if (prepared_.contains(name) && prepared_[name].made_from == inputs.value()) return;
    if (effort == Effort::quick) {
        complete_ = false;
        return;
    }
    progress.step("Working out " + (name[0] == '@' ? name.substr(1) : name), 0);
    prepared_[name] = {inputs.value(), recipe->prepare(source_, progress)};
    const std::string told = report(name);
    if ((!source_.scene.climate.stations.empty() && !told.empty()) || told.find(": warning: ") != std::string::npos)
        progress.note(name + " " + told);
}

bool Fields::load_rivers(const Fields* earlier, Effort effort, const Progress& progress) {
    Hash inputs;
    add_river_inputs(measured_, inputs);
    if (earlier)
        std::tie(measured_.rivers, river_inputs_) = std::tie(earlier->measured_.rivers, earlier->river_inputs_);
    if (river_inputs_ == inputs.value()) return true;
    if (effort == Effort::quick) return false;
    const Scene& scene = measured_.scene;
    river_inputs_ = inputs.value();
    measured_.rivers =
        std::make_shared<const RiverNetwork>(*measured_.terrain, scene.style.water.rivers.value_or(Rivers()),
                                             scene.climate, measured_.sea_level_m, progress);
    return true;
}

bool Fields::rivers_shape_ground() const {
    return rivers() && shaped()->invention().amount > 0;
}

void Fields::load_photo(const Path& file, const Fields* earlier, Effort effort, const Progress& progress) {
    const ImageOptions& reading = source_.scene.photo.reading;
    const uint64_t inputs =
        Hash().add(file.string()).add_value(file_stamp(file)).add(reading.bands).add(reading.crs).value();
    if (earlier) std::tie(photo_, photo_inputs_) = std::tie(earlier->photo_, earlier->photo_inputs_);
    if (photo_inputs_ == inputs) return;
    if (effort == Effort::quick) {
        complete_ = false;
        return;
    }
    photo_inputs_ = inputs;
    if (file_stamp(file))
        photo_ = std::make_shared<const Orthophoto>(file, shaped()->place, progress, reading);
    else
        progress.note(fmt::format("the orthophoto {} is missing", file.string()));
}

Ground Fields::ground(const Window& window) const {
    Ground sampled = sample_ground(*shaped(), window);
    cut_into(sampled);
    return sampled;
}

void Fields::cut_into(Ground& ground) const {
    if (rivers_shape_ground()) rivers()->cut_into(ground);
    roads().cut_into(ground);
}

Grid<float> Fields::heights_m(const Window& window) const {
    return roads().touches(window.first, window.at(window.size.x - 1, window.size.y - 1)) || rivers_cut(window)
               ? ground(window).height_m
               : sample_heights(*shaped(), window);
}

FieldSampler Fields::sampler_of(const std::string& name) const {
    if (const auto entry = prepared_.find(name); entry != prepared_.end()) return entry->second.field.sample;
    return recipe_of(name, source_.scene).value_or(FieldRecipe()).sample;
}

bool Fields::has(const std::string& name) const {
    return sampler_of(name) != nullptr;
}

uint64_t Fields::revision() const {
    Hash hash;
    hash.add_value(photo_inputs_).add_value(river_inputs_).add_value(drapes_.revision());
    for (const auto& [name, entry] : prepared_) hash.add(name).add_value(entry.made_from);
    return hash.value();
}

std::string Fields::report(const std::string& name) const {
    return prepared_.contains(name) ? prepared_.at(name).field.report : "";
}

Grid<float> Fields::sample(const std::string& name, const Ground& ground) const {
    const FieldSampler sampler = sampler_of(name);
    return sampler ? sampler(source_, ground) : Grid<float>(ground.window.size, no_value);
}

Grid<float> Fields::sample_measured(const std::string& name, const Ground& ground) const {
    const FieldSampler sampler = sampler_of(name);
    return sampler ? sampler(measured_, ground) : Grid<float>(ground.window.size, no_value);
}

}  // namespace scree
