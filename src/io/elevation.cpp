#include "io/elevation.hpp"

#include <cpl_string.h>

#include "core/grid_filters.hpp"
#include "core/limits.hpp"
#include "core/random.hpp"
#include "io/elevation_dataset.hpp"
#include "io/projection.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

constexpr double metres_per_unit[] = {1, 1, 0.3048, 1200.0 / 3937, 1000};

/// No ground on any planet is farther from its datum.
constexpr float highest_ground_m = 30000;

float decode_height(HeightEncoding encoding, float red, float green, float blue) {
    if (encoding == HeightEncoding::terrarium) return float(red * 256.0 + green + blue / 256.0 - 32768);
    return float((red * 65536.0 + green * 256.0 + blue) * 0.1 - 10000);
}

/// Turns stored samples into metres on the ground. The constructor settles each question in turn.
class ElevationFile : public HeightSource {
public:
    ElevationFile(const std::vector<Path>& files, const ImportOptions& options, bool for_preview)
        : samples_(open_samples(files, options)) {
        name = files[0];
        used = options;
        used.raw = samples_.raw;
        guesses = samples_.guesses;
        place = stated_place(samples_.dataset);
        stored_size_ = place.size;
        turn_north_up();
        crop();
        if (!for_preview && std::max(place.size.x, place.size.y) > limits::grid_side)
            fail("{}: {}x{} cells is past the limit of {} a side; open a part with --crop", name, place.size.x,
                 place.size.y, limits::grid_side);
        choose_encoding();
        const dvec2 stored_range = find_voids();
        const bool picture = is_picture(stored_range);
        choose_place(stored_range);
        if (picture || used.height_range_m)
            scale_picture(stored_range);
        else
            scale_measurements();
        if (type() == GDT_Byte && used.encoding == HeightEncoding::grey) terrace_step_m = float(std::abs(scale_));
        if (terrace_step_m > 0 && !used.smooth_terraces)
            guesses.push_back({fmt::format("8-bit heights, with their {:.3g} m terraces left in", terrace_step_m),
                               "smooth-terraces"});
        stamp = Hash()
                    .add_value(samples_.stamp)
                    .add_value(area_)
                    .add_value(scale_)
                    .add_value(offset_)
                    .add_value(used.encoding)
                    .add_value(used.smooth_terraces)
                    .add_value(place.cell_m)
                    .add_value(used.nodata.value_or(infinity))
                    .add(used.raw)
                    .value();
    }

    Grid<float> read(const Rect& area, ivec2 size) const override {
        Grid<float> heights = read_stored(area, size);
        for (const float marker : void_markers_) std::replace(heights.begin(), heights.end(), marker, no_value);
        for (float& height : heights) {
            const double metres = height * scale_ + offset_;
            height = std::abs(metres) <= highest_m_ ? float(metres) : no_value;
        }
        return heights;
    }

private:
    GDALRasterBandH band(int number = 1) const { return GDALGetRasterBand(samples_.dataset.get(), number); }
    GDALDataType type() const { return GDALGetRasterDataType(band()); }
    int band_count() const { return GDALGetRasterCount(samples_.dataset.get()); }
    Rect whole() const { return {{0, 0}, place.size}; }
    ivec2 preview_size() const { return glm::min(place.size, 512); }

    Grid<float> read_band(int number, Rect area, ivec2 size) const {
        area = {area.low + area_.low, area.high + area_.low};
        Grid<float> values(size);
        const bool flip = samples_.south_row_first;
        CPLErrorReset();
        const CPLErr status =
            GDALRasterIOEx(band(number), GF_Read, area.low.x, flip ? stored_size_.y - area.high.y : area.low.y,
                           area.size().x, area.size().y, values.row(flip ? size.y - 1 : 0), size.x, size.y, GDT_Float32,
                           4, GSpacing(size.x) * (flip ? -4 : 4), nullptr);
        if (status != CE_None || CPLGetLastErrorType() == CE_Failure)
            fail("{}: cannot be read; it may be cut short or damaged: {}", name, gdal_complaint());
        return values;
    }

    Grid<float> read_stored(const Rect& area, ivec2 size) const {
        Grid<float> values = read_band(1, area, size);
        if (used.encoding != HeightEncoding::grey) {
            const Grid<float> green = read_band(2, area, size), blue = read_band(3, area, size);
            for (size_t i = 0; i < values.count(); ++i)
                values[i] = decode_height(used.encoding, values[i], green[i], blue[i]);
        } else if (GDALColorTableH palette = GDALGetRasterColorTable(band());
                   palette && !has_transform(samples_.dataset)) {
            for (float& value : values)
                if (const GDALColorEntry* entry = GDALGetColorEntry(palette, round_to_int(value))) value = entry->c1;
        }
        if (band_count() > 1 && GDALGetRasterColorInterpretation(band(band_count())) == GCI_AlphaBand) {
            const Grid<float> alpha = read_band(band_count(), area, size);
            for (size_t i = 0; i < values.count(); ++i)
                if (alpha[i] == 0) values[i] = no_value;
        }
        return values;
    }

