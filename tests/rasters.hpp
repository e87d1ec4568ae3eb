#pragma once

#include <cpl_vsi.h>

#include "fixtures.hpp"
#include "io/gdal_access.hpp"
#include "io/projection.hpp"

namespace scree {

/// Centred on 9 degrees east, 46.5 north.
inline Georeference utm_place(ivec2 size, double cell_m) {
    Georeference place = Georeference::local(size, dvec2(cell_m));
    place.transform[0] += 500'000;
    place.transform[3] += 5'150'000;
    place.crs_wkt = crs_as_wkt("EPSG:32632");
    measure_on_ground(place);
    return place;
}

/// ASCII text as UTF-16, with a byte-order mark.
inline std::string utf16_of(std::string_view text, bool big_endian = false) {
    std::string bytes = big_endian ? "\xfe\xff" : "\xff\xfe";
    for (const char letter : text) bytes += big_endian ? std::string{0, letter} : std::string{letter, 0};
    return bytes;
}

/// Gathers what is noted, a line each.
inline Progress noting_into(std::string& said) {
    return {.on_note = [&said](const std::string& text) { said += text + "\n"; }};
}

inline Path write_raster(const Path& path, std::vector<Grid<float>> bands, const Georeference& place,
                         GDALDataType type = GDT_Float32) {
    start_gdal();
    std::filesystem::create_directories(path.parent_path());
    const ivec2 size = place.size;
    const Dataset dataset = own_dataset(
        GDALCreate(GDALGetDriverByName("GTiff"), path.c_str(), size.x, size.y, int(bands.size()), type, nullptr));
    set_place(dataset, place);
    for (size_t i = 0; i < bands.size(); ++i)
        EXPECT_EQ(GDALRasterIO(GDALGetRasterBand(dataset.get(), int(i) + 1), GF_Write, 0, 0, size.x, size.y,
                               bands[i].data(), size.x, size.y, GDT_Float32, 0, 0),
                  CE_None);
    return path;
}

/// Changes a GeoTIFF in place: `change` gets the dataset and its first band.
inline Path change_raster(const Path& path, const std::function<void(GDALDatasetH, GDALRasterBandH)>& change) {
    const Dataset dataset = own_dataset(GDALOpen(path.c_str(), GA_Update));
    change(dataset.get(), GDALGetRasterBand(dataset.get(), 1));
    return path;
}

/// The same raster in another format.
inline Path copy_raster(const Path& from, const Path& to, const char* driver,
                        const std::vector<std::string>& options = {}) {
    const Dataset source = open_dataset(from);
    EXPECT_TRUE(own_dataset(GDALCreateCopy(GDALGetDriverByName(driver), to.c_str(), source.get(), FALSE,
                                           gdal_words(options).data(), nullptr, nullptr)))
        << gdal_complaint();
    return to;
}

/// Moves a file into a zip, which is made if it is missing.
inline Path move_into_zip(const Path& file, const Path& zip, const std::string& name) {
    const std::string bytes = read_file(file, 1 << 24);
    std::filesystem::remove(file);
    std::filesystem::create_directories(zip.parent_path());
    VSILFILE* member = VSIFOpenL(("/vsizip/" + (zip / name).string()).c_str(), "wb");
    EXPECT_EQ(VSIFWriteL(bytes.data(), bytes.size(), 1, member), 1U);
    EXPECT_EQ(VSIFCloseL(member), 0);
    return zip;
}

inline Grid<float> all_heights(const std::vector<Path>& files, const ImportOptions& options = {}) {
    const auto source = open_elevation(files, options);
    return source->read_all(source->place.size);
}

inline Grid<float> sample_hills(ivec2 size = {40, 30}) {
    return heights_of(Georeference::local(size, dvec2(30)),
                      [](double x, double y) { return std::round(hills_m(x, y)); });
}

inline Grid<float> mapped(Grid<float> values, const std::function<double(double)>& change) {
    for (float& value : values) value = float(change(value));
    return values;
}

}  // namespace scree
