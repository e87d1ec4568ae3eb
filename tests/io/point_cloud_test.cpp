#include "io/point_cloud.hpp"

#include <cstring>

#include "rasters.hpp"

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

}  // namespace scree
