#include "fit/fit.hpp"

#include "core/noise.hpp"
#include "fit/cover_naming.hpp"
#include "fit/scoring.hpp"
#include "io/image_sun.hpp"
#include "rasters.hpp"
#include "surface/cover_areas.hpp"
#include "terrain/brush.hpp"

namespace scree {

/// Renders a known style to an image, and fits that.
class FitTest : public testing::Test {
protected:
    static double land_m(double east_m, double north_m) {
        const double height_m = 1500 + 900 * fractal_noise(vec2(east_m, north_m) / 2300.0F, 3, 4, 0.42F);
        return std::max(height_m, 900.0);
    }

    FitTest() {
        truth.light = {.azimuth_deg = 140, .elevation_deg = 42};
        const Grid<vec3> lit = lit_from_above(*landscape_of(truth, terrain, {"lake"}), place.whole(), {}, true);
        for (int channel = 0; channel < 3; ++channel)
            for (size_t i = 0; i < lit.count(); ++i) bands[channel][i] = to_srgb8(lit[i])[channel];
    }

    FitImage prepare(FitRequest& request) {
        if (request.images.empty()) request.images = {write_raster(folder / "image.tif", bands, place, GDT_Byte)};
        landscape = landscape_of(given, terrain, fields_for_fit(given, request.method));
        return prepare_image(*landscape, request, {});
    }

    FitResult fit(FitRequest request = {}) {
        const FitImage image = prepare(request);
        return fit_style(*landscape, image, request, {});
    }

    /// Sets a block of the image to one colour.
    void paint(const Rect& area, Srgb8 colour) {
        for (int y = area.low.y; y < area.high.y; ++y)
            for (int x = area.low.x; x < area.high.x; ++x)
                for (int channel = 0; channel < 3; ++channel) bands[channel](x, y) = colour[channel];
    }

    /// The corner of a block of this side whose heights all lie in a range.
    ivec2 block_between(int side, float low_m, float high_m) const {
        const Grid<float> heights = heights_of(place, land_m);
        for (int y = 4; y + side + 4 < place.size.y; ++y)
            for (int x = 4; x + side + 4 < place.size.x; ++x) {
                const Grid<float> part = heights.cropped({{x, y}, ivec2(x, y) + side});
                if (std::all_of(part.begin(), part.end(), [&](float h) { return h > low_m && h < high_m; }))
                    return {x, y};
            }
        throw std::runtime_error("no such block");
    }

    std::optional<Cover> cover_at(const Scene& scene, ivec2 cell, const TerrainPtr& ground = nullptr) const {
        const int layer =
            surface_at(*landscape_of(scene, ground ? ground : terrain), place.frame_from_cells(dvec2(cell) + 0.5), 60)
                .top_layer;
        return cover_named(layer < 0 ? scene.style.base : scene.style.layers[layer].name);
    }

    Scene fitted_scene(const FitRequest& request = {}) {
        Scene scene;
        fit(request).apply_to(scene);
        for (Material& material : scene.style.materials) material.texture = material.detail = std::nullopt;
        scene.light.shadows = scene.light.occlusion = false;
        return scene;
    }

