#include "core/limits.hpp"
#include "fixtures.hpp"
#include "scene/history.hpp"
#include "scene/presets.hpp"
#include "scene/style_editing.hpp"

namespace scree {
namespace {

/// Every key of format 1, away from its default.
Scene scene_without_plants(const Path& folder) {
    Scene scene;
    scene.terrain = {{folder / "a.raw", folder / "b c.raw"},
                     {dvec2(2, 3), dvec2(-5, 900), "9x9:u16be", HeightEncoding::grey, HeightUnit::foot, -1,
                      "EPSG:32632", dvec4(1, 2, 3, 4), true}};
    scene.style = {"rock",
                   {{"rock",
                     {1, 2, 3},
                     Modulation{{4, 5, 6}, 70, 2},
                     Displacement{3, 40, true},
                     TextureUse{"scree", {}, 5, 0.5},
                     TextureUse{"", folder / "fine.png", 1, 1.5, 20}},
                    {"a \"lake\"", {7, 8, 9}, {}, {}, {}, {}, true}}};
    scene.style.layers = {
        {"wet\n[é]",
         0,
         "a \"lake\"",
         {},
         {},
         {{"slope", {-infinity, -infinity, 3, 9}}, {.field = "soil map", .curve = {{1, 0.25}, {2, 1}}}},
         CoverageNoise{1.5, 2, 80},
         "pond",
         true},
        {"bands", 1, "", {{100, {"rock"}, {{30, {"rock", "a \"lake\""}}}}, {infinity, {"rock"}}}, {4, 5}}};
    scene.style.water = {Sea::level, 12, true, {1, 1, 1}, {2, 2, 2}, 9};
    scene.style.made_for_m = dvec2(0, 1000);
    scene.style.credit = "Survey";
    scene.climate = {
        folder / "s.csv", folder / "z.tif", folder / "t.tif", folder / "r.tif", -33, 18, 5, 90, 600, 2, 1.5};
    scene.light = {100, 20, "2026-06-21T18:30Z", 0.5, 2, 3, 1.25, false, false, {{0.1, 0.2, 0.3}, {0.4, 0.5, 0.6}}};
    scene.display = {2, Edge::block, Background::plain, {9, 9, 9}, 50, {"slope", dvec2(0, 45), ColourMap::magma, 0.5}};
    scene.figure = {{800, 600},
                    600,
                    3,
                    16,
                    0.5,
                    true,
                    true,
                    true,
                    9,
                    "© Me",
                    {{"Peak", {1, 2}}},
                    {{folder / "track.gpx", {3, 3, 3}, 2}}};
    scene.camera = {{1, 2, 3}, {4, 5, 6}, 30, Projection::orthographic};
    scene.views = {{"top", {{0, 0, 9}, {0, 0, 0}, 20, Projection::map}}};
    scene.flight = {{{0, {}}, {4, {{7, 8, 9}}}}, 24, 100};
    scene.rasters = {{"soil map", folder / "soil.tif"}};
    scene.height_edits_m.write({70, 3}, Grid<float>({2, 2}, -1.25F));
    scene.masks["pond"].write({1, 1}, Grid<float>({1, 1}, 0.5F));
    return scene;
}

Scene scene_with_everything(const Path& folder) {
    Scene scene = scene_without_plants(folder);
    scene.style.species = {{"larch", PlantForm::conifer, 20, 0.1, 3, 0.2, 0.3, 1.1, 1.2, 0.4, 5, 0.3, 0.5}};
    Material& rock = scene.style.materials[0];
    rock.displacement = Displacement{3, 40, true, 0.7, true};
    rock.photo = true;
    rock.fractal = {{0.3, 0.2, 0.1}, {0.4, 0.5, 0.6}, 2};
    rock.plants = {{"larch", 30}, {"herb", 5000}};
    scene.display.plants = false;
    scene.display.wind = 2;
    scene.photo = {folder / "ortho.tif", 0.25};
    scene.planting = {
        std::make_shared<std::vector<PlacedPlant>>(2, PlacedPlant{{1, -2}, 3, 14, float(Vegetation::tree)}),
        std::make_shared<Grid<Vegetation>>(ivec2(3, 2), Vegetation::shrub),
        {1, 2, 30, 40},
        "larch",
        "herb",
        "shrub"};
    scene.roads = {{"pass", {{0, 1}, {50, 7}}, 5, 30}};
    scene.style.models["moss"] = read_file(SCREE_SOURCE_DIR "/tests/samples/format-1-model.tex", 1 << 20);
    scene.style.materials[1].texture = {.size_m = 9, .model = "moss", .seed = 4, .label = 1, .age = 0.5};
    scene.style.layers[0].layout = {"moss", 1, 12, 3};
    return scene;
}

void expect_same_scene(Scene opened, const Scene& expected) {
    const Rect area{{0, 0}, {128, 64}};
    EXPECT_TRUE(opened.height_edits_m.read(area) == expected.height_edits_m.read(area));
    EXPECT_TRUE(opened.masks["pond"].read(area) == expected.masks.at("pond").read(area));
    opened.height_edits_m = expected.height_edits_m;
    opened.masks = expected.masks;
    EXPECT_EQ(scene_text(opened, "/a.toml"), scene_text(expected, "/a.toml"));
    opened.planting = expected.planting;  // equal as text, but compared by identity
    EXPECT_TRUE(opened == expected);
}

const Path samples_folder = SCREE_SOURCE_DIR "/tests/samples";

}  // namespace

TEST(SceneFile, EverythingSurvivesSavingAndMovingTheFolder) {
    const TemporaryFolder folder;
    save_scene(scene_with_everything(folder / "old"), folder / "old/scene.toml");
    std::filesystem::rename(folder / "old", folder / "new");
    expect_same_scene(load_scene(folder / "new/scene.toml"), scene_with_everything(folder / "new"));
}

TEST(SceneFile, TheFrozenSamplesOfFormatOneOpenWhole) {
    expect_same_scene(load_scene(samples_folder / "format-1-scene.toml"), scene_without_plants(samples_folder));
    expect_same_scene(load_scene(samples_folder / "format-1-plants-and-roads.toml"),
                      scene_with_everything(samples_folder));
    const Style style = load_style(samples_folder / "format-1-style.toml").style;
    ASSERT_THAT(style.layer_names(), ElementsAre("soil", "meadow", "shore"));
    EXPECT_EQ(style.parent_of(1), 0);
    EXPECT_EQ(style.layers[1].noise, (CoverageNoise{1, 0.4, 0}));
    EXPECT_EQ(style.layers[2].bands[1], (Band{40, {"grass"}, {{41.4, {"rock"}}}}));
    EXPECT_EQ(style.water.sea, Sea::none);
    EXPECT_EQ(load_style(samples_folder / "format-1-clumps.toml").style.layers[0].noise,
              (CoverageNoise{0.5, 0.2, 0, 11}));
    EXPECT_EQ(load_style(samples_folder / "format-1-rocks.toml").style.materials[0].rocks, (Rocks{300, 1.5}));
    const Scene modelled = load_scene(samples_folder / "format-1-models.toml");
    EXPECT_THAT(files_read_by(modelled), ElementsAre(samples_folder / "palm.glb", samples_folder / "boulder.gltf"));
    EXPECT_EQ(parse_scene(scene_text(modelled, "/a.toml"), "/a.toml").style, modelled.style);
    const Style wet = load_style(samples_folder / "format-1-rivers.toml").style;
    EXPECT_EQ(wet.water.rivers, Rivers{2.5});
    EXPECT_EQ(wet.materials[0].crevasses, 0.7);
    const Scene lit = load_scene(samples_folder / "format-1-light.toml");
    EXPECT_EQ(
        lit.light,
        (Light{.azimuth_deg = 150, .elevation_deg = 60, .automatic = true, .neutral = true, .fixed_exposure = true}));
    EXPECT_EQ(lit.clouds, (Clouds{0.4, 1800, 25}));
    EXPECT_EQ(lit.display, (Display{.surround = samples_folder / "wide.tif", .beyond = Beyond::invented}));
    const Recipe recipe = load_scene(samples_folder / "format-1-generated.toml").terrain.recipe;
    EXPECT_EQ(recipe, (Recipe{Landform::islands, 7, 128, 20, 950, 1, 1}));
}

TEST(SceneFile, MistakesNameFileLineAndKey) {
    const std::string head = "base = \"a\"\n[material]\na = { color = \"#808080\" }\n[[layer]]\nname = \"x\"\n",
                      layer = head + "material = \"a\"\n";
    const std::pair<std::string, std::string> cases[] = {
        {layer + "slpoe = [0, 0, 1, 2]", ":8: 'layer.slpoe' is not a known key; did you mean 'slope'?"},
        {layer + "slope = [0, nan, 1, 2]", ":8: 'layer.slope' is NaN"},
        {layer + "slope = [3, 2, 1, 0]", ":8: 'layer.slope' must be in order"},
        {layer + "slope = [1, 2]", ":8: 'layer.slope' needs 4 numbers"},
        {layer + "parent = \"x\"", ":8: 'layer.parent' leads round in a circle"},
        {layer + "parent = \"y\"", ":8: 'layer.parent' names 'y'"},
        {head + "material = \"b\"", ":7: 'layer.material' names 'b'"},
        {head + "materail = \"a\"", "did you mean 'material'?"},
        {layer + "[[layer]]\nname = \"x\"\nmaterial = \"a\"", ":9: 'layer.name' is 'x' for two layers"},
        {"base = \"a\"\n[material]\na = { colour = \"#808080\" }",
         ":4: 'material.a.colour' is not a known key; did you mean 'color'?"},
        {"[sun]\nelevation = 300", ":3: 'sun.elevation' is 300"},
        {"[sun\n", ":2: "}};
    for (const auto& mistake : cases)
        EXPECT_THAT(error_of([&] { scene_of(mistake.first); }),
                    AllOf(HasSubstr("test.toml:"), HasSubstr(mistake.second)));
    EXPECT_THAT(error_of([] { parse_scene("format = 2\nnew_key = 1", "a.toml"); }), HasSubstr("newer Scree"));
    EXPECT_THAT(error_of([] { parse_scene(scene_text({.style = random_style(1, 65)}, "a.toml"), "a.toml"); }),
                HasSubstr("limit of 64"));
}

TEST(SceneFile, ASharedSceneHidesWhereTheUserKeepsThings) {
    const auto shared = [](const Path& terrain) {
        return scene_text({{{terrain}}}, "/home/ada/paper/figures/a.png", true);
    };
    EXPECT_THAT(shared("/home/ada/paper/data/dem.tif"), HasSubstr("file = \"../data/dem.tif\""));
    EXPECT_THAT(shared("/mnt/secret/dem.tif"), HasSubstr("file = \"dem.tif\""));
    EXPECT_THAT(shared("/home/bob/dem.tif"), HasSubstr("file = \"dem.tif\""));
}

TEST(StyleEditing, AnyRunOfEditsLeavesAStyleThatSavesAndOpens) {
    Random random(3);
    Style style = random_style(3, 6);
    for (int edit = 0; edit < 150; ++edit) {
        const int layer = random.below(style.layers.size()), other = random.below(style.layers.size());
        const Style before = style;
        const int kind = random.below(5), count = int(style.layers.size()), branch = style.subtree_end(layer) - layer;
        if (kind == 2 && branch == count) continue;
        const std::string error = error_of([&] {
            if (kind == 0) add_layer(style, layer);
            if (kind == 1) duplicate_layer(style, layer);
            if (kind == 2) remove_layer(style, layer);
            if (kind == 3) move_layer(style, layer, other, Placement(random.below(3)));
            if (kind == 4) rename_material(style, random.below(style.materials.size()), "same");
        });
        const int expected = count + std::array{1, branch, -branch, 0, 0}[kind];
        if (expected > limits::layers) {
            ASSERT_THAT(error, HasSubstr("layers is past the limit")) << "in edit " << edit;
            ASSERT_TRUE(style == before);
            continue;
        }
        ASSERT_EQ(error, "no error") << "in edit " << edit;
        ASSERT_EQ(style.layers.size(), expected);
        ASSERT_TRUE(parse_scene(scene_text({.style = style}, "a.toml"), "a.toml").style == style)
            << "after edit " << edit;
    }
}

TEST(StyleEditing, ARenamedMaterialIsRenamedInBandsAndTheirSteepRules) {
    Style style{"rock", {{"rock"}, {"grass"}}};
    style.layers = {{.name = "bands", .bands = {{infinity, {"grass", "rock"}, {{40, {"rock"}}}}}}};
    rename_material(style, 0, "granite");
    EXPECT_EQ(style.base, "granite");
    EXPECT_EQ(style.layers[0].bands[0], (Band{infinity, {"grass", "granite"}, {{40, {"granite"}}}}));
}

TEST(Presets, EachOpensAndStretchesToTheTerrain) {
    for (const Preset& preset : presets()) {
        EXPECT_FALSE(preset_scene(preset.name).style.layers.empty()) << preset.name;
        EXPECT_FALSE(embedded_asset(fmt::format("thumbnails/{}.jpg", preset.name)).empty()) << preset.name;
    }
    EXPECT_GE(preset_scene("alpine").style.layers.size(), 6U);
    EXPECT_DOUBLE_EQ(adapted_to_heights(preset_scene("ferraris-2010").style, {1000, 3550}).layers[0].bands[3].up_to_m,
                     1300);
}

TEST(SparseRaster, ATileThatOnlyOneHasIsADifferenceEitherWay) {
    SparseRaster painted;
    painted.write({5, 5}, Grid<float>({1, 1}, 1));
    const Rect first_tile{{0, 0}, ivec2(SparseRaster::tile_side)};
    EXPECT_THAT(painted.differences({}), ElementsAre(first_tile));
    EXPECT_THAT(SparseRaster().differences(painted), ElementsAre(first_tile));
}

TEST(History, StrokesShareWhatTheyLeaveAloneAndOldStepsGo) {
    Scene scene;
    scene.height_edits_m.write({0, 0}, Grid<float>({640, 640}, 1));
    History history(scene, 400'000);
    for (int stroke = 2; stroke < 60; ++stroke) {
        scene.height_edits_m.write({5, 5}, Grid<float>({1, 1}, float(stroke)));
        history.commit(scene);
        history.commit(scene);
    }
    EXPECT_LE(history.bytes(), 400'000U);
    EXPECT_GT(history.undo_steps(), 10U);
    history.undo();
    EXPECT_EQ(history.current().height_edits_m.read({{5, 5}, {6, 6}})[0], 58);
    EXPECT_EQ(history.current().height_edits_m.differences(scene.height_edits_m).size(), 1U);
    history.redo();
    EXPECT_TRUE(history.current() == scene);
}

TEST(SceneFile, AFigureHidesFarFoldersAndStillOpensForItsAuthor) {
    const TemporaryFolder folder;
    const Path data = SCREE_SOURCE_DIR "/tests/samples/stations.csv";
    std::string text;
    {
        const ScopedVariable own("XDG_STATE_HOME", folder / "author");
        text = scene_text({.terrain = {{data}}}, "/far/away/figure.png", true);
        EXPECT_THAT(text, HasSubstr("file = \"stations.csv\""));
        EXPECT_EQ(parse_scene(text, "/far/away/figure.png").terrain.files[0], data);
    }
    const ScopedVariable other("XDG_STATE_HOME", folder / "reader");
    EXPECT_EQ(parse_scene(text, "/far/away/figure.png").terrain.files[0], "/far/away/stations.csv");
}

}  // namespace scree
