#include "io/elevation_dataset.hpp"

#include <cpl_string.h>

#include <set>

#include "core/limits.hpp"
#include "core/random.hpp"
#include "io/grid_formats.hpp"
#include "io/image_bands.hpp"
#include "io/inputs.hpp"
#include "io/mosaic.hpp"
#include "io/projection.hpp"
#include "io/raw_layout.hpp"
#include "io/text.hpp"
#include "io/text_files.hpp"

namespace scree {
namespace {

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
    return depending_on(placed, {dataset});
}

/// Finds the grids of heights in whatever the user has opened.
class GridFinder {
public:
    GridFinder(const ImportOptions& options, StoredSamples& samples) : options_(options), samples_(samples) {}

    std::vector<Candidate> tiles_in(const Path& path) {
        const std::string name = absolute_path(path);
        if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
            if (Dataset whole = try_open(name)) return {{path, grid_in(whole, path), path}};
            return tiles_among_members(path);
        }
        require_file(path);
        const std::string start = file_start(path, 4);
        if (!options_.raw.empty()) return {{path, open_raw(path, options_.raw, samples_), path}};
        if (start == "\x76\x2f\x31\x01") return {{path, open_exr(path), path}};
        if (has_members(path)) return tiles_among_members(path);
        if (has_raw_extension(path) && !try_open(name)) return {{path, open_raw(path, "", samples_), path}};
        const bool packed = start.starts_with("\x1f\x8b");
        Dataset dataset = open_stored(packed ? "/vsigzip/" + name : name, path, packed ? path.stem() : path, true);
        if (!dataset) dataset = open_dataset(path);
        return {{path, placed_by_tile_address(grid_in(dataset, path), path, samples_), path}};
    }

private:
    /// Null if it is no raster. A table counts as one only if it was asked for by name, or is called .xyz.
    Dataset open_stored(const std::string& name, const std::string& shown, const Path& unpacked_name, bool asked_for) {
        if (Dataset grid = open_ascii_grid(name, shown)) return grid;
        const std::string extension = extension_of(unpacked_name);
        GDALDriverH driver = GDALIdentifyDriverEx(name.c_str(), GDAL_OF_RASTER, nullptr, nullptr);
        const bool sorted_xyz = driver && std::string_view(GDALGetDriverShortName(driver)) == "XYZ";
        const bool xyz =
            sorted_xyz ||
            (!driver && (extension == ".xyz" || (asked_for && is_one_of(extension, ".csv .tsv .txt .pts .asc .dat"))));
        // GDAL can stream a sorted grid that is too large to hold as text.
        if (!xyz || (sorted_xyz && size_through_gdal(name) > limits::scene_bytes))
            return driver ? try_open(name) : nullptr;
        if (lower_case(read_through_gdal(name, 512)).find("<html") != std::string::npos) return nullptr;
        try {
            return open_xyz(name, shown, options_.nodata, samples_.guesses);
        } catch (const Error& error) {
            if (asked_for || extension == ".xyz") throw;
            samples_.guesses.push_back({fmt::format("warning: left out {}", error.what())});
            return nullptr;
        }
    }

