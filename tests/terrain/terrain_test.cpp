#include <fstream>

#include "core/noise.hpp"
#include "rasters.hpp"
#include "terrain/brush.hpp"
#include "terrain/drainage.hpp"
#include "terrain/erosion.hpp"
#include "terrain/generator.hpp"
#include "terrain/pyramid_cache.hpp"

namespace scree {
namespace {

double crags_m(double east_m, double north_m) {
    return 1000 + 60 * fractal_noise(vec2(east_m, north_m) / 150.0F, 1, 3);
}

void expect_same_pyramid(const Terrain& a, const Terrain& b) {
    for (int level = 0; level <= a.shape().top_level(); ++level)
        for (const Plane plane : {Plane::height_m, Plane::known, Plane::slope_mean_deg, Plane::slope_spread_deg})
            ASSERT_TRUE(a.read_level(plane, level) == b.read_level(plane, level))
                << "level " << level << ", plane " << int(plane);
}

}  // namespace

TEST(Ground, FollowsASmoothSurfaceBetweenItsCells) {
    const Ground ground = sample_ground(*hilly_terrain(), {{40.1, 30.7}, {0.37, 0.21}, {50, 50}});
    for (int i = 0; i < 50; ++i) {
        const dvec2 at = hilly_terrain()->place.frame_from_cells(ground.window.at(i, 49 - i));
        EXPECT_NEAR(ground.height_m(i, 49 - i), hills_m(at.x, at.y), 0.5);
        EXPECT_NEAR(ground.rise_north(i, 49 - i), hills_m(at.x, at.y + 0.5) - hills_m(at.x, at.y - 0.5), 0.003);
    }
}

TEST(Ground, ACoarseSampleKeepsTheSlopeOfTheCellsUnderIt) {
    const TerrainPtr terrain = terrain_of({256, 256}, dvec2(10), crags_m);
    const auto mean_slope = [&](int side) {
        const Ground ground = sample_ground(*terrain, terrain->place.whole(side));
        double sum = 0;
        for (size_t i = 0; i < ground.height_m.count(); ++i) sum += ground.slope_deg(i);
        return sum / double(ground.height_m.count());
    };
    EXPECT_GT(mean_slope(256), 15);
    EXPECT_NEAR(mean_slope(8), mean_slope(256), 0.1);
}

TEST(Terrain, AnySizeBuilds) {
    for (const ivec2 size : {ivec2(1, 1), ivec2(1, 300), ivec2(129, 2), ivec2(257, 255)}) {
        const TerrainPtr terrain = terrain_of(size, dvec2(5), [](double, double) { return 321; });
        for (const int side : {1, 7, 400})
            EXPECT_EQ(sample_heights(*terrain, Window::over({0, 0}, size, ivec2(side)))[0], 321);
    }
}

TEST(Terrain, SmallVoidsAreFilledAndLargeOnesStayOpen) {
    const TerrainPtr terrain = terrain_of({200, 200}, dvec2(1), [](double x, double y) {
        return std::hypot(x - 50, y) < 4 || std::hypot(x + 40, y) < 30 ? no_value : 500 + x;
    });
    EXPECT_EQ(terrain->statistics.min_m, 400.5);
    EXPECT_EQ(sample_known(*terrain, {{150, 100}})[0], 1);
    EXPECT_NEAR(sample_heights(*terrain, {{150, 100}})[0], 550, 0.2);
    EXPECT_EQ(sample_known(*terrain, {{60, 100}})[0], 0);
}

TEST(Terrain, EditsGiveThePyramidThatAFreshBuildWould) {
    const Georeference place = Georeference::local({300, 270}, dvec2(10));
    const Grid<float> source = heights_of(place, crags_m);
    TerrainPtr terrain = terrain_from_grid(source, place);
    const TerrainPtr untouched = terrain;
    Random random(5);
    for (int dab = 0; dab < 10; ++dab)
        terrain = terrain->with_edits(sculpted(
            *terrain, Sculpt(dab % 5), {{random.uniform(-1600, 1600), random.uniform(-1400, 1400)}, 300, 0.2}, 900));
    Grid<float> sum = terrain->edits_m().read({{0, 0}, place.size});
    for (size_t i = 0; i < sum.count(); ++i) sum[i] += source[i];
    EXPECT_FALSE(sum == source);
    expect_same_pyramid(*terrain, *terrain_from_grid(sum, place));
    expect_same_pyramid(*terrain->with_edits({}), *untouched);
}

TEST(Brush, EachToolDoesWhatItSaysAndOnlyUnderItself) {
    const TerrainPtr terrain = terrain_of(
        {100, 100}, dvec2(10), [](double x, double y) { return 100 + 5 * std::sin(x / 7) * std::sin(y / 9); });
    const auto after = [&](Sculpt tool) {
        const TerrainPtr edited = terrain->with_edits(sculpted(*terrain, tool, {{0, 0}, 200, 1}, 130));
        EXPECT_EQ(edited->edits_m().read({{71, 50}, {72, 51}})[0], 0);
        const Grid<float> middle = edited->read(Plane::height_m, 0, {{46, 46}, {54, 54}});
        return vec2(*std::min_element(middle.begin(), middle.end()), *std::max_element(middle.begin(), middle.end()));
    };
    EXPECT_GT(after(Sculpt::raise).x, 150);
    EXPECT_LT(after(Sculpt::lower).y, 50);
    EXPECT_LT(glm::distance(after(Sculpt::smooth), vec2(100)), 0.5);
    EXPECT_LT(glm::distance(after(Sculpt::flatten), vec2(130)), 0.01);
    EXPECT_GT(after(Sculpt::roughen).y - after(Sculpt::roughen).x, 20);
}

TEST(PyramidCache, IsBuiltOnceAndRebuiltWhenStaleOrDamaged) {
    const TemporaryFolder folder;
    const ScopedVariable cache("XDG_CACHE_HOME", folder / "cache");
    const Georeference place = utm_place({300, 200}, 10);
    const Path file = write_raster(folder / "a.tif", {heights_of(place, crags_m)}, place);
    int steps = 0;
    const Progress counting{[&](const std::string&, double) { ++steps; }};
    const TerrainPtr expected = terrain_in_memory(*open_elevation({file}, {}), {});
    expect_same_pyramid(*terrain_on_disk(open_elevation({file}, {}), counting), *expected);
    const int first_steps = steps;
    terrain_on_disk(open_elevation({file}, {}), counting);
    EXPECT_TRUE(first_steps > 0 && steps == first_steps);

    const Path cached = *std::filesystem::directory_iterator(folder / "cache/scree/pyramids");
    std::fstream(cached, std::ios::in | std::ios::out | std::ios::binary).seekp(100'000) << "damage";
    expect_same_pyramid(*terrain_on_disk(open_elevation({file}, {}), {}), *expected);
    std::filesystem::resize_file(cached, 5000);
    expect_same_pyramid(*terrain_on_disk(open_elevation({file}, {}), {}), *expected);

    const ScopedVariable cap("SCREE_CACHE_GIB", "0.002");
    write_raster(file, {Grid<float>(place.size, 7)}, place);
    std::filesystem::last_write_time(file, std::filesystem::last_write_time(file) + std::chrono::seconds(1));
    EXPECT_EQ(terrain_on_disk(open_elevation({file}, {}), {})->statistics.max_m, 7);
    EXPECT_FALSE(std::filesystem::exists(cached)) << "the cap leaves room for one";
}

TEST(Drainage, AllRainLeavesByTheEdge) {
    const Grid<float> heights = heights_of(Georeference::local({70, 60}, dvec2(10)), crags_m);
    const Drainage drainage = route_water(heights, -1e30F);
    const Grid<float> cells = spread_catchments(heights, drainage);
    double out = 0;
    for (uint32_t i = 0; i < cells.count(); ++i) {
        out += drainage.receiver[i] == i ? cells[i] : 0;
        ASSERT_LE(drainage.rank[drainage.receiver[i]], drainage.rank[i]);
    }
    EXPECT_NEAR(out, 4200, 0.1);
}

TEST(Erosion, CreepMovesGroundWithoutLosingAny) {
    Grid<float> spike({21, 21});
    spike(10, 10) = 100;
    erode_by_creep(spike, 2, 200);
    EXPECT_NEAR(std::accumulate(spike.begin(), spike.end(), 0.0), 100, 0.01);
    EXPECT_NEAR(spike(10, 10) - spike(11, 10), 2, 0.1);
}

TEST(Generator, ASeedGivesOneTerrainWithDrainedValleys) {
    for (int landform = 0; landform < 4; ++landform) {
        Recipe recipe{Landform(landform), 1, 96, 200};
        const Grid<float> heights = generate_heights(recipe, {});
        EXPECT_TRUE(heights == generate_heights(recipe, {}));
        ++recipe.seed;
        EXPECT_FALSE(heights == generate_heights(recipe, {}));
        EXPECT_EQ(*std::min_element(heights.begin(), heights.end()) < 0, recipe.landform == Landform::islands);
    }
    const auto pits = [](double erosion) {
        const Grid<float> heights =
            generate_heights({.side_cells = 128, .cell_m = 200, .hydraulic_erosion = erosion}, {});
        const Drainage drainage = route_water(heights, -1e30F);
        int uphill = 0;
        for (size_t i = 0; i < heights.count(); ++i) uphill += heights[drainage.receiver[i]] > heights[i] + 5;
        return uphill;
    };
    EXPECT_LT(2 * pits(1), pits(0));
}

TEST(Generator, SavedRecipesKeepGivingTheSameGround) {
    const Grid<float> heights =
        generate_heights(load_scene(SCREE_SOURCE_DIR "/tests/samples/format-1-generated.toml").terrain.recipe, {});
    EXPECT_NEAR(std::accumulate(heights.begin(), heights.end(), 0.0) / double(heights.count()), -67.6, 1);
    EXPECT_NEAR(heights(64, 64), 66.7, 5);
}

}  // namespace scree
