#include "io/vectors.hpp"

#include <gdal_utils.h>

#include "io/track_cleaning.hpp"
#include "rasters.hpp"

namespace scree {
namespace {

std::string gpx_of(const std::vector<std::vector<dvec2>>& segments) {
    std::string text = R"(<?xml version="1.0" encoding="UTF-16"?><gpx version="1.1"><trk>)";
    for (const std::vector<dvec2>& segment : segments) {
        text += "<trkseg>";
        for (const dvec2 point : segment) text += fmt::format(R"(<trkpt lon="{}" lat="{}"/>)", point.x, point.y);
        text += "</trkseg>";
    }
    return text + "</trk></gpx>";
}

std::vector<dvec2> walk_from(dvec2 start, dvec2 step, int count) {
    std::vector<dvec2> points(count);
    for (int i = 0; i < count; ++i) points[i] = start + step * double(i);
    return points;
}

}  // namespace

TEST(Vectors, PolygonsWithNoCrsAreInTheTerrains) {
    const TemporaryFolder folder;
    const Georeference terrain = utm_place({40, 30}, 30);
    const Path file = folder.write(
        "a.geojson",
        R"({"type":"Polygon","coordinates":[[[500000,5150000],[500300,5150000],[500300,5150150],[500000,5150150],[500000,5150000]]]})");
    const Grid<uint8_t> mask = read_mask(file, terrain, terrain.whole());
    EXPECT_EQ(std::count(mask.begin(), mask.end(), 1), 50);
    EXPECT_EQ(mask(20, 14), 1);
    EXPECT_LT(glm::distance(read_shapes(file, terrain)[0].cells[2], dvec2(30, 10)), 1e-6);
}

TEST(Vectors, EveryEncodingGivesTheSameLineAndACutFileNone) {
    const TemporaryFolder folder;
    const Georeference terrain = utm_place({40, 30}, 30);
    const std::vector<dvec2> line{{9, 46.5}, {9.001, 46.501}};
    const std::pair<std::string, std::string> files[] = {
        {"a.gpx", gpx_of({line})}, {"a.geojson", R"({"type":"LineString","coordinates":[[9,46.5],[9.001,46.501]]})"}};
    for (const auto& [name, text] : files) {
        for (const std::string& bytes :
             {text, "\xef\xbb\xbf" + text, "\r\n" + text, utf16_of(text), utf16_of(text, true)})
            EXPECT_LT(glm::distance(read_shapes(folder.write(name, bytes), terrain).at(0).cells.at(1),
                                    cells_on(terrain, line, lon_lat_crs)[1]),
                      1e-6);
        const Path cut = folder.write(name, text.substr(0, text.size() - 20));
        EXPECT_THAT(error_of([&] { read_shapes(cut, terrain); }), HasSubstr(name));
    }
    GDALDatasetH source = GDALOpenEx(files[1].second.c_str(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr);
    const Dataset owner = own_dataset(source);
    const Path shapefile = folder / "a.shp";
    GDALClose(GDALVectorTranslate(shapefile.c_str(), nullptr, 1, &source, nullptr, nullptr));
    EXPECT_EQ(read_shapes(shapefile, terrain).size(), 1U);
    std::filesystem::resize_file(shapefile, std::filesystem::file_size(shapefile) - 9);
    EXPECT_THAT(error_of([&] { read_shapes(shapefile, terrain); }), AllOf(HasSubstr("a.shp"), HasSubstr("cut short")));
}

TEST(Vectors, ATrackKeepsItsSegmentsAndLosesItsFalseFixes) {
    const TemporaryFolder folder;
    std::vector<dvec2> morning = walk_from({8.995, 46.502}, {1e-4, 0}, 20),
                       evening = walk_from({9.004, 46.504}, {1e-4, 0}, 20);
    morning.insert(morning.begin() + 5, {0, 0});
    morning.insert(morning.begin(), {11.5, 48.1});
    evening.insert(evening.begin() + 9, 2, {9.02, 46.51});
    evening.emplace_back(11.5, 48.1);
    std::string said;
    const std::vector<Shape> shapes =
        read_shapes(folder.write("a.gpx", gpx_of({morning, evening})), utm_place({40, 30}, 30), noting_into(said));
    ASSERT_EQ(shapes.size(), 2U);
    EXPECT_EQ(shapes[0].cells.size(), 20U);
    EXPECT_EQ(shapes[1].cells.size(), 20U);
    EXPECT_TRUE(!shapes[0].continues && shapes[1].continues);
    EXPECT_THAT(said, HasSubstr("a.gpx: warning: 5 points"));
}

TEST(Vectors, OnlyThePlantedSpikeLeavesARandomWalk) {
    Random random(3);
    for (int round = 0; round < 100; ++round) {
        std::vector<dvec2> walk{{0, 0}};
        for (int i = 0; i < 60; ++i)
            walk.push_back(walk.back() + dvec2(random.uniform(-9, 15), random.uniform(-9, 9)) +
                           (i == 40 ? 900.0 : 0.0));
        ASSERT_EQ(true_fixes(walk, round % 2).size(), walk.size()) << "a tunnel is no false fix";
        const size_t spike = 1 + random.below(35);
        walk[spike] += dvec2(random.uniform(500, 1500), random.uniform(-900, 900));
        const std::vector<size_t> kept = true_fixes(walk, round % 2);
        ASSERT_EQ(kept.size(), walk.size() - 1);
        ASSERT_EQ(kept[spike], spike + 1);
    }
}

TEST(Vectors, CurvesFollowTheirArcs) {
    const TemporaryFolder folder;
    const Georeference terrain = Georeference::local({100, 100}, dvec2(1));
    const std::vector<dvec2> arc =
        read_shapes(folder.write("a.csv", "WKT,name\n\"CIRCULARSTRING (-40 0, 0 40, 40 0)\",a"), terrain).at(0).cells;
    for (size_t i = 1; i < arc.size(); ++i)
        ASSERT_NEAR(glm::distance((arc[i - 1] + arc[i]) / 2.0, dvec2(50)), 40, 0.01);
    const Grid<uint8_t> disc =
        read_mask(folder.write("b.csv", "WKT,name\n\"CURVEPOLYGON (CIRCULARSTRING (-40 0, 40 0, -40 0))\",a"), terrain,
                  terrain.whole());
    EXPECT_NEAR(double(std::count(disc.begin(), disc.end(), 1)), pi * 1600, 20);
}

TEST(Vectors, LongitudesInAnyConventionLandOnTheTerrain) {
    const TemporaryFolder folder;
    for (const double west : {179.5, -180.5})
        for (const dvec2 ends : {dvec2(179.75, -179.75), dvec2(179.75, 180.25), dvec2(-180.25, -179.75)}) {
            Georeference terrain{{100, 100}, {}, {west, 0.01, 0, 1, 0, -0.01}, crs_as_wkt(lon_lat_crs)};
            measure_on_ground(terrain);
            const Path file = folder.write(
                "a.geojson",
                fmt::format(
                    R"({{"type":"Polygon","coordinates":[[[{0},0.2],[{1},0.2],[{1},0.4],[{0},0.4],[{0},0.2]]]}})",
                    ends.x, ends.y));
            EXPECT_LT(glm::distance(read_shapes(file, terrain).at(0).cells.at(1), {75, 80}), 1e-6);
            const Grid<uint8_t> mask = read_mask(file, terrain, terrain.whole());
            EXPECT_EQ(std::count(mask.begin(), mask.end(), 1), 1000);
        }
}

TEST(Projection, TrueNorthOnAPolarGridPointsAlongTheMeridian) {
    const auto north_at = [](dvec2 centre, const char* crs) {
        Georeference place{{2, 2}, {}, {centre.x - 30, 30, 0, centre.y + 30, 0, -30}, crs_as_wkt(crs)};
        measure_on_ground(place);
        return place.resampled(place.whole(1)).north_deg;
    };
    EXPECT_NEAR(north_at({1e6, 0}, "EPSG:3031"), 90, 1e-3);
    EXPECT_NEAR(north_at({1e6, -1e6}, "EPSG:3413"), -45, 1e-3);
    EXPECT_NEAR(north_at({-1e5, 0}, "+proj=stere +lat_0=-90 +R=1737400"), -90, 1e-3);
    EXPECT_EQ(north_at({0, 0}, "EPSG:3031"), 0);
}

}  // namespace scree
