#include "io/point_cloud.hpp"

#include <ogr_spatialref.h>

#include <cstring>
#include <map>
#include <utility>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "io/gdal_access.hpp"
#include "io/projection.hpp"
#include "io/table.hpp"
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

/// What a LAS file's records say of its CRS: WKT, or GeoTIFF's keys.
struct LasProjection {
    std::string wkt;
    std::map<int, int> keys;

    explicit LasProjection(const ByteReader& file) {
        read_records<uint16_t>(file, file.at<uint16_t>(94), file.at<uint32_t>(100));
        // Version 1.4 may have extended records, after the points.
        if (file.at<uint8_t>(25) >= 4 && file.at<uint16_t>(94) >= 247)
            read_records<uint64_t>(file, file.at<uint64_t>(235), file.at<uint32_t>(243));
    }

    template <class Length>
    void read_records(const ByteReader& file, uint64_t at, uint32_t count) {
        constexpr int wkt_record = 2112, keys_record = 34735;
        for (; count > 0; --count) {
            const auto id = file.at<uint16_t>(at + 18);
            const uint64_t body = at + 52 + sizeof(Length), length = file.part(body, file.at<Length>(at + 20)).size();
            if (const std::string_view text = file.part(body, length); id == wkt_record && !text.starts_with('\0'))
                wkt = text.substr(0, text.find('\0'));
            for (uint64_t key = 8; id == keys_record && key + 8 <= length; key += 8)
                keys[file.at<uint16_t>(body + key)] = file.at<uint16_t>(body + key + 6);
            at = body + length;
        }
    }
};

