#include <arpa/inet.h>
#include <cpl_vsi.h>
#include <gdal_priv.h>
#include <poll.h>

#include "fixtures.hpp"
#include "io/gdal_access.hpp"
#include "io/picture.hpp"
#include "io/projection.hpp"
#include "io/raster.hpp"
#include "rasters.hpp"
#include "terrain/terrain_loader.hpp"

namespace scree {

TEST(Elevation, CellsAreGroundMetresInAnyCrs) {
    const TemporaryFolder folder;
    const auto cell_m = [&](const std::array<double, 6>& transform, const std::string& crs) {
        return open_elevation(
                   {write_raster(folder / "a.tif", {sample_hills()}, {{40, 30}, {}, transform, crs_as_wkt(crs)})}, {})
            ->place.cell_m;
    };
    EXPECT_LT(glm::distance(cell_m({10, 0.001, 0, 60.015, 0, -0.001}, "EPSG:4326"), dvec2(55.80, 111.41)), 0.02);
    EXPECT_LT(glm::distance(cell_m({10, 0.001, 0, 60.015, 0, -0.001}, ""), dvec2(55.80, 111.41)), 0.02);
    EXPECT_LT(glm::distance(cell_m({0, 100, 0, 8401238, 0, -100}, "EPSG:3857"), dvec2(50.13, 50.04)), 0.02);
    EXPECT_LT(glm::distance(cell_m({1640416, 100, 0, 300000, 0, -100}, "EPSG:2286"), dvec2(30.48)), 0.01);
    EXPECT_EQ(cell_m({5000, 2, 0, 7000, 0, -3}, ""), dvec2(2, 3));
}

TEST(Elevation, SouthUpAndRotatedGridsComeOutNorthUp) {
    const TemporaryFolder folder;
    for (const std::array<double, 6> transform :
         {std::array<double, 6>{1000, 10, 0, 2000, 0, 10}, {1000, 8, 6, 2000, 6, -8}, {1000, -10, 0, 2000, 0, -10}}) {
        const Georeference place{{40, 30}, {}, transform};
        Grid<float> plane(place.size);
        for (int y = 0; y < 30; ++y)
            for (int x = 0; x < 40; ++x)
                plane(x, y) = float(glm::dot(place.map_from_cells({x + 0.5, y + 0.5}), dvec2(0.1, 0.3)));
        const TerrainPtr terrain = load_terrain({{write_raster(folder / "a.tif", {plane}, place)}}, {});
        const Ground ground = sample_ground(*terrain, {dvec2(terrain->place.size) / 2.0});
        EXPECT_NEAR(ground.rise_east[0], 0.1, 1e-3);
        EXPECT_NEAR(ground.rise_north[0], 0.3, 1e-3);
        EXPECT_NEAR(ground.height_m[0], glm::dot(terrain->place.map_from_cells(ground.window.first), dvec2(0.1, 0.3)),
                    0.01);
    }
}

TEST(Elevation, UndeclaredMarkersAreVoidsButDeepSeaIsNot) {
    const TemporaryFolder folder;
    Grid<float> land = sample_hills(), trench = land;
    for (float& height : trench) height -= 11'500;
    land(3, 4) = trench(3, 4) = -9999;
    EXPECT_TRUE(std::isnan(all_heights({write_raster(folder / "land.tif", {land}, utm_place(land.size(), 30))})(3, 4)));
    EXPECT_EQ(all_heights({write_raster(folder / "trench.tif", {trench}, utm_place(land.size(), 30))})(3, 4), -9999);
    EXPECT_EQ(all_heights({folder / "land.tif"}, {.nodata = 1})(3, 4), -9999);
    EXPECT_FLOAT_EQ(all_heights({folder / "land.tif"}, {.height_unit = HeightUnit::foot})(0, 0), land(0, 0) * 0.3048F);
}

TEST(Elevation, TilesOpenAsOneMosaicFromAListAFolderOrAZip) {
    const TemporaryFolder folder;
    const Grid<float> whole = sample_hills();
    const Georeference place = utm_place(whole.size(), 30);
    std::vector<Path> tiles;
    for (const Rect& part : {Rect{{0, 0}, {25, 30}}, Rect{{25, 0}, {40, 30}}}) {
        const std::string name = fmt::format("плитка {}.tif", tiles.size());
        tiles.push_back(write_raster(folder / "tiles" / name, {whole.cropped(part)},
                                     place.resampled(place.whole().part(part)),
                                     tiles.empty() ? GDT_Int16 : GDT_Float32));
        std::filesystem::copy_file(tiles.back(), folder / name);
        move_into_zip(folder / name, folder / "tiles.zip", name);
    }
    for (const std::vector<Path>& given : {tiles, {folder / "tiles"}, {folder / "tiles.zip"}})
        EXPECT_TRUE(all_heights(given) == whole) << given[0];
    EXPECT_TRUE(all_heights(tiles, {.crop = dvec4(20, 5, 10, 8)}) == whole.cropped({{20, 5}, {30, 13}}));
}

TEST(Elevation, TheLayoutOfARawFileIsGuessed) {
    const TemporaryFolder folder;
    for (const auto& [size, big_endian] :
         {std::pair(ivec2(65), false), std::pair(ivec2(65), true), std::pair(ivec2(90, 56), false)}) {
        std::string bytes;
        for (const float height : sample_hills(size)) {
            const auto level = uint16_t(height * 23);
            bytes +=
                big_endian ? std::string{char(level >> 8), char(level)} : std::string{char(level), char(level >> 8)};
        }
        const auto source = open_elevation({folder.write("a.raw", bytes)}, {.height_range_m = dvec2(0, 65535.0 / 23)});
        EXPECT_EQ(source->used.raw, fmt::format("{}x{}:u16{}e", size.x, size.y, big_endian ? 'b' : 'l'));
        EXPECT_NEAR(source->read_all(size)(9, 2), sample_hills(size)(9, 2), 0.01);
    }
    EXPECT_THAT(error_of([&] { all_heights({folder / "a.raw"}, {.raw = "9x9:u16le"}); }), HasSubstr("needs 162"));
}

TEST(Elevation, EncodedTilesAndExrGiveTheirHeights) {
    const TemporaryFolder folder;
    const Grid<float> heights = sample_hills();
    Picture terrarium(heights.size()), terrain_rgb(heights.size());
    for (size_t i = 0; i < heights.count(); ++i) {
        const int metres = int(heights[i]) + 32768, tenths = (int(heights[i]) + 10'000) * 10;
        terrarium[i] = {metres >> 8, metres & 255, 0, 255};
        terrain_rgb[i] = {tenths >> 16, tenths >> 8 & 255, tenths & 255, 255};
    }
    write_picture(folder / "10/545/361.png", terrarium);
    write_picture(folder / "rgb.png", terrain_rgb);
    write_exr(folder / "a.exr", heights);
    for (const char* name : {"10/545/361.png", "rgb.png", "a.exr"})
        EXPECT_TRUE(all_heights({folder / name}) == heights) << name;
    EXPECT_NEAR(required(open_elevation({folder / "10/545/361.png"}, {})->place.lon_lat_deg).x, 11.777, 0.001);
}

TEST(Elevation, SmoothingRemovesTheTerracesOfEightBits) {
    const TemporaryFolder folder;
    Picture ramp({160, 40});
    for (size_t i = 0; i < ramp.count(); ++i) ramp[i] = Rgba8(i % 160 / 10);
    write_picture(folder / "a.png", ramp, 1);
    const auto steepest = [&](bool smooth) {
        const TerrainPtr terrain = load_terrain(
            {{folder / "a.png"}, {.cell_size_m = dvec2(1), .height_range_m = dvec2(0, 255), .smooth_terraces = smooth}},
            {});
        const Grid<float> rises = sample_ground(*terrain, {{30.5, 20}, dvec2(1), {100, 1}}).rise_east;
        return *std::max_element(rises.begin(), rises.end());
    };
    EXPECT_GT(steepest(false), 0.45);
    EXPECT_NEAR(steepest(true), 0.1, 0.03);
}

TEST(Elevation, BadFilesAreRefusedByNameAndCause) {
    const TemporaryFolder folder;
    const std::string whole =
        read_file(write_raster(folder / "good.tif", {sample_hills({200, 200})}, utm_place({200, 200}, 30)), 1 << 20);
    const std::tuple<std::string, std::string, std::string> cases[] = {
        {"empty.tif", "", "empty"},
        {"short.tif", whole.substr(0, whole.size() / 2), "cannot be"},
        {"page.tif", "<!DOCTYPE html><html></html>", "web page"},
        {"words.tif", "some words", "not a raster format"},
        {"bad.exr", "\x76\x2f\x31\x01 broken", "EXR"},
        {"void.asc", "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 30\nNODATA_value -9\n-9\n",
         "every cell is void"},
        {"huge.vrt", R"(<VRTDataset rasterXSize="900000" rasterYSize="9"><VRTRasterBand band="1"/></VRTDataset>)",
         "past the limit"}};
    for (const auto& [name, bytes, cause] : cases) {
        const Path path = folder.write(name, bytes);
        EXPECT_THAT(error_of([&] { load_terrain({{path}}, {}); }), AllOf(HasSubstr(name), HasSubstr(cause)));
    }
}

TEST(Elevation, AStrangersFileReachesNoServerAndRunsNoCode) {
    // The test's own server, which only counts whether anyone came.
    const int server = socket(AF_INET, SOCK_STREAM, 0);
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t length = sizeof address;
    ASSERT_EQ(bind(server, reinterpret_cast<sockaddr*>(&address), length), 0);
    ASSERT_EQ(listen(server, 16) + getsockname(server, reinterpret_cast<sockaddr*>(&address), &length), 0);
    const std::string url = fmt::format("http://127.0.0.1:{}/a", ntohs(address.sin_port));
    const ScopedVariable impatient("GDAL_HTTP_TIMEOUT", "1");

    const TemporaryFolder folder;
    const auto refused = [&](const std::string& text) {
        return error_of([&] { load_terrain({{folder.write("a.vrt", text)}}, {}); }) != "no error";
    };
    const std::string head =
                          R"(<VRTDataset rasterXSize="4" rasterYSize="4"><VRTRasterBand band="1" dataType="Float32")",
                      tail = "</VRTRasterBand></VRTDataset>";
    for (const std::string& source :
         {url, "/vsicurl/" + url, "/vsicurl?url=" + url, "/vsicurl_streaming/" + url,
          "/vsizip//vsicurl/" + url + ".zip/a.tif", "WMS:" + url, "NETCDF:\"" + url + ".nc\":z"})
        EXPECT_TRUE(refused(
            fmt::format("{}><SimpleSource><SourceFilename>{}</SourceFilename></SimpleSource>{}", head, source, tail)))
            << source;
    EXPECT_TRUE(refused("<GDAL_WMTS><GetCapabilitiesUrl>" + url + "</GetCapabilitiesUrl></GDAL_WMTS>"));
    EXPECT_THAT(error_of([&] { scene_of("[terrain]\nfile = \"/vsicurl/" + url + "\""); }),
                HasSubstr("only local files"));
    pollfd waiting{server, POLLIN, 0};
    EXPECT_EQ(poll(&waiting, 1, 0), 0);
    close(server);

    const ScopedVariable permissive("GDAL_VRT_ENABLE_PYTHON", "YES");
    EXPECT_TRUE(refused(
        head +
        R"( subClass="VRTDerivedRasterBand"><PixelFunctionType>f</PixelFunctionType><PixelFunctionLanguage>Python</PixelFunctionLanguage>)" +
        "<PixelFunctionCode>def f(*a, **k):\n  open('" + (folder / "ran").string() + "', 'w')</PixelFunctionCode>" +
        tail));
    EXPECT_FALSE(std::filesystem::exists(folder / "ran"));
}

TEST(Elevation, ADriverThatScreeDoesNotKnowIsRemoved) {
    start_gdal();
    auto* driver = new GDALDriver;
    driver->SetDescription("FutureCloud");
    GDALRegisterDriver(driver);
    ASSERT_TRUE(GDALGetDriverByName("FutureCloud"));
    keep_only_local_drivers();
    for (const char* name : {"FutureCloud", "WMS", "GPSBabel"}) EXPECT_FALSE(GDALGetDriverByName(name)) << name;
    for (const char* name : {"GTiff", "ESRI Shapefile", "netCDF"}) EXPECT_TRUE(GDALGetDriverByName(name)) << name;
}

TEST(Raster, AnotherCrsAndResolutionLandsOnTheTerrainsCells) {
    const TemporaryFolder folder;
    const Georeference terrain = utm_place({40, 30}, 30),
                       degrees{{300, 300}, {}, {8.98, 0.0002, 0, 46.53, 0, -0.0002}, crs_as_wkt(lon_lat_crs)};
    Grid<float> latitudes(degrees.size);
    for (int y = 0; y < 300; ++y)
        std::fill_n(latitudes.row(y), 300, float((degrees.map_from_cells({0, y + 0.5}).y - 46) * 1e5));
    const Grid<float> read =
        Raster(write_raster(folder / "a.tif", {latitudes}, degrees), terrain).read(terrain.whole())[0];
    EXPECT_NEAR(read(11, 7),
                (reproject({terrain.map_from_cells({11.5, 7.5})}, terrain.crs_wkt, lon_lat_crs)[0].y - 46) * 1e5, 2);

    Georeference elsewhere = degrees;
    elsewhere.transform[0] = 12;
    EXPECT_THAT(error_of([&] { Raster(write_raster(folder / "b.tif", {latitudes}, elsewhere), terrain).overlap(); }),
                AllOf(HasSubstr("longitude 12.000"), HasSubstr("longitude 8.99")));
}

}  // namespace scree
