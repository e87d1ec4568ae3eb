#include "vegetation/photo_planting.hpp"

#include "core/sun_position.hpp"
#include "io/picture.hpp"
#include "io/projection.hpp"
#include "io/raster.hpp"
#include "scene/style_editing.hpp"
#include "vegetation/ground_roughness.hpp"
#include "vegetation/photo_analysis.hpp"

namespace scree {
namespace {

bool is_placed_tree(const PlacedPlant& plant) {
    return plant.kind == float(Vegetation::tree);
}

/// Between the colour of the plants and that of earth, as ground in their shade is.
Srgb8 ground_colour_of(const PhotoAnalysis& photo) {
    dvec4 sum(0.25, 0.3, 0.18, 1);
    for (size_t i = 0; i < photo.types.count(); ++i)
        if (is_woody(photo.types[i])) sum += dvec4(photo.red[i], photo.green[i], photo.blue[i], 1);
    return Srgb8(glm::clamp(glm::mix(dvec3(sum) / sum.w, dvec3(0.3, 0.27, 0.17), 0.45), 0.0, 1.0) * 255.0);
}

}  // namespace

PlantResult plant_from_photo(const Scene& scene, const Terrain& terrain, const PlantRequest& request,
                             const Progress& progress) {
    PhotoAnalysis photo(scene, terrain.place, request, progress);
    std::vector<FoundPlant> found;
    if (request.placing == Placing::crowns) found = find_crowns(photo, progress);
    const Srgb8 ground_colour = ground_colour_of(photo);
    photo.red = photo.green = photo.blue = photo.roughness = photo.woodiness = {};  // room for the plants
    // After crowns, darts only fill closed canopy in which none could be told apart.
    const bool filling = request.placing == Placing::crowns;
    throw_darts(photo, Vegetation::tree, filling ? (photo.canopy_m.empty() ? 6.5 : 4.5) : request.spacing_m,
                filling ? 3.6 : 0.62 * request.spacing_m, found);
    throw_darts(photo, Vegetation::shrub, 2.2, 1.3, found);
    std::vector<PlacedPlant> plants;
    plants.reserve(found.size());
    for (const FoundPlant& plant : std::exchange(found, {})) {
        const ivec2 cell(plant.cells);
        float height_m = plant.height_m;
        for (int i = 0; i < 9 && !photo.canopy_m.empty(); ++i)
            height_m = std::max(height_m, photo.canopy_m.clamped(cell.x + i % 3 - 1, cell.y + i / 3 - 1));
        plants.push_back(
            {terrain.place.frame_from_cells(photo.window.first + (dvec2(plant.cells) - 0.5) * photo.window.step),
             plant.radius_m, height_m, plant.kind});
    }
    PlantResult result{scene.planting.value_or(Planting()), ground_colour,
                       dvec2(photo.shadow_offset) * dvec2(photo.cell_m, -photo.cell_m), photo.used_nir};
    const dvec2 corner = photo.window.first - photo.window.step / 2.0;
    result.planting.area_cells = glm::max(dvec4(corner, corner + photo.window.step * dvec2(photo.window.size)), 0.0);
    result.planting.plants = std::make_shared<const std::vector<PlacedPlant>>(std::move(plants));
    result.planting.types = std::make_shared<const Grid<Vegetation>>(std::move(photo.types));
    return result;
}

std::string PlantResult::report() const {
    const auto trees = std::count_if(planting.plants->begin(), planting.plants->end(), is_placed_tree);
    const auto share = [&](Vegetation type) {
        return 100.0 * double(std::count(planting.types->begin(), planting.types->end(), type)) /
               double(planting.types->count());
    };
    return fmt::format(
        "{} trees and {} shrubs\nTree {:.0f}%, shrub {:.0f}% and herb {:.0f}% of the photo, by {}\nShadows fall {:.1f} "
        "m east and {:.1f} m north\n",
        trees, ptrdiff_t(planting.plants->size()) - trees, share(Vegetation::tree), share(Vegetation::shrub),
        share(Vegetation::herb), used_nir ? "NDVI" : "excess green", shadow_offset_m.x, shadow_offset_m.y + 0.0);
}

void cover_with_photo(Scene& scene, const Terrain& terrain, Srgb8 ground_colour) {
    if (const int base = scene.style.material_index(scene.style.base); base >= 0 && scene.style.materials[base].photo)
        return;
    Material ground{.name = "orthophoto",
                    .colour = ground_colour,
                    .texture = TextureUse{"dirt", {}, 4, 0.45},
                    .detail = TextureUse{"dirt", {}, 0.9, 0.5, 30},
                    .photo = true};
    ground.fractal = {.size_m = 0.6};
    if (std::min(terrain.place.size.x, terrain.place.size.y) >= 48)
        ground.displacement = displacement_from_terrain(terrain);
    scene.style = {.base = ground.name, .materials = {ground}, .species = scene.style.species};
    if (!scene.roads.empty()) add_road_layers(scene.style);
    scene.display.edge = Edge::cut;
}

void take_planting(Scene& scene, const Terrain& terrain, const PlantResult& result) {
    cover_with_photo(scene, terrain, result.ground_colour);
    scene.planting = result.planting;
    if (result.shadow_offset_m == dvec2(0)) return;
    scene.light.time.clear();
    scene.light.azimuth_deg = std::round(angles_from_direction({-result.shadow_offset_m, 0}).x);
    scene.light.elevation_deg = 50;
    scene.light.automatic = false;
}

void save_trees(const Planting& planting, const Georeference& terrain, const Path& path) {
    std::vector<PlacedPlant> trees;
    std::copy_if(planting.plants->begin(), planting.plants->end(), std::back_inserter(trees), is_placed_tree);
    std::vector<dvec2> places(trees.size());
    for (size_t i = 0; i < trees.size(); ++i)
        places[i] = terrain.map_from_cells(terrain.cells_from_frame(trees[i].position_m));
    places = reproject(places, terrain.crs_wkt, lon_lat_crs);
    std::string text = R"({"type": "FeatureCollection", "features": [)";
    for (size_t i = 0; i < trees.size(); ++i)
        text += fmt::format(
            R"({}{{"type": "Feature", "properties": {{"radius_m": {:.2f}, "height_m": {}}}, "geometry": {{"type": "Point", "coordinates": [{:.8f}, {:.8f}]}}}})",
            i ? ",\n" : "\n", trees[i].radius_m,
            trees[i].height_m > 0 ? fmt::format("{:.1f}", trees[i].height_m) : "null", places[i].x, places[i].y);
    write_file(path, text + "\n]}\n");
}

void save_vegetation_map(const Planting& planting, const Georeference& terrain, const Path& path) {
    constexpr double step_m = 0.25, farthest = 63;
    const dvec4& area = planting.area_cells;
    const Window window = Window::over({area.x, area.y}, {area.z, area.w}, 2 * planting.types->size());
    const Georeference place = terrain.resampled(window);
    Picture map(window.size);
    for (int y = 0; y < map.height(); ++y)
        for (int x = 0; x < map.width(); ++x)
            map(x, y).r = uint8_t(int((*planting.types)(x / 2, y / 2)) << 6 | int(farthest));
    for (const PlacedPlant& tree : *planting.plants) {
        if (!is_placed_tree(tree)) continue;
        const dvec2 at = (terrain.cells_from_frame(tree.position_m) - window.first) / window.step,
                    reach = farthest * step_m / place.cell_m;
        const Rect near = Rect{ivec2(at - reach), ivec2(at + reach) + 1}.clipped({{0, 0}, map.size()});
        for (int y = near.low.y; y < near.high.y; ++y)
            for (int x = near.low.x; x < near.high.x; ++x) {
                const int steps = round_to_int(glm::length((dvec2(x, y) - at) * place.cell_m) / step_m);
                if (uint8_t& bits = map(x, y).r; steps < (bits & 63)) bits = uint8_t((bits & 192) | steps);
            }
    }
    write_picture(path, map, 1);
    write_world_file(path, place);
}

}  // namespace scree
