#include "io/elevation_dataset.hpp"

#include <cpl_string.h>
#include <gdal_utils.h>
#include <tinyexr.h>

#include <map>

#include "core/limits.hpp"
#include "core/random.hpp"
#include "io/inputs.hpp"
#include "io/projection.hpp"
#include "io/raw_layout.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

void require_grid_size(const std::string& name, int64_t width, int64_t height) {
    if (width > limits::grid_side || height > limits::grid_side)
        fail("{}: {}x{} cells is past the limit of {} a side", name, width, height, limits::grid_side);
}

Dataset open_exr(const Path& path) {
    const std::string bytes = read_file(path, limits::scene_bytes);
    const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
    const char* complaint = nullptr;
    const auto require = [&](int status) {
        if (status == TINYEXR_SUCCESS) return;
        const std::string reason = complaint ? complaint : "damaged";
        FreeEXRErrorMessage(complaint);
        fail("{}: cannot read this EXR: {}", path.string(), trimmed(reason));
    };
    EXRVersion version{};
    EXRHeader header;
    EXRImage image;
    InitEXRHeader(&header);
    InitEXRImage(&image);
    const std::shared_ptr<void> free_both(nullptr, [&](void*) {
        FreeEXRImage(&image);
        FreeEXRHeader(&header);
    });
    require(ParseEXRVersionFromMemory(&version, data, bytes.size()));
    require(ParseEXRHeaderFromMemory(&header, &version, data, bytes.size(), &complaint));
    require_grid_size(path, int64_t(header.data_window.max_x) - header.data_window.min_x + 1,
                      int64_t(header.data_window.max_y) - header.data_window.min_y + 1);
    int channel = header.num_channels - 1;  // they are in alphabetical order, so alpha comes first
    for (int i = 0; i < header.num_channels; ++i) {
        if (header.pixel_types[i] == TINYEXR_PIXELTYPE_HALF) header.requested_pixel_types[i] = TINYEXR_PIXELTYPE_FLOAT;
        if (std::string_view(header.channels[i].name) == "R") channel = i;
    }
    require(LoadEXRImageFromMemory(&image, &header, data, bytes.size(), &complaint));

    const GDALDataType type = header.pixel_types[channel] == TINYEXR_PIXELTYPE_UINT ? GDT_UInt32 : GDT_Float32;
    Dataset dataset = memory_dataset({{image.width, image.height}, {}, {0, 1, 0, 0, 0, 1}}, 1, type);
    const auto paste = [&](void* samples, int x, int y, int width, int height, int stride) {
        if (GDALRasterIO(GDALGetRasterBand(dataset.get(), 1), GF_Write, x, y, width, height, samples, width, height,
                         type, 4, 4 * stride) != CE_None)
            fail("{}: a tile of this EXR lies outside its picture", path.string());
    };
    if (image.images) paste(image.images[channel], 0, 0, image.width, image.height, image.width);
    for (int i = 0; image.tiles && i < image.num_tiles; ++i) {
        const EXRTile& tile = image.tiles[i];
        paste(tile.images[channel], tile.offset_x * header.tile_size_x, tile.offset_y * header.tile_size_y, tile.width,
              tile.height, header.tile_size_x);
    }
    return dataset;
}

Dataset open_raw(const Path& path, const std::string& given, StoredSamples& samples) {
    const RawLayout layout = given.empty() ? guess_raw_layout(path) : parse_raw_layout(given);
    require_grid_size(path, layout.size.x, layout.size.y);
    if (const uint64_t size = std::filesystem::file_size(path); size != layout.file_bytes())
        fail("{}: has {} bytes, but {} needs {}", path.string(), size, layout.text(), layout.file_bytes());
    samples.raw = layout.text();
    if (given.empty()) samples.guesses.push_back({"no header; read as " + layout.text(), "raw"});

    char* escaped = CPLEscapeString(std::filesystem::absolute(path).c_str(), -1, CPLES_XML);
    const std::string description = fmt::format(
        R"(<VRTDataset rasterXSize="{}" rasterYSize="{}"><VRTRasterBand band="1" dataType="{}" subClass="VRTRawRasterBand">)"
        "<SourceFilename>{}</SourceFilename><ByteOrder>{}</ByteOrder></VRTRasterBand></VRTDataset>",
        layout.size.x, layout.size.y, layout.type->gdal_name, escaped, layout.type->big_endian ? "MSB" : "LSB");
    CPLFree(escaped);
    Dataset dataset = try_open(description);
    if (!dataset) fail("{}: cannot be opened: {}", path.string(), gdal_complaint());
    return dataset;
}

