#include "io/picture.hpp"
#include "rasters.hpp"
#include "scene/field_catalogue.hpp"
#include "scene/presets.hpp"

namespace scree {
namespace {

TerrainPtr plain_at(double height_m) {
    return terrain_of({64, 64}, dvec2(30), [=](double, double) { return height_m; });
}

}  // namespace

TEST(Displacement, DoesNotSwitchOnAndOffBetweenClumps) {
    const LandscapePtr landscape = landscape_of(scene_of(R"(base = "soil"
        [material]
        soil = { color = "#806040" }
        rock = { color = "#808080", displacement = { height = 9, size = 100 } }
        [[layer]]
        name = "rock"
        material = "rock"
        noise = { bias = 0.5, scale = 0.8, size = 20, clumps = 5, gullies = 0.5 })"),
                                                plain_at(0));
    const Grid<float> heights_m = displaced_heights_m(*landscape, {{20, 20}, dvec2(0.5 / 30), {600, 1}});
    float steepest = 0;
    for (int x = 1; x < heights_m.width(); ++x)
        steepest = std::max(steepest, std::abs(heights_m[x] - heights_m[x - 1]) / 0.5F);
    EXPECT_GT(steepest, 0.03);
    EXPECT_LT(steepest, 0.4);
}

TEST(Displacement, ComesFromAPictureAndScalesWithDetail) {
    const TemporaryFolder folder;
    Picture ridges({64, 32});
    for (size_t i = 0; i < ridges.count(); ++i) ridges[i] = Rgba8(i % 64 < 32 ? 255 : 0);
    write_picture(folder / "ridges.png", ridges);
    Scene scene{.style = bare_style()};
    scene.style.materials[0].displacement = {.height_m = 4, .size_m = 120, .file = folder / "ridges.png"};
    for (const double detail : {1.0, 0.5, 0.0}) {
        scene.display.detail = detail;
        const LandscapePtr landscape = landscape_of(scene, plain_at(100));
        // The picture starts at the terrain's corner, 960 m from its centre.
        EXPECT_NEAR(floor_height_m(*landscape, {30, 7}), 100 + 2 * detail, 1e-3);
        EXPECT_NEAR(floor_height_m(*landscape, {90, 7}), 100 - 2 * detail, 1e-3);
    }
    EXPECT_THAT(files_read_by(scene), testing::Contains(folder / "ridges.png"));

    std::filesystem::remove(folder / "ridges.png");
    scene.display.detail = 1;
    std::string notes;
    const Landscape missing(scene, plain_at(100), {}, {{}, [&](const std::string& text) { notes += text; }});
    EXPECT_THAT(notes, AllOf(HasSubstr("warning"), HasSubstr("ridges.png")));
    EXPECT_EQ(floor_height_m(missing, {30, 7}), 100);
}

TEST(Layers, NoTwoHaveAlikeNoise) {
    constexpr int layers = 12, samples = 1500;
    Scene scene{.style = bare_style()};
    for (int i = 0; i < layers; ++i)
        scene.style.layers.push_back(
            {.name = fmt::format("cover {}", i), .material = "ground", .noise = CoverageNoise{0.5, 0.4, 10}});
    const LandscapePtr landscape = landscape_of(scene, plain_at(0));
    std::array<std::array<double, layers>, layers> products{};
    for (int i = 0; i < samples; ++i) {
        const std::vector<float> cover = surface_at(*landscape, {23.3 * (i % 40) - 400, 0.57 * i - 400}, 0.5).coverage;
        for (int pair = 0; pair < layers * layers; ++pair)
            products[pair / layers][pair % layers] += (cover[pair / layers] - 0.5) * (cover[pair % layers] - 0.5);
    }
    for (int a = 0; a < layers; ++a)
        for (int b = 0; b < a; ++b)
            EXPECT_LT(std::abs(products[a][b]) / std::sqrt(products[a][a] * products[b][b]), 0.1) << a << ", " << b;
}

TEST(Layers, ClumpsGatherInGulliesWithCrispBorders) {
    const TerrainPtr furrows =
        terrain_of({64, 64}, dvec2(30), [](double x, double y) { return 0.4 * y + 12 * std::cos(x * pi / 120); });
    const LandscapePtr landscape = landscape_of(scene_of(R"(base = "a"
        material.a.color = "#000000"
        layer = [{ name = "snow", material = "a", noise = { bias = 0.5, clumps = 50, gullies = 0.95 } }])"),
                                                furrows);
    int grey = 0;
    for (int i = 0; i < 200; ++i) grey += std::abs(surface_at(*landscape, {2.4 * i, 0}).coverage[0] - 0.5) < 0.4;
    EXPECT_LT(grey, 20);
    for (const double y : {-300.0, 0.0, 300.0}) {
        EXPECT_GT(surface_at(*landscape, {120, y}).coverage[0], 0.95);
        EXPECT_LT(surface_at(*landscape, {240, y}).coverage[0], 0.05);
    }
}

TEST(Layers, SeeCrownsInTheirSlopeOnlyWithoutInventedGround) {
    Scene scene = scene_of(R"(base = "wood"
        material.wood = { color = "#204020", displacement = { height = 2.2, size = 16, crowns = true } }
        layer = [{ name = "level", material = "wood", slope = [0, 0, 2, 4] }])");
    const TerrainPtr plain = terrain_of({32, 32}, dvec2(60), [](double, double) { return 100; });
    EXPECT_LT(surface_at(*landscape_of(scene, plain), {0, 0}, 60).coverage[0], 0.3);
    scene.style.ground.invented = true;
    EXPECT_GT(surface_at(*landscape_of(scene, plain), {0, 0}, 60).coverage[0], 0.99);
}

TEST(CastShadows, FallAsFarAsTheSunSaysAtEveryResolution) {
    const TerrainPtr wall = terrain_of({400, 24}, dvec2(10), [](double x, double) { return x < -1000 ? 300 : 0; });
    const LandscapePtr landscape =
        landscape_of({.style = bare_style(), .light = {.azimuth_deg = 270, .elevation_deg = 10}}, wall);
    const double end_m = -1000 + 300 / std::tan(glm::radians(10.0));
    for (const double footprint_m : {1.0, 10.0, 40.0}) {
        const auto sunlit = [&](double x) {
            return landscape->shadows.sunlit_shares(*landscape, point_window(wall->place, {x, 0}, footprint_m))[0];
        };
        EXPECT_EQ(sunlit(-1300), 1);
        EXPECT_EQ(sunlit(-800), 0);
        EXPECT_LT(sunlit(end_m - 300), 0.01) << footprint_m;
        EXPECT_LT(sunlit(end_m - 100), 0.5) << footprint_m;
        EXPECT_GT(sunlit(end_m + 50), 0.99) << footprint_m;
        int half_lit = 0;
        for (int back_m = -50; back_m < 100; back_m += 2) half_lit += std::abs(sunlit(end_m - back_m) - 0.5) < 0.45;
        EXPECT_GT(half_lit, 3) << footprint_m;
    }
}

TEST(Fields, EachOneInTheCatalogueHasARecipeAndARasterMayTakeALaterName) {
    for (const FieldInfo& field : built_in_fields()) EXPECT_TRUE(recipe_of(field.name, {})) << field.name;
    const TemporaryFolder folder;
    const Georeference& place = hilly_terrain()->place;
    Scene scene =
        scene_of(fmt::format(R"(base = "a"
        material.a.color = "#000000"
        raster.talus = "{}"
        layer = [{{ name = "mine", material = "a", raster = {{ talus = [6, 7, 7, 8] }} }}])",
                             write_raster(folder / "mine.tif", {Grid<float>(place.size, 7)}, place).string()));
    for (int round = 0; round < 2; ++round) {
        EXPECT_NEAR(surface_at(*landscape_of(scene), {0, 0}).coverage[0], 1, 1e-3);
        scene = parse_scene(scene_text(scene, folder / "a.toml"), folder / "a.toml");
    }
}

