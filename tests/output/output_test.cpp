#include "io/picture.hpp"
#include "opengl_test.hpp"
#include "output/annotations.hpp"
#include "output/figure.hpp"
#include "output/flight_path.hpp"
#include "output/job_parts.hpp"
#include "output/scene_export.hpp"
#include "vegetation/plant_cells.hpp"

namespace scree {

class Figures : public OpenGlTest {
protected:
    Renderer renderer;
};

TEST_F(Figures, TilesLeaveNoSeams) {
    Scene scene = alpine_scene();
    scene.display.contours_m = 100;
    scene.figure = {.size_px = {300, 200}, .scale_bar = true, .north_arrow = true, .legend = true, .credit = "Survey"};
    renderer.show(landscape_of(scene));
    const Picture whole = render_picture(renderer, oblique_camera, scene.figure),
                  tiled = render_picture(renderer, oblique_camera, scene.figure, {}, 160);
    EXPECT_LT(mean_difference(whole, tiled), 0.3);
    EXPECT_LT(mean_difference(whole.cropped({{79, 0}, {81, 200}}), tiled.cropped({{79, 0}, {81, 200}})), 0.5)
        << "along a tile's edge";
}

TEST_F(Figures, ATransparentBlockHasWallsAndASoftOutline) {
    Scene scene{.style = bare_style(), .display = {.edge = Edge::cut, .background = Background::transparent}};
    const auto count_alpha = [&](int low, int high) {
        renderer.show(landscape_of(scene));
        const Picture picture = render_picture(renderer, {{2000, -8000, 4500}, {0, 0, 1000}}, {.size_px = {200, 120}});
        return std::count_if(picture.begin(), picture.end(),
                             [&](Rgba8 pixel) { return pixel.a >= low && pixel.a <= high; });
    };
    const auto sheet = count_alpha(255, 255);
    scene.display.edge = Edge::block;
    EXPECT_GT(count_alpha(255, 255), sheet * 1.1);
    EXPECT_GT(count_alpha(0, 0), 10'000);
    EXPECT_GT(count_alpha(1, 254), 50);
}

TEST(Annotations, TheScaleBarIsAsLongAsItSaysAndNorthIsNorth) {
    const LandscapePtr landscape = landscape_of({.style = bare_style()});
    const Figure figure{.size_px = {1200, 800}, .scale_bar = true, .north_arrow = true};
    const Viewpoint map({{0, 0, 4000}, {0, 0, 0}, 2 * glm::degrees(std::atan(0.5)), Projection::map}, figure.size_px);
    const Picture picture = Annotations(*landscape, figure, map, {}).draw({{0, 700}, {600, 800}});
    // At 5 m a pixel the bar is for 1 km, and its frame is the longest dark line.
    ptrdiff_t longest = 0;
    for (int y = 0; y < picture.height(); ++y)
        longest = std::max(longest, std::count_if(picture.row(y), picture.row(y + 1),
                                                  [](Rgba8 pixel) { return pixel.a > 200 && pixel.g < 130; }));
    EXPECT_NEAR(double(longest), 201, 2);
    const Annotations looking_east(*landscape, figure, Viewpoint({{-3000, 0, 3000}, {0, 0, 0}}, figure.size_px), {});
    EXPECT_NEAR(required(looking_east.north_rad), -pi / 2, 1e-6);
}

TEST(Annotations, HillsHideTheLabelsAndLinesBehindThem) {
    const TemporaryFolder folder;
    const LandscapePtr ridge = landscape_of(
        {.style = bare_style()},
        terrain_of({100, 100}, dvec2(20), [](double, double y) { return 300 * std::exp(-square(y / 150)); }));
    const Path line = folder.write("a.csv", "WKT,name\n\"LINESTRING (100 -600, 100 600)\",road\n");
    const Figure figure{.labels = {{"front", {0, -400}}, {"behind", {0, 400}}}, .drapes = {{line}}};
    const Viewpoint view({{0, -2000, 300}, {0, 0, 100}}, figure.size_px);
    const Annotations annotations(*ridge, figure, view, {});
    ASSERT_EQ(annotations.pins.size(), 1U);
    EXPECT_EQ(annotations.pins[0].text, "front");
    ASSERT_EQ(annotations.lines.size(), 1U);
    EXPECT_LT(glm::distance(annotations.lines[0].points_px.back(), dvec2(view.project({100, 0, 300}))), 8);
}

TEST(Flight, PassesItsKeyframesSmoothlyAndClearsTheGround) {
    const LandscapePtr landscape = landscape_of({.style = bare_style()});
    const Flight low{{{0, {{-1800, 0, 1500}}}, {3, {{0, 300, 1500}}}, {8, {{1800, 0, 1500}}}}, 30, 40};
    const std::vector<Camera> cameras = fly(low, *landscape);
    ASSERT_EQ(cameras.size(), 241U);
    EXPECT_LT(glm::distance(dvec2(cameras[90].eye_m), dvec2(0, 300)), 1e-6);
    for (size_t i = 1; i + 1 < cameras.size(); ++i) {
        ASSERT_GE(cameras[i].eye_m.z - floor_height_m(*landscape, cameras[i].eye_m), 39.999);
        ASSERT_LT(glm::length(cameras[i - 1].eye_m - 2.0 * cameras[i].eye_m + cameras[i + 1].eye_m), 1.5);
    }
}

TEST(Flight, FollowsATrackThroughItsPauses) {
    const TemporaryFolder folder;
    const Path file =
        folder.write("a.csv", "WKT,name\n\"MULTILINESTRING ((-900 0, -500 0, -10 0), (10 0, 900 50))\",a\n");
    const std::vector<Keyframe> keys = follow_track(file, *landscape_of({.style = bare_style()}), 10);
    EXPECT_LT(glm::distance(dvec2(keys.front().camera.target_m), {-900, 0}), 1e-6);
    EXPECT_LT(glm::distance(dvec2(keys.back().camera.target_m), {900, 50}), 1e-6);
    for (const Keyframe& key : keys) EXPECT_LT(key.camera.eye_m.x, key.camera.target_m.x) << "looking onward";
}

TEST(Export, AListedPlantHasItsSizeInTheEnginesUnitsAndIsTurnedAsInTheView) {
    const TemporaryFolder folder;
    const Scene scene{.style = bare_style(),
                      .planting = Planting{std::make_shared<std::vector<PlacedPlant>>(
                                               1, PlacedPlant{{5, 0}, 4, 15, float(Vegetation::tree)}),
                                           std::make_shared<Grid<Vegetation>>(ivec2(1)),
                                           {0, 0, 4, 4}}};
    const LandscapePtr level = landscape_of(scene, terrain_of({4, 4}, dvec2(10), [](double, double) { return 7; }));
    write_scattered(*level, {.units_per_m = 100, .z_up = true}, {level->place().whole(), Grid<float>({4, 4}, 7)},
                    folder.path, {});
    const Plant drawn = Stand::all_of(*level).at(1).grow(*level, {0, 0}).at(0);
    EXPECT_THAT(read_file(folder / "plants.csv", 1000),
                HasSubstr(fmt::format(",700.00,1500.00,460.00,{:.0f},", glm::degrees(drawn.heading()))))
        << "z, height, and the radius of a placed crown, which is widened by 15%";
}

TEST(JobParts, SharesCoverEveryItemOnceAndNamesAreNotFormats) {
    for (const int count : {1, 3, 7, 20}) {
        for (int number = 1; number < count; ++number)
            EXPECT_EQ((Part{number, count}.end_of(11)), (Part{number + 1, count}.first_of(11)));
        EXPECT_EQ((Part{count, count}.end_of(11)), 11);
    }
    EXPECT_EQ(numbered_path("100%d/%s%n 50% %04d.png", 12), "100%d/%s%n 50% 0012.png");
    EXPECT_EQ(file_name_for("../a/b"), "_.._a_b");
}

}  // namespace scree
