#include "io/picture.hpp"
#include "io/stored_values.hpp"
#include "io/text.hpp"
#include "rasters.hpp"

namespace scree {
namespace {

std::string guesses_about(const std::vector<Path>& files, const ImportOptions& options = {}) {
    std::string text;
    const auto source = open_elevation(files, options);
    for (const Guess& guess : source->guesses) text += guess.text + "\n";
    return text;
}

/// The farthest that two grids lie apart; infinite if their sizes or their voids differ.
double largest_gap(const Grid<float>& a, const Grid<float>& b) {
    double gap = a.size() == b.size() ? 0 : infinity;
    for (size_t i = 0; i < a.count() && gap < infinity; ++i)
        if (!std::isnan(a[i]) || !std::isnan(b[i]))
            gap = std::isnan(a[i] + b[i]) ? infinity : std::max<double>(gap, std::abs(a[i] - b[i]));
    return gap;
}

/// A classic netCDF file with a variable for each grid, numbered after its name. Its attributes are GDAL's "NAME=VALUE"
/// items.
Path write_netcdf(const Path& path, const std::vector<std::pair<Grid<float>, std::vector<std::string>>>& variables) {
    std::vector<Grid<float>> grids;
    for (const auto& variable : variables) grids.push_back(variable.first);
    const Path tiff = write_raster(path.string() + ".tif", grids, utm_place(grids[0].size(), 30));
    change_raster(tiff, [&](GDALDatasetH dataset, GDALRasterBandH) {
        for (size_t i = 0; i < variables.size(); ++i)
            GDALSetMetadata(GDALGetRasterBand(dataset, int(i) + 1), gdal_words(variables[i].second).data(), nullptr);
    });
    return copy_raster(tiff, path, "netCDF", {"FORMAT=NC"});
}

class DeliveredElevation : public testing::Test {
protected:
    Path write_half(const std::string& name, int half, const Grid<float>& values,
                    GDALDataType type = GDT_Float32) const {
        const Rect part{{20 * half, 0}, {20 * half + 20, 30}};
        return write_raster(folder / name, {values.cropped(part)}, place.resampled(place.whole().part(part)), type);
    }

