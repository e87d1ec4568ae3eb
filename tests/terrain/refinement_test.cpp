#include "core/grid_filters.hpp"
#include "core/noise.hpp"
#include "fixtures.hpp"
#include "terrain/brush.hpp"

namespace scree {
namespace {

constexpr Invention usual_invention{1, 0.5F, 10};

/// Rough in the east and smooth in the west, falling to the south.
double mountainside_m(double east_m, double north_m) {
    return 2000 + 0.5 * north_m + 70 * saturate(east_m / 300) * fractal_noise(vec2(east_m, north_m) / 300.0F, 1, 4);
}

TerrainPtr mountainside(dvec2 cell_m = dvec2(40)) {
    return terrain_of({48, 40}, cell_m, mountainside_m);
}

Window finer(const Rect& cells, int times) {
    return Window::over(cells.low, cells.high, cells.size() * times);
}

double rms_between(const Grid<float>& a, const Grid<float>& b) {
    double sum = 0;
    for (size_t i = 0; i < a.count(); ++i) sum += square(a[i] - b[i]);
    return std::sqrt(sum / double(a.count()));
}

}  // namespace

TEST(Refinement, EveryLevelKeepsEveryCell) {
    for (const dvec2 cell_m : {dvec2(40), dvec2(25, 60)})
        for (const Invention& invention : {Invention(), usual_invention}) {
            const TerrainPtr terrain = mountainside(cell_m)->with_invention(invention);
            const Rect cells{{26, 8}, {40, 20}};
            const Grid<float> source = terrain->read(Plane::height_m, 0, cells);
            EXPECT_TRUE(sample_heights(*terrain, finer(cells, 1)) == source);
            for (int levels = 1; levels <= 4; ++levels) {
                Grid<float> means = sample_heights(*terrain, finer(cells, 1 << levels));
                for (int i = 0; i < levels; ++i) means = halved(means);
                EXPECT_LT(rms_between(means, source), levels <= 2 ? 0.02 : 0.45) << levels << " " << invention.amount;
            }
        }
}

TEST(Refinement, ACliffAndAShoreDoNotRing) {
    const TerrainPtr mesa =
        terrain_of({40, 40}, dvec2(30), [](double x, double y) { return std::hypot(x, y) < 300 ? 600 : 500; });
    const Grid<float> plain = sample_heights(*mesa, finer({{0, 0}, {40, 40}}, 7));
    EXPECT_NEAR(*std::min_element(plain.begin(), plain.end()), 500, 3);
    EXPECT_NEAR(*std::max_element(plain.begin(), plain.end()), 600, 3);

    const TerrainPtr lake = terrain_of({40, 40}, dvec2(30), [](double x, double y) {
                                return 500.25 + 0.6 * std::max(std::hypot(x, y) - 300, 0.0);
                            })->with_invention(usual_invention);
    const Window window = finer({{8, 8}, {32, 32}}, 8);
    const Grid<float> heights_m = sample_heights(*lake, window);
    for (int y = 0; y < window.size.y; ++y)
        for (int x = 0; x < window.size.x; ++x)
            if (glm::length(lake->place.frame_from_cells(window.at(x, y))) < 200) {
                ASSERT_NEAR(heights_m(x, y), 500.25, 0.01) << x << ", " << y;
            }
}

TEST(Refinement, ACrestIsSharperThanItsCells) {
    const TerrainPtr roof =
        terrain_of({40, 40}, dvec2(60), [](double x, double y) { return 900 - 0.4 * std::abs(x + 0.3 * y - 11); });
    const auto share_flat = [](const Terrain& terrain) {
        const Ground ground = sample_ground(terrain, finer({{14, 14}, {26, 26}}, 16));
        return double(std::count_if(ground.rise_east.begin(), ground.rise_east.end(),
                                    [](float rise) { return std::abs(rise) < 0.15F; }));
    };
    EXPECT_LT(share_flat(*roof->with_invention(usual_invention)), 0.6 * share_flat(*roof));
}

TEST(Refinement, InventsAsMuchAsTheDataAreRoughAndRunsItDownhill) {
    const TerrainPtr plain = mountainside(), invented = plain->with_invention(usual_invention);
    const Window west = finer({{4, 8}, {16, 32}}, 8), east = finer({{33, 8}, {45, 32}}, 8);
    EXPECT_LT(rms_between(sample_heights(*invented, west), sample_heights(*plain, west)), 0.05);
    EXPECT_GT(rms_between(sample_heights(*invented, east), sample_heights(*plain, east)), 0.5);

    // Ripples too small to turn the slope make it rough, and the gullies then run south.
    const TerrainPtr slope = terrain_of(
        {40, 40}, dvec2(60), [](double x, double y) { return 0.45 * y + 3 * gradient_noise(vec2(x, y) / 170.0F, 2); });
    const Window window = finer({{8, 8}, {32, 32}}, 8);
    const Ground with = sample_ground(*slope->with_invention(usual_invention), window),
                 without = sample_ground(*slope, window);
    EXPECT_GT(rms_between(with.rise_east, without.rise_east), 1.4 * rms_between(with.rise_north, without.rise_north));
}

TEST(Refinement, PagesMeetWithoutASeam) {
    const TerrainPtr terrain = mountainside()->with_invention(usual_invention);
    // Row 64 of these is the first of a page.
    for (const int level : {-3, -5}) {
        const int top = (16 << -level) - 64, left = 34 << -level;
        const Patch heights_m = terrain->heights(level, {{left, top}, {left + 96, top + 128}});
        const auto bend = [&](int y) {
            double sum = 0;
            for (int x = left; x < left + 96; ++x)
                sum += std::abs(heights_m(x, top + y - 1) - 2 * heights_m(x, top + y) + heights_m(x, top + y + 1));
            return sum;
        };
        EXPECT_LT(bend(63) + bend(64), 1.5 * (bend(59) + bend(60) + bend(67) + bend(68)) / 2) << level;
    }
}

TEST(Refinement, FollowsSculptingAsAFreshTerrainWould) {
    const Georeference place = Georeference::local({420, 40}, dvec2(60));
    const auto formula = [](double x, double y) { return mountainside_m(std::abs(x) + 300, y); };
    const TerrainPtr before = terrain_of(place.size, place.cell_m, formula)->with_invention(usual_invention);
    const Window strip = finer({{0, 18}, {420, 20}}, 4);
    const Grid<float> untouched = sample_heights(*before, strip);
    const SparseRaster edits_m = sculpted(*before, Sculpt::raise, {{-9000, 0}, 300, 0.3}, 0);
    const Grid<float> after = sample_heights(*before->with_edits(edits_m), strip);
    const TerrainPtr fresh =
        terrain_of(place.size, place.cell_m, formula)->with_edits(edits_m)->with_invention(usual_invention);
    EXPECT_TRUE(after == sample_heights(*fresh, strip));
    EXPECT_GT(rms_between(after, untouched), 1);
}

TEST(Refinement, StripesFromResamplingStayInTheHeightsAndLeaveTheSlopes) {
    // Each cell has the height of the nearest point of a lattice that is not its own.
    const TerrainPtr striped =
        terrain_of({64, 64}, dvec2(30), [](double, double y) { return 0.4 * 21.7 * std::round(y / 21.7); });
    const Window window = finer({{20, 20}, {44, 44}}, 4);
    const Grid<float> true_rises(window.size, 0.4F);
    const TerrainPtr invented = striped->with_invention(usual_invention);
    EXPECT_LT(rms_between(sample_ground(*invented, window).rise_north, true_rises),
              0.2 * rms_between(sample_ground(*striped, window).rise_north, true_rises));
    EXPECT_LT(rms_between(halved(halved(sample_heights(*invented, window))),
                          striped->read(Plane::height_m, 0, {{20, 20}, {44, 44}})),
              0.9);
}

TEST(Talus, LiesBelowACliffAndNotAboveItOrFarAway) {
    const TerrainPtr terrain =
        terrain_of({100, 20}, dvec2(30), [](double x, double) { return 0.55 * x + 1.2 * std::clamp(x, 0.0, 200.0); });
    const auto talus_at = [&](double x) {
        return sample_talus(*terrain, {terrain->place.cells_from_frame({x, 0})})[0];
    };
    EXPECT_GT(talus_at(-120), 0.9);
    EXPECT_LT(talus_at(100) + talus_at(400) + talus_at(-900), 0.01);
}

TEST(Voids, InsideTheOutlineAreDrawnUnlessLeftOpen) {
    const TerrainPtr terrain = terrain_of({200, 200}, dvec2(1), [](double x, double y) {
        return std::hypot(x - 50, y) < 4 || std::hypot(x + 40, y) < 30 || y > 80 ? no_value : 500 + x;
    });
    const auto states = [&](dvec2 cell) {
        return vec4(sample_measured(*terrain, {cell})[0], sample_known(*terrain, {cell})[0],
                    sample_drawn(*terrain, {cell}, Voids::bridged)[0], sample_drawn(*terrain, {cell}, Voids::open)[0]);
    };
    EXPECT_EQ(states({120, 150}), vec4(1, 1, 1, 1));
    EXPECT_EQ(states({150, 100}), vec4(0, 1, 1, 0)) << "a small void";
    EXPECT_EQ(states({60, 100}), vec4(0, 0, 1, 0)) << "a large one";
    EXPECT_EQ(states({100, 10}), vec4(0, 0, 0, 0)) << "beyond the outline";
}

}  // namespace scree
