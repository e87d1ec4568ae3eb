#include "reference.hpp"
#include "scene/presets.hpp"
#include "scene/style_editing.hpp"
#include "surface/band_table.hpp"
#include "terrain/brush.hpp"

namespace scree {
namespace {

/// The material with the largest share, and that share.
std::pair<std::string, float> leading(const Layer& layer, double height_m, double upright) {
    const std::vector<float> shares = band_shares(layer, {0, 255}, height_m, glm::degrees(std::acos(upright)));
    EXPECT_NEAR(std::accumulate(shares.begin(), shares.end(), 0.0), 1, 1e-6);
    const auto most = std::max_element(shares.begin(), shares.end());
    return {layer.materials()[most - shares.begin()], std::round(*most * 100) / 100};
}

std::pair<std::string, float> wholly(const char* material) {
    return {material, 1};
}

TerrainPtr level_terrain(double cell_m = 10) {
    return terrain_of({64, 64}, dvec2(cell_m), [](double, double) { return 100; });
}

const std::string black_and_white =
    "base = \"a\"\n[material]\na = { color = \"#000000\" }\nb = { color = \"#ffffff\" }\n";

}  // namespace

TEST(Layers, RandomTreesFollowTheEquations) {
    for (uint64_t seed = 0; seed < 8; ++seed) {
        Style style = random_style(seed, 12);
        style.layers[seed].hidden = true;
        const LandscapePtr landscape = landscape_of({.style = style});
        Random random(seed);
        for (int probe = 0; probe < 40; ++probe) {
            const dvec2 at_m{random.uniform(-1800, 1800), random.uniform(-1700, 1700)};
            const SurfacePoint point = surface_at(*landscape, at_m);
            const Reference expected(style, at_m);
            for (size_t i = 0; i < style.layers.size(); ++i) ASSERT_NEAR(point.coverage[i], expected.coverage[i], 0.02);
            ASSERT_LT(glm::distance(dvec3(point.albedo), expected.albedo), 0.03);
        }
    }
}

TEST(Layers, NoiseHasTheStatedMeanAndSpreadNearAndFarFromTheCentre) {
    const LandscapePtr landscape = landscape_of(
        scene_of(black_and_white +
                 "[[layer]]\nname = \"b\"\nmaterial = \"b\"\nnoise = { bias = 0.5, scale = 0.4, size = 3 }"),
        level_terrain(50'000));
    for (const double start_m : {0.0, 1.5e6}) {
        dvec2 sums(0);
        for (int i = 0; i < 2000; ++i) {
            const double covered = surface_at(*landscape, {start_m + 7.3 * (i % 50), 0.21 * i}, 0.01).coverage[0];
            ASSERT_LE(std::abs(covered - 0.5), 0.4001);
            sums += dvec2(covered, square(covered - 0.5)) / 2000.0;
        }
        EXPECT_NEAR(sums.x, 0.5, 0.015);
        EXPECT_NEAR(std::sqrt(sums.y), 0.16, 0.025);
        EXPECT_NEAR(surface_at(*landscape, {start_m, 5}, 0.1).coverage[0],
                    surface_at(*landscape, {start_m + 0.001, 5}, 0.1).coverage[0], 0.005);
    }
}

TEST(Layers, ClumpsKeepTheMeanCoverageAtEveryDistance) {
    for (const double cover : {0.1, 0.5, 0.8}) {
        const LandscapePtr landscape = landscape_of(
            scene_of(
                black_and_white +
                fmt::format("[[layer]]\nname = \"b\"\nmaterial = \"b\"\nnoise = {{ bias = {}, clumps = 10 }}", cover)),
            level_terrain(50));
        for (const double footprint_m : {0.1, 3.0, 100.0}) {
            dvec2 sums(0);
            for (int i = 0; i < 2000; ++i) {
                const double covered = surface_at(*landscape, {17.3 * (i % 50), 0.41 * i}, footprint_m).coverage[0];
                sums += dvec2(covered, square(covered - cover)) / 2000.0;
            }
            EXPECT_NEAR(sums.x, cover, 0.03) << footprint_m;
            const double share_of_all_or_nothing = sums.y / (cover * (1 - cover));
            EXPECT_TRUE(footprint_m > 1 || share_of_all_or_nothing > 0.4) << share_of_all_or_nothing;
            EXPECT_TRUE(footprint_m < 10 || share_of_all_or_nothing < 1e-3) << share_of_all_or_nothing;
        }
    }
}

TEST(Layers, DisplacementFeedsTheSlopeThatLaterLayersSee) {
    const Scene scene = scene_of(
        "base = \"a\"\n[material]\na = { color = \"#000000\", displacement = { height = 6, size = 30 } }\nb = { color "
        "= \"#ffffff\" }\n"
        "[[layer]]\nname = \"steep\"\nmaterial = \"b\"\nslope = [0, 60, 90, 90]");
    const LandscapePtr landscape = landscape_of(scene, level_terrain());
    double largest = 0;
    for (int i = 0; i < 40; ++i) {
        const dvec2 at_m(3.1 * i, -1.7 * i);
        const auto height_m = [&](double east_m, double north_m) {
            return surface_at(*landscape, at_m + dvec2(east_m, north_m), 0.3).height_m;
        };
        const double slope_deg = glm::degrees(std::atan(
            std::hypot(height_m(0.02, 0) - height_m(-0.02, 0), height_m(0, 0.02) - height_m(0, -0.02)) / 0.04));
        // Octaves too fine to show can only add to it.
        const double seen_deg = 60 * surface_at(*landscape, at_m, 0.3).coverage[0];
        EXPECT_GT(seen_deg, slope_deg - 1);
        EXPECT_LT(seen_deg, std::hypot(slope_deg, 14.0));
        largest = std::max(largest, slope_deg);
    }
    EXPECT_GT(largest, 20);
}

TEST(Layers, AnAspectHatMayCrossNorth) {
    const Scene scene =
        scene_of(black_and_white + "[[layer]]\nname = \"b\"\nmaterial = \"b\"\naspect = [300, 330, 390, 420]");
    const LandscapePtr cone =
        landscape_of(scene, terrain_of({64, 64}, dvec2(10), [](double x, double y) { return 500 - std::hypot(x, y); }));
    EXPECT_EQ(surface_at(*cone, {50, 200}).coverage[0], 1);
    EXPECT_EQ(surface_at(*cone, {-50, 200}).coverage[0], 1);
    EXPECT_EQ(surface_at(*cone, {200, 0}).coverage[0], 0);
}

TEST(Layers, PaintingOverridesTheRules) {
    Scene scene =
        scene_of(black_and_white + "[[layer]]\nname = \"b\"\nmaterial = \"b\"\nmask = \"m\"\nnoise = { bias = 0.5 }");
    const TerrainPtr terrain = level_terrain();
    paint_mask(scene.masks["m"], terrain->place, {{-150, 0}, 100, 1}, 1);
    paint_mask(scene.masks["m"], terrain->place, {{150, 0}, 100, 1}, -1);
    const LandscapePtr landscape = landscape_of(scene, terrain);
    for (const auto& [east_m, coverage] : {std::pair(-150, 1.0), std::pair(0, 0.5), std::pair(150, 0.0)})
        EXPECT_NEAR(surface_at(*landscape, {east_m, 0}).coverage[0], coverage, 1e-5);
}

TEST(Bands, TableOneOfThe2010Paper) {
    const Layer layer{.bands = {{1, {"water"}}, {8, {"sand"}}, {20, {"grass"}}, {30, {"rock"}}, {infinity, {"snow"}}}};
    for (const auto& [height, material] :
         {std::pair(1, "water"), {2, "sand"}, {8, "sand"}, {9, "grass"}, {20, "grass"}, {30, "rock"}, {31, "snow"}})
        EXPECT_EQ(leading(layer, height, 1), wholly(material));
}

TEST(Bands, TableTwoOfThe2010Paper) {
    const Layer layer{.bands = {{20, {"sand"}}, {40, {"grass"}, {{41.41, {"rock"}}}}, {60, {"rock"}}}};
    EXPECT_EQ(leading(layer, 10, 0.2), wholly("sand"));
    EXPECT_EQ(leading(layer, 30, 0.74), wholly("rock"));
    EXPECT_EQ(leading(layer, 30, 0.76), wholly("grass"));
    EXPECT_EQ(leading(layer, 50, 1), wholly("rock"));
}

TEST(Bands, TableThreeOfThe2010PaperIsThePreset) {
    Layer layer = preset_scene("ferraris-2010").style.layers[0];
    layer.transition = {};
    const auto upright_at = [](double slope_deg) { return std::cos(glm::radians(slope_deg)); };
    EXPECT_EQ(leading(layer, 0.5, 0.1), wholly("water"));
    EXPECT_EQ(leading(layer, 6.6, 0.9), std::pair(std::string("sand"), 0.8F));
    EXPECT_EQ(leading(layer, 15, 0.6), wholly("sand"));
    EXPECT_EQ(leading(layer, 15, upright_at(81)), std::pair(std::string("rock"), 0.7F));
    EXPECT_EQ(leading(layer, 29, 0.9), std::pair(std::string("grass"), 0.9F));
    EXPECT_EQ(leading(layer, 100, 0.8), wholly("grass"));
    EXPECT_EQ(leading(layer, 100, 0.705).first, "base");
    EXPECT_EQ(leading(layer, 100, 0.2).first, "rock") << "the steepest matching rule wins";
}

TEST(Bands, EqualBandsAreThe2001ArticlesTents) {
    const Layer layer = equal_bands({"a", "b", "c", "d"}, {0, 256});
    for (int height = 32; height <= 224; height += 8)
        for (int i = 0; i < 4; ++i)
            EXPECT_NEAR(band_shares(layer, {0, 256}, height, 0)[i],
                        std::max(0.0, 1 - std::abs(height - 32.0 - 64 * i) / 64), 1e-6);
}

TEST(Picking, FindsTheFirstGroundAlongARay) {
    const LandscapePtr landscape = landscape_of({.style = bare_style()});
    const dvec3 top(700, 0, hills_m(700, 0)), eye(300, -5000, 6000);
    EXPECT_LT(glm::distance(required(pick(*landscape, {eye, glm::normalize(top - eye)})), top), 1);
    EXPECT_FALSE(pick(*landscape, {eye, {0, 1, 0}}));
}

TEST(Picking, TheFloorIsTheSeaWhereThatCoversTheGround) {
    Scene scene{.style = bare_style()};
    scene.style.water = {Sea::level, 20};
    const LandscapePtr coast =
        landscape_of(scene, terrain_of({64, 64}, dvec2(10), [](double x, double) { return x / 2; }));
    EXPECT_EQ(floor_height_m(*coast, {-200, 0}), 20);
    EXPECT_NEAR(floor_height_m(*coast, {200, 0}), 100, 0.01);
    EXPECT_NEAR(required(pick(*coast, {{-200, 0, 500}, {0, 0, -1}})).z, 20, 0.01);
}

}  // namespace scree