    /// The heights among a file's variables, tables or bands.
    Dataset grid_in(const Dataset& dataset, const std::string& shown, bool may_be_chosen = true) {
        require_whole(dataset, shown);
        const std::string wanted = may_be_chosen ? options_.grid : "";
        const int bands = GDALGetRasterCount(dataset.get());
        std::vector<Candidate> grids;
        for (const auto& [gdal_name, name] : bands > 0 ? decltype(subdatasets_of(dataset))() : subdatasets_of(dataset))
            if (Dataset grid = try_open(gdal_name); grid && GDALGetRasterCount(grid.get()) > 0)
                grids.push_back({name, grid});
        if (bands == 0 && grids.empty()) fail("{}: holds no grid", shown);
        if (bands == 0) return choose_grid(grids, wanted, shown, samples_);

        GDALRasterBandH last = GDALGetRasterBand(dataset.get(), bands);
        const int measured = bands - (bands > 1 && GDALGetRasterColorInterpretation(last) == GCI_AlphaBand);
        const bool picture =
            measured >= 3 && (GDALGetRasterDataType(last) == GDT_Byte || options_.encoding != HeightEncoding::guess ||
                              GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset.get(), 1)) == GCI_RedBand ||
                              has_colours(dataset, shown));
        if (wanted.empty() && (measured == 1 || picture || !has_transform(dataset))) return dataset;
        for (int number = 1; number <= measured; ++number) {
            const std::string name = GDALGetDescription(GDALGetRasterBand(dataset.get(), number)),
                              variable = metadata_of(GDALGetRasterBand(dataset.get(), number), "NETCDF_VARNAME");
            grids.push_back({!name.empty()                        ? name
                             : measured == 1 && !variable.empty() ? variable
                                                                  : fmt::format("band {}", number),
                             measured == 1 ? dataset : translated(dataset, {"-b", std::to_string(number)})});
            if (!grids.back().dataset) fail("{}: cannot be opened: {}", shown, gdal_complaint());
        }
        return choose_grid(grids, wanted, shown, samples_);
    }

    std::vector<Candidate> tiles_among_members(const Path& path) {
        const std::vector<Member> members = members_of(path);
        const std::string wanted = lower_case(options_.grid);
        const bool chosen_by_file =
            !wanted.empty() && std::any_of(members.begin(), members.end(), [&](const Member& member) {
                return words_of_path(member.shown).contains(wanted) || member.shown.string().ends_with(options_.grid);
            });
        std::vector<Candidate> files;
        for (const Member& member : members) {
            const std::string shown = path / member.shown;
            CPLErrorReset();
            const Dataset dataset = open_stored(member.gdal_name, shown, member.shown, false);
            if (dataset && GDALGetRasterCount(dataset.get()) + subdatasets_of(dataset).size() > 0) {
                files.push_back({member.shown,
                                 placed_by_tile_address(grid_in(dataset, shown, !chosen_by_file), shown, samples_),
                                 member.on_disk});
            } else if (is_one_of(extension_of(member.shown), ".tif .tiff .hgt .dem .dt0 .dt1 .dt2 .nc .bt .ter .jp2")) {
                fail("{}: cannot be opened; it may be cut short or damaged: {}", shown, gdal_complaint());
            } else if (is_one_of(extension_of(member.shown),
                                 ".asc .bil .flt .img .grd .png .exr .raw .r16 .r32 .7z .rar .crdownload .part") &&
                       !file_stamp(Path(member.on_disk).replace_extension(".LBL")) &&
                       !file_stamp(Path(member.on_disk).replace_extension(".lbl"))) {
                samples_.guesses.push_back(
                    {fmt::format("warning: left out {}, which cannot be read as a tile", member.shown.string())});
            }
        }
        if (files.empty()) fail("{}: holds no elevation file that Scree knows, or is damaged", path.string());
        // Tiles may be called B02, B03 and B04 too, but do not lie on one another.
        std::set<std::array<double, 6>> places;
        for (const Candidate& file : files) places.insert(stated_place(file.dataset).transform);
        if (wanted.empty() && places.size() + 2 <= files.size() && is_image_bundle(members))
            throw ColourImageError(path);
        return choose_tiles(files, chosen_by_file ? options_.grid : "", path, samples_);
    }

    const ImportOptions& options_;
    StoredSamples& samples_;
};

}  // namespace

StoredSamples open_samples(const std::vector<Path>& files, const ImportOptions& options) {
    StoredSamples samples;
    std::vector<Candidate> tiles;
    Hash stamp;
    for (const Path& path : files) {
        stamp.add(absolute_path(path).string()).add_value(file_stamp(path));
        for (const Candidate& tile : GridFinder(options, samples).tiles_in(path)) {
            std::vector<Path> read = files_of(tile.dataset);
            read.push_back(tile.on_disk);
            for (const Path& file : read) {
                stamp.add_value(file_stamp(file));
                note_input(file);
            }
            tiles.push_back(tile);
        }
    }
    samples.stamp = stamp.value();
    // A wildcard takes in the quality layers too.
    if (files.size() > 1 && std::any_of(files.begin(), files.end(), is_named_as_a_layer)) {
        GridRemarks remarks;
        tiles = choose_tiles(tiles, "", files[0], remarks);
        for (const Guess& guess : remarks.guesses) samples.guesses.push_back({guess.text});
    }
    samples.dataset = tiles.size() == 1 ? tiles[0].dataset : mosaic_of(tiles, options, files[0], samples.guesses);
    // GDAL's Terragen driver gives the northern row first, though its transform says otherwise.
    samples.south_row_first =
        stated_place(samples.dataset).transform[5] > 0 && driver_name(samples.dataset) != "Terragen";

    // Tiles of one kind all give the same guess.
    std::set<std::string> said;
    std::erase_if(samples.guesses, [&](const Guess& guess) { return !said.insert(guess.text).second; });
    return samples;
}

}  // namespace scree