    const TemporaryFolder folder;
    const Grid<float> hills = sample_hills(), errors = mapped(hills, [](double height) { return height / 900; });
    const Georeference place = utm_place(hills.size(), 30);
};

}  // namespace

TEST_F(DeliveredElevation, QualityLayersAreLeftOutAndNamed) {
    // By a known word, by the heights' own word, and by range alone.
    for (const std::string kinds : {"DEM HEM", "dsm stk", "dtm xyzzy", "b a"}) {
        const std::string heights = split(kinds, ' ')[0], layer = split(kinds, ' ')[1];
        const Path tiles = folder / heights;
        for (const int half : {0, 1}) {
            write_half(fmt::format("{}/E0{}_{}.tif", heights, half, heights), half, hills);
            write_half(fmt::format("{}/E0{}_{}.tif", heights, half, layer), half, errors);
        }
        write_picture(tiles / "preview.png", Picture({300, 300}, {9, 99, 9, 255}));
        EXPECT_TRUE(all_heights({tiles}) == hills) << kinds;
        EXPECT_THAT(guesses_about({tiles}), AllOf(HasSubstr("left out E00_" + layer), HasSubstr("preview.png")));
        EXPECT_THAT(open_elevation({tiles}, {})->grids, testing::Contains(layer == "HEM" ? "hem" : layer));
        EXPECT_TRUE(all_heights({tiles}, {.grid = layer}) == errors) << kinds;
    }
    EXPECT_EQ(all_heights({folder / "DEM/E00_DEM.tif", folder / "DEM/E00_HEM.tif"})[0], hills[0]);
    write_half("both/dsm/a.tif", 0, mapped(hills, [](double height) { return height + 15; }));
    write_half("both/dtm/a.tif", 0, hills);
    EXPECT_EQ(all_heights({folder / "both"})[0], hills[0]);
    EXPECT_EQ(all_heights({folder / "both"}, {.grid = "dsm"})[0], hills[0] + 15);
    std::filesystem::remove(folder / "DEM/E01_DEM.tif");
    EXPECT_EQ(all_heights({folder / "DEM"}).width(), 20) << "a layer without its heights is no tile";
}

TEST_F(DeliveredElevation, NoTileOfAFolderOfZipsIsDroppedInSilence) {
    move_into_zip(write_half("a.tif", 0, hills, GDT_Int16), folder / "zips/west.v3.zip", "data/north_slope.tif");
    copy_raster(write_half("b.tif", 1, hills), folder / "b.asc", "AAIGrid");
    move_into_zip(folder / "b.asc", folder / "inner.zip", "b.asc");
    const Path east = move_into_zip(folder / "inner.zip", folder / "zips/east.zip", "inner.zip");
    EXPECT_TRUE(all_heights({folder / "zips"}) == hills);
    folder.write("zips/third.bil", "no header");
    EXPECT_THAT(guesses_about({folder / "zips"}), HasSubstr("warning: left out third.bil"));
    std::filesystem::resize_file(east, 100);
    EXPECT_THAT(error_of([&] { all_heights({folder / "zips"}); }), HasSubstr("east.zip: is cut short"));
}

TEST_F(DeliveredElevation, OfSeveralGridsTheHeightsAreChosenAndAnyOtherCanBe) {
    const Grid<float> depths = mapped(hills, [](double height) { return height + 5; });
    const Path named = write_netcdf(folder / "a.nc", {{depths, {"NETCDF_VARNAME=elevation_max", "units=m"}},
                                                      {hills, {"NETCDF_VARNAME=elevation", "units=m"}},
                                                      {errors, {"NETCDF_VARNAME=count"}}});
    EXPECT_TRUE(all_heights({named}) == hills);
    EXPECT_THAT(guesses_about({named}), HasSubstr("using elevation2, and not elevation_max1, count3"));
    EXPECT_TRUE(all_heights({named}, {.grid = "count3"}) == errors);
    EXPECT_THAT(error_of([&] { all_heights({named}, {.grid = "z"}); }), HasSubstr("it has elevation_max1, elevation2"));
    const Path standard = write_netcdf(
        folder / "b.nc", {{hills, {"NETCDF_VARNAME=p", "units=Pa"}},
                          {depths, {"NETCDF_VARNAME=h", "standard_name=sea_floor_depth_below_geoid", "units=m"}}});
    EXPECT_TRUE(all_heights({standard}) == mapped(depths, std::negate()));
    EXPECT_TRUE(all_heights({standard}, {.values = StoredValues::heights}) == depths);
    EXPECT_TRUE(all_heights({write_raster(folder / "bands.tif", {errors, hills}, place)}) == errors)
        << "the first of bands with no names";
    change_raster(folder / "bands.tif", [](GDALDatasetH dataset, GDALRasterBandH) {
        GDALSetDescription(GDALGetRasterBand(dataset, 2), "Elevation");
    });
    EXPECT_TRUE(all_heights({folder / "bands.tif"}) == hills);
    const Grid<float> level(hills.size(), 9);
    EXPECT_TRUE(all_heights({write_raster(folder / "stack.tif", {hills, level, level}, place, GDT_UInt16)}) == hills);
}

TEST_F(DeliveredElevation, AValueFarFromTheRestIsAVoidAndTheCoastIsNot) {
    Random random(2);
    const double lowest = *std::min_element(hills.begin(), hills.end());
    for (const float marker : {0.0F, -10000.0F, -1.0F, -500.0F, 8888.0F, -32766.0F})
        for (const double relief : {1.0, 0.002}) {
            Grid<float> stored = mapped(hills, [&](double height) { return 412 + (height - lowest) * relief; }),
                        right = stored;
            for (int i = 0; i < 40; ++i) {
                const size_t cell = random.below(int(stored.count()));
                std::tie(stored[cell], right[cell]) = std::pair(marker, no_value);
            }
            const Path file = write_raster(folder / "a.tif", {stored}, place);
            EXPECT_EQ(largest_gap(all_heights({file}), right), 0) << marker << " " << relief;
            EXPECT_THAT(guesses_about({file}), HasSubstr(fmt::format("{} taken as void", marker)));
        }
    for (const Grid<float>& real : {mapped(hills, [](double height) { return std::max(height - 1600, 0.0); }),
                                    mapped(hills, [](double height) { return height > 1600 ? 900 : 0; }),
                                    mapped(hills, [](double height) { return 100 * std::round(height / 100); })})
        EXPECT_TRUE(all_heights({write_raster(folder / "b.tif", {real}, place)}) == real);
}

TEST_F(DeliveredElevation, AMaskBandMakesVoidsAloneAndInAMosaic) {
    const Path west = change_raster(write_half("west.tif", 0, hills), [](GDALDatasetH dataset, GDALRasterBandH band) {
        GDALCreateDatasetMaskBand(dataset, GMF_PER_DATASET);
        Grid<uint8_t> known({20, 30}, 255);
        known(3, 4) = 0;
        EXPECT_EQ(GDALRasterIO(GDALGetMaskBand(band), GF_Write, 0, 0, 20, 30, known.data(), 20, 30, GDT_Byte, 0, 0),
                  CE_None);
    });
    Grid<float> right = hills;
    right(3, 4) = no_value;
    EXPECT_EQ(largest_gap(all_heights({west}), right.cropped({{0, 0}, {20, 30}})), 0);
    EXPECT_EQ(largest_gap(all_heights({west, write_half("east.tif", 1, hills)}), right), 0);
}

TEST_F(DeliveredElevation, OtherUnitsAndRadiiBecomeMetresOfHeight) {
    const auto with_unit = [](const Path& path, const char* unit) {
        return change_raster(path, [&](GDALDatasetH, GDALRasterBandH band) { GDALSetRasterUnitType(band, unit); });
    };
    const Grid<float> centimetres = mapped(hills, [](double height) { return 100 * height; });
    const Path unstated = write_raster(folder / "cm.tif", {centimetres}, place, GDT_Int32);
    EXPECT_THAT(guesses_about({unstated}), HasSubstr("warning"));
    EXPECT_LT(largest_gap(all_heights({unstated}), hills), 1e-3);
    EXPECT_LT(
        largest_gap(all_heights({with_unit(unstated, "millimetres")}), mapped(hills, [](double h) { return h / 10; })),
        1e-3);
    EXPECT_LT(largest_gap(all_heights({with_unit(write_half("west.tif", 0, centimetres), "cm"),
                                       with_unit(write_half("east.tif", 1, hills), "metre")}),
                          hills),
              1e-3);

    Georeference moon = place;
    moon.crs_wkt = crs_as_wkt("+proj=eqc +R=1737400");
    moon.transform[3] = 0;
    const Path radii = write_raster(folder / "moon.tif", {mapped(hills, [](double h) { return h + 1737400; })}, moon);
    EXPECT_TRUE(all_heights({radii}) == hills);
    const Path kilometres =
        change_raster(write_raster(folder / "km.tif", {mapped(hills, [](double h) { return h / 1000; })}, moon),
                      [](GDALDatasetH, GDALRasterBandH band) { GDALSetRasterOffset(band, 1737.4); });
    EXPECT_LT(largest_gap(all_heights({kilometres}), hills), 1e-3);
    const Path bare =
        write_raster(folder / "bare.tif", {mapped(hills, [](double h) { return 1737.4 + h / 1000; })}, moon);
    EXPECT_THAT(guesses_about({bare}), HasSubstr("may be radii in km"));
    folder.write("a.img", "\x02\x02\x02\x02");
    const Path label =
        folder.write("a.lbl",
                     "PDS_VERSION_ID = PDS3\nRECORD_BYTES = 2\n^IMAGE = \"a.img\"\nOBJECT = IMAGE\nLINES = 2\n"
                     "LINE_SAMPLES = 2\nSAMPLE_BITS = 8\nUNIT = KILOMETER\nEND_OBJECT = IMAGE\nEND\n");
    EXPECT_EQ(stated_unit_m(open_dataset(label)), 1000);
}

TEST_F(DeliveredElevation, XyzInAnyOrderKeepsItsLatticeAndScatteredPointsTheirPlane) {
    Random random(4);
    std::vector<std::string> rows;
    Grid<float> right = hills;
    right(7, 7) = no_value;
    for (int i = 0; i < 1200; ++i)
        if (const dvec2 at = place.map_from_cells(dvec2(i % 40, int(i / 40)) + 0.5); !std::isnan(right[i]))
            rows.insert(rows.begin() + random.below(int(rows.size()) + 1),
                        fmt::format("{} {} {}\n", at.x, at.y, right[i]));
    folder.write("a.prj", place.crs_wkt);
    const auto lattice = open_elevation({folder.write("a.xyz", joined(rows, ""))}, {});
    EXPECT_EQ(largest_gap(lattice->read_all(lattice->place.size), right), 0);
    EXPECT_EQ(lattice->place.transform, place.transform);
    EXPECT_TRUE(lattice->place.lon_lat_deg);

    std::string scattered = "Point No,Easting,Northing,Elevation\n";
    const auto plane = [](dvec2 at) { return 0.1 * at.x + 0.3 * at.y; };
    for (int i = 0; i < 900; ++i) {
        const dvec2 at(random.below(30'000) / 100.0, random.below(30'000) / 100.0);
        scattered += fmt::format("{},{},{},{}\n", i, at.x, at.y, i == 5 ? -9999 : plane(at));
    }
    const auto source = open_elevation({folder.write("b.csv", scattered)}, {});
    const Grid<float> heights = source->read_all({30, 30});
    ASSERT_EQ(source->place.size, ivec2(30));
    for (int y = 2; y < 28; ++y)
        for (int x = 2; x < 28; ++x)
            ASSERT_NEAR(heights(x, y), plane(source->place.map_from_cells({x + 0.5, y + 0.5})), 1e-3);
}

TEST_F(DeliveredElevation, CoarseTilesBesideFineOnesHaveNoStairsAndSmearNoVoid) {
    const auto tile = [&](const char* name, double west, int side, double cell, bool holed) {
        const Georeference own{ivec2(side), {}, {west, cell, 0, 600, 0, -cell}};
        Grid<float> plane(own.size);
        for (size_t i = 0; i < plane.count(); ++i)
            plane[i] =
                float(1000 + glm::dot(own.map_from_cells(dvec2(i % side, size_t(i / side)) + 0.5), dvec2(0.2, 0.01)));
        if (holed) plane(side - 1, 0) = -9999;
        return write_raster(folder / name, {plane}, own);
    };
    const Grid<float> heights = all_heights(
        {tile("a.tif", 0, 20, 30, false), tile("b.tif", 600, 20, 30, true), tile("c.tif", 100, 40, 5, false)});
    ASSERT_EQ(heights.size(), ivec2(240, 120));
    for (int y : {20, 80})
        for (int x = 4; x < 236; ++x) ASSERT_NEAR(heights(x + 1, y) - heights(x, y), 1, 0.01) << x;
    for (const float height : heights) ASSERT_FALSE(height < 1000);
    EXPECT_TRUE(std::isnan(heights(238, 1)));
}

TEST_F(DeliveredElevation, TilesJoinAcross180Degrees) {
    for (const auto& [crs, edge, cell] :
         {std::tuple("EPSG:4326", 180.0, 0.001), std::tuple("EPSG:3857", pi * 6378137, 30.0)}) {
        std::vector<Path> tiles;
        for (const int half : {1, 0})
            tiles.push_back(write_raster(
                folder / fmt::format("{}.tif", half), {hills.cropped({{20 * half, 0}, {20 * half + 20, 30}})},
                {{20, 30}, {}, {half ? -edge : edge - 20 * cell, cell, 0, 0, 0, -cell}, crs_as_wkt(crs)}));
        EXPECT_TRUE(all_heights(tiles) == hills) << crs;
    }
}

TEST_F(DeliveredElevation, AsciiGridsOpenInAnyEncodingAndWithWordsForVoids) {
    const std::string head = "ncols 3\r\nnrows 2\r\nxllcorner 500000\r\nyllcorner 5150000\r\ncellsize 30\r\n";
    Grid<float> right({3, 2});
    std::iota(right.begin(), right.end(), 1.5F);
    right[0] = no_value;
    folder.write("a.prj", place.crs_wkt);
    for (const std::string& text :
         {head + "NODATA_value -9999\n-9999 2.5 3.5\n4.5 5.5 6.5\n", head + "NA 2.5\n3.5 4.5\n5.5 6.5",
          head + "NODATA_value nan\nnan 2,5 3,5\n4,5 5,5 6,5\n\x1a"})
        for (const std::string& bytes : {text, "\xef\xbb\xbf" + text, utf16_of(text), utf16_of(text, true)}) {
            EXPECT_EQ(largest_gap(all_heights({folder.write("a.asc", bytes)}), right), 0) << text;
            EXPECT_EQ(guesses_about({folder / "a.asc"}), "");
        }
    for (const auto& fault : {std::pair("1 2\n3 4 5 6\n", "a.asc:6: the row has 2"), std::pair("1 2 3\n", "cut short"),
                              std::pair("1 2 3\n4 five 6\n", "a.asc:7: 'five'")})
        EXPECT_THAT(error_of([&] { all_heights({folder.write("a.asc", head + fault.first)}); }),
                    HasSubstr(fault.second));
}

TEST_F(DeliveredElevation, AFileThatIsCutShortIsRefusedInEveryFormat) {
    const Path whole = write_raster(folder / "whole.tif", {mapped(hills, [](double h) { return h + 0.25; })}, place);
    for (const auto& [driver, name] : {std::pair("netCDF", "a.nc"),
                                       {"ENVI", "b.dat"},
                                       {"EHdr", "c.flt"},
                                       {"BT", "d.bt"},
                                       {"AAIGrid", "e.asc"},
                                       {"SAGA", "f.sdat"},
                                       {"GSBG", "g.grd"},
                                       {"RST", "h.rst"},
                                       {"ERS", "i.ers"},
                                       {"GSAG", "j.grd"}}) {
        const Path opened = copy_raster(whole, folder / name, driver),
                   cut = extension_of(name) == ".ers" ? folder / "i" : opened;
        EXPECT_EQ(all_heights({opened})(9, 9), hills(9, 9) + 0.25F) << name;
        std::filesystem::resize_file(cut, std::filesystem::file_size(cut) - 40);
        EXPECT_THAT(error_of([&] { all_heights({opened}); }), HasSubstr(opened.filename())) << opened;
    }
    std::string rows;
    for (int i = 0; i < 20; ++i) rows += fmt::format("{} {} 123.45\n", i % 5, i / 5);
    const Grid<float> wide = sample_hills({200, 160});
    const std::string raw(reinterpret_cast<const char*>(wide.data()), 4 * wide.count());
    write_exr(folder / "whole.exr", wide);
    const std::string exr = read_file(folder / "whole.exr", 1 << 20);
    for (const Path& cut :
         {folder.write("k.xyz", rows.substr(0, rows.size() - 5)),
          folder.write("l.xyz", rows.substr(0, rows.size() - 33)), folder.write("m.r32", raw.substr(0, 4 * 190 * 150)),
          folder.write("n.exr", exr.substr(0, exr.size() - 40))})
        EXPECT_THAT(error_of([&] { all_heights({cut}); }), HasSubstr(cut.filename()));
}

TEST_F(DeliveredElevation, ColourImagesAreNotTakenForHeights) {
    Random random(1);
    // Dull enough for every pixel to be a height in Terrarium's code.
    const Grid<float> red = mapped(hills, [&](double) { return 110 + random.below(30); });
    const std::vector<Grid<float>> bands{red, mapped(red, [](double v) { return v - 15; }),
                                         mapped(red, [](double v) { return v / 2; })};
    for (const GDALDataType type : {GDT_Byte, GDT_UInt16}) {
        const Path file = write_raster(folder / "a.tif", bands, place, type);
        EXPECT_THROW(all_heights({file}), ColourImageError);
        EXPECT_TRUE(all_heights({file}, {.encoding = HeightEncoding::grey}) == red);
    }
    for (const char* band : {"B02", "B03", "B04"})
        write_raster(folder / fmt::format("scene/T32TPS_{}.tif", band), {red}, place, GDT_UInt16);
    EXPECT_THROW(all_heights({folder / "scene"}), ColourImageError);
    for (const int third : {0, 1, 2}) {
        const Rect part{{0, 10 * third}, {40, 10 * third + 10}};
        write_raster(folder / fmt::format("sheets/B0{}.tif", third + 2), {hills.cropped(part)},
                     place.resampled(place.whole().part(part)));
    }
    EXPECT_TRUE(all_heights({folder / "sheets"}) == hills);
}

TEST(SceneFile, TheFrozenSampleOfGridsAndBandsOpensWhole) {
    const Path sample = SCREE_SOURCE_DIR "/tests/samples/format-1-grids-and-bands.toml";
    for (const Scene& scene : {load_scene(sample), parse_scene(scene_text(load_scene(sample), sample), sample)}) {
        EXPECT_EQ(scene.terrain.import,
                  (ImportOptions{
                      .height_unit = HeightUnit::centimetre, .grid = "depth_max", .values = StoredValues::depths}));
        EXPECT_EQ(scene.photo.reading, (ImageOptions{"3,2,1,4", "EPSG:3857"}));
    }
}

}  // namespace scree