    const TemporaryFolder folder;
    const Georeference place = utm_place({150, 130}, 60);
    const TerrainPtr terrain = terrain_from_grid(heights_of(place, land_m), place);
    Scene truth = scene_of(R"(base = "rock"
        [material]
        rock = { color = "#8a8078" }
        forest = { color = "#24401f" }
        snow = { color = "#eef0f6" }
        water = { color = "#0c1c30", water = true }
        [[layer]]
        name = "forest"
        material = "forest"
        elevation = [-inf, -inf, 1400, 1600]
        slope = [0, 0, 30, 40]
        [[layer]]
        name = "snow"
        material = "snow"
        elevation = [1850, 2000, inf, inf]
        [[layer]]
        name = "lake"
        material = "water"
        lake = [0.4, 0.6, inf, inf])");
    Scene given{.style = bare_style()};
    std::vector<Grid<float>> bands = std::vector(3, Grid<float>(place.size));
    LandscapePtr landscape;
};

TEST_F(FitTest, InfraredOfAnotherBitDepthIsBroughtToTheImagesScale) {
    Grid<float> deep = bands[0];
    for (float& value : deep) value *= 40;
    FitRequest request{.nir = write_raster(folder / "nir.tif", {deep}, place, GDT_UInt16)};
    const Grid<float> greenness = prepare(request).greenness;
    EXPECT_LT(quantiles({greenness.begin(), greenness.end()}, {0.5})[0], 0.5) << "it is only the red band again";
}

TEST_F(FitTest, RecoversAKnownStyleAndItsSunFromItsOwnRendering) {
    const FitResult result = fit();
    EXPECT_GT(result.score, 0.8);
    EXPECT_GT(required(result.likeness), 0.95);
    EXPECT_NEAR(result.light.azimuth_deg, 140, 6);
    EXPECT_THAT(result.style.material_names(), testing::IsSupersetOf({"forest", "snow", "water"}));
    EXPECT_EQ(result.layers[result.style.layer_index("snow") + 1].fields.at(0).first, "temperature");

    // Through a file, and on ground that the fit never saw.
    const Scene fitted = parse_scene(scene_text({.style = result.style, .light = result.light}, "a.toml"), "a.toml");
    const TerrainPtr other =
        terrain_from_grid(heights_of(place, [](double x, double y) { return land_m(y + 9000, x); }), place);
    const Grid<vec3> wanted = lit_from_above(*landscape_of(truth, other), place.whole(), {}),
                     got = lit_from_above(*landscape_of(fitted, other), place.whole(), {});
    double error = 0;
    for (size_t i = 0; i < got.count(); ++i)
        error += glm::distance(lab_from_linear(got[i]), lab_from_linear(wanted[i])) / double(got.count());
    EXPECT_LT(error, 5.5) << "the fit draws clumps where the truth has blends";

    const auto snow_share = [&](double warming_c) {
        Scene scene = fitted;
        scene.climate.warming_c = warming_c;
        const Grid<vec3> lit = lit_from_above(*landscape_of(scene, terrain), place.whole(), {});
        return std::count_if(lit.begin(), lit.end(), [](vec3 colour) { return colour.b > 0.6F; });
    };
    EXPECT_LT(2 * snow_share(2), snow_share(0));
}

TEST_F(FitTest, KeepsAClearingThatNoRuleKnowsOfUntilItIsToldOtherwise) {
    const ivec2 corner = block_between(7, 950, 1350), middle = corner + 3;
    paint({corner, corner + 7}, {140, 130, 120});
    const Scene scene = parse_scene(scene_text(fitted_scene(), "a.toml"), "a.toml");
    EXPECT_NE(cover_at(scene, middle), Cover::forest);

    Scene changed = scene;
    changed.guide = required(scene.guide);
    changed.guide->follow = 0;
    EXPECT_EQ(cover_at(changed, middle), Cover::forest);
    const TerrainPtr other =
        terrain_from_grid(heights_of(place, [](double x, double y) { return land_m(x, y) + 5; }), place);
    EXPECT_EQ(cover_at(scene, middle, other), Cover::forest) << "a guide is for its own terrain";

    changed = scene;
    changed.height_edits_m.write(corner - 12, Grid<float>({31, 31}, -90));
    EXPECT_EQ(cover_at(changed, middle), Cover::forest) << "rules take over sculpted ground";

    changed = scene;
    Layer& forest = changed.style.layers[changed.style.layer_index("forest")];
    paint_mask(changed.masks[forest.mask = "m"], place, {place.frame_from_cells(dvec2(middle)), 400, 1}, 1);
    EXPECT_EQ(cover_at(changed, middle), Cover::forest);

    const FitResult rules_only = fit({.follow = 0});
    EXPECT_FALSE(rules_only.guide || rules_only.likeness);
}

TEST_F(FitTest, WarmingMovesTheCoversOfAGuideAndTheTableSaysByHowMuch) {
    const CoverAreas areas(*landscape_of(fitted_scene(), terrain), {});
    const auto area_km2 = [&](Cover cover, int warming) {
        double sum = 0;
        for (size_t i = 0; i < areas.materials.size(); ++i)
            sum += cover_named(areas.materials[i]) == cover ? areas.areas_km2[warming][i] : 0;
        return sum;
    };
    // At 6 degrees a kilometre, the snow line of 1925 m climbs by 167 m for each degree.
    const Grid<float> heights = heights_of(place, land_m);
    for (const int warming : {0, 1})
        EXPECT_NEAR(area_km2(Cover::snow, warming),
                    0.0036 * double(std::count_if(heights.begin(), heights.end(),
                                                  [&](float h) { return h > 1925 + 167.0 * warming; })),
                    1.8);
    EXPECT_GT(area_km2(Cover::forest, 2), 1.3 * area_km2(Cover::forest, 0));
    EXPECT_NEAR(std::accumulate(areas.areas_km2[3].begin(), areas.areas_km2[3].end(), 0.0), 70.2, 0.1);
    EXPECT_THAT(areas.csv(), AllOf(testing::StartsWith("cover,km2_at_+0_c,km2_at_+1_c"), HasSubstr("\n\"forest\",")));
}

TEST_F(FitTest, UndoesAShiftBetweenImageAndTerrain) {
    const double likeness = required(fit().likeness);
    for (Grid<float>& band : bands) {
        const Grid<float> before = band;
        for (int y = 0; y < band.height(); ++y)
            for (int x = 0; x < band.width(); ++x) band(x, y) = before.clamped(x - 3, y + 2);
    }
    FitRequest request;
    const FitImage image = prepare(request);
    std::string notes;
    const FitResult result =
        fit_style(*landscape, image, request, {{}, [&](const std::string& text) { notes += text; }});
    EXPECT_THAT(notes, HasSubstr("180 m east and 120 m north"));
    EXPECT_NEAR(required(result.likeness), likeness, 0.02);
}

TEST_F(FitTest, MarksAndALandCoverRasterNameTheCovers) {
    const ivec2 wood = block_between(7, 950, 1350), bare = block_between(3, 1650, 1800);
    given.masks[marks_mask(Cover::scrub)].write(wood, Grid<float>({7, 7}, 1));
    const Scene marked = fitted_scene();
    EXPECT_EQ(cover_at(marked, wood + 3), Cover::scrub);
    const CoverAreas areas(*landscape_of(marked, terrain), {});
    double scrub_km2 = 0;
    for (size_t i = 0; i < areas.materials.size(); ++i)
        scrub_km2 += cover_named(areas.materials[i]) == Cover::scrub ? areas.areas_km2[0][i] : 0;
    EXPECT_GT(scrub_km2, 20 * 49 * 0.0036) << "what looks like the mark takes its name";

    given.masks.clear();
    Grid<float> classes = heights_of(place, land_m);
    for (float& value : classes) value = value > 1600 && value < 1850 ? 7 : 0;
    const Path file = write_raster(folder / "cover.tif", {classes}, place);
    const Scene farmed = fitted_scene({.land_cover = file, .legend = "7=fields"});
    EXPECT_EQ(cover_at(farmed, bare + 1), Cover::fields);
    EXPECT_EQ(required(farmed.style.layers[farmed.style.layer_index("fields")].noise).bias, 0)
        << "fields teach no rule";
    EXPECT_THAT(error_of([&] { fit({.land_cover = file, .legend = "7=lava"}); }), HasSubstr("'7=lava' in the legend"));
}

TEST_F(FitTest, ACloudsShadowIsLeftOutWithIt) {
    const ivec2 corner = block_between(8, 950, 1500),
                shadow = corner + ivec2(corner.x < 70 ? 25 : -25, corner.y < 60 ? 9 : -9);
    paint({{0, 0}, place.size}, {90, 100, 70});
    paint({corner, corner + 8}, Srgb8(250));
    paint({shadow, shadow + 8}, {25, 30, 35});
    FitRequest request{.lowest_snow_m = 3000};
    const FitImage image = prepare(request);
    EXPECT_EQ(image.use(shadow.x + 4, shadow.y + 4), PixelUse::cloud);
    EXPECT_LT(image.share(PixelUse::cloud), 0.025);
}

TEST_F(FitTest, TheSunComesFromMetadataBesideOrInsideADownload) {
    const Path image = write_raster(folder / "LC08_B4.tif", bands, place, GDT_Byte);
    EXPECT_FALSE(stated_sun_deg(image));
    folder.write("LC08_MTL.txt", "GROUP = IMAGE_ATTRIBUTES\n  SUN_AZIMUTH = -151.5\n  SUN_ELEVATION = 33.25\n");
    EXPECT_EQ(required(stated_sun_deg(image)), dvec2(208.5, 33.25));
    EXPECT_NEAR(fit({.images = {image}}).light.elevation_deg, 33.25, 1e-6);
    folder.write(
        "S2.SAFE/GRANULE/a/MTD_TL.xml",
        R"(<Mean_Sun_Angle><ZENITH_ANGLE unit="deg">28.5</ZENITH_ANGLE><AZIMUTH_ANGLE unit="deg">150</AZIMUTH_ANGLE>)");
    EXPECT_EQ(required(stated_sun_deg(folder / "S2.SAFE")), dvec2(150, 61.5));
}

TEST(Covers, RenamingALayerBringsItsCoversTextureAndPlants) {
    Style style = random_style(1, 2);
    const Srgb8 colour = style.materials[1].colour;
    rename_layer(style, 0, "old woods");
    EXPECT_EQ(style.layers[0].material, "old woods");
    EXPECT_EQ(style.materials[1].colour, colour);
    ASSERT_EQ(style.materials[1].plants.at(0).species, "conifer");
    style.materials[1].plants[0].per_hectare = 7;
    rename_layer(style, 0, "dark forest");
    EXPECT_EQ(style.materials[1].plants[0].per_hectare, 7) << "still the same cover";
    rename_layer(style, 0, "Scree");
    EXPECT_TRUE(style.materials[1].plants.empty());
    EXPECT_EQ(required(style.materials[1].texture).built_in, "scree");
}

TEST(Covers, VarietiesAreNamedByHowTheyDifferFromTheCommonest) {
    EXPECT_THAT(name_varieties(Cover::rock, {{50, 0, 0}, {30, 0, 0}, {70, 0, 0}, {50, 9, 0}}),
                ElementsAre("rock", "dark rock", "pale rock", "red rock"));
}

TEST(HeldOut, AStyleWithOnlyTheMeanColourExplainsNothing) {
    const FitResult plain{.style = bare_style(), .light = {.occlusion = false}};
    const LandscapePtr level = landscape_of({.style = plain.style, .light = plain.light},
                                            terrain_of({48, 48}, dvec2(30), [](double, double) { return 100; }));
    const Window window = level->place().whole();
    FitImage image{window, lit_from_above(*level, window, {}, true), Grid<PixelUse>(window.size, PixelUse::fitted)};
    for (size_t i = 0; i < image.colours.count(); ++i) image.colours[i] *= i % 2 ? 0.9F : 1.1F;
    EXPECT_NEAR(HeldOut(image).explained(*level, plain, {0, 0}, {}), 0, 0.02);
}

TEST(Guide, TheFrozenSampleOpensWholeAndADamagedOneIsRefused) {
    std::string text = read_file(SCREE_SOURCE_DIR "/tests/samples/format-1-guide.toml", 1 << 20);
    const Scene scene = parse_scene(text, "a.toml");
    for (const Scene& one : {scene, parse_scene(scene_text(scene, "a.toml"), "a.toml")}) {
        const Guide guide = required(one.guide);
        EXPECT_THAT(std::vector(guide.covers->begin(), guide.covers->end()), ElementsAre(0, 1, Guide::unknown));
        EXPECT_THAT(std::vector(guide.tints->begin(), guide.tints->end()),
                    ElementsAre(Srgb8(130, 128, 120), Srgb8(127, 129, 129)));
        EXPECT_EQ(guide.rules.at(0).constraints, one.style.layers[0].constraints);
        EXPECT_EQ(
            std::tuple(guide.follow, guide.warming_c, one.style.layers[0].guide, one.style.materials[0].weathering),
            std::tuple(0.8, 1.0, 1, 0.5));
    }
    text.replace(text.find("size = [3, 1]"), 13, "size = [9, 1]");
    EXPECT_THAT(error_of([&] { parse_scene(text, "a.toml"); }), HasSubstr("'guide.covers' is missing or damaged"));
}

TEST_F(FitTest, ThePapersMethodTakesClassesFoundDrawnOrLabelled) {
    EXPECT_GT(fit({.method = FitMethod::paper}).score, 0.35);
    const FitResult drawn = fit({.method = FitMethod::paper, .classes = {{0.2, 0.45, 0.25, 1}}});
    EXPECT_THAT(drawn.style.base, HasSubstr("forest"));

    Grid<float> labels = heights_of(place, land_m);
    for (float& label : labels) label = label > 1925 ? 3 : label > 1500 ? 2 : 1;
    const FitResult labelled =
        fit({.method = FitMethod::paper, .labels = write_raster(folder / "labels.tif", {labels}, place)});
    EXPECT_GT(labelled.score, 0.35);
    EXPECT_TRUE(std::any_of(labelled.style.layers.begin(), labelled.style.layers.end(),
                            [](const Layer& layer) { return layer.depth == 1; }));
}

TEST_F(FitTest, MasksVoidsAndLowCloudAreLeftOutButSnowIsNot) {
    const Grid<float> heights = heights_of(place, land_m);
    const auto first_where = [&](double low_m, double high_m) {
        return size_t(
            std::find_if(heights.begin() + 3000, heights.end(), [&](float h) { return h > low_m && h < high_m; }) -
            heights.begin());
    };
    const size_t low = first_where(950, 1100), high = first_where(2150, 9000);
    Grid<float> mask(place.size), swir(place.size, 10);
    mask[5] = 1;
    swir[low] = 200;
    for (Grid<float>& band : bands) {
        band[low] = band[high] = 250;
        band[9] = 0;
    }
    given.masks[left_out_mask].write({20, 2}, Grid<float>({5, 5}, 1));
    const Path mask_file = write_raster(folder / "mask.tif", {mask}, place);
    for (FitRequest request :
         {FitRequest{.mask = mask_file, .lowest_snow_m = 1500},
          FitRequest{.mask = mask_file, .swir = write_raster(folder / "swir.tif", {swir}, place)}}) {
        const FitImage image = prepare(request);
        EXPECT_THAT(
            (std::vector{image.use[5], image.use(22, 4), image.use[9], image.use[low], image.use[high]}),
            ElementsAre(PixelUse::masked, PixelUse::masked, PixelUse::no_data, PixelUse::cloud, PixelUse::fitted));
    }
}

TEST_F(FitTest, RawBandsInThreeFilesAreStretchedToNaturalColour) {
    FitRequest request;
    for (int channel = 0; channel < 3; ++channel) {
        Grid<float> counts = bands[channel];
        for (float& value : counts) value = float(1000 + 300 * channel) + 6000 * linear_from_srgb(value / 255);
        request.images.push_back(write_raster(folder / fmt::format("{}.tif", channel), {counts}, place, GDT_UInt16));
    }
    const FitImage image = prepare(request);
    const size_t forest =
        std::find_if(bands[1].begin(), bands[1].end(), [](float green) { return green > 60 && green < 70; }) -
        bands[1].begin();
    EXPECT_GT(image.colours[forest].g, 1.5 * std::max(image.colours[forest].r, image.colours[forest].b));
}

TEST_F(FitTest, CanBeCancelled) {
    FitRequest request;
    const FitImage image = prepare(request);
    std::atomic<bool> cancelled = false;
    const Progress progress{[&](const std::string&, double share) { cancelled = share > 0.09; }, {}, &cancelled};
    EXPECT_THROW(fit_style(*landscape, image, request, progress), Cancelled);
}

}  // namespace scree
