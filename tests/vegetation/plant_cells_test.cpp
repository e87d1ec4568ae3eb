#include "fixtures.hpp"
#include "vegetation/channels.hpp"
#include "vegetation/plant_shadows.hpp"
#include "vegetation/woodland.hpp"

namespace scree {
namespace {

/// Conifers everywhere, under bare ground that covers `bare` of it.
LandscapePtr wood_with(double bare, const std::string& more = "") {
    static const TerrainPtr slope = terrain_of({100, 100}, dvec2(10), [](double x, double) { return 0.05 * x; });
    return landscape_of(scene_of(fmt::format("base = \"wood\"\n[material.wood]\ncolor = \"#204010\"\nplants = [{{ "
                                             "species = \"conifer\", per_hectare = 200 }}]\n"
                                             "[material.bare]\ncolor = \"#ffffff\"\n[[layer]]\nname = "
                                             "\"bare\"\nmaterial = \"bare\"\nnoise = {{ bias = {}, scale = 0 }}\n{}",
                                             bare, more)),
                        slope);
}

std::vector<Plant> plants_of(const Landscape& landscape, double* hectares = nullptr) {
    const Stand stand = Stand::all_of(landscape).at(0);
    std::vector<Plant> all;
    for (int i = 0; i < 16; ++i)
        for (const Plant& plant : stand.grow(landscape, {i % 4 - 2, i / 4 - 2})) all.push_back(plant);
    if (hectares) *hectares = square(4 * stand.cell_m) / 1e4;
    return all;
}

}  // namespace

TEST(PlantCells, GrowInProportionToCoverageAndStayPutAsItChanges) {
    double hectares = 0;
    const std::vector<Plant> full = plants_of(*wood_with(0), &hectares), thinned = plants_of(*wood_with(0.7));
    EXPECT_NEAR(double(full.size()) / hectares, 200, 4);
    EXPECT_NEAR(double(thinned.size()) / hectares, 60, 5);
    EXPECT_TRUE(plants_of(*wood_with(1)).empty());
    std::map<double, float> known;
    dvec2 sums(0);
    for (const Plant& plant : full) {
        known.emplace(plant.foot_m.x, plant.height_m);
        sums += dvec2(plant.height_m, square(plant.height_m)) / double(full.size());
    }
    EXPECT_NEAR(sums.x, 17, 0.3);
    EXPECT_NEAR(std::sqrt(sums.y - square(sums.x)) / sums.x, 0.37, 0.03)
        << "the species' spread, with saplings and stands";
    for (const Plant& plant : thinned) {
        ASSERT_TRUE(known.contains(plant.foot_m.x));
        ASSERT_LT(plant.height_m, 0.8 * known[plant.foot_m.x]) << "stunted where the wood gives out";
        ASSERT_NEAR(plant.foot_m.z, 0.05 * plant.foot_m.x, 0.7);
        ASSERT_LT(plant.albedo.g, 0.12) << "the colour of its own material";
    }
}

TEST(PlantCells, TreesShadeEachOtherTheMoreTheLowerTheSun) {
    const auto shaded_share = [](int elevation_deg) {
        dvec2 sums(0);
        for (const Plant& plant : plants_of(*wood_with(0, fmt::format("[sun]\nelevation = {}", elevation_deg))))
            sums += dvec2(std::min(plant.shadow_m, plant.height_m), plant.height_m);
        return sums.x / sums.y;
    };
    EXPECT_GT(shaded_share(10), 0.65);
    EXPECT_LT(shaded_share(75), 0.15);
}

TEST(PlantCells, ATreeShadesTheOneBehindItAndNotTheOneTowardsTheSun) {
    std::vector<Plant> trees{{.foot_m = {0, 0, 0}, .radius_m = 3, .height_m = 20},
                             {.foot_m = {10, 0, 0}, .radius_m = 3, .height_m = 20}};
    shade_each_other(trees, PlantForm::conifer, 100, {0.75F, 0.75F}, {0.8, 0, 0.6});
    EXPECT_NEAR(trees[0].shadow_m, 12.5, 0.01);
    EXPECT_EQ(trees[1].shadow_m, 0);
}

TEST(PlantCells, RocksLieInPatchesAtTheirDensityAndOnlyWithInventedDetail) {
    Scene scene =
        scene_of("base = \"a\"\nmaterial.a = { color = \"#a05030\", rocks = { per_hectare = 300, size = 2 } }");
    const TerrainPtr level = terrain_of({100, 100}, dvec2(20), [](double, double) { return 0; });
    const LandscapePtr landscape = landscape_of(scene, level);
    const Stand stand = Stand::all_of(*landscape).at(1);
    std::vector<size_t> counts;
    for (int i = 0; i < 256; ++i) {
        const std::vector<Plant> rocks = stand.grow(*landscape, {i % 16 - 8, i / 16 - 8});
        counts.push_back(rocks.size());
        for (const Plant& rock : rocks)
            ASSERT_TRUE(rock.radius_m > 0.4 && rock.radius_m < 1.4 && rock.albedo.r > 3 * rock.albedo.g);
    }
    EXPECT_NEAR(std::accumulate(counts.begin(), counts.end(), 0.0) / square(16 * stand.cell_m / 100), 300, 35);
    EXPECT_GT(*std::max_element(counts.begin(), counts.end()), 5 * *std::min_element(counts.begin(), counts.end()));
    scene.display.detail = 0;
    EXPECT_TRUE(Stand::all_of(*landscape_of(scene, level)).empty());
}

TEST(PlantCells, RocksGatherBelowACliffAndTakeItsColourOnTurf) {
    const Scene scene = scene_of(R"(base = "turf"
material.turf = { color = "#305020", rocks = { per_hectare = 100, size = 1 } }
material.cliff = { color = "#e0c0b0", rocks = { per_hectare = 100, size = 1 } }
layer = [{ name = "cliff", material = "cliff", slope = [45, 50, 90, 90] }])");
    const LandscapePtr landscape = landscape_of(scene, terrain_of({100, 100}, dvec2(10), [](double x, double) {
                                                    return 0.1 * x + std::clamp(2 * x, 0.0, 120.0);
                                                }));
    const Stand stand = Stand::all_of(*landscape).at(1);
    int below = 0, above = 0;
    for (int i = 0; i < 40; ++i)
        for (const Plant& rock : stand.grow(*landscape, {i % 4 - 2, i / 4 - 5})) {
            above += rock.foot_m.x > 80 && rock.foot_m.x < 120;
            if (rock.foot_m.x < -60 || rock.foot_m.x > -20) continue;
            ++below;
            ASSERT_TRUE(rock.albedo.r > rock.albedo.g && rock.albedo.g > 0.3);
        }
    EXPECT_GT(below, 2 * above);
    EXPECT_GT(above, 100);
}

TEST(PlantCells, AWoodHasEveryHabitAndDeadWood) {
    const LandscapePtr landscape = wood_with(0);
    const std::vector<Stand> stands = Stand::all_of(*landscape);
    std::set<int> variants;
    for (const Plant& tree : plants_of(*landscape)) variants.insert(tree.variant);
    EXPECT_EQ(variants.size(), stands[0].model->variants());
    ASSERT_EQ(stands.back().species.form, PlantForm::deadwood);
    for (const Plant& log : stands.back().grow(*landscape, {0, 0})) ASSERT_NEAR(log.tilt.x, 0.05, 0.01);
}

TEST(PlantCells, KeepOffRoadsAndOutOfWater) {
    const std::vector<Plant> plants = plants_of(*wood_with(0,
                                                           "[water]\nsea_level = -4\n[[road]]\nname = \"a\"\nwidth = "
                                                           "8\npoints = [{ x = -400, y = 0 }, { x = 400, y = 0 }]"));
    EXPECT_GT(plants.size(), 1000);
    for (const Plant& plant : plants)
        ASSERT_TRUE(std::abs(plant.foot_m.y) > 4 && plant.foot_m.x > -80) << plant.foot_m.x << ", " << plant.foot_m.y;
}

TEST(PlantCells, AStreamsBedHasStonesAndNoPlants) {
    const Scene scene = scene_of(R"(base = "a"
water.rivers = { from_km2 = 0.05 }
material.a = { color = "#406030", plants = [{ species = "shrub", per_hectare = 900 }], rocks = { per_hectare = 200 } })");
    const LandscapePtr landscape = landscape_of(scene, terrain_of({100, 100}, dvec2(20), [](double x, double y) {
                                                    return 500 + 0.3 * std::abs(x - 10) + 0.05 * y;
                                                }));
    const std::vector<Stand> stands = Stand::all_of(*landscape);
    const auto share_in_bed = [&](const Stand& stand, double beside_m) {
        const ivec2 cell(0, -400 / stand.cell_m);
        const Channels channels(*landscape, dvec2(cell) * stand.cell_m, stand.cell_m, 2);
        dvec2 counts(0);
        for (const Plant& plant : stand.grow(*landscape, cell))
            counts += dvec2(channels.at(plant.foot_m).edge_m < beside_m, 1);
        return counts.x / counts.y;
    };
    EXPECT_EQ(share_in_bed(stands.at(0), 0.2), 0);
    EXPECT_GT(share_in_bed(stands.at(0), 2), 0.01) << "they do grow on its banks";
    EXPECT_GT(share_in_bed(stands.at(1), 0.5), 0.2);
}

TEST(PlantCells, TreesStandOnTheBanksOfAStreamThatHasCutThroughADam) {
    const Scene scene = scene_of(R"(base = "a"
ground.invented = true
water.rivers = { from_km2 = 0.05 }
material.a = { color = "#406030", plants = [{ species = "conifer", per_hectare = 250 }] })");
    // The narrower valley feeds a stream that the samples for trees are too far apart to show.
    for (const int columns : {100, 12}) {
        const LandscapePtr landscape =
            landscape_of(scene, terrain_of({columns, 100}, dvec2(20), [](double x, double y) {
                             return 500 + 0.15 * std::abs(x - 10) + 0.02 * y + 6 * std::exp(-square((y + 450) / 60));
                         }));
        const Stand stand = Stand::all_of(*landscape).at(0);
        float deepest_cut_m = 0;
        for (const Plant& tree : stand.grow(*landscape, {0, floor_to_int(-450 / stand.cell_m)})) {
            const Window point = point_window(landscape->place(), tree.foot_m, 0.3);
            const float ground_m = landscape->fields.heights_m(point)[0];
            deepest_cut_m = std::max(deepest_cut_m, sample_heights(*landscape->fields.shaped(), point)[0] - ground_m);
            ASSERT_NEAR(tree.foot_m.z, ground_m, 0.8) << columns;
        }
        EXPECT_GT(deepest_cut_m, 2) << columns;
    }
}

TEST(PlantCells, AMillionPlacedTreesAreSortedOnceAndFoundByCell) {
    auto trees = std::make_shared<std::vector<PlacedPlant>>();
    for (int i = 0; i < 1'000'000; ++i)
        trees->push_back({vec2(ivec2(i % 1000, i / 1000)) * 4.0F - 1998.0F, 2, 9, float(Vegetation::tree)});
    const Scene scene{.style = bare_style(),
                      .planting = Planting{trees, std::make_shared<Grid<Vegetation>>(ivec2(1)), {0, 0, 40, 40}}};
    const LandscapePtr landscape = landscape_of(scene, terrain_of({40, 40}, dvec2(100), hills_m));
    const std::vector<Plant> plants =
        Stand::all_of(*landscape, Stand::all_of(*landscape)).at(1).grow(*landscape, {-7, 20});
    ASSERT_EQ(plants.size(), 256);
    EXPECT_EQ(plants[0].height_m, 9);
}

TEST(PlantShadows, FallAwayFromTheSunWithFlecksAndOnlyOnFineTiles) {
    const Scene scene{.style = bare_style(),
                      .light = {.azimuth_deg = 90, .elevation_deg = 45},
                      .planting = Planting{std::make_shared<std::vector<PlacedPlant>>(
                                               1, PlacedPlant{{0, 0}, 4, 14, float(Vegetation::tree)}),
                                           std::make_shared<Grid<Vegetation>>(ivec2(1)),
                                           {0, 0, 40, 40}}};
    const LandscapePtr landscape =
        landscape_of(scene, terrain_of({200, 200}, dvec2(1), [](double, double) { return 0; }));
    const auto light_at = [&](double east_m, double step_m) {
        Grid<float> sunlit({32, 32}, 1), sky_view = sunlit;
        PlantShadows(landscape, nullptr)
            .darken(landscape->fields.ground({dvec2(100 + east_m, 100) - 16 * step_m, dvec2(step_m), {32, 32}}), sunlit,
                    sky_view);
        return dvec2(std::accumulate(sunlit.begin(), sunlit.end(), 0.0) / 1024,
                     *std::max_element(sunlit.begin(), sunlit.end()));
    };
    EXPECT_LT(light_at(-8.5, 0.1).x, 0.45);
    EXPECT_GT(light_at(-8.5, 0.1).y, 3 * light_at(-8.5, 0.1).x) << "a fleck";
    EXPECT_EQ(light_at(8.5, 0.1).x, 1);
    EXPECT_EQ(light_at(-8.5, 3).x, 1);
}

}  // namespace scree
