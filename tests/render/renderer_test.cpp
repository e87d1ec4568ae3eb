#include "lod/horizon_culling.hpp"
#include "opengl_test.hpp"
#include "render/live_view.hpp"
#include "terrain/brush.hpp"

namespace scree {

class Rendering : public OpenGlTest {
protected:
    /// Returns how many tiles it took.
    int settle(const Camera& camera, std::optional<double> texel_px = {}) {
        Frame view{Viewpoint(camera, target.size())};
        view.texel_px = texel_px.value_or(view.texel_px);
        int made = 0;
        for (int frame = 0; frame < 2000; ++frame) {
            last = renderer.draw_quickly(view, target);
            made += last.tiles_made;
            if (last.refined) return made;
        }
        ADD_FAILURE() << "the view never settled";
        return made;
    }

    Picture full_picture(const LandscapePtr& landscape, const Camera& camera, bool mirror = false) {
        renderer.show(landscape);
        Frame frame{Viewpoint(camera, target.size(), landscape->scene.display.exaggeration)};
        frame.mirror_terrain = mirror;
        renderer.draw_fully(frame, target);
        return target.picture();
    }

    void edit(const Scene& scene) {
        renderer.show(std::make_shared<Landscape>(
            scene, renderer.landscape().terrain, Landscape::Request{&renderer.landscape(), Effort::quick}, Progress{}));
    }