/// The grids in a folder or archive. Of several kinds, such as tiles and their previews, the kind with most cells.
std::vector<Dataset> open_members(const std::string& folder, const Path& shown_as) {
    start_gdal();
    CPLStringList members(VSIReadDirRecursive(folder.c_str()));
    members.Sort();
    std::map<std::string, std::pair<int64_t, std::vector<Dataset>>> kinds;
    for (int i = 0; i < members.size(); ++i) {
        const Path member = members[i];
        const std::string extension = extension_of(member);
        if (!member.has_filename() || member.filename().string().starts_with('.') || extension == ".ovr" ||
            extension == ".aux")
            continue;
        const std::string name = folder + "/" + member.string();
        if (!GDALIdentifyDriverEx(name.c_str(), GDAL_OF_RASTER, nullptr, nullptr) && extension != ".zip") continue;
        Dataset dataset = try_open(extension == ".zip" ? "/vsizip/" + name + "/" + member.stem().string() : name);
        if (!dataset) dataset = try_open(extension == ".zip" ? "/vsizip/" + name : name);
        if (!dataset && (extension == ".tif" || extension == ".hgt"))
            fail("{}: {} cannot be opened: {}", shown_as.string(), member.string(), gdal_complaint());
        if (!dataset || GDALGetRasterCount(dataset.get()) == 0) continue;
        const GDALDataType type = GDALGetRasterDataType(GDALGetRasterBand(dataset.get(), 1));
        auto& [weight, datasets] = kinds[extension + (type == GDT_Byte ? " bytes" : "")];
        const ivec2 size = stated_place(dataset).size;
        weight += int64_t(size.x) * size.y * (type == GDT_Byte ? 1 : 1000);
        datasets.push_back(dataset);
    }
    if (kinds.empty()) fail("{}: holds no elevation file that Scree knows, or is damaged", shown_as.string());
    return std::max_element(kinds.begin(), kinds.end(),
                            [](auto& a, auto& b) { return a.second.first < b.second.first; })
        ->second.second;
}

/// A netCDF or HDF file with several variables has no bands of its own.
Dataset likeliest_variable(const Dataset& container, const Path& path, StoredSamples& samples) {
    std::string chosen;
    for (int i = 1;; ++i) {
        const char* name =
            GDALGetMetadataItem(container.get(), fmt::format("SUBDATASET_{}_NAME", i).c_str(), "SUBDATASETS");
        if (!name) break;
        const std::string variable = lower_case(split(name, ':').back());
        const auto has = [&](const char* part) { return variable.find(part) != std::string::npos; };
        if (chosen.empty() || variable == "z" || has("elev") || has("height") || has("topo") || has("dem"))
            chosen = name;
    }
    Dataset dataset = chosen.empty() ? nullptr : try_open(chosen);
    if (!dataset || GDALGetRasterCount(dataset.get()) == 0) fail("{}: holds no grid", path.string());
    samples.guesses.push_back({"several variables; using " + split(chosen, ':').back(), ""});
    return dataset;
}

std::vector<Dataset> open_wrapped(const Path& path, const ImportOptions& options, StoredSamples& samples) {
    const std::string absolute = std::filesystem::absolute(path);
    if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
        if (Dataset whole = try_open(absolute)) return {whole};
        return open_members(absolute, path);
    }
    require_file(path);
    const std::string start = file_start(path, 4), extension = extension_of(path);
    if (!options.raw.empty()) return {open_raw(path, options.raw, samples)};
    if (start == "\x76\x2f\x31\x01") return {open_exr(path)};
    if (start == "PK\x03\x04") return open_members("/vsizip/{" + absolute + "}", path);
    if (extension == ".tar" || extension == ".tgz" || absolute.ends_with(".tar.gz"))
        return open_members("/vsitar/" + absolute, path);
    if (start.starts_with("\x1f\x8b"))
        if (Dataset unpacked = try_open("/vsigzip/" + absolute)) return {unpacked};
    if (has_raw_extension(path) && !try_open(absolute)) return {open_raw(path, "", samples)};
    const Dataset dataset = open_dataset(path);
    return {GDALGetRasterCount(dataset.get()) > 0 ? dataset : likeliest_variable(dataset, path, samples)};
}

/// Gives a web-map tile the place that its name, such as 13/1315/2907.png or z13_x1315_y2907.png, states.
Dataset placed_by_tile_address(const Dataset& dataset, const Path& path, StoredSamples& samples) {
    if (has_transform(dataset) || GDALGetRasterCount(dataset.get()) < 3) return dataset;
    std::string name = std::filesystem::absolute(path).replace_extension().string();
    if (const size_t density = name.rfind("@2x"); density != std::string::npos) name.resize(density);
    int zoom = -1, x = 0, y = 0;
    for (size_t at = name.size(); at-- > 0 && zoom < 0;) {
        int z = 0, used = 0;
        if (std::sscanf(&name[at], "z%2d_x%8d_y%8d", &z, &x, &y) == 3 ||
            (std::sscanf(&name[at], "%*1[/_-]%2d%*1[/_-]%8d%*1[/_-]%8d%n", &z, &x, &y, &used) == 3 &&
             at + used == name.size()))
            zoom = z;
    }
    if (zoom < 0 || zoom > 24 || x < 0 || y < 0 || x >= 1 << zoom || y >= 1 << zoom) return dataset;

    const double half_world = pi * 6378137, tile = 2 * half_world / (1 << zoom);
    const ivec2 size = stated_place(dataset).size;
    Dataset placed =
        own_dataset(GDALCreateCopy(GDALGetDriverByName("VRT"), "", dataset.get(), FALSE, nullptr, nullptr, nullptr));
    set_place(placed, {size,
                       {},
                       {x * tile - half_world, tile / size.x, 0, half_world - y * tile, 0, -tile / size.y},
                       crs_as_wkt("EPSG:3857")});
    if (samples.guesses.empty())
        samples.guesses.push_back(
            {fmt::format("placed by its name as web-map tile {}/{}/{}", zoom, x, y), "cell-size"});
    samples.parts.push_back(dataset);
    return placed;
}

