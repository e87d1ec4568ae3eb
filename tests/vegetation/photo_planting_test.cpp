#include "vegetation/photo_planting.hpp"

#include "io/picture.hpp"
#include "rasters.hpp"
#include "terrain/brush.hpp"
#include "vegetation/ground_roughness.hpp"

namespace scree {

/// Sixteen crowns of two sizes with shadows to the north-west, on a lawn with a paved strip along its south.
class PhotoPlanting : public testing::Test {
protected:
    void SetUp() override {
        for (int i = 0; i < 16; ++i)
            crowns.emplace_back(dvec2(ivec2(i % 4, i / 4)) * 18.0 + dvec2(-26, -19), i % 3 ? 2.2 : 4);
        const Georeference place = utm_place({300, 300}, 0.3);
        Random random(1);
        std::vector<Grid<float>> bands(4, Grid<float>(place.size));
        Grid<float> canopy_m(place.size);
        for (size_t i = 0; i < canopy_m.count(); ++i) {
            const dvec2 at = place.frame_from_cells(dvec2(ivec2(i % 300, i / 300)) + 0.5);
            vec4 colour = at.y < -33 ? vec4(150, 148, 150, 120) : vec4(125, 150, 85, 220);
            for (const dvec3 crown : crowns) {
                const dvec2 from = (at - dvec2(crown)) / crown.z;
                if (glm::length(from - dvec2(-0.8, 0.8)) < 1) colour = {30, 36, 48, 30};
                if (glm::length(from) >= 1) continue;
                colour = vec4(72, 100, 48, 200) * float((1 + 0.3 * (from.x - from.y)) * random.uniform(0.8, 1.2));
                canopy_m[i] = float(crown.z * (5 - 2 * glm::dot(from, from)));
            }
            for (int band = 0; band < 4; ++band) bands[band][i] = colour[band];
        }
        write_raster(folder / "nir.tif", {bands[3]}, place, GDT_Byte);
        for (float& value : bands[3]) value = 10000 * linear_from_srgb(value / 255);
        write_raster(folder / "deep_nir.tif", {bands[3]}, place, GDT_UInt16);
        write_raster(folder / "canopy.tif", {canopy_m}, place);
        bands.pop_back();
        scene.photo.file = write_raster(folder / "photo.tif", bands, place, GDT_Byte);
    }

    std::vector<PlacedPlant> trees_in(const PlantResult& result, dvec3 crown) const {
        std::vector<PlacedPlant> trees;
        for (const PlacedPlant& plant : *result.planting.plants)
            if (plant.kind == float(Vegetation::tree) && glm::distance(dvec2(plant.position_m), dvec2(crown)) < crown.z)
                trees.push_back(plant);
        return trees;
    }

    Vegetation type_at(const PlantResult& result, dvec2 at_m) const {
        return result.planting.type_at(terrain->place.cells_from_frame(at_m));
    }

