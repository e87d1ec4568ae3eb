#include "io/stored_values.hpp"

#include "core/grid_filters.hpp"
#include "io/text.hpp"
#include "io/text_files.hpp"
#include "io/units.hpp"

namespace scree {
namespace {

/// In the order of HeightUnit.
constexpr double metres_per_unit[] = {1, 1, 0.3048, 1200.0 / 3937, 1000, 0.1, 0.01, 0.001};

constexpr double earths_highest_m = 9000, earths_deepest_m = 11500;

/// Distinct values with their counts, from one end inwards.
using Levels = std::vector<std::pair<float, int>>;

/// How many of the outermost levels are cut off from the rest by a gap that ground does not have. Sea level and
/// collars are low and common, so a low level needs less of a gap than a high one.
size_t count_far_levels(const Levels& levels, double span_m, double unit_m, bool low_end) {
    constexpr size_t most_markers = 3, gaps_compared = 8, fewest_levels = 16;
    constexpr double certain_gap_m = 5000, gap_contrast = 10;
    const auto gap_m = [&](size_t from, size_t to) {
        return std::abs(double(levels[to].first) - levels[from].first) * unit_m;
    };
    size_t far = 0;
    for (size_t i = 0; i < most_markers && i + 2 < levels.size(); ++i) {
        const bool common = levels[i].second >= 4 || levels[i].first == 0;
        const double least_m = !common    ? std::max(400.0, span_m / 2)
                               : !low_end ? std::max(200.0, span_m / 2)
                                          : std::clamp(2 * span_m, 1.0, std::max(50.0, span_m / 20));
        // A few levels are steps, not ground with a hole in it.
        const bool continuous = levels.size() >= fewest_levels &&
                                gap_m(i, i + 1) > gap_contrast * gap_m(i + 1, i + 1 + gaps_compared) / gaps_compared;
        const bool certain = gap_m(i, i + 1) > std::max(certain_gap_m, gap_contrast * gap_m(i + 1, levels.size() - 1));
        if (certain || (continuous && gap_m(i, i + 1) > least_m)) far = i + 1;
    }
    return far;
}

bool is_on_earth(const Crs& crs) {
    return !crs || std::abs(OSRGetSemiMajor(crs.get(), nullptr) / 6378137 - 1) < 0.01;
}

/// The radius that these distances from a centre are near: the CRS's, or that of a body that is mapped so.
std::optional<double> radius_near(dvec2 range_m, const Crs& crs) {
    // The Moon, Mercury, Mars, Venus and Earth, as the IAU gives them.
    const double known_m[] = {1737400, 2439400, 3396190, 6051800, 6378137};
    const auto fits = [&](double radius_m, double share) {
        return range_m.x > radius_m * (1 - share) && range_m.y < radius_m * (1 + share);
    };
    // Small bodies are far from round.
    if (const double own_m = crs ? OSRGetSemiMajor(crs.get(), nullptr) : 0; fits(own_m, own_m < 1e6 ? 0.3 : 0.02))
        return own_m;
    for (const double radius_m : known_m)
        if (fits(radius_m, 0.02)) return radius_m;
    return std::nullopt;
}

HeightUnit guess_unit(const Crs& crs, dvec2 range, double offset, std::vector<Guess>& guesses) {
    constexpr double past_feet = 30000;
    const auto guessed = [&](HeightUnit unit, const char* text) {
        guesses.push_back({text, "height-unit"});
        return unit;
    };
    if (crs && OSRIsProjected(crs.get()) && std::abs(OSRGetLinearUnits(crs.get(), nullptr) - 0.3048) < 1e-3)
        return guessed(HeightUnit::foot, "no height unit; feet, like its coordinates");
    if (radius_near(range, crs)) return HeightUnit::metre;
    // Heights can happen to equal a radius in kilometres, but then they are not stored as offsets from it.
    if (!is_on_earth(crs) && radius_near(range * 1000.0, crs))
        return radius_near(dvec2(offset * 1000), crs)
                   ? guessed(HeightUnit::kilometre, "no height unit; kilometres, like its planet's radius")
                   : guessed(HeightUnit::metre,
                             "warning: no height unit; taken as metres, but they may be radii in km");
    if (const double farthest = std::max(-range.x, range.y); farthest > past_feet)
        return farthest > 100 * earths_highest_m
                   ? guessed(HeightUnit::millimetre, "warning: no height unit, and too large for metres; taken as mm")
                   : guessed(HeightUnit::centimetre, "warning: no height unit, and too large for metres; taken as cm");
    if (crs && is_on_earth(crs) && (range.y > earths_highest_m || range.x < -earths_deepest_m))
        return guessed(HeightUnit::metre,
                       "warning: no height unit; taken as metres, though no ground on Earth has these");
    return HeightUnit::metre;
}

/// By the CF conventions, by a vertical CRS, or by name where the values are positive as a depth's are.
bool holds_depths(const Dataset& dataset, double median) {
    GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
    const std::vector<std::string> words =
        words_in(joined({metadata_of(band, "standard_name"), metadata_of(band, "long_name"),
                         metadata_of(band, "NETCDF_VARNAME"), GDALGetDescription(band)}));
    const std::string positive = lower_case(metadata_of(band, "positive"));
    OGRSpatialReferenceH crs = GDALGetSpatialRef(dataset.get());
    OGRAxisOrientation axis = OAO_Other;
    if (crs && OSRIsVertical(crs)) OSRGetAxis(crs, "VERT_CS", 0, &axis);
    if (!positive.empty()) return positive == "down";
    const auto is_depth = [](const std::string& word) {
        return is_one_of(word, "depth depths deptho bathymetry bathy");
    };
    const auto is_height = [](const std::string& word) {
        return is_one_of(word, "elevation height topography altitude");
    };
    return axis == OAO_Down || (median > 0 && std::any_of(words.begin(), words.end(), is_depth) &&
                                std::none_of(words.begin(), words.end(), is_height));
}

/// GDAL passes over the unit in a planetary label.
std::string unit_in_label(const Dataset& dataset) {
    constexpr size_t most_label_bytes = 1 << 16;
    if (driver_name(dataset) != "PDS") return "";
    for (const std::string& line : split(read_through_gdal(GDALGetDescription(dataset.get()), most_label_bytes), '\n'))
        if (const std::vector<std::string> words = words_in(line); words.size() == 2 && words[0] == "unit")
            return words[1];
    return "";
}

}  // namespace

double stated_unit_m(const Dataset& dataset) {
    GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
    std::string text = GDALGetRasterUnitType(band);
    for (const char* key : {"units", "unit"})
        if (text.empty()) text = metadata_of(band, key);
    if (text.empty()) text = unit_in_label(dataset);
    if (OGRSpatialReferenceH crs = GDALGetSpatialRef(dataset.get()); text.empty() && crs && OSRIsCompound(crs))
        return OSRGetTargetLinearUnits(crs, "VERT_CS", nullptr);
    // UDUNITS allows a multiple, as in "0.1 m".
    if (text.ends_with(" m"))
        if (const std::optional<double> metres = parse_number(text.substr(0, text.size() - 2)))
            return std::abs(*metres);
    // A unit may have words after it, as in "feet above NAVD88".
    const std::vector<std::string> words = words_in(text);
    for (size_t count = words.size(); count > 0; --count)
        if (const auto unit = find_unit(Quantity::length, joined({words.begin(), words.begin() + ptrdiff_t(count)})))
            return unit->scale;
    const auto is_foot = [](const std::string& word) { return is_one_of(word, "ft foot feet"); };
    return std::any_of(words.begin(), words.end(), is_foot) ? metres_per_unit[int(HeightUnit::foot)] : 0;
}

std::optional<float> declared_void(GDALRasterBandH band) {
    int declared = 0;
    const double value = GDALGetRasterNoDataValue(band, &declared);
    return declared ? std::optional(float(std::clamp(value, -3.4e38, 3.4e38))) : std::nullopt;
}

dvec2 range_of(const Grid<float>& values) {
    dvec2 range(infinity, -infinity);
    for (const float value : values)
        if (!std::isnan(value)) range = {std::min<double>(range.x, value), std::max<double>(range.y, value)};
    return range.x <= range.y ? range : dvec2(0);
}

std::vector<float> find_void_markers(const Grid<float>& sample, double unit_m) {
    const std::vector<float> customary{-999999, -99999, -32768, -32767, -9999, -999, 9999, 32767, 65535};
    std::vector<float> sorted, markers;
    std::copy_if(sample.begin(), sample.end(), std::back_inserter(sorted), [&](float value) {
        return !std::isnan(value) && !std::count(customary.begin(), customary.end(), value);
    });
    std::sort(sorted.begin(), sorted.end());
    Levels levels;
    for (const float value : sorted) {
        if (levels.empty() || levels.back().first != value) levels.emplace_back(value, 0);
        ++levels.back().second;
    }
    const size_t spare = std::min<size_t>(3, levels.size() / 3);
    const double span_m = levels.empty() ? 0 : (levels[levels.size() - 1 - spare].first - levels[spare].first) * unit_m;
    for (const bool low_end : {true, false}) {
        const auto far = ptrdiff_t(count_far_levels(levels, span_m, unit_m, low_end));
        for (ptrdiff_t i = 0; i < far; ++i) markers.push_back(levels[i].first);
        levels.erase(levels.begin(), levels.begin() + far);
        std::reverse(levels.begin(), levels.end());
    }
    // These may be too rare to be in the sample.
    const dvec2 range = levels.empty() ? dvec2(infinity, -infinity) : dvec2(levels[0].first, levels.back().first);
    const double gap = std::max(400.0, (range.y - range.x) / 4);
    for (const float marker : customary)
        if (!(marker > range.x - gap && marker < range.y + gap)) markers.push_back(marker);
    if (!levels.empty() && range.x * unit_m > std::max(400.0, span_m / 4) &&
        !std::count(markers.begin(), markers.end(), 0))
        markers.push_back(0);
    return markers;
}

HeightScale find_height_scale(const Dataset& dataset, const Georeference& place, const Grid<float>& sample,
                              const std::string& shown, ImportOptions& used, std::vector<Guess>& guesses) {
    GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
    const double scale = GDALGetRasterScale(band, nullptr), offset = GDALGetRasterOffset(band, nullptr);
    const std::vector<float> levels = quantiles({sample.begin(), sample.end()}, {0.01, 0.5, 0.99});
    const dvec2 ends = dvec2(levels[0], levels[2]) * scale + offset,
                range(std::min(ends.x, ends.y), std::max(ends.x, ends.y));
    const Crs crs = parse_crs(place.crs_wkt);

    double unit_m = used.height_unit == HeightUnit::guess ? stated_unit_m(dataset) : 0;
    for (int unit = 1; unit < int(std::size(metres_per_unit)); ++unit)
        if (std::abs(unit_m / metres_per_unit[unit] - 1) < 1e-7) used.height_unit = HeightUnit(unit);
    if (unit_m == 0 && used.height_unit == HeightUnit::guess)
        used.height_unit = guess_unit(crs, range, offset, guesses);
    if (unit_m == 0) unit_m = metres_per_unit[int(used.height_unit)];

    std::optional<double> radius_m = radius_near(range * unit_m, crs);
    if (used.values == StoredValues::guess) {
        used.values = radius_m                                            ? StoredValues::radii
                      : holds_depths(dataset, levels[1] * scale + offset) ? StoredValues::depths
                                                                          : StoredValues::heights;
        if (used.values == StoredValues::depths)
            guesses.push_back({"depths, so they are turned into heights", "values"});
        if (radius_m) guesses.push_back({fmt::format("radii; heights are above {:g} km", *radius_m / 1000), "values"});
    }
    if (used.values != StoredValues::radii) {
        const double signed_m = used.values == StoredValues::depths ? -unit_m : unit_m;
        return {scale * signed_m, offset * signed_m};
    }
    if (!radius_m) fail("{}: its values are not near the radius of its CRS; give --crs or --height-unit", shown);
    return {scale * unit_m, offset * unit_m - *radius_m};
}

}  // namespace scree
