#include "io/point_cloud.hpp"

#include <cstring>
#include <map>
#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "io/gdal_access.hpp"
#include "io/projection.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

/// Bounds-checked reads of a binary file.
struct ByteReader {
    std::string_view bytes;
    const Path& name;
    bool big_endian = false;

    std::string_view part(uint64_t offset, uint64_t length) const {
        if (offset > bytes.size() || length > bytes.size() - offset) fail("{}: is cut short or damaged", name.string());
        return bytes.substr(offset, length);
    }

    template <class T>
    T at(uint64_t offset) const {
        char copy[sizeof(T)] = {};
        part(offset, sizeof copy).copy(copy, sizeof copy);
        if (big_endian) std::reverse(std::begin(copy), std::end(copy));
        T value;
        std::memcpy(&value, copy, sizeof copy);
        return value;
    }
};

/// Sets the CRS from a LAS file's records, and returns the metres in a unit of height.
double read_las_crs(const ByteReader& file, std::string& crs) {
    std::map<int, int> keys;
    uint64_t at = file.at<uint16_t>(94);
    for (uint32_t record = 0; record < file.at<uint32_t>(100); ++record) {
        const uint16_t id = file.at<uint16_t>(at + 18), length = file.at<uint16_t>(at + 20);
        if (id == 2112) crs = split(file.part(at + 54, length), '\0')[0];
        for (int key = 8; id == 34735 && key + 8 <= length; key += 8)
            keys[file.at<uint16_t>(at + 54 + key)] = file.at<uint16_t>(at + 60 + key);
        at += 54 + length;
    }
    constexpr int projected_key = 3072, geographic_key = 2048, user_defined = 32767, linear_unit_key = 3076,
                  vertical_unit_key = 4099;
    if (const int code = keys[projected_key] ? keys[projected_key] : keys[geographic_key];
        crs.empty() && code > 0 && code != user_defined)
        crs = fmt::format("EPSG:{}", code);
    const Crs parsed = parse_crs(crs);
    if (!parsed) crs.clear();
    if (parsed && OSRIsCompound(parsed.get())) return OSRGetTargetLinearUnits(parsed.get(), "VERT_CS", nullptr);
    const int unit = keys[vertical_unit_key] ? keys[vertical_unit_key] : keys[linear_unit_key];
    if (unit >= 9001 && unit <= 9003) return unit == 9001 ? 1 : unit == 9002 ? 0.3048 : 1200.0 / 3937;
    return parsed && OSRIsProjected(parsed.get()) ? OSRGetLinearUnits(parsed.get(), nullptr) : 1;
}

StoredCloud parse_las(const ByteReader& file) {
    const int format = file.at<uint8_t>(104), length = file.at<uint16_t>(105);
    if (format >= 64)
        fail("{0}: LAZ is compressed, and Scree reads only LAS. Convert it: pdal translate {0} points.las",
             file.name.string());
    if (format > 10 || length < 20) fail("{}: has an unknown kind of LAS point", file.name.string());
    const uint64_t first = file.at<uint32_t>(96), count = file.at<uint8_t>(25) >= 4 && file.at<uint32_t>(107) == 0
                                                              ? file.at<uint64_t>(247)
                                                              : file.at<uint32_t>(107);
    file.part(first, std::min<uint64_t>(count, file.bytes.size()) * length);
    StoredCloud stored;
    const double height_unit_m = read_las_crs(file, stored.crs);
    const auto scale = file.at<dvec3>(131), offset = file.at<dvec3>(155);
    const int colour_at = std::array{0, 0, 20, 28, 0, 28, 0, 30, 30, 0, 30}[format];
    for (uint64_t at = first; at < first + count * length; at += length) {
        const int kind = format < 6 ? file.at<uint8_t>(at + 15) & 31 : file.at<uint8_t>(at + 16);
        if (kind == 7 || kind == 18) continue;  // classed as noise
        stored.cloud.points.push_back((dvec3(file.at<glm::i32vec3>(at)) * scale + offset) * dvec3(1, 1, height_unit_m));
        if (!colour_at) continue;
        const glm::ivec3 colour(file.at<glm::u16vec3>(at + colour_at));
        stored.cloud.colours.emplace_back(std::max({colour.r, colour.g, colour.b}) > 255 ? colour / 257 : colour);
    }
    return stored;
}

