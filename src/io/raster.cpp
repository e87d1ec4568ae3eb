#include "io/raster.hpp"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal_utils.h>

#include "core/error.hpp"
#include "io/gdal_access.hpp"
#include "io/projection.hpp"
#include "io/text.hpp"

namespace scree {

Raster::Raster(const Path& path, const Georeference& terrain)
    : path_(path), terrain_(terrain), dataset_(open_dataset(path)) {
    if (GDALGetRasterCount(dataset_.get()) == 0) fail("{}: holds no grid", path.string());
    place_ = stated_place(dataset_);
    if (!has_transform(dataset_)) place_ = terrain.resampled(Window::over({0, 0}, terrain.size, place_.size));
}

int Raster::band_count() const {
    const int count = GDALGetRasterCount(dataset_.get());
    return count -
           (count > 1 && GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset_.get(), count)) == GCI_AlphaBand);
}

bool Raster::is_8_bit() const {
    return GDALGetRasterDataType(GDALGetRasterBand(dataset_.get(), 1)) == GDT_Byte;
}

std::pair<dvec2, dvec2> Raster::footprint() const {
    constexpr int steps = 16;
    std::vector<dvec2> points;
    for (int y = 0; y <= steps; ++y)
        for (int x = 0; x <= steps; ++x)
            points.push_back(place_.map_from_cells(dvec2(place_.size) * dvec2(x, y) / double(steps)));
    dvec2 low(infinity), high(-infinity);
    for (const dvec2 point : cells_on(terrain_, points, place_.crs_wkt)) {
        if (!std::isfinite(point.x + point.y)) continue;
        low = glm::min(low, point);
        high = glm::max(high, point);
    }
    return {low, high};
}

std::pair<dvec2, dvec2> Raster::overlap() const {
    auto [low, high] = footprint();
    low = glm::max(low, dvec2(0));
    high = glm::min(high, dvec2(terrain_.size));
    if (!(high.x > low.x && high.y > low.y))
        fail("{}: does not overlap the terrain. It lies at {}; the terrain at {}", path_.string(),
             describe_extent(place_), describe_extent(terrain_));
    return {low, high};
}

double Raster::pixel_cells() const {
    const auto [low, high] = footprint();
    return std::sqrt((high.x - low.x) * (high.y - low.y) / place_.size.x / place_.size.y);
}

Window Raster::window_over_terrain(int longest_side) const {
    const auto [low, high] = overlap();
    const double step = std::max(pixel_cells(), std::max(high.x - low.x, high.y - low.y) / longest_side);
    return Window::over(low, high, glm::max(ivec2((high - low) / step + 0.5), 1));
}

std::vector<Grid<float>> Raster::read(const Window& window, int bands, Resampling resampling) const {
    overlap();
    Georeference target = terrain_.resampled(window), source = place_;
    if (source.crs_wkt.empty() || target.crs_wkt.empty()) source.crs_wkt = target.crs_wkt = "";

    // First cut out and thin what is needed, which is far quicker than warping every pixel.
    std::vector<dvec2> rim;
    for (int i = 0; i < 81; ++i)
        rim.push_back(target.map_from_cells(dvec2(target.size) * dvec2(i % 9, int(i / 9)) / 8.0));
    dvec2 low(infinity), high(-infinity);
    for (const dvec2 point : cells_on(source, rim, target.crs_wkt))
        if (std::isfinite(point.x + point.y))
            std::tie(low, high) = std::pair(glm::min(low, point), glm::max(high, point));
    const Rect needed = Rect{{floor_to_int(low.x + 1e-6), floor_to_int(low.y + 1e-6)},
                             {-floor_to_int(1e-6 - high.x), -floor_to_int(1e-6 - high.y)}}
                            .clipped({{0, 0}, source.size});
    std::vector<Grid<float>> result(bands, Grid<float>(window.size, no_value));
    if (needed.empty()) return result;
    const dvec2 thinning = glm::max((high - low) / dvec2(window.size), 1.0);
    const ivec2 size = glm::max(ivec2(dvec2(needed.size()) / thinning + 0.5), 1);
    source = source.resampled(Window::over(needed.low, needed.high, size));
    const auto same_point = [&](dvec2 cells) {
        return glm::distance(source.cells_from_map(target.map_from_cells(cells)), cells) < 0.01;
    };
    const bool aligned =
        size == window.size && source.crs_wkt == target.crs_wkt && same_point({0, 0}) && same_point(size);

    const auto number_of = [&](int index) {
        for (int number = 1; bands == 3 && number <= band_count(); ++number)
            if (GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset_.get(), number)) == GCI_RedBand + index)
                return number;
        return index + 1;
    };
    const auto require = [&](CPLErr status) {
        if (status != CE_None)
            fail("{}: cannot be read; it may be cut short or damaged: {}", path_.string(), gdal_complaint());
    };
    GDALRasterIOExtraArg how;
    INIT_RASTERIO_EXTRA_ARG(how);
    how.eResampleAlg = resampling == Resampling::smooth ? GRIORA_Average : GRIORA_NearestNeighbour;
    std::vector<Grid<float>> thinned(bands, Grid<float>(size));
    Grid<uint8_t> known(size, 0), band_known(size);
    for (int i = 0; i < bands; ++i) {
        GDALRasterBandH band = GDALGetRasterBand(dataset_.get(), number_of(i));
        require(GDALRasterIOEx(band, GF_Read, needed.low.x, needed.low.y, needed.size().x, needed.size().y,
                               thinned[i].data(), size.x, size.y, GDT_Float32, 0, 0, &how));
        require(GDALRasterIOEx(GDALGetMaskBand(band), GF_Read, needed.low.x, needed.low.y, needed.size().x,
                               needed.size().y, band_known.data(), size.x, size.y, GDT_Byte, 0, 0, &how));
        const double scale = GDALGetRasterScale(band, nullptr), offset = GDALGetRasterOffset(band, nullptr);
        for (size_t k = 0; k < known.count(); ++k) {
            // A pixel is void when all its bands are: one band at the void value of a picture is just a pure colour.
            known[k] |= band_known[k] > 127;
            const double value = thinned[i][k] * scale + offset;
            thinned[i][k] = std::abs(value) < 1e30 && (band_known[k] || is_8_bit()) ? float(value) : no_value;
        }
    }
    for (Grid<float>& band : thinned)
        for (size_t k = 0; k < known.count(); ++k)
            if (!known[k]) band[k] = no_value;
    if (aligned) return thinned;

    const Dataset from = memory_dataset(source, bands, GDT_Float32), to = memory_dataset(target, bands, GDT_Float32);
    const auto transfer = [&](const Dataset& dataset, GDALRWFlag direction, std::vector<Grid<float>>& grids) {
        for (int i = 0; i < bands; ++i) {
            const ivec2 side = grids[i].size();
            require(GDALRasterIO(GDALGetRasterBand(dataset.get(), i + 1), direction, 0, 0, side.x, side.y,
                                 grids[i].data(), side.x, side.y, GDT_Float32, 0, 0));
        }
    };
    transfer(from, GF_Write, thinned);
    transfer(to, GF_Write, result);
    const std::vector<std::string> words{
        "-r",       resampling == Resampling::smooth ? "bilinear" : "near", "-srcnodata", "nan", "-dstnodata", "nan",
        "-novshift"};
    const std::shared_ptr<GDALWarpAppOptions> options(GDALWarpAppOptionsNew(gdal_words(words).data(), nullptr),
                                                      GDALWarpAppOptionsFree);
    GDALDatasetH handle = from.get();
    if (!GDALWarp(nullptr, to.get(), 1, &handle, options.get(), nullptr))
        fail("{}: cannot be put on the terrain's grid: {}", path_.string(), gdal_complaint());
    transfer(to, GF_Read, result);
    return result;
}

