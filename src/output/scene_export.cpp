// What an engine needs besides heights and weights to rebuild the look. docs/exports.md describes scene.json.

#include "output/scene_export.hpp"

#include <nlohmann/json.hpp>

#include "core/grid_filters.hpp"
#include "fields/rivers.hpp"
#include "io/picture.hpp"
#include "io/text.hpp"
#include "output/figure.hpp"
#include "scene/field_catalogue.hpp"

namespace scree {
namespace {

using Json = nlohmann::ordered_json;

/// To a thousandth, which keeps the text short.
double tidied(double value) {
    return std::round(1000 * value) / 1000;
}

Json json_point(dvec3 point) {
    return {tidied(point.x), tidied(point.y), tidied(point.z)};
}

/// Materials that share a texture share all its maps but the colour.
class MaterialExport {
public:
    MaterialExport(const Landscape& landscape, const EngineFrame& frame, Path folder, const Progress& progress)
        : landscape_(landscape), frame_(frame), folder_(std::move(folder)), progress_(progress) {}

    Json write(const Material& material) {
        const Srgb8 colour = landscape_.program.colour_of(material);
        Json entry{{"name", valid_utf8(material.name)}, {"color", colour_text(colour)}};
        const std::string& name = names_.emplace_back(unused_name("texture_" + file_name_for(material.name), names_));
        if (const int index = landscape_.texture_index(material.texture); material.texture && index >= 0) {
            entry["texture"] = shape_of(*material.texture, index, name);
            entry["texture"]["color"] = name + "_Color.png";
            write_picture(
                folder_ / (name + "_Color.png"),
                tinted_picture(*landscape_.textures[index].pixels, to_linear(colour), material.texture->strength));
        }
        if (const int index = landscape_.texture_index(material.detail); material.detail && index >= 0) {
            entry["detail"] = shape_of(*material.detail, index, name + "_detail");
            entry["detail"]["fade"] = tidied(material.detail->fade_m * frame_.units_per_m);
        }
        for (const Growth& growth : material.plants)
            entry["plants_per_hectare"][valid_utf8(growth.species)] = growth.per_hectare;
        if (material.rocks)
            entry["rocks"] = {{"per_hectare", material.rocks->per_hectare},
                              {"size", tidied(material.rocks->size_m * frame_.units_per_m)}};
        return entry;
    }

private:
    Json shape_of(const TextureUse& use, int index, const std::string& name) {
        if (!shapes_.contains(index))
            shapes_[index] = write_texture_maps(shape_maps(*landscape_.textures[index].pixels), folder_, name,
                                                frame_.normals, progress_);
        const double size = use.size_m * frame_.units_per_m;
        Json entry{{"size", tidied(size)}, {"strength", use.strength}, {"depth", tidied(size * shapes_[index].depth)}};
        for (const auto& [holds, file] : shapes_[index].files) entry[holds] = file;
        return entry;
    }

