#include "io/raster.hpp"

#include "io/collar.hpp"
#include "io/grid_formats.hpp"
#include "io/image_bands.hpp"
#include "io/projection.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

/// Bands of one file, which are read together.
struct BandGroup {
    Dataset dataset;
    Georeference place;
    std::vector<int> numbers;
    bool ignores_alpha = false;
    Grid<uint8_t> collar;
    Rect collar_area;  ///< the pixels that it covers

    GDALRasterBandH band(int index) const { return GDALGetRasterBand(dataset.get(), numbers[index]); }
    bool is_8_bit() const { return GDALGetRasterDataType(band(0)) == GDT_Byte; }

    bool is_collar(dvec2 pixel) const {
        const dvec2 at = (pixel - dvec2(collar_area.low)) / dvec2(collar_area.size()) * dvec2(collar.size());
        return collar.clamped(floor_to_int(at.x), floor_to_int(at.y));
    }
};

bool overlaps(const Georeference& terrain, const Georeference& place) {
    const auto [low, high] = footprint_on(terrain, place);
    return !pixels_within(low, high, terrain.size).empty();
}

Georeference place_over(const Georeference& terrain, const Dataset& dataset) {
    const Georeference place = stated_place(dataset);
    return has_transform(dataset) ? place : terrain.resampled(Window::over({0, 0}, terrain.size, place.size));
}

/// The first `count` bands within `area`, thinned to `size`, with NaN where there is no data.
std::vector<Grid<float>> read_pixels(const BandGroup& group, int count, const Rect& area, ivec2 size,
                                     Resampling resampling, const std::string& shown) {
    GDALRasterIOExtraArg how;
    INIT_RASTERIO_EXTRA_ARG(how);
    how.eResampleAlg = resampling == Resampling::smooth ? GRIORA_Average : GRIORA_NearestNeighbour;
    std::vector<Grid<float>> thinned(count, Grid<float>(size));
    Grid<uint8_t> known(size, 0), band_known(size, 255);
    const auto read_into = [&](GDALRasterBandH band, void* values, GDALDataType type) {
        require_read(GDALRasterIOEx(band, GF_Read, area.low.x, area.low.y, area.size().x, area.size().y, values, size.x,
                                    size.y, type, 0, 0, &how),
                     shown);
    };
    for (int i = 0; i < count; ++i) {
        GDALRasterBandH band = group.band(i);
        read_into(band, thinned[i].data(), GDT_Float32);
        if (!group.ignores_alpha || !(GDALGetMaskFlags(band) & GMF_ALPHA))
            read_into(GDALGetMaskBand(band), band_known.data(), GDT_Byte);
        const double scale = GDALGetRasterScale(band, nullptr), offset = GDALGetRasterOffset(band, nullptr);
        const bool bytes = group.is_8_bit();
        for (size_t k = 0; k < known.count(); ++k) {
            // A pixel is void when all its bands are: one band at the void value of a picture is just a pure colour.
            known[k] |= band_known[k] > 127;
            const double value = thinned[i][k] * scale + offset;
            thinned[i][k] = std::abs(value) < 1e30 && (band_known[k] || bytes) ? float(value) : no_value;
        }
    }
    const Window samples = Window::over(area.low, area.high, size);
    for (int y = 0; y < size.y && !group.collar.empty(); ++y)
        for (int x = 0; x < size.x; ++x)
            for (const dvec2 corner : {dvec2(-1), dvec2(-1, 1), dvec2(1, -1), dvec2(1)})
                if (group.is_collar(samples.at(x, y) + 0.49 * corner * samples.step)) known(x, y) = 0;
    for (Grid<float>& band : thinned)
        for (size_t k = 0; k < known.count(); ++k)
            if (!known[k]) band[k] = no_value;
    return thinned;
}