std::string_view take_line(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

std::vector<std::string_view> words_of(std::string_view line, std::string_view separators = " \t\r") {
    std::vector<std::string_view> words;
    for (size_t at = line.find_first_not_of(separators); at != std::string_view::npos;
         at = line.find_first_not_of(separators, at))
        at += words.emplace_back(line.substr(at, line.find_first_of(separators, at) - at)).size();
    return words;
}

Srgb8 colour_of(double red, double green, double blue) {
    return Srgb8(glm::clamp(glm::ivec3(round_to_int(red), round_to_int(green), round_to_int(blue)), 0, 255));
}

/// The columns of x, y, z, red, green and blue if `words` is a header that names them.
std::optional<std::array<size_t, 6>> named_columns(const std::vector<std::string_view>& words) {
    const std::vector<std::string> names[] = {{"x", "//x", "easting", "east", "e", "lon"},
                                              {"y", "northing", "north", "n", "lat"},
                                              {"z", "elevation", "height", "h"},
                                              {"r", "red"},
                                              {"g", "green"},
                                              {"b", "blue"}};
    std::array<size_t, 6> columns{};
    for (size_t i = 0; i < columns.size(); ++i)
        columns[i] = std::find_if(words.begin(), words.end(),
                                  [&](std::string_view word) {
                                      return std::count(names[i].begin(), names[i].end(), lower_case(word));
                                  }) -
                     words.begin();
    const size_t last = std::max({columns[0], columns[1], columns[2]});
    if (last == words.size()) return std::nullopt;
    // Past the end of the header, unnamed colours follow the position.
    if (last + 1 == words.size() && columns[3] == words.size()) std::iota(columns.begin() + 3, columns.end(), last + 1);
    return columns;
}

/// Without a header, the columns from `first` on are x, y and z, and perhaps red, green and blue.
PointCloud parse_text_points(std::string_view text, size_t first, const Path& name) {
    PointCloud cloud;
    std::optional<std::array<size_t, 6>> columns;
    for (int line = 1; !text.empty(); ++line) {
        std::string row(take_line(text));
        if (row.find(';') != std::string::npos) std::replace(row.begin(), row.end(), ',', '.');
        const std::vector<std::string_view> words = words_of(row, " \t,;\"");
        if (words.empty() || words[0].starts_with('#')) continue;
        std::array<double, 6> numbers{};
        for (size_t i = 0; i < numbers.size(); ++i) {
            const size_t column = columns ? (*columns)[i] : first + i;
            numbers[i] = column < words.size() ? parse_number(words[column]).value_or(no_value) : no_value;
        }
        if (std::isnan(numbers[0] + numbers[1] + numbers[2])) {
            // Under the header may stand a row of units, but no row that is partly a point.
            const bool damaged =
                columns && !(std::isnan(numbers[0]) && std::isnan(numbers[1]) && std::isnan(numbers[2]));
            if (damaged || !cloud.points.empty() || line >= 20) fail("{}:{}: expected x, y and z", name.string(), line);
            if (!columns) columns = named_columns(words);
            continue;
        }
        cloud.points.emplace_back(numbers[0], numbers[1], numbers[2]);
        if (!std::isnan(numbers[3] + numbers[4] + numbers[5]))
            cloud.colours.push_back(colour_of(numbers[3], numbers[4], numbers[5]));
    }
    return cloud;
}

PointCloud parse_colmap_binary(const ByteReader& file) {
    PointCloud cloud;
    for (uint64_t left = file.at<uint64_t>(0), at = 8; left > 0; --left) {
        cloud.points.push_back(file.at<dvec3>(at + 8));
        cloud.colours.push_back(file.at<Srgb8>(at + 32));
        at += 51 + file.part(at + 51, 8 * std::min<uint64_t>(file.at<uint64_t>(at + 43), file.bytes.size())).size();
    }
    return cloud;
}

double take_ply_value(const ByteReader& file, uint64_t& at, std::string_view type) {
    const auto take = [&](auto sample) {
        return double(file.at<decltype(sample)>(std::exchange(at, at + sizeof sample)));
    };
    if (type == "float" || type == "float32") return take(0.0F);
    if (type == "double" || type == "float64") return take(0.0);
    if (type.ends_with("char") || type.ends_with("int8")) return take(uint8_t());
    if (type.ends_with("short") || type.ends_with("int16")) return type[0] == 'u' ? take(uint16_t()) : take(int16_t());
    if (type.ends_with("int") || type.ends_with("int32")) return take(int32_t());
    fail("{}: its vertices have a property of the unknown type '{}'", file.name.string(), type);
}

PointCloud parse_ply(ByteReader file) {
    std::string_view rest = file.bytes, format;
    std::vector<std::string_view> types;
    std::map<std::string_view, size_t> index_of;
    int elements = 0;
    double count = 0;
    for (std::vector<std::string_view> words; words.empty() || words[0] != "end_header";) {
        if (rest.empty()) fail("{}: its header never ends", file.name.string());
        words = words_of(take_line(rest));
        if (words.size() < 3) continue;
        if (words[0] == "format") format = words[1];
        if (words[0] == "element" && ++elements == 1 && words[1] == "vertex")
            count = parse_number(words[2]).value_or(0);
        if (words[0] != "property" || elements != 1) continue;
        index_of[words[2]] = types.size();
        types.push_back(words[1]);
    }
    if (!index_of.contains("x") || !index_of.contains("y") || !index_of.contains("z"))
        fail("{}: does not start with vertices that have x, y and z", file.name.string());
    file.big_endian = format == "binary_big_endian";
    const bool coloured = index_of.contains("red") && index_of.contains("green") && index_of.contains("blue");
    PointCloud cloud;
    std::vector<double> values(types.size());
    for (uint64_t at = file.bytes.size() - rest.size(); double(cloud.points.size()) < count;) {
        const std::vector<std::string_view> words =
            format == "ascii" ? words_of(take_line(rest)) : std::vector<std::string_view>();
        if (format == "ascii" && words.size() < types.size()) fail("{}: is cut short or damaged", file.name.string());
        for (size_t i = 0; i < types.size(); ++i)
            values[i] =
                format == "ascii" ? parse_number(words[i]).value_or(no_value) : take_ply_value(file, at, types[i]);
        cloud.points.emplace_back(values[index_of["x"]], values[index_of["y"]], values[index_of["z"]]);
        if (coloured)
            cloud.colours.push_back(
                colour_of(values[index_of["red"]], values[index_of["green"]], values[index_of["blue"]]));
    }
    return cloud;
}

PointCloud on_terrain(const StoredCloud& stored, const Georeference& terrain, dvec3 offset, double unit_m) {
    const std::vector<dvec3>& points = stored.cloud.points;
    std::vector<dvec2> cells(points.size());
    for (size_t i = 0; i < cells.size(); ++i) cells[i] = (points[i] + offset) * unit_m;
    cells = cells_on(terrain, std::move(cells), stored.crs);
    PointCloud cloud;
    for (size_t i = 0; i < cells.size(); ++i) {
        if (!terrain.contains(cells[i]) || !(std::abs(points[i].z) < 1e6)) continue;
        cloud.points.emplace_back(terrain.frame_from_cells(cells[i]), (points[i].z + offset.z) * unit_m);
        if (!stored.cloud.colours.empty()) cloud.colours.push_back(stored.cloud.colours[i]);
    }
    return cloud;
}

}  // namespace