    const Landscape& landscape_;
    const EngineFrame& frame_;
    Path folder_;
    const Progress& progress_;
    std::vector<std::string> names_;
    std::map<int, WrittenMaps> shapes_;  ///< by the landscape's number for the texture
};

/// Sheets of water above or apart from the sea, each with its level and two corners of a box round it.
Json lakes_of(const Landscape& landscape, const EngineFrame& frame, const ExportedGround& exported) {
    constexpr float awash_m = 0.3F;
    Json lakes = Json::array();
    if (!landscape.scene.style.water.lakes) return lakes;
    const Georeference& place = landscape.place();
    const Window& window = exported.window;
    const double sea_m = landscape.fields.sea_level_m().value_or(-infinity);
    Grid<uint8_t> wet(window.size);
    for (int top = 0; top < window.size.y; top += 128) {
        const Rect strip{{0, top}, {window.size.x, std::min(top + 128, window.size.y)}};
        const Ground ground = sample_ground(*landscape.terrain, window.part(strip));
        const Grid<float> depths_m = landscape.fields.sample_measured(water_depth_field, ground);
        for (size_t i = 0; i < depths_m.count(); ++i)
            wet.row(top)[i] = depths_m[i] > 0 && ground.height_m[i] > sea_m + awash_m;
    }
    for_each_region(std::move(wet), [&](const std::vector<uint32_t>& samples) {
        std::vector<float> heights_m;
        dvec2 low_m(infinity), high_m(-infinity);
        for (const uint32_t i : samples) {
            const dvec2 at_m = place.frame_from_cells(window.at(int(i) % window.size.x, int(i) / window.size.x));
            low_m = glm::min(low_m, at_m);
            high_m = glm::max(high_m, at_m);
            heights_m.push_back(exported.heights_m[i]);
        }
        const double level_m = quantiles(std::move(heights_m), {0.5})[0];
        const dvec2 margin_m = window.step * place.cell_m;
        lakes.push_back({{"level", tidied(level_m * frame.units_per_m)},
                         {"corners",
                          {json_point(frame.place({low_m - margin_m, level_m})),
                           json_point(frame.place({high_m + margin_m, level_m}))}}});
    });
    return lakes;
}

/// Each runs from its source to its mouth, or to the point where it joins a larger one. Returns how many there are.
int write_rivers(const Landscape& landscape, const EngineFrame& frame, const Path& file) {
    const RiverNetwork* network = landscape.fields.rivers();
    if (!network) return 0;
    const std::vector<RiverPoint>& points = network->points();
    std::string rows = "river,x,y,z,bed_width,water_width\n";
    int count = 0;
    for (uint32_t source = 0; source < points.size(); ++source) {
        if (points[source].upstream != RiverPoint::none || points[source].downstream == RiverPoint::none) continue;
        ++count;
        const auto add_row = [&](const RiverPoint& point, float drained_km2) {
            const dvec3 at = frame.place({landscape.place().frame_from_cells(point.cells), point.level_m});
            const double width = 2 * network->half_width_m(drained_km2) * frame.units_per_m;
            rows += fmt::format("{},{:.2f},{:.2f},{:.2f},{:.2f},{:.2f}\n", count, at.x, at.y, at.z, width,
                                width * network->wet_share(drained_km2));
        };
        for (uint32_t at = source; at != RiverPoint::none; at = points[at].downstream) {
            add_row(points[at], points[at].drained_km2);
            if (const uint32_t next = points[at].downstream; next != RiverPoint::none && points[next].upstream != at) {
                add_row(points[next], points[at].drained_km2);
                break;
            }
        }
    }
    if (count > 0) write_file(file, rows);
    return count;
}

Json water_of(const Landscape& landscape, const EngineFrame& frame, const ExportedGround& ground) {
    const Water& water = landscape.scene.style.water;
    const std::optional<double> sea_m = landscape.fields.sea_level_m();
    return {{"sea_level", sea_m ? Json(tidied(*sea_m * frame.units_per_m)) : Json()},
            {"shallow", colour_text(water.shallow)},
            {"deep", colour_text(water.deep)},
            {"clarity", tidied(water.clarity_m * frame.units_per_m)},
            {"lakes", lakes_of(landscape, frame, ground)}};
}

}  // namespace

dvec3 EngineFrame::place(dvec3 frame_m) const {
    const dvec2 level_m = (dvec2(frame_m) - origin_m) * dvec2(1, northward ? 1 : -1);
    return units_per_m * (z_up ? dvec3(level_m, frame_m.z) : dvec3(level_m.x, frame_m.z, level_m.y));
}

std::string EngineFrame::description() const {
    return fmt::format("{} from the terrain's {}; X is east, {} is {}, and {} is the elevation",
                       units_per_m == 1 ? "metres" : "centimetres",
                       origin_m == dvec2(0) ? "centre"
                       : origin_m.y < 0     ? "south-western corner"
                                            : "north-western corner",
                       z_up ? 'Y' : 'Z', northward ? "north" : "south", z_up ? 'Z' : 'Y');
}

std::string write_scene_contents(const Landscape& landscape, const EngineFrame& frame, const ExportedGround& ground,
                                 const Path& folder, const Progress& progress) {
    Json scene{{"format", 1}, {"frame", frame.description()}};
    std::string text = fmt::format(
        "scene.json has each material's tiling textures with their sizes, and the water.\n  Lengths and places are in "
        "{}.\n",
        frame.description());
    MaterialExport materials(landscape, frame, folder, progress);
    for (const Material& material : landscape.scene.style.materials)
        scene["materials"].push_back(materials.write(material));

    scene["water"] = water_of(landscape, frame, ground);
    if (!scene["water"]["sea_level"].is_null())
        text += fmt::format("  Sea level: {:.2f}\n", scene["water"]["sea_level"].get<double>());

    const int rivers = write_rivers(landscape, frame, folder / "rivers.csv");
    scene["water"]["rivers"] = rivers;
    if (rivers > 0) text += fmt::format("rivers.csv lists {} rivers and dry beds, each downstream.\n", rivers);

    scene["scattered"] = Json::array();
    std::vector<std::string> left_out;
    for (const auto& [species, count] : write_scattered(landscape, frame, ground, folder, progress)) {
        const char* file = species.form == PlantForm::rock ? "rocks.csv" : "plants.csv";
        scene["scattered"].push_back({{"kind", valid_utf8(species.name)}, {"listed", count ? Json(*count) : Json()}});
        if (count > 0U) text += fmt::format("{} lists {}: {}\n", file, species.name, *count);
        if (!count) left_out.push_back(species.name);
    }
    if (!left_out.empty() && landscape.scene.display.plants)
        text += fmt::format(
            "Too many to list on a terrain this large: {}. Crop it, or scatter them by the weights and the "
            "densities in scene.json.\n",
            joined(left_out));
    write_file(folder / "scene.json", scene.dump(1, ' ', false, Json::error_handler_t::replace) + "\n");
    return text;
}

}  // namespace scree