    void turn_north_up() {
        auto& t = place.transform;
        if (t[5] > 0) t = {t[0] + t[2] * place.size.y, t[1], -t[2], t[3] + t[5] * place.size.y, t[4], -t[5]};
    }

    void crop() {
        area_ = whole();
        if (used.crop) {
            const ivec4 crop(*used.crop);
            area_ = area_.clipped({{crop.x, crop.y}, {crop.x + crop.z, crop.y + crop.w}});
            if (area_.empty()) fail("{}: the crop lies outside its {}x{} cells", name, place.size.x, place.size.y);
            place = place.resampled(Window::over(area_.low, area_.high, area_.size()));
        }
    }

    void choose_encoding() {
        const bool colour = band_count() >= 3 && type() == GDT_Byte;
        if (used.encoding > HeightEncoding::grey && !colour)
            fail("{}: {} needs three 8-bit bands", name, height_encoding_names[int(used.encoding)]);
        if (used.encoding != HeightEncoding::guess) return;
        used.encoding = HeightEncoding::grey;
        if (!colour) return;
        const Grid<float> red = read_band(1, whole(), preview_size()), green = read_band(2, whole(), preview_size()),
                          blue = read_band(3, whole(), preview_size());
        size_t grey = 0, terrarium = 0, terrain_rgb = 0;
        for (size_t i = 0; i < red.count(); ++i) {
            grey += std::abs(red[i] - green[i]) + std::abs(red[i] - blue[i]) <= 4;
            terrarium +=
                red[i] == 0 || std::abs(decode_height(HeightEncoding::terrarium, red[i], green[i], blue[i])) < 11000;
            terrain_rgb += decode_height(HeightEncoding::terrain_rgb, red[i], green[i], blue[i]) < 9000;
        }
        if (grey >= red.count() * 99 / 100) return;
        if (terrain_rgb < red.count() && terrarium < red.count())
            fail("{}: this is a colour picture, not heights; to use its red band anyway, give --encoding grey", name);
        used.encoding = terrain_rgb == red.count() ? HeightEncoding::terrain_rgb : HeightEncoding::terrarium;
        guesses.push_back(
            {fmt::format("colours read as {} heights", height_encoding_names[int(used.encoding)]), "encoding"});
    }

    /// Returns the range of the stored values that are not void.
    dvec2 find_voids() {
        int declared = 0;
        const double nodata = GDALGetRasterNoDataValue(band(), &declared);
        const auto as_float = [](double value) { return float(std::clamp(value, -3.4e38, 3.4e38)); };
        if (used.nodata)
            void_markers_.push_back(as_float(*used.nodata));
        else if (declared && used.encoding == HeightEncoding::grey)
            void_markers_.push_back(as_float(nodata));

        // A customary marker is a void, declared or not, when no real height comes near it.
        const std::vector<float> customary{-999999, -99999, -32768, -32767, -9999, -999, 9999, 32767, 65535};
        const auto among = [](const std::vector<float>& list, float value) {
            return std::count(list.begin(), list.end(), value) > 0;
        };
        const Grid<float> preview = read_stored(whole(), preview_size());
        dvec2 range(infinity, -infinity);
        for (const float value : preview)
            if (std::abs(value) < 1e30F && !among(void_markers_, value) && !among(customary, value))
                range = {std::min<double>(range.x, value), std::max<double>(range.y, value)};
        const bool full_scale = type() == GDT_UInt16 && !has_transform(samples_.dataset);
        const double gap = std::max(400.0, (range.y - range.x) / 4);
        for (const float marker : customary) {
            if (full_scale || used.nodata || among(void_markers_, marker) ||
                (marker > range.x - gap && marker < range.y + gap))
                continue;
            void_markers_.push_back(marker);
            if (std::count(preview.begin(), preview.end(), marker))
                guesses.push_back({fmt::format("{} taken as void", marker), "nodata"});
        }
        return range.x <= range.y ? range : dvec2(0);
    }

    bool is_picture(dvec2 stored_range) const {
        if (used.encoding != HeightEncoding::grey || has_transform(samples_.dataset) ||
            used.height_unit != HeightUnit::guess)
            return false;
        return type() == GDT_Byte || type() == GDT_UInt16 ||
               (GDALDataTypeIsFloating(type()) && stored_range.x > -0.01 && stored_range.y < 1.01);
    }