    Renderer renderer;
    const gl::Target target{{480, 270}, {GL_RGBA8}, true};
    FrameStatistics last;
};

TEST_F(Rendering, GroundIsExactlyWhereRaysMeetItFromFarAndFromEyeLevel) {
    Scene scene = alpine_scene();
    scene.display = {.background = Background::plain, .background_colour = {255, 0, 255}, .plants = false};
    const LandscapePtr landscape = landscape_of(scene);
    for (const Camera& camera :
         {oblique_camera, Camera{{-900, -900, floor_height_m(*landscape, {-900, -900}) + 1.7}, {400, 900, 1700}, 60}}) {
        const Picture picture = full_picture(landscape, camera);
        const Viewpoint view(camera, target.size());
        const auto is_ground = [&](int x, int y) { return pick(*landscape, view.ray({x + 0.5, y + 0.5})).has_value(); };
        // The edge of the terrain hangs free, so a ray that passes under it meets ground there and shows none.
        const auto is_inner_ground = [&](int x, int y) {
            const std::optional<dvec3> hit_m = pick(*landscape, view.ray({x + 0.5, y + 0.5}));
            return hit_m &&
                   glm::all(glm::lessThan(glm::abs(dvec2(*hit_m)), landscape->place().extent_m() / 2.0 - 30.0));
        };
        int holes = 0, on_ground = 0;
        for (int y = 0; y < picture.height(); ++y)
            for (int x = 0; x < picture.width(); ++x) {
                const bool background = picture(x, y) == Rgba8(255, 0, 255, 255);
                const bool enclosed = background && picture.clamped(x - 2, y) != picture(x, y) &&
                                      picture.clamped(x + 2, y) != picture(x, y) &&
                                      picture.clamped(x, y - 2) != picture(x, y);
                if (!enclosed && (x % 16 || y % 9)) continue;
                const bool inside = is_inner_ground(x, y - 3) && is_inner_ground(x, y + 3);
                on_ground += inside;
                holes += background && inside;
                ASSERT_TRUE(background || inside || is_ground(x, y - 3) || is_ground(x, y + 3) || is_ground(x, y))
                    << x << ", " << y;
            }
        EXPECT_EQ(holes, 0) << "from " << camera.eye_m.z << " m";
        EXPECT_GT(on_ground, 150);
        EXPECT_NE(picture(240, 200), Rgba8(255, 0, 255, 255));
    }
}

TEST_F(Rendering, AStillViewMakesNoTilesAndASliderCompilesNoShader) {
    Scene scene = alpine_scene();
    renderer.show(landscape_of(scene));
    EXPECT_GT(settle(oblique_camera), 10);
    const Frame frame{Viewpoint(oblique_camera, target.size())};
    while (renderer.warm_up(frame, target)) continue;
    EXPECT_EQ(settle(oblique_camera), 0);
    const Picture before = target.picture();

    const int compiled = renderer.synthesiser().programs_compiled();
    Layer& snow = scene.style.layers.back();
    for (Constraint& constraint : snow.constraints) constraint.hat = {-infinity, -infinity, infinity, infinity};
    snow.noise = {3, 0.5, 33, required(snow.noise).clumps_m};
    edit(scene);
    renderer.draw_quickly(frame, target);
    const Picture next = target.picture();
    settle(oblique_camera);
    EXPECT_GT(mean_difference(before, next), 0.7 * mean_difference(before, target.picture()))
        << "the edit shows in the next frame";
    EXPECT_GT(mean_difference(before, next), 5);
    EXPECT_EQ(renderer.synthesiser().programs_compiled(), compiled);
}

TEST_F(Rendering, AStrokeRemakesOnlyWhatItTouchesAndEndsAsAFreshRenderWould) {
    constexpr double finest_texel_px = 0.8;
    Scene scene{.style = random_style(1, 3), .light = {.shadows = false, .occlusion = false}};
    const TerrainPtr terrain = terrain_of({800, 800}, dvec2(5), hills_m);
    const LandscapePtr unedited = landscape_of(scene, terrain);
    renderer.show(unedited);
    const Camera above{{0, -900, 4200}, {0, 0, 1400}};
    const int all = settle(above, finest_texel_px);
    const Picture before = full_picture(unedited, above);
    scene.height_edits_m = sculpted(*terrain, Sculpt::raise, {{1300, 1300}, 120, 1}, 0);
    edit(scene);
    const int remade = settle(above, finest_texel_px);
    EXPECT_TRUE(remade > 0 && 2 * remade < all) << remade << " of " << all;

    renderer.draw_fully({Viewpoint(above, target.size())}, target);
    const Picture patched = target.picture();
    Renderer fresh;
    fresh.show(landscape_of(scene, terrain));
    fresh.draw_fully({Viewpoint(above, target.size())}, target);
    EXPECT_TRUE(patched == target.picture());
    EXPECT_FALSE(patched == before);
}

TEST_F(Rendering, ASlowFieldShowsOnceItArrivesAndSoDoesAHighlight) {
    const Scene scene = scene_of(R"(base = "a"
material = { a = { color = "#202020" }, b = { color = "#ffffff" } }
layer = [{ name = "b", material = "b", flow = [0, 1, inf, inf] }]
sun = { shadows = false, occlusion = false })");
    const Camera above{{0, 0, 3000}, {0, 0, 0}, 45, Projection::map};
    const auto quick =
        std::make_shared<Landscape>(scene, hilly_terrain(), Landscape::Request{.effort = Effort::quick}, Progress{});
    const auto full = std::make_shared<Landscape>(scene, hilly_terrain(), Landscape::Request{quick.get()}, Progress{});
    const Picture waiting = full_picture(quick, above), arrived = full_picture(full, above);
    EXPECT_GT(mean_difference(waiting, arrived), 20);

    renderer.configure({.highlighted_layer = 0});
    EXPECT_GT(mean_difference(full_picture(full, above), arrived), 20);
    renderer.configure({});
    EXPECT_TRUE(full_picture(full, above) == arrived);
}

TEST_F(Rendering, ASmallAtlasEvictsAndStillGivesTheSamePicture) {
    const LandscapePtr landscape = landscape_of({.style = random_style(2, 3)});
    const Camera low{{0, -1500, 1900}, {0, 0, 1500}};
    const Picture roomy = full_picture(landscape, low);
    renderer.configure({.atlas_budget_mib = 2});
    EXPECT_TRUE(full_picture(landscape, low) == roomy);
    settle(oblique_camera);
    EXPECT_LE(last.tile_capacity * TileCache::tile_bytes, size_t(2) << 20);
}

TEST_F(Rendering, ShadowsFallAwayFromTheSunAndExaggerationLeavesRulesAlone) {
    const TerrainPtr tower =
        terrain_of({128, 128}, dvec2(10), [](double x, double y) { return std::hypot(x, y) < 60 ? 200 : 0; });
    const Picture map =
        full_picture(landscape_of({.style = bare_style(), .light = {.azimuth_deg = 90, .elevation_deg = 30}}, tower),
                     {{0, 0, 1200}, {0, 0, 0}, 45, Projection::map});
    EXPECT_LT(map(240 - 55, 135).g + 40, map(240 + 55, 135).g);
    EXPECT_NEAR(map(240 - 125, 135).g, map(240 + 125, 135).g, 4) << "346 m is the shadow's end";

    Scene scene{.style = random_style(2, 4), .light = {.sun_strength = 0, .shadows = false, .occlusion = false}};
    const Camera above{{0, 0, 4000}, {0, 0, 0}, 45, Projection::map};
    const Picture plain = full_picture(landscape_of(scene), above);
    scene.display.exaggeration = 3;
    const Picture tall = full_picture(landscape_of(scene), above);
    for (size_t i = 0; i < plain.count(); i += 97)
        ASSERT_LT(glm::distance(glm::normalize(vec3(plain[i])), glm::normalize(vec3(tall[i]))), 0.06);
}

TEST_F(Rendering, WaterDarkensWithDepthAndMirrorsTheShore) {
    Scene scene =
        scene_of("base = \"a\"\n[material.a]\ncolor = \"#e02010\"\n[water]\nsea_level = 0\n[display]\nedge = \"cut\"");
    const LandscapePtr bay = landscape_of(scene, terrain_of({128, 128}, dvec2(20), [](double, double y) {
                                              return y > 300 ? 0.8 * (y - 300) : 0.05 * (y - 300);
                                          }));
    const Picture map = full_picture(bay, {{0, 0, 2000}, {0, 0, 0}, 45, Projection::map});
    EXPECT_GT(map(240, 100).g, map(240, 250).g + 20);
    const Camera over_water{{0, -1200, 60}, {0, 300, 0}};
    const int unmirrored = full_picture(bay, over_water)(240, 170).b;
    EXPECT_LT(full_picture(bay, over_water, true)(240, 170).b + 25, unmirrored);
}

TEST_F(Rendering, AMirrorImageLiesWhereOpticsPutsItInEveryPartOfAPicture) {
    const Scene scene =
        scene_of("base = \"a\"\n[material.a]\ncolor = \"#f01008\"\n[water]\nsea_level = 0\n[display]\nedge = \"cut\"");
    const LandscapePtr island = landscape_of(scene, terrain_of({128, 128}, dvec2(20), [](double x, double y) {
                                                 return std::max(150 - 0.9 * std::hypot(x - 150, y - 500), -60.0);
                                             }));
    const Camera camera{{0, -1100, 25}, {0, 500, 0}};
    const Picture whole = full_picture(island, camera, true);
    const Viewpoint view(camera, target.size());
    const auto redness = [&](dvec3 point_m) {
        const ivec2 pixel(view.project(point_m));
        return whole(pixel.x, pixel.y).r - whole(pixel.x, pixel.y).b;
    };
    EXPECT_GT(redness({150, 500, -100}), 20);
    EXPECT_LT(redness({150, 500, -200}), -20);
    EXPECT_LT(redness({-150, 500, -100}), -20);

    Frame part{view, {{250, 140}, {330, 190}}};
    part.mirror_terrain = true;
    renderer.draw_fully(part, target);
    const Picture upside_down = target.read<Rgba8>(part.region.size());
    for (int y = 0; y < 50; ++y)
        for (int x = 0; x < 80; ++x)
            ASSERT_NEAR(upside_down(x, 49 - y).r, whole(250 + x, 140 + y).r, 6) << x << ", " << y;
}

TEST_F(Rendering, TheSeaGoesOnFromAnyCoast) {
    const Camera camera{{0, 300, 900}, {0, 2000, 0}, 50};
    Scene scene{.style = bare_style()};
    scene.style.water.sea = Sea::level;
    const auto largest_step = [&](const HeightFormula& ground) {
        const Picture picture = full_picture(landscape_of(scene, terrain_of({100, 100}, dvec2(40), ground)), camera);
        int largest = 0;
        for (int y = 100; y < 170; ++y)
            largest = std::max(largest, std::abs(picture(240, y).r - picture(240, y + 20).r));
        return largest;
    };
    EXPECT_LT(largest_step([](double x, double y) { return 100 - 0.3 * std::hypot(x, y); }), 12);
    EXPECT_LT(largest_step([](double, double y) { return -0.3 * y; }), 12);
    EXPECT_GT(largest_step([](double, double y) { return std::abs(y - 1400) < 500 ? -50 : 1; }), 20) << "not past land";
}

TEST_F(Rendering, DetailFadesOutAtItsDistance) {
    const TerrainPtr level = terrain_of({64, 64}, dvec2(10), [](double, double) { return 0; });
    const LandscapePtr landscape = landscape_of(
        scene_of("base = \"a\"\n[material.a]\ncolor = \"#808080\"\ndetail = { name = \"scree\", size = 3, fade = 20 }"),
        level);
    const auto contrast_from = [&](double height_m) {
        const Picture picture = full_picture(landscape, {{0, 0, height_m}, {0, 0, 0}});
        const auto [darkest, lightest] =
            std::minmax_element(picture.row(135), picture.row(136), [](Rgba8 a, Rgba8 b) { return a.g < b.g; });
        return lightest->g - darkest->g;
    };
    EXPECT_GT(contrast_from(5), 30);
    EXPECT_LE(contrast_from(21), 2);
}

TEST_F(Rendering, ATreeStandsWhereAndAsLargeAsItsRecordSaysAndSwaysInWind) {
    Scene scene{.style = {"a", {{"a", {255, 255, 255}}}},
                .display = {.background = Background::plain, .background_colour = {255, 255, 255}, .wind = 3},
                .planting = Planting{
                    std::make_shared<std::vector<PlacedPlant>>(1, PlacedPlant{{5, 0}, 4, 15, float(Vegetation::tree)}),
                    std::make_shared<Grid<Vegetation>>(ivec2(1)),
                    {0, 0, 40, 40}}};
    scene.light.shadows = false;
    const LandscapePtr landscape =
        landscape_of(scene, terrain_of({40, 40}, dvec2(10), [](double, double) { return 0; }));
    for (const double distance_m : {30.0, 150.0}) {
        const Camera camera{{0, -distance_m, 7}, {0, 0, 7}};
        const Picture picture = full_picture(landscape, camera);
        Rect dark{picture.size(), {0, 0}};
        for (int y = 0; y < picture.height(); ++y)
            for (int x = 0; x < picture.width(); ++x)
                if (picture(x, y).r < 120) dark = {glm::min(dark.low, {x, y}), glm::max(dark.high, {x + 1, y + 1})};
        const Viewpoint view(camera, target.size());
        const double metre_px = 1 / view.metres_per_pixel(distance_m);
        EXPECT_NEAR(dark.low.y, view.project({5, 0, 15}).y, 1.5 * metre_px);
        EXPECT_NEAR(dark.high.y, view.project({5, 0, 0}).y, 1.5 * metre_px);
        EXPECT_NEAR((dark.low.x + dark.high.x) / 2.0, view.project({5, 0, 7}).x, 1.5 * metre_px);
        EXPECT_NEAR(dark.size().x, 9.2 * metre_px, 2.5 * metre_px);
        Frame later{view};
        later.time_s = 1;
        renderer.draw_fully(later, target);
        EXPECT_FALSE(target.picture() == picture);
    }
}

TEST_F(Rendering, AForestKeepsItsColourAsItThinsIntoTheGround) {
    Scene scene = scene_of(
        "base = \"a\"\n[material.a]\ncolor = \"#304828\"\nplants = [{ species = \"conifer\", per_hectare = 260 "
        "}]\n[sun]\nhaze = 0\nfixed_exposure = true");
    const TerrainPtr level = terrain_of({100, 100}, dvec2(400), [](double, double) { return 0; });
    for (const dvec2 sun_deg : {dvec2(100, 25), dvec2(180, 50)}) {
        std::tie(scene.light.azimuth_deg, scene.light.elevation_deg) = std::pair(sun_deg.x, sun_deg.y);
        renderer.show(landscape_of(scene, level));
        std::vector<int> plants;
        std::optional<dvec3> farther;
        for (const double distance_m : {9000, 4500, 3200, 2250, 1600}) {
            const Frame frame{Viewpoint({distance_m * dvec3(0, -0.85, 0.5), dvec3(0), 20}, target.size()),
                              {{160, 90}, {320, 180}}};
            plants.push_back(renderer.draw_fully(frame, target).plants);
            dvec3 mean(0);
            for (const Rgba8 pixel : target.read<Rgba8>({160, 90})) mean += dvec3(pixel) / (160.0 * 90);
            EXPECT_LT(glm::distance(mean, farther.value_or(mean)), 7) << distance_m << " m, sun " << sun_deg.x;
            farther = mean;
        }
        EXPECT_EQ(plants.front(), 0);
        EXPECT_GT(plants.back(), 1000);
    }
}

TEST_F(Rendering, TreesFadeWithTheTerrainsEdge) {
    Scene scene{.style = bare_style()};
    scene.style.materials[0].colour = {30, 60, 30};
    scene.style.materials[0].plants = {{"conifer", 300}};
    const TerrainPtr level = terrain_of({50, 50}, dvec2(20), [](double, double) { return 0; });
    const auto dark_pixels = [&] {
        const Picture picture = full_picture(landscape_of(scene, level), {{0, 0, 300}, {0, 490, 10}, 2});
        return std::count_if(picture.begin(), picture.end(), [](Rgba8 pixel) { return pixel.b < 70; });
    };
    const auto faded = dark_pixels();
    scene.display.edge = Edge::cut;
    EXPECT_GT(dark_pixels(), 5 * faded + 2000);
}

TEST_F(Rendering, ChunksBehindRidgesAreDroppedAndNoPixelChanges) {
    const LandscapePtr landscape =
        landscape_of({.style = random_style(2, 2)}, terrain_of({500, 500}, dvec2(20), hills_m));
    // The same chunks are drawn with and without the hidden ones, so nothing else can differ.
    GroundCache ground(1024, std::make_shared<TilePrograms>());
    Stage stage;
    CloudPass clouds;
    const Mirror mirror;
    TerrainPass pass(stage, clouds, mirror);
    ground.show(landscape);
    stage.show(landscape);
    clouds.show(landscape);
    Random random(3);
    size_t dropped = 0;
    for (int trial = 0; trial < 6; ++trial) {
        const dvec2 at{random.uniform(-3000, 3000), random.uniform(-3000, 3000)};
        const dvec3 eye(at, floor_height_m(*landscape, at) + 5 + 60 * trial);
        const Frame frame{Viewpoint({eye, {-at, eye.z - 300 * trial}, 60}, target.size())};
        const auto picture_of = [&](const std::vector<SelectedChunk>& chunks) {
            stage.begin(frame, target);
            for (const SelectedChunk& chunk : chunks) ground.make_tiles({&chunk, 1}, false);
            pass.draw(ground, chunks);
            stage.draw_sky();
            stage.end();
            return target.picture();
        };
        const std::vector<SelectedChunk> all = ground.select(frame, infinity, {}).chunks;
        std::vector<SelectedChunk> shown = all;
        drop_hidden_chunks(*landscape, frame.view, shown);
        dropped += all.size() - shown.size();
        const Picture whole = picture_of(all);
        EXPECT_TRUE(picture_of(shown) == whole) << "in trial " << trial;
        EXPECT_FALSE(picture_of({}) == whole);
    }
    EXPECT_GT(dropped, 20);

    const Camera low{{0, -3000, floor_height_m(*landscape, {0, -3000}) + 5}, {0, 0, 1500}, 60};
    renderer.show(landscape);
    settle(low);
    EXPECT_LT(last.chunks, renderer.draw_fully({Viewpoint(low, target.size())}, target).chunks)
        << "the live view drops them";
}

TEST_F(Rendering, TheLiveViewComesToRest) {
    LiveView view;
    const LiveView::Request request{landscape_of({.style = bare_style()}), oblique_camera, {320, 200}};
    for (int frame = 0; frame < 500; ++frame) view.update(request, false);
    EXPECT_TRUE(view.finished());
    const int drawn = view.frames_drawn();
    view.update(request, false);
    EXPECT_EQ(view.frames_drawn(), drawn);
}

}  // namespace scree
