#include "io/picture.hpp"
#include "io/raster.hpp"
#include "io/text.hpp"
#include "rasters.hpp"

namespace scree {
namespace {

class DownloadedImage : public testing::Test {
protected:
    /// Level bands, so that one pixel tells which is which.
    Path write_levels(const std::string& name, const std::vector<float>& levels, const std::string& descriptions = "",
                      int thinning = 1) const {
        const Georeference own = place.resampled(place.whole(place.size.x / thinning));
        std::vector<Grid<float>> bands;
        for (const float level : levels) bands.emplace_back(own.size, level);
        return change_raster(write_raster(folder / name, bands, own, GDT_UInt16),
                             [&](GDALDatasetH dataset, GDALRasterBandH) {
                                 int number = 0;
                                 for (const std::string& description : split(descriptions, ','))
                                     GDALSetDescription(GDALGetRasterBand(dataset, ++number), description.c_str());
                             });
    }

    std::vector<float> pixel_of(const std::vector<Path>& files, const ImageOptions& options = {}) {
        const Raster raster = Raster::image(files, options, place, noting_into(said));
        std::vector<float> values;
        for (const Grid<float>& band : raster.read(place.whole(), raster.band_count()))
            values.push_back(std::round(band(32, 32)));
        return values;
    }

    const TemporaryFolder folder;
    const Georeference place = utm_place({64, 64}, 10);
    std::string said;
};

}  // namespace

TEST_F(DownloadedImage, BandsAreToldByTheirDescriptionsOrByOption) {
    for (const char* descriptions :
         {"Blue,Green,Red,NIR", "B02,B03,B04,B08", "SR_B2,SR_B3,SR_B4,SR_B5", "b,g,r,near-infrared"})
        EXPECT_THAT(pixel_of({write_levels("a.tif", {30, 20, 10, 40}, descriptions)}), ElementsAre(10, 20, 30, 40))
            << descriptions;
    EXPECT_THAT(pixel_of({write_levels("b.tif", {1, 30, 20, 10, 2, 40}, "coastal blue,blue,green,red,red edge,nir")}),
                ElementsAre(10, 20, 30, 40));
    EXPECT_THAT(said, HasSubstr("b.tif: red, green and blue from band 4, band 3 and band 2"));
    EXPECT_THAT(pixel_of({folder / "b.tif"}, {"nir, 4,GREEN"}), ElementsAre(40, 10, 20));
    EXPECT_THAT(error_of([&] { pixel_of({folder / "b.tif"}, {"1,2,9"}); }), HasSubstr("has no band '9'"));
    EXPECT_THAT(said, testing::Not(HasSubstr("warning")));
    EXPECT_THAT(pixel_of({write_levels("c.tif", {10, 20, 30, 40}, "b1,b2,b3,b4")}), ElementsAre(10, 20, 30, 40));
    EXPECT_THAT(said, HasSubstr("c.tif: warning: its bands have no names"));
}

TEST_F(DownloadedImage, FilesAndBundlesAreToldByTheirNames) {
    const Path blue = write_levels("B02.tif", {30}), green = write_levels("B03.tif", {20}),
               red = write_levels("B04.tif", {10});
    EXPECT_THAT(pixel_of({blue, green, red}), ElementsAre(10, 20, 30));
    EXPECT_THAT(pixel_of({write_levels("B08.tif", {40}), red, green}), ElementsAre(40, 10, 20)) << "false colour stays";

    for (const int band : {1, 2, 3, 4, 5, 6, 7}) {
        write_levels(fmt::format("eight/LC08_L2SP_193027_02_T1_SR_B{}.TIF", band), {float(band)});
        write_levels(fmt::format("five/LT05_L2SP_193027_02_T1_SR_B{}.TIF", band), {float(band)});
    }
    write_levels("eight/LC08_L2SP_193027_02_T1_QA_PIXEL.TIF", {99});
    EXPECT_THAT(pixel_of({folder / "eight"}), ElementsAre(4, 3, 2, 5));
    EXPECT_THAT(pixel_of({folder.write("five/LT05_L2SP_193027_02_T1_MTL.txt", "GROUP")}), ElementsAre(3, 2, 1, 4));

    const Path zip = folder / "S2A_MSIL2A.zip";
    const auto add = [&](const std::string& name, float level, int thinning) {
        const Path jp2 = copy_raster(write_levels("band.tif", {level}, "", thinning), folder / "band.jp2",
                                     "JP2OpenJPEG", {"REVERSIBLE=YES", "QUALITY=100"});
        move_into_zip(jp2, zip, "S2A.SAFE/GRANULE/L2A/" + name + ".jp2");
    };
    for (const int band : {2, 3, 4, 8}) {
        add(fmt::format("A_DATA/R20m/T32TPS_B{:02}_20m", band), 99, 2);
        add(fmt::format("A_DATA/MSK_DETFOO_B{:02}", band), 98, 1);
        add(fmt::format("IMG_DATA/R10m/T32TPS_B{:02}_10m", band), float(band), 1);
    }
    add("IMG_DATA/R20m/T32TPS_B11_20m", 11, 2);
    EXPECT_THAT(pixel_of({zip}), ElementsAre(4, 3, 2, 8));
    EXPECT_THAT(pixel_of({zip}, {"B8,B4,B3"}), ElementsAre(8, 4, 3));
    EXPECT_EQ(required(Raster::image({zip}, {}, place).bundled_swir()).read(place.whole())[0](9, 9), 11);
}

TEST_F(DownloadedImage, APaletteGivesItsColoursAndInfraredIsNoAlpha) {
    const Path paletted = change_raster(write_raster(folder / "a.tif", {Grid<float>(place.size, 7)}, place, GDT_Byte),
                                        [](GDALDatasetH, GDALRasterBandH band) {
                                            GDALColorTableH palette = GDALCreateColorTable(GPI_RGB);
                                            const GDALColorEntry entry{10, 20, 30, 255};
                                            GDALSetColorEntry(palette, 7, &entry);
                                            GDALSetRasterColorTable(band, palette);
                                            GDALDestroyColorTable(palette);
                                        });
    EXPECT_THAT(pixel_of({paletted}), ElementsAre(10, 20, 30));
    EXPECT_EQ(read_picture(paletted)[0], Rgba8(10, 20, 30, 255));
    EXPECT_EQ(Raster(paletted, place).read(place.whole())[0][0], 7) << "classes keep their numbers";

    const auto with_fourth = [&](float middle, float rest) {
        std::vector<Grid<float>> bands(4, Grid<float>(place.size, rest));
        bands[0] = bands[1] = bands[2] = Grid<float>(place.size, 50);
        bands[3](32, 32) = middle;
        return write_raster(folder / "b.tif", bands, place, GDT_Byte);  // GDAL tags the fourth as alpha
    };
    EXPECT_THAT(pixel_of({with_fourth(40, 170)}), ElementsAre(50, 50, 50, 40));
    EXPECT_THAT(pixel_of({with_fourth(0, 255)}), ElementsAre(testing::IsNan(), testing::IsNan(), testing::IsNan()));
}

TEST_F(DownloadedImage, CollarsGoWithTheirStainsAndSnowStays) {
    const auto read_with = [&](uint8_t padding, const char* name, const std::function<bool(dvec2)>& is_padded) {
        Picture picture(place.size);
        for (int i = 0; i < 64 * 64; ++i)
            picture[i] =
                is_padded({i % 64, int(i / 64)}) ? Rgba8(padding, padding, padding, 255) : Rgba8(110, 140, 90, 255);
        write_picture(folder / name, picture);
        return Raster::image({folder / name}, {}, place).read(place.whole(), 3)[1];
    };
    for (const uint8_t padding : {0, 255})
        for (const char* name : {"a.png", "a.jpg"}) {
            const Grid<float> green =
                read_with(padding, name, [](dvec2 at) { return std::abs(at.x - 32) + std::abs(at.y - 32) > 36; });
            int kept = 0;
            for (const float value : green) {
                kept += !std::isnan(value);
                ASSERT_FALSE(std::abs(value - 140) > 15) << name << " " << int(padding);
            }
            EXPECT_GT(kept, 2000);
        }
    const Grid<float> snowy = read_with(255, "b.png", [](dvec2 at) { return at.y < 20 + 14 * std::sin(at.x / 4); });
    EXPECT_EQ(snowy(6, 10), 255);
}

TEST_F(DownloadedImage, ItsCrsComesFromAPrjOrAnOption) {
    const dvec2 centre = reproject({{500'000, 5'150'000}}, place.crs_wkt, "EPSG:3035")[0];
    write_picture(folder / "a.png", Picture({8, 8}, {10, 20, 30, 255}));
    write_world_file(folder / "a.png", {{8, 8}, {}, {centre.x - 80, 20, 0, centre.y + 80, 0, -20}});
    EXPECT_THAT(error_of([&] { pixel_of({folder / "a.png"}); }), AllOf(HasSubstr("a.png"), HasSubstr("--image-crs")));
    EXPECT_THAT(pixel_of({folder / "a.png"}, {.crs = "EPSG:3035"}), ElementsAre(10, 20, 30));
    folder.write("a.prj", crs_as_wkt("EPSG:3035"));
    EXPECT_THAT(pixel_of({folder / "a.png"}), ElementsAre(10, 20, 30));
}

TEST_F(DownloadedImage, AMapOfTheWorldCoversATerrainAcross180Degrees) {
    const Georeference world{{360, 180}, {}, {-180, 1, 0, 90, 0, -1}, crs_as_wkt(lon_lat_crs)},
        terrain{{4, 2}, {}, {178, 1, 0, -16, 0, -1}, world.crs_wkt};
    Grid<float> columns(world.size);
    for (size_t i = 0; i < columns.count(); ++i) columns[i] = float(i % 360);
    const Grid<float> read = Raster(write_raster(folder / "a.tif", {columns}, world), terrain).read(terrain.whole())[0];
    EXPECT_THAT(std::vector(read.row(0), read.row(1)), ElementsAre(358, 359, 0, 1));
}

}  // namespace scree