    bool looks_like_degrees(dvec2 stored_range) const {
        const dvec2 corner = place.map_from_cells({0, 0}), opposite = place.map_from_cells(place.size);
        const dvec2 reach = glm::max(glm::abs(corner), glm::abs(opposite));
        if (reach.x > 361 || reach.y > 91) return false;
        for (char** item = GDALGetMetadata(samples_.dataset.get(), nullptr); item && *item; ++item)
            if (std::string_view(*item).ends_with("#units=degrees_east")) return true;
        // Read as metres, it would be absurdly small or far taller than wide.
        return std::abs(place.transform[1]) < 0.005 ||
               (std::abs(place.transform[1]) < 1 &&
                stored_range.y - stored_range.x > 5 * std::abs(opposite.x - corner.x));
    }

    void choose_place(dvec2 stored_range) {
        if (!has_transform(samples_.dataset)) {
            place = Georeference::local(place.size, used.cell_size_m.value_or(dvec2(10)));
            if (!used.cell_size_m) guesses.push_back({"no cell size; using 10 m", "cell-size"});
            used.cell_size_m = place.cell_m;
            return;
        }
        if (!used.crs.empty()) {
            place.crs_wkt = crs_as_wkt(used.crs);
            if (place.crs_wkt.empty()) fail("{}: '{}' is not a CRS; try the form EPSG:32632", name, used.crs);
        } else if (place.crs_wkt.empty() && !used.cell_size_m) {
            const bool degrees = looks_like_degrees(stored_range);
            if (degrees) place.crs_wkt = crs_as_wkt(used.crs = lon_lat_crs);
            guesses.push_back(
                {degrees ? "no CRS; coordinates taken as degrees" : "no CRS; coordinates taken as metres", "crs"});
        }
        measure_on_ground(place);
        if (used.cell_size_m) place.cell_m = *used.cell_size_m;
        if (!(std::min(place.cell_m.x, place.cell_m.y) >= 1e-4 && place.longest_side_m() < limits::distance_m))
            fail("{}: cells of {:g} by {:g} m cannot be right; give --cell-size", name, place.cell_m.x, place.cell_m.y);
    }

    void scale_picture(dvec2 stored_range) {
        dvec2 black_and_white(0, type() == GDT_Byte ? 255 : type() == GDT_UInt16 ? 65535 : 1);
        if (stored_range.x < -0.01 || stored_range.y > black_and_white.y * 1.01) black_and_white = stored_range;
        if (!used.height_range_m) {
            used.height_range_m = dvec2(0, round_number_below(std::min(place.longest_side_m() / 4, 4000.0)));
            guesses.push_back(
                {fmt::format("no height unit; black is 0 m and white {:g} m", used.height_range_m->y), "height-range"});
        }
        scale_ =
            (used.height_range_m->y - used.height_range_m->x) / std::max(black_and_white.y - black_and_white.x, 1e-30);
        offset_ = used.height_range_m->x - black_and_white.x * scale_;
        highest_m_ = limits::distance_m;
    }

    HeightUnit stated_unit() const {
        std::string unit = lower_case(GDALGetRasterUnitType(band()));
        if (const Crs crs = parse_crs(place.crs_wkt); unit.empty() && crs && OSRIsCompound(crs.get())) {
            char* vertical = nullptr;
            OSRGetTargetLinearUnits(crs.get(), "VERT_CS", &vertical);
            unit = lower_case(vertical ? vertical : "");
        }
        const auto has = [&](const char* part) { return unit.find(part) != std::string::npos; };
        if (has("ft") || has("foot") || has("feet")) return has("us") ? HeightUnit::us_foot : HeightUnit::foot;
        if (unit == "km" || has("kilomet")) return HeightUnit::kilometre;
        return unit.empty() ? HeightUnit::guess : HeightUnit::metre;
    }

    void scale_measurements() {
        if (used.height_unit == HeightUnit::guess) used.height_unit = stated_unit();
        if (used.height_unit == HeightUnit::guess) {
            const Crs crs = parse_crs(place.crs_wkt);
            const bool in_feet =
                crs && OSRIsProjected(crs.get()) && std::abs(OSRGetLinearUnits(crs.get(), nullptr) - 0.3048) < 1e-3;
            used.height_unit = in_feet ? HeightUnit::foot : HeightUnit::metre;
            if (in_feet) guesses.push_back({"no height unit; feet, like its coordinates", "height-unit"});
        }
        const double unit_m = metres_per_unit[int(used.height_unit)];
        scale_ = GDALGetRasterScale(band(), nullptr) * unit_m;
        offset_ = GDALGetRasterOffset(band(), nullptr) * unit_m;
    }

