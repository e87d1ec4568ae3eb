#include "core/grid_filters.hpp"
#include "core/noise.hpp"
#include "core/sun_position.hpp"
#include "fixtures.hpp"

namespace scree {

TEST(Colour, EveryByteSurvivesLinearLightAndText) {
    for (int level = 0; level < 256; ++level) {
        const Srgb8 colour(level, 255 - level, level * 7 % 256);
        EXPECT_EQ(to_srgb8(to_linear(colour)), colour);
        EXPECT_EQ(parse_colour(colour_text(colour)), colour);
    }
    for (const char* bad : {"", "red", "#12345", "#12345g", "#-12345"}) EXPECT_FALSE(parse_colour(bad)) << bad;
}

TEST(Colour, LabMatchesPublishedValuesAndItsOwnDerivative) {
    EXPECT_LT(glm::distance(lab_from_linear({1, 0, 0}), vec3(53.24, 80.09, 67.20)), 0.05);
    glm::mat3 rate;
    const vec3 at(0.2, 0.3, 0.1), step(1e-3, -2e-3, 1e-3), lab = lab_from_linear(at, &rate);
    EXPECT_LT(glm::distance(lab_from_linear(at + step), lab + rate * step), 0.005);
}

TEST(Math, FastSlopeIsWithinItsStatedError) {
    for (int tenth = 0; tenth < 900; ++tenth)
        EXPECT_NEAR(slope_degrees(float(std::tan(glm::radians(tenth / 10.0)))), tenth / 10.0, 0.002);
}

TEST(GridFilters, GapsInAPlaneFillWithThePlane) {
    const Grid<float> plane =
        heights_of(Georeference::local({60, 50}, dvec2(1)), [](double x, double y) { return 2 * x - y; });
    Grid<float> holed = plane;
    for (int y = 20; y < 31; ++y) std::fill_n(&holed(17, y), 14, no_value);
    fill_gaps(holed);
    for (size_t i = 0; i < plane.count(); ++i) ASSERT_NEAR(holed[i], plane[i], 0.4);
}

TEST(GridFilters, DistancesAreWithinFourPercent) {
    Grid<uint8_t> seeds({40, 30});
    seeds(7, 9) = 1;
    const Grid<float> distance = distance_to(seeds, dvec2(3));
    for (int y = 0; y < 30; ++y)
        for (int x = 0; x < 40; ++x)
            ASSERT_NEAR(distance(x, y), 3 * std::hypot(x - 7, y - 9), 0.12 * std::hypot(x - 7, y - 9));
}

TEST(GridFilters, DistancesFollowEachSideOfAnOblongCell) {
    Grid<uint8_t> seeds({20, 20});
    seeds(7, 9) = 1;
    const Grid<float> distance = distance_to(seeds, {3, 5});
    EXPECT_FLOAT_EQ(distance(17, 9), 30);
    EXPECT_FLOAT_EQ(distance(7, 19), 50);
}

TEST(Noise, RepeatsAtItsPeriod) {
    EXPECT_NEAR(fractal_noise({1.3, 2.6}, 1, 3, 0.5F, 8), fractal_noise({9.3, -5.4}, 1, 3, 0.5F, 8), 1e-4);
    EXPECT_NEAR(cellular_noise({0.3, 2.6}, 1, 8).first, cellular_noise({8.3, 10.6}, 1, 8).first, 1e-4);
}

TEST(Camera, APixelsRayProjectsBackToIt) {
    Random random(1);
    for (int trial = 0; trial < 60; ++trial) {
        const Camera camera{{random.uniform(-9e3, 9e3), -5e3, 3e3},
                            {0, random.uniform(0, 1e3), 900},
                            random.uniform(10, 90),
                            Projection(trial % 3)};
        const Viewpoint view(camera, {640, 360}, random.uniform(0.5, 4));
        const dvec2 pixel{random.uniform(0, 640), random.uniform(0, 360)};
        const Ray ray = view.ray(pixel);
        EXPECT_LT(glm::distance(dvec2(view.project(ray.origin_m + 700.0 * ray.direction)), pixel), 1e-6);
    }
}

TEST(Sun, StandsWhereAnAlmanacPutsIt) {
    // Greenwich at noon on the June solstice, and Sydney at nine on a December morning.
    const dvec2 greenwich =
        angles_from_direction(sun_direction({0, 51.48}, required(parse_moment("2026-06-21T12:02Z"))));
    EXPECT_NEAR(greenwich.x, 180, 0.5);
    EXPECT_NEAR(greenwich.y, 61.96, 0.2);
    const dvec2 sydney =
        angles_from_direction(sun_direction({151.2, -33.87}, required(parse_moment("2026-12-21 09:00+11:00"))));
    EXPECT_NEAR(sydney.x, 94.5, 1.5);
    EXPECT_NEAR(sydney.y, 38.5, 1);
    EXPECT_EQ(required(parse_moment("2026-06-21T08:32-03:30")).utc_offset_hours, -3.5);
    for (const char* bad : {"2026-02-29T12:00", "2026-06-21", "2026-06-21T25:00", "2026-06-21T12:00 sharp"})
        EXPECT_FALSE(parse_moment(bad)) << bad;
}

}  // namespace scree