StoredCloud parse_point_cloud(std::string_view bytes, const Path& name) {
    const ByteReader file{bytes, name};
    StoredCloud stored;
    if (bytes.starts_with("LASF"))
        stored = parse_las(file);
    else if (bytes.starts_with("ply"))
        stored.cloud = parse_ply(file);
    else if (extension_of(name) == ".bin")
        stored.cloud = parse_colmap_binary(file);
    else
        stored.cloud = parse_text_points(
            decode_text(bytes), bytes.starts_with("# 3D point list") || name.filename() == "points3D.txt", name);
    if (stored.cloud.points.empty()) fail("{}: holds no points with x, y and z", name.string());
    if (stored.cloud.colours.size() != stored.cloud.points.size()) stored.cloud.colours.clear();
    return stored;
}

PointCloud read_point_cloud(const Path& path, const Georeference& terrain, dvec3 offset, const Progress& progress) {
    const StoredCloud stored = parse_point_cloud(read_file(path, limits::cloud_bytes), path);
    PointCloud cloud = on_terrain(stored, terrain, offset, 1);
    if (cloud.points.empty() && stored.crs.empty()) {
        cloud = on_terrain(stored, terrain, offset, 0.3048);
        if (!cloud.points.empty())
            progress.note(path.string() + ": has no CRS, and lies on the terrain if taken as feet");
    }
    const dvec3 first = stored.cloud.points[0] + offset;
    const dvec2 centre = terrain.map_from_cells(dvec2(terrain.size) / 2.0);
    if (cloud.points.empty())
        fail(
            "{}: no point lies on the terrain. The first is at {:.0f}, {:.0f} and the terrain's centre at {:.0f}, "
            "{:.0f}; --points-offset moves them",
            path.string(), first.x, first.y, centre.x, centre.y);
    return cloud;
}

}  // namespace scree
