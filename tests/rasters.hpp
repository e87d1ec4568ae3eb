#pragma once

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

}  // namespace scree