    StoredSamples samples_;
    ivec2 stored_size_;
    Rect area_;
    std::vector<float> void_markers_;
    double scale_ = 1, offset_ = 0, highest_m_ = highest_ground_m;
};

class UnrotatedSource : public HeightSource {
public:
    explicit UnrotatedSource(std::shared_ptr<HeightSource> source) : HeightSource(*source), source_(std::move(source)) {
        dvec2 low(infinity), high(-infinity);
        for (const dvec2 corner : {dvec2(0), dvec2(1, 0), dvec2(0, 1), dvec2(1)}) {
            low = glm::min(low, place.map_from_cells(corner * dvec2(place.size)));
            high = glm::max(high, place.map_from_cells(corner * dvec2(place.size)));
        }
        auto& t = place.transform;
        const double cell = std::sqrt(std::abs(t[1] * t[5] - t[2] * t[4]));
        if (!(std::max(high.x - low.x, high.y - low.y) < cell * limits::grid_side))
            fail("{}: turned north up, it is past the limit of {} cells a side", name, limits::grid_side);
        place.size = glm::ceil((high - low) / cell - 1e-6);
        t = {low.x, cell, 0, high.y, 0, -cell};
        measure_on_ground(place);
        if (used.cell_size_m) place.cell_m = *used.cell_size_m;
    }

    Grid<float> read(const Rect& area, ivec2 size) const override {
        // In blocks, so that the stored cells under each stay few.
        constexpr int block = 256;
        const Window window = Window::over(area.low, area.high, size);
        const auto stored = [&](int x, int y) {
            return source_->place.cells_from_map(place.map_from_cells(window.at(x, y)));
        };
        Grid<float> heights(size, no_value);
        for (int top = 0; top < size.y; top += block)
            for (int left = 0; left < size.x; left += block) {
                const ivec2 end = glm::min(ivec2(left, top) + block, size);
                const dvec2 a = stored(left, top), b = stored(end.x, top), c = stored(left, end.y),
                            d = stored(end.x, end.y);
                const Rect under =
                    Rect{glm::min(glm::min(a, b), glm::min(c, d)), glm::max(glm::max(a, b), glm::max(c, d))}
                        .grown(2)
                        .clipped({{0, 0}, source_->place.size});
                if (under.empty()) continue;
                const Grid<float> patch = source_->read(under, glm::min(under.size(), 4 * block));
                for (int y = top; y < end.y; ++y)
                    for (int x = left; x < end.x; ++x) {
                        const dvec2 at =
                            (stored(x, y) - dvec2(under.low)) * dvec2(patch.size()) / dvec2(under.size()) - 0.5;
                        if (source_->place.contains(stored(x, y))) heights(x, y) = patch.bilinear(at.x, at.y);
                    }
            }
        return heights;
    }

private:
    std::shared_ptr<HeightSource> source_;
};

}  // namespace

std::shared_ptr<HeightSource> open_elevation(const std::vector<Path>& files, const ImportOptions& options,
                                             bool for_preview) {
    return std::make_shared<ElevationFile>(files, options, for_preview);
}

std::shared_ptr<HeightSource> north_up(std::shared_ptr<HeightSource> source) {
    const auto& t = source->place.transform;
    if (t[1] > 0 && std::abs(t[2]) + std::abs(t[4]) < 1e-9 * t[1]) return source;
    return std::make_shared<UnrotatedSource>(std::move(source));
}

void HeightStatistics::add(const float* heights_m, size_t count) {
    for (size_t i = 0; i < count; ++i) {
        const double height_m = heights_m[i];
        if (std::isnan(height_m)) {
            ++void_cells;
            continue;
        }
        ++known_cells;
        min_m = std::min(min_m, height_m);
        max_m = std::max(max_m, height_m);
        sum_m += height_m;
    }
}

void HeightStatistics::require_heights(const std::string& name) const {
    if (known_cells == 0) fail("{}: every cell is void; if the void value is declared wrongly, give --nodata", name);
}

HeightStatistics measure_heights(const HeightSource& source, const Progress& progress) {
    constexpr int band_rows = 512;
    HeightStatistics statistics;
    const ivec2 size = source.place.size;
    for (int top = 0; top < size.y; top += band_rows) {
        progress.step("Reading heights", double(top) / size.y);
        const Rect band{{0, top}, {size.x, std::min(top + band_rows, size.y)}};
        const Grid<float> heights = source.read(band, band.size());
        statistics.add(heights.data(), heights.count());
    }
    statistics.require_heights(source.name);
    return statistics;
}

}  // namespace scree
