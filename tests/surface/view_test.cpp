#include "core/sun_position.hpp"
#include "fixtures.hpp"
#include "io/raster.hpp"
#include "surface/framing.hpp"
#include "surface/light_meter.hpp"
#include "surface/surround.hpp"

namespace scree {

TEST(Vantage, FramesAGorgeAndNotTheHigherPlateauUnderSideLight) {
    Random random(2);
    for (int trial = 0; trial < 3; ++trial) {
        const dvec2 gorge_m{random.uniform(-3000, 3000), random.uniform(-3000, 3000)};
        const TerrainPtr terrain = terrain_of({300, 300}, dvec2(50), [&](double x, double y) {
            return 2000 + 0.03 * x -
                   600 * std::exp(-glm::dot(dvec2(x, y) - gorge_m, dvec2(x, y) - gorge_m) / 2e6) *
                       square(std::sin(x / 300));
        });
        const LandscapePtr landscape = landscape_of({.style = bare_style(), .light = {.automatic = true}}, terrain);
        const Camera camera = opening_camera(*landscape);
        const dvec3 shown = Viewpoint(camera, {160, 90}).project({gorge_m, 1900});
        EXPECT_TRUE(shown.z > 0 && std::abs(shown.x - 80) < 45 && std::abs(shown.y - 45) < 30)
            << shown.x << ", " << shown.y;
        EXPECT_GT(camera.eye_m.z, floor_height_m(*landscape, camera.eye_m));
        EXPECT_LT(
            std::abs(glm::dot(glm::normalize(dvec2(camera.target_m - camera.eye_m)), dvec2(landscape->light.to_sun))),
            0.6);
        EXPECT_EQ(landscape->daylight, Daylight({}, {240, 30})) << "maps keep their own sun";
    }
}

TEST(LightMeter, OpensInAWoodKeepsSnowWhiteAndNeverJumps) {
    Scene scene = scene_of(R"(base = "snow"
material.snow = { color = "#f0f0f0" }
material.wood = { color = "#203018", plants = [{ species = "conifer", per_hectare = 260 }] }
layer = [{ name = "wood", material = "wood", elevation = [-inf, -inf, 0, 0.01] }])");
    const TerrainPtr slope = terrain_of({200, 200}, dvec2(20), [](double x, double) { return 0.01 * x; });
    const auto view_from = [](double east_m) {
        return Viewpoint({{east_m, 0, 0.01 * east_m + 2}, {east_m, 100, 0}}, {160, 90});
    };
    LightMeter meter(landscape_of(scene, slope));
    double last = meter.read(view_from(-300)).exposure;
    EXPECT_GT(last, 4);
    for (int east_m = -299; east_m < 300; ++east_m) {
        const double next = meter.read(view_from(east_m)).exposure;
        ASSERT_NEAR(next / last, 1, 0.045) << east_m;
        last = next;
    }
    EXPECT_NEAR(last, 1.4, 0.1);
    EXPECT_GT(meter.read(view_from(-300)).shelter, 0.95);
    EXPECT_EQ(meter.read(view_from(299)).shelter, 0);
    EXPECT_EQ(LightMeter(landscape_of(scene, slope)).read(view_from(299)).exposure, last) << "whatever it read before";
    scene.light.fixed_exposure = true;
    EXPECT_EQ(LightMeter(landscape_of(scene, slope)).read(view_from(-300)).exposure, 1);
}

TEST(Surround, IsInventedOnlyWhereAskedAndCurvesAwayWithTheEarth) {
    const TerrainPtr level = terrain_of({100, 100}, dvec2(200), [](double, double) { return 500; });
    Scene scene{.terrain = {{"real.tif"}},
                .style = bare_style(),
                .light = {.occlusion = false},
                .display = {.beyond = Beyond::automatic}};
    EXPECT_FALSE(landscape_of(scene, level)->surround);
    scene.terrain = {};
    const LandscapePtr surround = landscape_of(scene, level)->surround;
    ASSERT_TRUE(surround);
    const Window line{surround->place().cells_from_frame({0, 0}), 10'000.0 / surround->place().cell_m, {7, 1}};
    Grid<float> heights_m(line.size, 500), drawn(line.size, 1);
    fit_round_inner(*surround, line, heights_m, drawn);
    EXPECT_LT(heights_m[0], 0) << "under the terrain";
    EXPECT_NEAR(heights_m[1], 500, 0.1) << "at its edge";
    EXPECT_NEAR(heights_m[6], 500 - 196.2, 0.1) << "50 km out";
}

TEST(Surround, ComesFromAWiderFileAndABadOneOnlyWarns) {
    const TemporaryFolder folder;
    const Georeference wide = Georeference::local({120, 120}, dvec2(100));
    GeoTiffWriter writer(folder / "wide.tif", wide, {"height"}, false);
    writer.write({{0, 0}, wide.size}, heights_of(wide, hills_m).data());
    writer.finish();
    Scene scene{.style = bare_style(), .light = {.occlusion = false}, .display = {.surround = folder / "wide.tif"}};
    const LandscapePtr surround = landscape_of(scene)->surround;
    ASSERT_TRUE(surround);
    EXPECT_NEAR(surround->place().longest_side_m(), 12'000, 1500);
    EXPECT_NEAR(floor_height_m(*surround, {4000, -3000}), hills_m(4000, -3000), 15);

    scene.display.surround = folder.write("broken.tif", "no picture");
    std::string notes;
    const Landscape without(scene, hilly_terrain(), {}, {.on_note = [&](const std::string& text) { notes += text; }});
    EXPECT_TRUE(!without.surround && without.complete());
    EXPECT_THAT(notes, AllOf(HasSubstr("broken.tif"), HasSubstr("warning")));
    EXPECT_TRUE(Landscape(scene, hilly_terrain(), {&without, Effort::quick}, {}).complete())
        << "and is not tried again";
}

TEST(Outline, AStaircaseIsDrawnStraightAndABayIsKept) {
    const auto drawn_at = [](const HeightFormula& heights, dvec2 at_m) {
        const TerrainPtr terrain = terrain_of({300, 200}, dvec2(1), heights);
        return sample_drawn(*terrain, point_window(terrain->place, at_m, 0.25), Voids::bridged)[0] > 0.5F;
    };
    const auto stairs = [](double x, double y) { return y < -90 + 2 * std::floor(x / 50) ? no_value : 5; };
    for (const double x : {-90, -60, -10, 20, 45}) {
        EXPECT_TRUE(drawn_at(stairs, {x, -91.5 + x / 25})) << x;
        EXPECT_FALSE(drawn_at(stairs, {x, -92.5 + x / 25})) << x;
    }
    EXPECT_FALSE(drawn_at([](double x, double y) { return std::hypot(x, y + 100) < 30 ? no_value : 5; }, {0, -85}));
}

}  // namespace scree
