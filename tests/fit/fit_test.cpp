#include "fit/fit.hpp"

#include "core/noise.hpp"
#include "rasters.hpp"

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
        const Grid<vec3> lit = lit_from_above(*landscape_of(truth, terrain, {"lake"}), place.whole(), {});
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

TEST_F(FitTest, RecoversAKnownStyleAndItsSunFromItsOwnRendering) {
    const FitResult result = fit();
    EXPECT_GT(result.score, 0.97);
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
    EXPECT_LT(error, 4);

    const auto snow_share = [&](double warming_c) {
        Scene scene = fitted;
        scene.climate.warming_c = warming_c;
        const Grid<vec3> lit = lit_from_above(*landscape_of(scene, terrain), place.whole(), {});
        return std::count_if(lit.begin(), lit.end(), [](vec3 colour) { return colour.b > 0.6F; });
    };
    EXPECT_LT(2 * snow_share(2), snow_share(0));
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