Dataset mosaic_of(const std::vector<Dataset>& tiles, const std::string& name, StoredSamples& samples) {
    std::vector<GDALDatasetH> handles;
    const std::string crs = stated_place(tiles[0]).crs_wkt;
    const bool encoded = GDALGetRasterCount(tiles[0].get()) >= 3;
    for (Dataset tile : tiles) {
        if (!has_transform(tile))
            fail("{}: has no position, so it cannot be part of a mosaic", GDALGetDescription(tile.get()));
        // A mosaic takes one CRS and sample type, and needs a void value for the gaps between tiles.
        const Georeference place = stated_place(tile);
        const bool reprojected =
            !crs.empty() && !place.crs_wkt.empty() && !OSRIsSame(parse_crs(crs).get(), parse_crs(place.crs_wkt).get());
        GDALDatasetH source = tile.get();
        samples.parts.push_back(tile);
        if (reprojected || place.transform[5] > 0) {
            std::vector<std::string> words{"-of", "VRT", "-r", encoded ? "near" : "bilinear"};
            if (reprojected) words.insert(words.end(), {"-t_srs", crs});
            if (!encoded) words.insert(words.end(), {"-ot", "Float32", "-dstnodata", "nan"});
            const std::shared_ptr<GDALWarpAppOptions> options(GDALWarpAppOptionsNew(gdal_words(words).data(), nullptr),
                                                              GDALWarpAppOptionsFree);
            tile = own_dataset(GDALWarp("", nullptr, 1, &source, options.get(), nullptr));
        } else if (!encoded) {
            const std::vector<std::string> words{"-of", "VRT",      "-ot",          "Float32", "-b",
                                                 "1",   "-unscale", "-colorinterp", "gray"};
            const std::shared_ptr<GDALTranslateOptions> options(
                GDALTranslateOptionsNew(gdal_words(words).data(), nullptr), GDALTranslateOptionsFree);
            tile = own_dataset(GDALTranslate("", source, options.get(), nullptr));
        }
        if (!tile) fail("{}: cannot join the mosaic: {}", GDALGetDescription(source), gdal_complaint());
        handles.push_back(samples.parts.emplace_back(tile).get());
    }
    std::vector<std::string> words{"-strict", "-resolution", "highest", "-allow_projection_difference"};
    if (!encoded) words.insert(words.end(), {"-vrtnodata", "nan"});
    if (GDALGetRasterCount(tiles[0].get()) == 3) words.emplace_back("-addalpha");
    const std::shared_ptr<GDALBuildVRTOptions> options(GDALBuildVRTOptionsNew(gdal_words(words).data(), nullptr),
                                                       GDALBuildVRTOptionsFree);
    Dataset mosaic =
        own_dataset(GDALBuildVRT("", int(handles.size()), handles.data(), nullptr, options.get(), nullptr));
    if (!mosaic) fail("{}: the tiles do not make a mosaic: {}", name, gdal_complaint());
    GDALSetRasterUnitType(GDALGetRasterBand(mosaic.get(), 1),
                          GDALGetRasterUnitType(GDALGetRasterBand(tiles[0].get(), 1)));
    return mosaic;
}

}  // namespace

StoredSamples open_samples(const std::vector<Path>& files, const ImportOptions& options) {
    StoredSamples samples;
    std::vector<Dataset> tiles;
    Hash stamp;
    for (const Path& path : files) {
        stamp.add(std::filesystem::absolute(path).lexically_normal().string()).add_value(file_stamp(path));
        for (const Dataset& dataset : open_wrapped(path, options, samples)) {
            const std::vector<Path> read_too = files_of(dataset);
            for (const Path& file : read_too) {
                stamp.add_value(file_stamp(file));
                note_input(file);
            }
            tiles.push_back(placed_by_tile_address(dataset, read_too.empty() ? path : Path(read_too[0]), samples));
        }
    }
    samples.stamp = stamp.value();
    samples.dataset = tiles.size() == 1 ? tiles[0] : mosaic_of(tiles, files[0], samples);
    // GDAL's Terragen driver gives the northern row first, though its transform says otherwise.
    samples.south_row_first =
        stated_place(samples.dataset).transform[5] > 0 && driver_name(samples.dataset) != "Terragen";
    return samples;
}

}  // namespace scree
