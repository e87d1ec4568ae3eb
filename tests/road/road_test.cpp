#include "core/polyline.hpp"
#include "fixtures.hpp"
#include "road/cloud_sources.hpp"
#include "scene/style_editing.hpp"

namespace scree {
namespace {

const Road straight_road{"lane", {{-90, 0}, {90, 0}}, 8};

double bumpy_slope_m(double x, double y) {
    return 100 + 0.03 * x + 0.2 * y + 0.5 * std::sin(x / 2.5);
}

double merged_height_m(const MergedTerrain& merged, dvec2 at_m) {
    const dvec2 cells = merged.place.cells_from_frame(at_m) - 0.5;
    return merged.heights_m.bilinear(cells.x, cells.y);
}

/// Dashes of uneven lengths along the middle, as a cloud's white points would be found.
std::vector<dvec2> dashes(double from_m, double to_m, double shift_m, uint64_t seed) {
    Random random(seed);
    std::vector<dvec2> points;
    for (int i = 0; i < 6000; ++i)
        if (const double along_m = random.uniform(from_m, to_m);
            std::fmod(along_m, 12) < 3 + std::sin(std::floor(along_m / 12)))
            points.emplace_back(along_m + shift_m, random.uniform(-0.07, 0.07));
    return points;
}

}  // namespace

TEST(Roads, PlacesAlongAndAcrossALineComeBack) {
    const Polyline line({{0, 0}, {40, 10}, {40, 10}, {80, -15}, {130, 0}}, 0.5);
    Random random(1);
    for (int i = 0; i < 50; ++i) {
        const dvec2 place{random.uniform(1, line.length() - 1), random.uniform(-4, 4)};
        EXPECT_LT(glm::distance(line.locate(line.at(place.x, place.y)), place), line.step / 2);
    }
}

TEST(Roads, AreLevelAcrossAndSmoothAlongInASceneAndInARebuiltTerrain) {
    const TerrainPtr terrain = terrain_of({200, 100}, dvec2(1), bumpy_slope_m);
    Scene scene{.style = bare_style(), .roads = {straight_road}};
    scene.style.materials[0].displacement = {1, 5};
    add_road_layers(scene.style);
    const LandscapePtr landscape = landscape_of(scene, terrain);
    const MergedTerrain merged = merge_roads(*terrain, scene.roads, {}, {}, {});
    for (int x = -30; x <= 30; x += 3)
        for (const double y : {-3.0, 0.0, 3.0}) {
            EXPECT_NEAR(floor_height_m(*landscape, {x, y}), 100 + 0.03 * x, 0.03);
            EXPECT_NEAR(merged_height_m(merged, {x, y}), 100 + 0.03 * x, 0.03);
        }
    EXPECT_NEAR(merged_height_m(merged, {0.5, 30.5}), bumpy_slope_m(0.5, 30.5), 1e-3);
    const auto top_layer = [&](double y) { return surface_at(*landscape, {0, y}).top_layer; };
    EXPECT_THAT((std::array{top_layer(0), top_layer(3.7), top_layer(4.2), top_layer(9)}), ElementsAre(1, 3, 0, -1));
    for (const Keyframe& key :
         drive_along(straight_road, [&](dvec2 at) { return floor_height_m(*landscape, at); }).keyframes)
        EXPECT_NEAR(key.camera.eye_m.y, -2, 0.02) << "in the right-hand lane";
}

TEST(Roads, ARebuiltTerrainKeepsItsVoids) {
    const TerrainPtr terrain =
        terrain_of({200, 100}, dvec2(1), [](double x, double) { return x > 40 ? no_value : 100; });
    const MergedTerrain merged = merge_roads(*terrain, {straight_road}, {}, {}, {});
    EXPECT_NEAR(merged_height_m(merged, {0, 0}), 100, 0.01);
    EXPECT_TRUE(std::isnan(merged_height_m(merged, {70, 30})));
    EXPECT_TRUE(std::isnan(merged_height_m(merged, {70, 0}))) << "even under the road";
}

TEST(Roads, ACanopyWithNoGroundUnderItLiftsNothing) {
    Random random(3);
    PointCloud cloud;
    for (int i = 0; i < 30'000; ++i) {
        const dvec2 at_m{random.uniform(-95, 95), random.uniform(-20, 20)};
        cloud.points.emplace_back(at_m, 100 + (glm::distance(at_m, dvec2(0, 9)) < 6 ? random.uniform(8, 25) : 0));
    }
    const MergedTerrain merged = merge_roads(*terrain_of({20, 10}, dvec2(10), [](double, double) { return 100; }),
                                             {straight_road}, {cloud}, {}, {});
    EXPECT_NEAR(merged_height_m(merged, {0, 9}), 100, 0.05);
}

TEST(Roads, PointsRecoverADitchAndABankDespiteFoliageAndGapsAndWithinTheBound) {
    const auto truth_m = [](double y) {
        return 100 - std::exp(-square((y + 7) / 1.6)) + 1.5 * glm::smoothstep(4.5, 9.0, y);
    };
    const TerrainPtr coarse = terrain_of({20, 10}, dvec2(10), [](double, double) { return 100; });
    Random random(2);
    PointCloud cloud;
    for (int i = 0; i < 30'000; ++i) {
        const double x = random.uniform(-95, 95), y = random.uniform(-20, 20);
        if (std::abs(x - 20) < 2 && y > 5) continue;
        cloud.points.emplace_back(x, y,
                                  truth_m(y) + (i % 7 == 0 ? random.uniform(0.5, 8) : random.uniform(-0.05, 0.05)));
    }
    const MergedTerrain merged = merge_roads(*coarse, {straight_road}, {cloud}, {.smoothing_passes = 1}, {});
    for (int x = -60; x <= 60; x += 10)
        for (const double y : {-7.0, 0.0, 9.0})
            EXPECT_NEAR(merged_height_m(merged, {x, y}), truth_m(y), x == 20 ? 0.45 : 0.3) << x << ", " << y;
    for (const float height_m : merge_roads(*coarse, {straight_road}, {cloud}, {.bound_m = 0.4}, {}).heights_m)
        ASSERT_LE(std::abs(height_m - 100), 0.401);
}

TEST(Roads, CloudsSlideAlongTheRoadUntilTheirMarkingsMatch) {
    for (const double shift_m : {-2.5, -0.6, 0.0, 1.8})
        EXPECT_NEAR(required(shift_to_match(dashes(40, 140, shift_m, 1), dashes(0, 100, 0, 2))), -shift_m, 0.15);
    EXPECT_FALSE(shift_to_match(dashes(120, 170, 1, 1), dashes(0, 100, 0, 2)));

    const TemporaryFolder folder;
    CloudSources sources{.align = true};
    for (const double shift_m : {0.0, 1.5}) {
        std::string text;
        for (const dvec2 dash : dashes(0, 120, shift_m - 60, 3))
            text += fmt::format("{0} {1} 0 250 250 250\n{0} 1 0 80 80 80\n{0} 2 0 80 80 80\n", dash.x, dash.y);
        sources.files.push_back(folder.write(fmt::format("{}.xyz", shift_m), text));
    }
    const auto clouds =
        gather_clouds(sources, {.roads = {straight_road}}, *terrain_of({20, 10}, dvec2(10), bumpy_slope_m), {});
    EXPECT_NEAR(clouds[1].points[0].x, clouds[0].points[0].x, 0.15);
}

TEST(Roads, AMissingColmapSaysHowToInstallIt) {
    const ScopedVariable path("PATH", "/nowhere");
    EXPECT_THAT(error_of([] { reconstruct_photos("photos", *hilly_terrain(), {}); }), HasSubstr("apt install colmap"));
}

}  // namespace scree
