#include "io/sidecars.hpp"

#include <cpl_string.h>

#include "io/gdal_access.hpp"
#include "io/picture.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

Path with_extension(Path path, const std::string& extension) {
    return path.replace_extension(extension);
}

/// .pgw, .jgw or .tfw.
Path own_world_file(const Path& picture) {
    const std::string extension = extension_of(picture);
    return with_extension(picture, extension.size() < 3 ? ".wld" : extension.substr(0, 2) + extension.back() + "w");
}

/// Whether a picture with the same stem takes its place from `world_file`, or would if that were written.
bool is_anothers_world_file(const Path& world_file, const Path& picture) {
    constexpr size_t world_file_bytes = 1024;
    const std::string content = file_start(world_file, world_file_bytes);
    const bool generic = extension_of(world_file) == ".wld",
               our_copy = !content.empty() && content == file_start(own_world_file(picture), world_file_bytes);
    const std::string extensions =
        ".png .jpg .jpeg .tif .tiff .jp2 .gif .bmp .webp .pgm .ppm .bil .ecw .sid .PNG .JPG .JPEG .TIF .TIFF .JP2 .GIF "
        ".BMP";
    for (const std::string& extension : split(extensions, ' ')) {
        const Path other = with_extension(picture, extension);
        if (!file_stamp(other) || is_same_file(other, picture) || !(generic || own_world_file(other) == world_file))
            continue;
        const Dataset dataset = try_open(absolute_path(other));
        if (!dataset || !has_transform(dataset)) return true;
        for (const Path& file : files_of(dataset))
            if (is_same_file(file, world_file)) return true;
        if (!our_copy && !content.empty() && file_start(own_world_file(other), world_file_bytes) == content)
            return true;
    }
    return false;
}

std::vector<Path> sidecars_of(const Path& raster) {
    std::vector<Path> names{raster}, sidecars;
    if (std::error_code ignored; std::filesystem::is_symlink(raster, ignored))
        names.push_back(std::filesystem::weakly_canonical(raster, ignored));
    for (const Path& name : names) {
        for (const char* ending : {".aux.xml", ".ovr", ".OVR", ".ovr.aux.xml", ".msk", ".msk.ovr"})
            if (file_stamp(name.string() + ending)) sidecars.emplace_back(name.string() + ending);
        // With no picture yet, a world file is one that the user has made ready for it.
        if (!file_stamp(name)) continue;
        for (const Path& world_file : {own_world_file(name), Path(name.string() + "w"), with_extension(name, ".wld")})
            if (file_stamp(world_file) && !is_anothers_world_file(world_file, name)) sidecars.push_back(world_file);
    }
    return sidecars;
}

}  // namespace

void require_replaceable_raster(const Path& raster) {
    require_replaceable(raster);
    for (const Path& sidecar : sidecars_of(raster)) require_replaceable(sidecar);
}

void replace_raster(const Path& raster, const std::function<void()>& replace) {
    const std::vector<Path> stale = sidecars_of(raster);
    replace();
    for (const Path& sidecar : stale) std::filesystem::remove(sidecar);
}

void write_world_file(const Path& picture, const Georeference& place) {
    const auto& t = place.transform;
    const dvec2 first = place.map_from_cells({0.5, 0.5});
    const std::string text = fmt::format("{}\n{}\n{}\n{}\n{}\n{}\n", t[1], t[4], t[2], t[5], first.x, first.y);
    const Path own = own_world_file(picture), generic = with_extension(picture, ".wld");
    if (!is_anothers_world_file(generic, picture)) write_file(generic, text);
    const bool shared = is_anothers_world_file(own, picture);
    write_file(shared ? Path(picture.string() + "w") : own, text);
    if (place.crs_wkt.empty()) return;
    char* escaped = CPLEscapeString(place.crs_wkt.c_str(), -1, CPLES_XML);
    const std::string description = fmt::format("<PAMDataset><SRS>{}</SRS></PAMDataset>\n", escaped);
    CPLFree(escaped);
    write_file(picture.string() + ".aux.xml", description);
}

void copy_georeference(const Path& from, const Path& to) {
    if (const Dataset dataset = try_open(from.string()); dataset && has_transform(dataset))
        write_world_file(to, stated_place(dataset));
}

}  // namespace scree
