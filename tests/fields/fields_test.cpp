#include "core/sun_position.hpp"
#include "fields/horizon.hpp"
#include "fields/stations.hpp"
#include "rasters.hpp"

namespace scree {
namespace {

float field_at(const TerrainPtr& terrain, const std::string& name, dvec2 at_m, Scene scene = {}) {
    if (scene.style.base.empty()) scene.style = bare_style();
    const Landscape landscape(scene, terrain, {.extra_fields = {name}, .shading = false}, {});
    return landscape.fields.sample(name, sample_ground(*terrain, {terrain->place.cells_from_frame(at_m)}))[0];
}

double ridge_m(double east_m, double) {
    return 200 + 2000 * std::exp(-square(east_m / 5000));
}

}  // namespace

TEST(Fields, AspectAndTiltFollowTheCompass) {
    const TerrainPtr facing_north_east =
        terrain_of({30, 30}, {10, 20}, [](double x, double y) { return -0.5 * x - 0.5 * y; });
    EXPECT_NEAR(field_at(facing_north_east, "aspect", {0, 0}), 45, 0.01);
    EXPECT_NEAR(field_at(facing_north_east, "slope", {0, 0}), 35.26, 0.01);
    EXPECT_NEAR(field_at(facing_north_east, "northness", {0, 0}), 0.408, 0.001);
    EXPECT_NEAR(field_at(facing_north_east, "eastness", {0, 0}), 0.408, 0.001);
}

TEST(Fields, ReliefIsTheHeightAboveAGaussianBlur) {
    // Blurring a paraboloid by sigma lowers its top by 2 sigma² times its coefficient, at any cell size.
    for (const double cell_m : {10.0, 25.0}) {
        const TerrainPtr dome =
            terrain_of({256, 256}, dvec2(cell_m), [](double x, double y) { return 2000 - 1e-4 * (x * x + y * y); });
        EXPECT_NEAR(field_at(dome, "relief_200", {0, 0}), 2e-4 * 200 * 200, 0.2);
    }
}

TEST(Fields, FlowGathersInAValley) {
    const TerrainPtr valley =
        terrain_of({61, 100}, dvec2(10), [](double x, double y) { return 500 + 0.5 * std::abs(x) + 0.02 * y; });
    EXPECT_NEAR(field_at(valley, "flow", {0, -405}), std::log10(590.0 * 900), 0.1);
    EXPECT_LT(field_at(valley, "flow", {200, -405}), 3.5);
}

TEST(Horizon, TheSweepAgreesWithMarchingEveryRay) {
    const HeightGrid grid(*hilly_terrain(), 1000);
    for (const double azimuth_deg : {0.0, 37.0, 90.0, 160.0, 222.0, 301.0}) {
        const Grid<float> tangents = horizon_tangents(grid, azimuth_deg);
        const dvec2 per_m = dvec2(direction_from_angles(azimuth_deg, 0)) * dvec2(1, -1) / grid.cell_m;
        for (int i = 0; i < 30; ++i) {
            const ivec2 cell(20 + 5 * i, 15 + i * 37 % 120);
            double highest = -1;
            for (int distance_m = 22; distance_m < 7000; distance_m += 4)
                if (const dvec2 at = dvec2(cell) + per_m * double(distance_m);
                    at.x >= 0 && at.y >= 0 && at.x <= 199 && at.y <= 149)
                    highest = std::max<double>(
                        highest,
                        (grid.heights_m.bilinear(at.x, at.y) - grid.heights_m(cell.x, cell.y)) / double(distance_m));
            EXPECT_NEAR(tangents(cell.x, cell.y), highest, 0.02) << azimuth_deg;
        }
    }
}

TEST(Radiation, FavoursTheEquatorwardSlopeAndSuffersShadows) {
    const TerrainPtr roof = terrain_of({20, 60}, dvec2(10), [](double, double y) { return 500 - 0.6 * std::abs(y); });
    for (const double latitude_deg : {46.0, -46.0}) {
        const Scene scene{.climate = {.latitude_deg = latitude_deg}};
        EXPECT_GT(field_at(roof, "radiation", {0, -3 * latitude_deg}, scene),
                  2.3 * field_at(roof, "radiation", {0, 3 * latitude_deg}, scene));
    }
    const TerrainPtr walled = terrain_of({200, 60}, dvec2(10), [](double, double y) { return y < -100 ? 600 : 0; }),
                     open = terrain_of({9, 9}, dvec2(10), [](double, double) { return 0; });
    EXPECT_NEAR(field_at(open, "radiation", {0, 0}), 1700, 150);
    EXPECT_LT(field_at(walled, "radiation", {0, 0}), 400);
}

TEST(Climate, SimulatedRainFallsOnTheWindwardSide) {
    const TerrainPtr range = terrain_of({120, 20}, dvec2(400), ridge_m);
    EXPECT_GT(field_at(range, "rainfall", {-4000, 0}), 2 * field_at(range, "rainfall", {4000, 0}));
    EXPECT_GT(field_at(range, "rainfall", {-20'000, 0}), 2 * field_at(range, "rainfall", {20'000, 0}))
        << "a rain shadow";
    const Scene easterly{.climate = {.wind_from_deg = 90}};
    EXPECT_GT(field_at(range, "rainfall", {4000, 0}, easterly), 2 * field_at(range, "rainfall", {-4000, 0}, easterly));
    EXPECT_NEAR(field_at(range, "temperature", {0, 0}, {.climate = {.sea_level_temp_c = 15, .warming_c = 2}}),
                17 - 6 * 2.2, 0.05);
}

TEST(Climate, ANorthWindRainsOnTheNorthernSide) {
    const TerrainPtr range = terrain_of({20, 120}, dvec2(400), [](double x, double y) { return ridge_m(y, x); });
    const Scene northerly{.climate = {.wind_from_deg = 0}};
    EXPECT_GT(field_at(range, "rainfall", {0, 4000}, northerly),
              2 * field_at(range, "rainfall", {0, -4000}, northerly));
}

TEST(Climate, StationsGiveBackTheirGradientsZoneByZone) {
    const Georeference place = utm_place({100, 100}, 400);
    const auto truth = [](dvec2 at_m, double height_m) {
        return at_m.x < 0 ? 12 - 0.007 * height_m + 1e-5 * at_m.y : 9 - 0.004 * height_m;
    };
    Random random(4);
    std::vector<Station> stations;
    for (int i = 0; i < 60; ++i) {
        const dvec2 at_m{random.uniform(-3e4, 3e4), random.uniform(-3e4, 3e4)};
        const double height_m = random.uniform(200, 2800);
        stations.push_back(
            {reproject({place.map_from_cells(place.cells_from_frame(at_m))}, place.crs_wkt, lon_lat_crs)[0], height_m,
             truth(at_m, height_m), no_value, at_m.x < 0 ? "west" : "east"});
    }
    const RegionalField zoned = regionalise(stations, &Station::temperature_c, -6, place, place.whole(), {});
    for (const int column : {10, 90})
        EXPECT_NEAR(zoned.at_sea_level(column, 30) + 2500 * zoned.per_metre(column, 30),
                    truth(place.frame_from_cells({column, 30}), 2500), 0.2);
    for (Station& station : stations) station.zone.clear();
    EXPECT_LT(3 * zoned.leave_one_out_error,
              regionalise(stations, &Station::temperature_c, -6, place, place.whole(), {}).leave_one_out_error);
}

TEST(Climate, RastersAreFieldsAndHaveNoValueOutsideThemselves) {
    const TemporaryFolder folder;
    const Georeference place = utm_place({100, 100}, 30), middle = utm_place({10, 10}, 60);
    const TerrainPtr terrain = terrain_from_grid(heights_of(place, hills_m), place);
    const Path file =
        write_raster(folder / "a.tif", {heights_of(middle, [](double x, double) { return 5 + x / 100; })}, middle);
    EXPECT_NEAR(field_at(terrain, "mine", {120, 0}, {.rasters = {{"mine", file}}}), 6.2, 0.01);
    EXPECT_TRUE(std::isnan(field_at(terrain, "mine", {1200, 0}, {.rasters = {{"mine", file}}})));
    EXPECT_NEAR(field_at(terrain, "temperature", {120, 0}, {.climate = {.temperature_raster = file}}), 6.2, 0.01);
}

TEST(Water, LevelHollowsAreLakesAndAFlatSeaDeepensFromItsShore) {
    const auto bowl = [](double x, double y) { return std::max(std::hypot(x, y) / 10, 30.0); };
    EXPECT_EQ(field_at(terrain_of({100, 100}, dvec2(10), bowl), "lake", {0, 0}), 1);
    EXPECT_EQ(
        field_at(terrain_of({100, 100}, dvec2(10), [&](double x, double y) { return -bowl(x, y); }), "lake", {0, 0}), 0)
        << "a mesa";

    const TerrainPtr coast = terrain_of({100, 40}, dvec2(10), [](double x, double) { return std::max(x / 10, 0.0); });
    Scene scene{.style = bare_style()};
    scene.style.water.sea = Sea::automatic;
    EXPECT_GT(field_at(coast, water_depth_field, {-400, 0}, scene),
              3 * field_at(coast, water_depth_field, {-100, 0}, scene));
    EXPECT_GT(field_at(coast, water_depth_field, {-100, 0}, scene), 1);
    EXPECT_LT(field_at(coast, water_depth_field, {30, 0}, scene), 0);
}

TEST(Water, TheSeaFollowsAChangeOfItsLevelAtOnce) {
    Scene scene{.style = bare_style()};
    scene.style.water = {Sea::level, 1000};
    const LandscapePtr low = landscape_of(scene);
    scene.style.water.sea_level_m = 1200;
    EXPECT_EQ(Landscape(scene, low->terrain, {low.get(), Effort::quick}, {}).fields.sea_level_m(), 1200.0);
}

TEST(Fields, QuickWorkKeepsStaleGridsAndSaysSo) {
    Scene scene{.style = bare_style()};
    const LandscapePtr full = landscape_of(scene);
    scene.light.elevation_deg = scene.light.azimuth_deg = 10;
    EXPECT_TRUE(Landscape(scene, full->terrain, {full.get(), Effort::quick}, {}).complete());
    scene.height_edits_m.write({20, 20}, Grid<float>({5, 5}, 30));
    const Landscape quick(scene, full->terrain->with_edits(scene.height_edits_m), {full.get(), Effort::quick}, {});
    EXPECT_FALSE(quick.complete());
    EXPECT_EQ(quick.fields.revision(), full->fields.revision());
}

}  // namespace scree