std::vector<Grid<float>> read_onto(Georeference target, const BandGroup& group, int count, Resampling resampling,
                                   const std::string& shown) {
    Georeference source = group.place;
    const auto middle = [](const Georeference& place) { return place.map_from_cells(dvec2(place.size) / 2.0).x; };
    const double turn = turn_of_globe(source.crs_wkt);
    if (turn > 0 && turn == turn_of_globe(target.crs_wkt)) {
        // A map of the world may have its edge inside the terrain. Each side of that is read from its own end.
        const double edge_x = middle(target) + std::remainder(source.transform[0] - middle(target), turn);
        const int column = round_to_int(target.cells_from_map({edge_x, 0}).x);
        if (source.size.x * source.transform[1] > 0.99 * turn && column > 0 && column < target.size.x) {
            std::vector<Grid<float>> whole(count, Grid<float>(target.size));
            for (const Rect& part : {Rect{{0, 0}, {column, target.size.y}}, Rect{{column, 0}, target.size}}) {
                const auto side =
                    read_onto(target.resampled(target.whole().part(part)), group, count, resampling, shown);
                for (int i = 0; i < count; ++i)
                    for (int y = 0; y < target.size.y; ++y)
                        std::copy_n(side[i].row(y), part.size().x, &whole[i](part.low.x, y));
            }
            return whole;
        }
        target.transform[0] += turn * std::round((middle(source) - middle(target)) / turn);
        if (source.crs_wkt == target.crs_wkt) source.crs_wkt.clear();
    }
    if (source.crs_wkt.empty() || target.crs_wkt.empty()) source.crs_wkt = target.crs_wkt = "";

    // First cut out and thin what is needed, which is far quicker than warping every pixel.
    const auto [low, high] = footprint_on(source, target, 8);
    const Rect needed = pixels_within(low, high, source.size);
    if (needed.empty()) return {size_t(count), Grid<float>(target.size, no_value)};
    const dvec2 thinning = glm::max((high - low) / dvec2(target.size), 1.0);
    const ivec2 size = glm::max(ivec2(dvec2(needed.size()) / thinning + 0.5), 1);
    source = source.resampled(Window::over(needed.low, needed.high, size));
    const auto same_point = [&](dvec2 cells) {
        return glm::distance(source.cells_from_map(target.map_from_cells(cells)), cells) < 0.01;
    };
    std::vector<Grid<float>> thinned = read_pixels(group, count, needed, size, resampling, shown);
    if (size == target.size && source.crs_wkt == target.crs_wkt && same_point({0, 0}) && same_point(size))
        return thinned;
    return warp_onto(target, std::move(thinned), source, resampling, shown);
}

/// Gives the first group the collar of the part that is over the terrain, and returns its share of that part.
double mark_collar(std::vector<BandGroup>& groups, const Georeference& terrain, const std::string& shown) {
    constexpr int searched_side = 1024;
    BandGroup& first = groups[0];
    const auto [low, high] = footprint_on(first.place, terrain);
    first.collar_area = pixels_within(low, high, first.place.size);
    if (first.collar_area.empty() || (!first.ignores_alpha && (GDALGetMaskFlags(first.band(0)) & GMF_PER_DATASET)))
        return 0;
    std::vector<Grid<float>> bands;
    for (const BandGroup& group : groups)
        for (int i = 0; i < int(group.numbers.size()) && bands.size() < 3 && group.place.size == first.place.size; ++i)
            bands.push_back(read_thinned(group.band(i), first.collar_area,
                                         glm::min(first.collar_area.size(), searched_side), shown));
    bands.resize(3, Grid<float>(bands[0]));
    first.collar = find_collar({bands[0], bands[1], bands[2]}, first.is_8_bit() ? 255 : 65535);
    return double(std::count(first.collar.begin(), first.collar.end(), 1)) / double(bands[0].count());
}

/// Where an image lies, with the CRS that the user gives or that brings it onto the terrain.
Georeference place_of_image(const Dataset& dataset, const ImageOptions& options, const Georeference& terrain,
                            const std::string& shown, std::vector<Guess>& guesses) {
    Georeference place = place_over(terrain, dataset);
    if (!has_transform(dataset)) {
        guesses.push_back({"has no position, so it is taken to cover the terrain exactly"});
    } else if (!options.crs.empty()) {
        place.crs_wkt = crs_as_wkt(options.crs);
        if (place.crs_wkt.empty()) fail("{}: '{}' is not a CRS; try the form EPSG:32632", shown, options.crs);
    } else if (place.crs_wkt.empty() && !terrain.crs_wkt.empty() && !overlaps(terrain, place)) {
        for (const char* usual : {lon_lat_crs, "EPSG:3857"}) {
            Georeference tried = place;
            tried.crs_wkt = crs_as_wkt(usual);
            if (!overlaps(terrain, tried)) continue;
            guesses.push_back({fmt::format("has no CRS, and lies on the terrain if taken as {}", usual), "image-crs"});
            return tried;
        }
        fail(
            "{}: has no CRS, and does not overlap the terrain in that one's; put a .prj beside it, or give --image-crs",
            shown);
    }
    return place;
}

}  // namespace

struct Raster::Contents {
    std::string shown;
    Georeference terrain;
    std::vector<BandGroup> groups;
    std::optional<BandGroup> swir;
    std::vector<std::string> band_choices;
    std::vector<int> bands_chosen;
};

Raster::Raster(const Path& path, const Georeference& terrain) {
    require_file(path);
    Dataset dataset = open_ascii_grid(absolute_path(path), path);
    if (!dataset) dataset = open_dataset(path);
    int count = GDALGetRasterCount(dataset.get());
    if (count == 0)
        fail("{}: holds {}", path.string(),
             subdatasets_of(dataset).empty() ? "no grid"
                                             : "several grids; save the one that is wanted in a file of its own");
    require_whole(dataset, path);
    const auto tag_of = [&](int number) {
        return GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset.get(), number));
    };
    count -= count > 1 && tag_of(count) == GCI_AlphaBand;
    BandGroup group{dataset, place_over(terrain, dataset)};
    for (int number = 1; number <= count; ++number) group.numbers.push_back(number);
    for (int number = 1; count >= 3 && number <= count; ++number)
        if (const int colour = tag_of(number) - GCI_RedBand; colour >= 0 && colour < 3) group.numbers[colour] = number;
    contents_ = std::make_shared<Contents>(Contents{path, terrain, {group}});
}