dvec3 read_gps_position(const Path& photo) {
    const Dataset dataset = open_dataset(photo);
    const auto tag = [&](const std::string& name) {
        const char* text = GDALGetMetadataItem(dataset.get(), ("EXIF_GPS" + name).c_str(), nullptr);
        return std::string(text ? text : "");
    };
    const auto value = [&](const std::string& name, const char* negative) {
        dvec3 parts(0);
        if (std::sscanf(tag(name).c_str(), "(%lf) (%lf) (%lf)", &parts.x, &parts.y, &parts.z) < 1)
            fail("{}: has no GPS {} tag", photo.string(), lower_case(name));
        return (parts.x + parts.y / 60 + parts.z / 3600) * (tag(name + "Ref") == negative ? -1 : 1);
    };
    return {value("Longitude", "W"), value("Latitude", "S"), value("Altitude", "0x01")};
}

GeoTiffWriter::GeoTiffWriter(const Path& path, const Georeference& place, const std::vector<std::string>& band_names,
                             bool bytes)
    : path_(path), file_(path) {
    require_replaceable_raster(path);
    start_gdal();
    std::vector<std::string> options{"TILED=YES",        "COMPRESS=DEFLATE", "ZLEVEL=1",
                                     "BIGTIFF=IF_SAFER", "NUM_THREADS=2",    bytes ? "PREDICTOR=2" : "PREDICTOR=3"};
    if (bytes) options.emplace_back("PHOTOMETRIC=RGB");
    if (bytes && band_names.size() == 4) options.emplace_back("ALPHA=YES");
    // No side file: it would keep the draft's name.
    CPLSetThreadLocalConfigOption("GDAL_PAM_ENABLED", "NO");
    dataset_ =
        own_dataset(GDALCreate(GDALGetDriverByName("GTiff"), file_.draft().c_str(), place.size.x, place.size.y,
                               int(band_names.size()), bytes ? GDT_Byte : GDT_Float32, gdal_words(options).data()));
    if (!dataset_) fail("{}: cannot write: {}", path.string(), gdal_complaint());
    set_place(dataset_, place);
    for (size_t i = 0; i < band_names.size() && !bytes; ++i) {
        GDALRasterBandH band = GDALGetRasterBand(dataset_.get(), int(i) + 1);
        GDALSetDescription(band, band_names[i].c_str());
        GDALSetRasterNoDataValue(band, no_value);
    }
}

GeoTiffWriter::~GeoTiffWriter() {
    dataset_.reset();
    CPLSetThreadLocalConfigOption("GDAL_PAM_ENABLED", nullptr);
}

void GeoTiffWriter::write(const Rect& area, const float* samples) {
    const int bands = GDALGetRasterCount(dataset_.get());
    const ivec2 size = area.size();
    CPLErrorReset();
    const CPLErr status = GDALDatasetRasterIO(dataset_.get(), GF_Write, area.low.x, area.low.y, size.x, size.y,
                                              const_cast<float*>(samples), size.x, size.y, GDT_Float32, bands, nullptr,
                                              4 * bands, 4 * bands * size.x, 4);
    GDALFlushCache(dataset_.get());
    if (status != CE_None || CPLGetLastErrorType() == CE_Failure)
        fail("{}: cannot write: {}", file_.path().string(), gdal_complaint());
}

void GeoTiffWriter::finish() {
    CPLErrorReset();
    dataset_.reset();
    if (CPLGetLastErrorType() == CE_Failure) fail("{}: cannot write: {}", file_.path().string(), gdal_complaint());
    replace_raster(path_, [&] { file_.commit(); });
}

}  // namespace scree
