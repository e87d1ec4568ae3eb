#include "io/point_cloud.hpp"

#include <cstring>

#include "rasters.hpp"
#include "road/cloud_sources.hpp"

namespace scree {
namespace {

template <class T>
void put_at(std::string& bytes, size_t offset, T value) {
    bytes.resize(std::max(bytes.size(), offset + sizeof value));
    std::memcpy(&bytes[offset], &value, sizeof value);
}

const std::vector<dvec3> two_points{{1.5, -2, 30.25}, {4, 5, 6}};

/// Version 1.2, with colours.
std::string las_of(const std::vector<dvec3>& points) {
    std::string bytes = "LASF";
    put_at<uint8_t>(bytes, 25, 2);
    put_at<uint16_t>(bytes, 94, 227);
    put_at<uint32_t>(bytes, 96, 227);
    put_at<uint8_t>(bytes, 104, 2);
    put_at<uint16_t>(bytes, 105, 26);
    put_at<uint32_t>(bytes, 107, points.size());
    put_at(bytes, 131, dvec3(0.25));
    put_at(bytes, 155, dvec3(100));
    for (size_t i = 0; i < points.size(); ++i) {
        put_at(bytes, 227 + 26 * i, glm::i32vec3((points[i] - 100.0) * 4.0));
        put_at(bytes, 247 + 26 * i, glm::u16vec3(10, 20, 30) * uint16_t(257));
    }
    return bytes;
}

/// Version 1.4, with point format 6 and one extended record after the points. The last point is withheld.
std::string late_las_of(const std::vector<dvec3>& points, uint16_t record_id, const std::string& record) {
    std::string bytes = "LASF";
    put_at<uint8_t>(bytes, 25, 4);
    put_at<uint16_t>(bytes, 94, 375);
    put_at<uint32_t>(bytes, 96, 375);
    put_at<uint8_t>(bytes, 104, 6);
    put_at<uint16_t>(bytes, 105, 30);
    put_at(bytes, 131, dvec3(0.01));
    const uint64_t end = 375 + 30 * points.size();
    put_at(bytes, 235, end);
    put_at<uint32_t>(bytes, 243, 1);
    put_at<uint64_t>(bytes, 247, points.size());
    for (size_t i = 0; i < points.size(); ++i) put_at(bytes, 375 + 30 * i, glm::i32vec3(glm::round(points[i] * 100.0)));
    put_at<uint8_t>(bytes, end - 15, 4);
    put_at(bytes, end + 18, record_id);
    put_at<uint64_t>(bytes, end + 20, record.size());
    bytes.resize(end + 60);
    return bytes + record;
}

std::vector<std::pair<std::string, std::string>> clouds_of_every_kind() {
    const std::string properties =
                          " 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\nproperty "
                          "uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n",
                      rows = "1.5 -2 30.25 10 20 30\r\n4 5 6 10 20 30\r\n";
    std::string ply = "ply\nformat binary_little_endian" + properties, colmap;
    put_at<uint64_t>(colmap, 0, 2);
    for (const dvec3 point : two_points) {
        put_at(ply, ply.size(), vec3(point));
        put_at(ply, ply.size(), Srgb8(10, 20, 30));
        put_at(colmap, colmap.size() + 8, point);
        put_at(colmap, colmap.size(), Srgb8(10, 20, 30));
        put_at(colmap, colmap.size() + 8, glm::u64vec2(1, 77));
    }
    return {{"a.las", las_of(two_points)},
            {"a.ply", ply},
            {"points3D.bin", colmap},
            {"b.ply", "ply\nformat ascii" + properties + rows},
            {"a.xyz", rows},
            {"c.xyz", "x y z\nm m m\n" + rows},
            {"d.xyz", "# x and y in metres, z up\n" + rows},
            {"e.xyz", "//X,Y,Z,R,G,B\n" + rows},
            {"b.csv", "Survey\nid,Z,Easting,Northing,r,g,b\n1,\"30.25\",1.5,-2,10,20,30\n2,6,4,5,10,20,30"},
            {"a.csv", "X;Y;Z;R;G;B\n1,5;-2;30,25;10;20;30\n4;5;6;10;20;30"},
            {"points3D.txt", "# 3D point list\n7 1.5 -2 30.25 10 20 30 0.5 1 2\n9 4 5 6 10 20 30 0.5 1 2\n"}};
}

}  // namespace

TEST(PointCloud, EveryKindGivesTheSamePoints) {
    for (const auto& [name, bytes] : clouds_of_every_kind()) {
        const PointCloud cloud = parse_point_cloud(bytes, name).cloud;
        EXPECT_EQ(cloud.points, two_points) << name;
        EXPECT_EQ(cloud.colours, std::vector(2, Srgb8(10, 20, 30))) << name;
    }
}

TEST(PointCloud, CutFilesAndLazAreRefusedWithTheCause) {
    for (int kind = 0; kind < 3; ++kind) {
        const auto file = clouds_of_every_kind()[kind];
        for (size_t length = 4; length < file.second.size(); length += 3)
            ASSERT_THAT(error_of([&] { parse_point_cloud(file.second.substr(0, length), file.first); }),
                        HasSubstr(file.first))
                << length;
    }
    std::string laz = las_of(two_points);
    put_at<uint8_t>(laz, 104, 130);
    EXPECT_THAT(error_of([&] { parse_point_cloud(laz, "a.laz"); }), HasSubstr("pdal translate a.laz"));
    EXPECT_THAT(error_of([] { parse_point_cloud("1 2 3\n4 five 6", "a.xyz"); }), HasSubstr("a.xyz:2"));
    EXPECT_THAT(error_of([] { parse_point_cloud("x,y,z\nn/a,2,3\n4,5,6", "a.csv"); }), HasSubstr("a.csv:2"));
    EXPECT_THAT(error_of([] { parse_point_cloud("x,y,z\n#1,2,3\n#REF!,2,3\n4,5,6", "a.csv"); }), HasSubstr("a.csv:3"));
}

TEST(PointCloud, IsPlacedOnTheTerrainInMetresOrFeetOrSaysWhereItLies) {
    const TemporaryFolder folder;
    const Georeference place = utm_place({100, 100}, 1);
    for (const double unit_m : {1.0, 0.3048}) {
        const Path file = folder.write("a.las", las_of({dvec3(500'010, 5'149'980, 700) / unit_m}));
        EXPECT_LT(glm::distance(read_point_cloud(file, place).points.at(0), {10, -20, 700}), 0.15);
    }
    const Path local = folder.write("b.xyz", "10 -20 700");
    EXPECT_THAT(error_of([&] { read_point_cloud(local, place); }),
                AllOf(HasSubstr("10, -20"), HasSubstr("500000, 5150000")));
    EXPECT_EQ(read_point_cloud(local, place, {500'000, 5'150'000, 1}).points.at(0).z, 701);
}

TEST(PointCloud, LasTakesItsCrsFromAnExtendedRecordAndLeavesOutWithheldPoints) {
    const TemporaryFolder folder;
    const Georeference place = utm_place({100, 100}, 1);
    const dvec2 in_zone_33 = reproject({{500'010, 5'149'980}}, place.crs_wkt, "EPSG:32633")[0];
    std::string keys;
    put_at(keys, 0, std::array<uint16_t, 12>{1, 1, 0, 2, 3072, 0, 1, 32633, 4096, 0, 1, 6360});
    for (const auto& [id, record] : {std::pair(2112, crs_as_wkt("EPSG:32633+6360")), std::pair(34735, keys)}) {
        const std::string bytes = late_las_of({{in_zone_33, 1000}, {in_zone_33, 5}}, id, record);
        const PointCloud cloud = read_point_cloud(folder.write("a.las", bytes), place);
        ASSERT_EQ(cloud.points.size(), 1U);
        EXPECT_LT(glm::distance(cloud.points[0], {10, -20, 304.8}), 0.03) << id;
    }
    std::string early = las_of(two_points);
    put_at<uint8_t>(early, 227 + 15, 128 + 2);
    EXPECT_THAT(parse_point_cloud(early, "a.las").cloud.points, ElementsAre(two_points[1]));
}

TEST(PointCloud, DegreesArePlacedAndPointsThatMissGetAWarning) {
    const TemporaryFolder folder;
    const Georeference place = utm_place({100, 100}, 1);
    const TerrainPtr terrain = terrain_from_grid(Grid<float>(place.size, 700), place);
    const dvec2 degrees = reproject({{500'010, 5'149'980}}, place.crs_wkt, lon_lat_crs)[0];
    for (const char* header : {"lon,lat,z", "x,y,z"}) {
        const Path file = folder.write("a.csv", fmt::format("{}\n{},{},700", header, degrees.x, degrees.y));
        EXPECT_LT(glm::distance(read_point_cloud(file, place).points.at(0), {10, -20, 700}), 0.02);
    }
    const auto notes_on = [&](const std::string& rows) {
        std::string said;
        gather_clouds({{folder.write("b.csv", "x,y,z\n" + rows)}}, {}, *terrain, noting_into(said));
        return said;
    };
    EXPECT_THAT(notes_on("500010,5149980,701"), testing::EndsWith("b.csv: x from 'x', y from 'y', z from 'z'\n"));
    EXPECT_THAT(notes_on("500010,5149980,2297"), AllOf(HasSubstr("b.csv: warning: most points"), HasSubstr("feet")));
    EXPECT_THAT(notes_on("500010,5149980,701\n1,2,3\n4,5,6"), HasSubstr("b.csv: warning: only 1 of 3"));
    EXPECT_THAT(notes_on("500010,5149980,701\n500011,5149980,\n500012,5149980,-9999"), HasSubstr("2 points have no"));
}

}  // namespace scree