TEST(DefaultStyle, SuitsSizeReliefAndPlace) {
    const auto terrain_at = [](double latitude_deg, double cell_m, dvec2 range_m, const std::string& crs = "") {
        Georeference place = Georeference::local({32, 32}, dvec2(cell_m));
        place.lon_lat_deg = dvec2(10, latitude_deg);
        place.crs_wkt = crs;
        return terrain_from_grid(
            heights_of(place, [&](double x, double) { return glm::mix(range_m.x, range_m.y, x / cell_m / 32 + 0.5); }),
            place);
    };
    const std::string moon =
        R"(GEOGCS["Moon",DATUM["Moon",SPHEROID["Moon",1737400,0]],PRIMEM["Reference",0],UNIT["degree",0.0174532925199433]])";
    EXPECT_STREQ(default_preset(*terrain_at(46, 100, {900, 3200})), "alpine");
    EXPECT_STREQ(default_preset(*terrain_at(10, 100, {900, 3200})), "lowland");
    EXPECT_STREQ(default_preset(*terrain_at(78, 100, {10, 900})), "arctic");
    EXPECT_STREQ(default_preset(*terrain_at(50, 100, {-200, 300})), "temperate-coast");
    EXPECT_STREQ(default_preset(*terrain_at(0, 1000, {-4000, 2000}, moon)), "barren");
    const Style field = with_a_style({}, *terrain_at(46, 0.5, {2412, 2414})).style;
    EXPECT_THAT(field.layer_names(), ElementsAre("rock", "grass"));
    for (const Preset& preset : presets()) EXPECT_TRUE(preset_scene(preset.name).style.ground.invented) << preset.name;
}

TEST(SceneFile, TheFrozenSampleOfInventedGroundOpensWhole) {
    const Scene scene = load_scene(SCREE_SOURCE_DIR "/tests/samples/format-1-ground.toml");
    EXPECT_EQ(scene.style.ground, (GroundStyle{true, 0.4, -12}));
    EXPECT_EQ(required(scene.style.layers[0].noise).gullies, -0.7);
    EXPECT_EQ(scene.style.layers[0].constraints.size(), 3U);
    EXPECT_EQ(required(scene.style.materials[0].displacement).file.filename(), "dunes.png");
    EXPECT_EQ(std::pair(scene.display.detail, scene.display.voids), std::pair(0.5, Voids::marked));
    const Path again = SCREE_SOURCE_DIR "/tests/samples/again.toml";
    EXPECT_TRUE(parse_scene(scene_text(scene, again), again) == scene);
    EXPECT_FALSE(load_scene(SCREE_SOURCE_DIR "/tests/samples/format-1-scene.toml").style.ground.invented);
}

}  // namespace scree