Raster Raster::image(const std::vector<Path>& files, const ImageOptions& options, const Georeference& terrain,
                     const Progress& progress) {
    ImageBands bands = find_image_bands(files, options.bands);
    Contents contents{files[0], terrain, {}, {}, {}, bands.chosen};
    for (const ImageBand& band : bands.all) contents.band_choices.push_back(band.name);
    const auto group_for = [&](const ImageBand& band, bool first) {
        std::vector<Guess> unsaid;
        return BandGroup{band.dataset,
                         place_of_image(band.dataset, options, terrain, contents.shown, first ? bands.guesses : unsaid),
                         {},
                         band.ignores_alpha};
    };
    for (const int index : bands.chosen) {
        const ImageBand& band = bands.all[index];
        if (contents.groups.empty() || contents.groups.back().dataset != band.dataset)
            contents.groups.push_back(group_for(band, contents.groups.empty()));
        contents.groups.back().numbers.push_back(band.number);
    }
    if (bands.swir >= 0)
        contents.swir.emplace(group_for(bands.all[bands.swir], false)).numbers = {bands.all[bands.swir].number};
    if (const double share = mark_collar(contents.groups, terrain, contents.shown); share > 0)
        bands.guesses.push_back({fmt::format("{:.1f}% left out as a collar", 100 * share)});
    const Path named = files[0].has_filename() ? files[0] : files[0].parent_path();
    for (const Guess& guess : bands.guesses) progress.note(named.filename().string() + ": " + guess.text, guess.option);
    return Raster(std::make_shared<Contents>(std::move(contents)));
}

const Georeference& Raster::place() const {
    return contents_->groups[0].place;
}

int Raster::band_count() const {
    size_t count = 0;
    for (const BandGroup& group : contents_->groups) count += group.numbers.size();
    return int(count);
}

bool Raster::is_8_bit() const {
    return contents_->groups[0].is_8_bit();
}

std::string Raster::unit() const {
    return valid_utf8(GDALGetRasterUnitType(contents_->groups[0].band(0)));
}

const std::vector<std::string>& Raster::band_choices() const {
    return contents_->band_choices;
}

const std::vector<int>& Raster::bands_chosen() const {
    return contents_->bands_chosen;
}

std::optional<Raster> Raster::bundled_swir() const {
    if (!contents_->swir) return std::nullopt;
    return Raster(std::make_shared<Contents>(Contents{contents_->shown, contents_->terrain, {*contents_->swir}}));
}

std::pair<dvec2, dvec2> Raster::overlap() const {
    const Georeference& terrain = contents_->terrain;
    auto [low, high] = footprint_on(terrain, place());
    low = glm::max(low, dvec2(0));
    high = glm::min(high, dvec2(terrain.size));
    if (!(high.x > low.x && high.y > low.y))
        fail("{}: does not overlap the terrain. It lies at {}; the terrain at {}", contents_->shown,
             describe_extent(place()), describe_extent(terrain));
    return {low, high};
}

double Raster::pixel_cells() const {
    const auto [low, high] = footprint_on(contents_->terrain, place());
    return std::sqrt((high.x - low.x) * (high.y - low.y) / place().size.x / place().size.y);
}

Window Raster::window_over_terrain(int longest_side) const {
    const auto [low, high] = overlap();
    const double step = std::max(pixel_cells(), std::max(high.x - low.x, high.y - low.y) / longest_side);
    return Window::over(low, high, glm::max(ivec2((high - low) / step + 0.5), 1));
}

std::vector<Grid<float>> Raster::read(const Window& window, int bands, Resampling resampling) const {
    overlap();
    std::vector<Grid<float>> result;
    for (const BandGroup& group : contents_->groups)
        if (const int count = std::min(bands - int(result.size()), int(group.numbers.size())); count > 0)
            for (Grid<float>& band :
                 read_onto(contents_->terrain.resampled(window), group, count, resampling, contents_->shown))
                result.push_back(std::move(band));
    return result;
}

bool holds_raster(const Path& path) {
    if (has_members(path)) return is_image_bundle(members_of(path));
    require_file(path);
    if (!try_open(absolute_path(path))) return false;
    // A table of points also opens as a grid.
    const Dataset shapes = try_open(absolute_path(path), GDAL_OF_VECTOR);
    return !shapes || GDALDatasetGetLayerCount(shapes.get()) == 0;
}

std::string raster_tag(const Path& path, const std::string& key) {
    const Dataset dataset = std::filesystem::is_regular_file(path) ? try_open(absolute_path(path)) : nullptr;
    const char* value = dataset ? GDALGetMetadataItem(dataset.get(), key.c_str(), nullptr) : nullptr;
    return value ? value : "";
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

void free_raster_buffers() {
    while (GDALFlushCacheBlock()) {
    }
}

}  // namespace scree