    const TemporaryFolder folder;
    const TerrainPtr terrain = terrain_from_grid(Grid<float>({90, 90}, 100), utm_place({90, 90}, 1));
    std::vector<dvec3> crowns;
    Scene scene;
};

TEST_F(PhotoPlanting, FindsEachCrownOnceWithItsSizeAndTheShadowsWay) {
    for (const PlantRequest& request :
         {PlantRequest{}, PlantRequest{.nir = folder / "nir.tif"}, PlantRequest{.nir = folder / "deep_nir.tif"}}) {
        const PlantResult result = plant_from_photo(scene, *terrain, request, {});
        EXPECT_EQ(result.used_nir, !request.nir.empty());
        dvec2 radii_m(0);
        for (const dvec3 crown : crowns) {
            ASSERT_EQ(trees_in(result, crown).size(), 1) << crown.x << ", " << crown.y;
            radii_m[crown.z > 3] += trees_in(result, crown)[0].radius_m / (crown.z > 3 ? 6 : 10);
        }
        EXPECT_GT(radii_m[1], 1.3 * radii_m[0]);
        EXPECT_LE(trees_in(result, {0, 0, 99}).size(), 18);
        EXPECT_GT(glm::dot(glm::normalize(result.shadow_offset_m), glm::normalize(dvec2(-1, 1))), 0.9);
        EXPECT_EQ(type_at(result, {0, -40}), Vegetation::none);
        EXPECT_EQ(type_at(result, {40, 0}), Vegetation::herb);
    }
}

TEST_F(PhotoPlanting, NarrowStripsGiveThePlantsOfTheWholePhoto) {
    for (PlantRequest request : {PlantRequest{}, PlantRequest{.canopy_heights = folder / "canopy.tif"}}) {
        const Planting whole = plant_from_photo(scene, *terrain, request, {}).planting;
        request.strip_cells = 300 * 70;
        const Planting cut = plant_from_photo(scene, *terrain, request, {}).planting;
        EXPECT_TRUE(*cut.types == *whole.types);
        ASSERT_EQ(cut.plants->size(), whole.plants->size());
        for (size_t i = 0; i < cut.plants->size(); ++i)
            ASSERT_EQ((*cut.plants)[i].position_m, (*whole.plants)[i].position_m);
    }
}

TEST_F(PhotoPlanting, CanopyHeightsGiveEachTreeItsHeight) {
    const PlantResult result = plant_from_photo(scene, *terrain, {.canopy_heights = folder / "canopy.tif"}, {});
    for (const dvec3 crown : crowns) EXPECT_NEAR(trees_in(result, crown).at(0).height_m, 5 * crown.z, 1);
}

TEST_F(PhotoPlanting, DartsKeepTheirDistanceAndFollowMarkedExamples) {
    // The user calls the lawn a wood.
    const auto mark = [&](int type, dvec2 at_m) {
        scene.masks[example_masks[type]].write(ivec2(terrain->place.cells_from_frame(at_m)) - 2,
                                               Grid<float>({4, 4}, 1));
    };
    mark(2, {40, 0});
    mark(1, crowns[0]);
    const PlantResult result = plant_from_photo(scene, *terrain, {.placing = Placing::darts, .spacing_m = 5}, {});
    EXPECT_EQ(type_at(result, {-40, 20}), Vegetation::tree);
    const std::vector<PlacedPlant> trees = trees_in(result, {0, 0, 99});
    EXPECT_GT(trees.size(), 100);
    for (const PlacedPlant& tree : trees) ASSERT_EQ(trees_in(result, {tree.position_m, 4.9}).size(), 1);
}

TEST_F(PhotoPlanting, TheMapHoldsTypeAndDistanceAndTheSceneKeepsThePlants) {
    const PlantResult result = plant_from_photo(scene, *terrain, {}, {});
    save_vegetation_map(result.planting, terrain->place, folder / "map.png");
    const Picture map = read_picture(folder / "map.png");
    const auto bits_at = [&](dvec2 at_m) {
        const ivec2 at(terrain->place.cells_from_frame(at_m) / 90.0 * dvec2(map.size()));
        return int(map(at.x, at.y).r);
    };
    const dvec2 tree_m = trees_in(result, crowns[3]).at(0).position_m;
    EXPECT_NEAR(bits_at(tree_m), 3 << 6, 1);
    EXPECT_NEAR(bits_at(tree_m + dvec2(10, 0)), 1 << 6 | 40, 1);

    take_planting(scene, *terrain, result);
    const Planting opened = required(parse_scene(scene_text(scene, folder / "a.toml"), folder / "a.toml").planting);
    EXPECT_TRUE(*opened.types == *result.planting.types);
    EXPECT_EQ(opened.plants->back().position_m, result.planting.plants->back().position_m);
}

TEST_F(PhotoPlanting, APhotoIsNotLitTwiceAndGivesWayByAlpha) {
    const TerrainPtr tilted =
        terrain_from_grid(heights_of(terrain->place, [](double x, double) { return 0.5 * x; }), terrain->place);
    scene.style = {"a", {{.name = "a", .colour = {0, 0, 0}, .photo = true}}};
    const auto paving = [&] { return lit_from_above(*landscape_of(scene, tilted), {{45, 85}}, {})[0].g; };
    const float photo = to_linear({148, 148, 148}).g;
    EXPECT_NEAR(paving(), photo, 0.005);
    scene.photo.synthetic = 0.25;
    EXPECT_NEAR(paving(), 0.75 * photo, 0.005);
}

TEST(GroundRoughness, APicturesColourVariesInTheBandsThatItDoes) {
    Random random(1);
    Picture grey({128, 128});
    for (Rgba8& pixel : grey) pixel = {Srgb8(100 + random.below(50)), 255};
    const FractalColour colour = fractal_colour_from(grey, 2);
    EXPECT_NEAR(colour.amplitude.x, 0.24, 0.04);
    EXPECT_LT(colour.amplitude.y + colour.amplitude.z, 1e-3);
    EXPECT_LT(colour.hurst.x, 0.1) << "white noise is as rough at every scale";
}

}  // namespace scree