/// Sets the CRS, less its vertical part, and returns the metres in a unit of height.
double read_las_crs(const ByteReader& file, StoredCloud& stored) {
    constexpr int projected_key = 3072, geographic_key = 2048, user_defined = 32767, linear_unit_key = 3076,
                  vertical_key = 4096, vertical_unit_key = 4099;
    LasProjection stated(file);
    const auto coded = [&](int key) {
        const int code = stated.keys[key];
        return code > 0 && code != user_defined ? parse_crs(fmt::format("EPSG:{}", code)) : nullptr;
    };
    const auto unit_m = [&](int key) {
        const int code = stated.keys[key];
        return code == 9001 ? 1 : code == 9002 ? 0.3048 : code == 9003 ? 1200.0 / 3937 : 0;
    };
    Crs crs = parse_crs(stated.wkt);
    if (!crs) crs = coded(stated.keys[projected_key] ? projected_key : geographic_key);
    if (!crs && !stated.wkt.empty())
        stored.warnings.emplace_back("its CRS cannot be read, and is taken for the terrain's");
    const Crs vertical = crs && OSRIsVertical(crs.get()) ? crs : coded(vertical_key);
    double height_unit_m = vertical == crs && crs ? 0 : unit_m(vertical_unit_key);
    if (height_unit_m == 0 && vertical && OSRIsVertical(vertical.get()))
        height_unit_m = OSRGetTargetLinearUnits(vertical.get(), "VERT_CS", nullptr);
    if (height_unit_m == 0) height_unit_m = unit_m(linear_unit_key);
    stored.states_height_unit = height_unit_m > 0;
    if (crs && (OSRIsProjected(crs.get()) || OSRIsGeographic(crs.get()))) {
        OGRSpatialReference::FromHandle(crs.get())->StripVertical();
        stored.crs = wkt_of(crs);
        if (height_unit_m == 0 && OSRIsProjected(crs.get())) height_unit_m = OSRGetLinearUnits(crs.get(), nullptr);
    }
    return height_unit_m > 0 ? height_unit_m : 1;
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
    const double height_unit_m = read_las_crs(file, stored);
    const auto scale = file.at<dvec3>(131), offset = file.at<dvec3>(155);
    const int colour_at = std::array{0, 0, 20, 28, 0, 28, 0, 30, 30, 0, 30}[format];
    for (uint64_t at = first; at < first + count * length; at += length) {
        const int kind = format < 6 ? file.at<uint8_t>(at + 15) & 31 : file.at<uint8_t>(at + 16);
        const bool withheld = file.at<uint8_t>(at + 15) & (format < 6 ? 128 : 4), noise = kind == 7 || kind == 18;
        if (withheld || noise) continue;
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

/// Without a header, the columns from `first` on are x, y and z, and perhaps red, green and blue.
StoredCloud parse_text_points(std::string_view bytes, int first, const Path& name) {
    const auto named = [](const char* names) { return split(names, ' '); };
    Table table(bytes,
                {{named("x easting east e lon longitude long lng"), true, true, Quantity::east},
                 {named("y northing north n lat latitude"), true, true, Quantity::north},
                 {named("z elevation elev ele height altitude alt h level depth"), true, true, Quantity::length, true},
                 {named("r red"), false},
                 {named("g green"), false},
                 {named("b blue"), false}},
                name, first);
    StoredCloud stored;
    table.for_each_row([&](const TableRow& row) {
        const std::vector<double>& n = row.numbers;
        stored.cloud.points.emplace_back(n[0], n[1], n[2]);
        if (!std::isnan(n[3] + n[4] + n[5])) stored.cloud.colours.push_back(colour_of(n[3], n[4], n[5]));
    });
    const auto is_called = [&](size_t column, std::string_view start) {
        return joined(words_in(table.heading(column).text), "").starts_with(start);
    };
    const std::optional<Unit>& unit = table.heading(0).unit;
    const std::vector<dvec3>& points = stored.cloud.points;
    const auto in_degrees = [](dvec3 point) { return std::abs(point.x) <= 360 && std::abs(point.y) <= 90; };
    if ((is_called(0, "lon") || is_called(0, "lng") || (unit && unit->is_angle && !is_called(0, "e"))) &&
        std::all_of(points.begin(), points.end(), in_degrees))
        stored.crs = lon_lat_crs;
    if (unit && !unit->is_angle) stored.position_unit_m = unit->scale;
    stored.states_height_unit = table.heading(2).unit.has_value();
    stored.holds_depths = is_called(2, "depth");
    stored.columns = table.describe(3);
    stored.warnings = table.warnings;
    return stored;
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

/// How a cloud's numbers are taken: its CRS, and what brings them to that CRS's unit and to metres of height.
struct CloudReading {
    std::string crs;
    dvec3 scale{1};
    const char* remark = nullptr;
};

/// The likeliest first.
std::vector<CloudReading> readings_to_try(const StoredCloud& stored, const Georeference& terrain) {
    constexpr double foot_m = 0.3048;
    if (!stored.crs.empty()) return {{stored.crs}};
    if (stored.position_unit_m > 0) {
        const Crs crs = parse_crs(terrain.crs_wkt);
        const double map_unit_m = crs && OSRIsProjected(crs.get()) ? OSRGetLinearUnits(crs.get(), nullptr) : 1;
        // A header's "ft" stands for either foot.
        const double unit_m =
            std::abs(stored.position_unit_m / map_unit_m - 1) < 1e-4 ? stored.position_unit_m : map_unit_m;
        return {{"", {1 / unit_m, 1 / unit_m, stored.states_height_unit ? 1 : stored.position_unit_m}}};
    }
    std::vector<CloudReading> readings{{}, {"", {foot_m, foot_m, stored.states_height_unit ? 1 : foot_m}, "feet"}};
    if (!terrain.crs_wkt.empty()) readings.push_back({lon_lat_crs, dvec3(1), "longitude and latitude"});
    return readings;
}

PointCloud on_terrain(const PointCloud& stored, const Georeference& terrain, dvec3 offset,
                      const CloudReading& reading) {
    const std::vector<dvec3>& points = stored.points;
    std::vector<dvec2> cells(points.size());
    for (size_t i = 0; i < cells.size(); ++i) cells[i] = (points[i] + offset) * reading.scale;
    cells = cells_on(terrain, std::move(cells), reading.crs);
    PointCloud cloud;
    for (size_t i = 0; i < cells.size(); ++i) {
        if (!terrain.contains(cells[i]) || !has_height(points[i])) continue;
        cloud.points.emplace_back(terrain.frame_from_cells(cells[i]), (points[i].z + offset.z) * reading.scale.z);
        if (!stored.colours.empty()) cloud.colours.push_back(stored.colours[i]);
    }
    return cloud;
}

}  // namespace

bool has_height(dvec3 point) {
    return std::abs(point.z) < 1e6 && point.z != -9999 && point.z != -32768 && point.z != -99999 && point.z != -999999;
}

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
        stored =
            parse_text_points(bytes, bytes.starts_with("# 3D point list") || name.filename() == "points3D.txt", name);
    if (stored.cloud.points.empty()) fail("{}: holds no points with x, y and z", name.string());
    if (stored.cloud.colours.size() != stored.cloud.points.size()) stored.cloud.colours.clear();
    return stored;
}

PointCloud read_point_cloud(const Path& path, const Georeference& terrain, dvec3 offset, const Progress& progress) {
    StoredCloud stored = parse_point_cloud(read_file(path, limits::cloud_bytes), path);
    std::vector<dvec3>& points = stored.cloud.points;
    if (!stored.columns.empty()) progress.note(path.string() + ": " + stored.columns);
    for (const std::string& warning : stored.warnings) progress.warn(path, warning);
    const auto with_height = size_t(std::count_if(points.begin(), points.end(), has_height));
    if (with_height == 0) fail("{}: no point has a height", path.string());
    if (with_height < points.size())
        progress.warn(path, fmt::format("{} points have no height, and are left out", points.size() - with_height));
    for (dvec3& point : points)
        if (stored.holds_depths && has_height(point)) point.z = -std::abs(point.z);
    PointCloud cloud;
    for (const CloudReading& reading : readings_to_try(stored, terrain)) {
        cloud = on_terrain(stored.cloud, terrain, offset, reading);
        if (cloud.points.empty()) continue;
        if (reading.remark)
            progress.note(
                fmt::format("{}: has no CRS, and lies on the terrain if taken as {}", path.string(), reading.remark));
        if (2 * cloud.points.size() < with_height)
            progress.warn(path,
                          fmt::format("only {} of {} points lie on the terrain", cloud.points.size(), with_height));
        break;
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
