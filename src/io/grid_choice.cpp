#include "io/grid_choice.hpp"

#include "core/grid_filters.hpp"
#include "io/image_bands.hpp"
#include "io/stored_values.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

constexpr int judged_side = 48;

// As ASTER, Copernicus, ALOS, NASADEM, ArcticDEM, TanDEM-X, GEBCO and EMODnet name their layers.
constexpr std::string_view ground_words = "dtm dgm mnt mdt bare",
                           height_words =
                               "dem elevation elev height heights altitude z topo topography bathymetry "
                               "bathy depth dhm hgt",
                           surface_words = "dsm dom mns surface",
                           quality_words =
                               "num hem edm flm wbm acm msk mask stk qa qc quality count cnt std stdev stddev sd mad "
                               "err error uncertainty accuracy matchtag ortho browse preview thumb ql hillshade shade "
                               "shaded slope aspect curvature mindate maxdate datamask bitmask amp am2 com cov lsm swb "
                               "tid sid source intensity density min max bnds bounds chm ndsm flag flags index albedo";

template <class Words>
bool has_any(const Words& words, std::string_view list) {
    return std::any_of(words.begin(), words.end(), [&](const std::string& word) {
        // With or without a number after it, as in "dtm5".
        return is_one_of(word, list) || is_one_of(word.substr(0, word.find_last_not_of("0123456789") + 1), list);
    });
}

template <class Words>
int score_of_words(const Words& words) {
    return has_any(words, quality_words)   ? -8
           : has_any(words, ground_words)  ? 5
           : has_any(words, height_words)  ? 4
           : has_any(words, surface_words) ? 3
                                           : 0;
}

GDALRasterBandH first_band(const Candidate& candidate) {
    return GDALGetRasterBand(candidate.dataset.get(), 1);
}

/// How much a band's own labels speak for heights.
int score_of_labels(const Candidate& candidate) {
    GDALRasterBandH band = first_band(candidate);
    const std::vector<std::string> standard = words_in(metadata_of(band, "standard_name"));
    const bool standard_height = has_any(standard, "altitude floor") || has_any(standard, "geoid ellipsoid") ||
                                 joined(standard, "_") == "height_above_mean_sea_level";
    const bool has_unit = !is_one_of(lower_case(GDALGetRasterUnitType(band)) + ".", ". 1. none. unknown.");
    const int described = score_of_words(words_in(GDALGetDescription(band) + (" " + metadata_of(band, "long_name"))));
    return (standard.empty()                                             ? 0
            : standard_height && !has_any(standard, "error number flag") ? 6
                                                                         : -4) +
           (stated_unit_m(candidate.dataset) > 0 ? 2
            : has_unit                           ? -6
                                                 : 0) +
           described / 3 - (GDALGetRasterDataType(band) == GDT_Byte ? 6 : 0) -
           (GDALGetRasterCount(candidate.dataset.get()) >= 3 ? 2 : 0);
}

Grid<float> thumbnail_of(const Candidate& candidate) {
    GDALRasterBandH band = first_band(candidate);
    Grid<float> values = read_thinned(band, {{0, 0}, {GDALGetRasterBandXSize(band), GDALGetRasterBandYSize(band)}},
                                      ivec2(judged_side), candidate.name);
    const float marker = declared_void(band).value_or(no_value);
    const double scale = GDALGetRasterScale(band, nullptr), offset = GDALGetRasterOffset(band, nullptr);
    for (float& value : values)
        value = value == marker || value == -9999 || value == -32768 || !(std::abs(value) < 1e9F)
                    ? no_value
                    : float(value * scale + offset);
    return values;
}

/// Relief is wide and smooth, where errors are small and counts are noisy.
double smooth_range_of(const Grid<float>& values) {
    const std::vector<float> ends = quantiles({values.begin(), values.end()}, {0.02, 0.98});
    std::vector<float> steps;
    for (size_t i = 1; i < values.count(); ++i) steps.push_back(std::abs(values[i] - values[i - 1]));
    const double range = ends[1] - ends[0];
    return quantiles(steps, {0.5})[0] > range / 5 ? range / 100 : range;
}

/// Two surveys of one place, either of which may fill the other's voids.
bool show_the_same_ground(const Grid<float>& a, const Grid<float>& b) {
    std::vector<float> apart;
    for (size_t i = 0; i < a.count(); ++i) apart.push_back(std::abs(a[i] - b[i]));
    return quantiles(apart, {0.5})[0] <= std::max(smooth_range_of(a), smooth_range_of(b)) / 10;
}

std::string some_of(std::vector<std::string> names) {
    constexpr size_t most_named = 4;
    const size_t count = names.size();
    names.resize(std::min(count, most_named));
    return joined(names) + (count > most_named ? fmt::format(" and {} more", count - most_named) : "");
}

/// A folder's file, while it is being judged.
struct Tile {
    Candidate file;
    std::set<std::string> words;
    Georeference place;
    dvec2 low, high;
    int score;
    bool left_out = false;

    explicit Tile(const Candidate& candidate)
        : file(candidate),
          words(words_of_path(candidate.name)),
          place(stated_place(candidate.dataset)),
          score(score_of_labels(candidate)) {
        const dvec2 a = place.map_from_cells({0, 0}), b = place.map_from_cells(place.size);
        std::tie(low, high) = std::pair(glm::min(a, b), glm::max(a, b));
    }

    /// The share of this that `other` covers.
    double share_under(const Tile& other) const {
        const dvec2 shared = glm::max(glm::min(high, other.high) - glm::max(low, other.low), 0.0) / (high - low);
        return shared.x * shared.y > 0 && place.crs_wkt.substr(0, 60) == other.place.crs_wkt.substr(0, 60)
                   ? shared.x * shared.y
                   : 0;
    }

    std::set<std::string> words_not_in(const Tile& other) const {
        std::set<std::string> own = words;
        std::erase_if(own, [&](const std::string& word) { return other.words.contains(word); });
        return own;
    }
};

/// Whether `tile` is a layer that goes with `other`, and not heights of its own.
bool yields_to(const Tile& tile, const Tile& other) {
    const double share = tile.share_under(other);
    if (share < 0.02 && other.share_under(tile) < 0.5) return false;
    const int own = score_of_words(tile.words_not_in(other)), others = score_of_words(other.words_not_in(tile));
    const bool same_ground = share > 0.9 && other.share_under(tile) > 0.9;
    if ((own < 0) != (others < 0)) return own < 0;
    if (std::abs(tile.score - other.score) >= 4) return tile.score < other.score;
    if (!same_ground) return false;
    if (own != others && own > 0 && others > 0) return own < others;
    const Grid<float> values = thumbnail_of(tile.file), other_values = thumbnail_of(other.file);
    if (show_the_same_ground(values, other_values)) return false;
    return own != others ? own < others : smooth_range_of(values) < smooth_range_of(other_values);
}

/// As the bands of any photograph do.
bool rise_together(const Grid<float>& a, const Grid<float>& b) {
    constexpr double least_correlation = 0.5;
    dvec2 mean(0);
    for (size_t i = 0; i < a.count(); ++i) mean += dvec2(a[i], b[i]) / double(a.count());
    dvec3 products(0);
    for (size_t i = 0; i < a.count(); ++i) {
        const dvec2 off = dvec2(a[i], b[i]) - mean;
        products += dvec3(off * off, off.x * off.y);
    }
    return products.z > least_correlation * std::sqrt(products.x * products.y);
}

bool palette_is_a_picture(GDALColorTableH palette, const Grid<float>& indices) {
    // A ramp over heights changes little from one entry to the next, and heights bend little from cell to cell.
    constexpr double most_ramp_step = 24, most_bend_share = 0.05;
    const dvec2 used = range_of(indices);
    double bend = 0;
    for (size_t i = 2; i < indices.count(); ++i)
        bend += std::abs(indices[i] - 2 * indices[i - 1] + indices[i - 2]) / double(indices.count());
    const int first = std::max(round_to_int(used.x), 0),
              last = std::min(round_to_int(used.y), GDALGetColorEntryCount(palette) - 1);
    double steps = 0, tint = 0;
    for (int i = first; i < last; ++i) {
        const GDALColorEntry &a = *GDALGetColorEntry(palette, i), &b = *GDALGetColorEntry(palette, i + 1);
        steps += std::abs(a.c1 - b.c1) + std::abs(a.c2 - b.c2) + std::abs(a.c3 - b.c3);
        tint += std::abs(b.c1 - b.c2) + std::abs(b.c1 - b.c3);
    }
    const int entries = last - first;
    return entries > 0 && tint > 4 * entries && (steps > most_ramp_step * entries || bend > most_bend_share * entries);
}

}  // namespace

std::set<std::string> words_of_path(Path path) {
    const std::vector<std::string> words = words_in(path.replace_extension().string());
    return {words.begin(), words.end()};
}

bool is_named_as_a_layer(const Path& file) {
    return has_any(words_of_path(file.filename()), quality_words);
}

bool has_colours(const Dataset& dataset, const std::string& shown) {
    const auto thumbnail = [&](int number) {
        const ivec2 size(GDALGetRasterXSize(dataset.get()), GDALGetRasterYSize(dataset.get()));
        return read_thinned(GDALGetRasterBand(dataset.get(), number), {{0, 0}, size}, glm::min(size, 4 * judged_side),
                            shown);
    };
    GDALRasterBandH first = GDALGetRasterBand(dataset.get(), 1);
    const GDALDataType type = GDALGetRasterDataType(first);
    if (GDALColorTableH palette = GDALGetRasterColorTable(first); palette && type == GDT_Byte)
        return palette_is_a_picture(palette, thumbnail(1));
    const int bands = GDALGetRasterCount(dataset.get());
    if (bands < 3) return false;
    bool tagged = false, named = false;
    for (int number = 1; number <= bands; ++number) {
        GDALRasterBandH band = GDALGetRasterBand(dataset.get(), number);
        if (score_of_words(words_in(GDALGetDescription(band))) > 0) return false;
        tagged |= GDALGetRasterColorInterpretation(band) == GCI_GreenBand;
        named |= names_a_colour(GDALGetDescription(band));
    }
    if (!tagged && !named && type != GDT_Byte && type != GDT_UInt16) return false;
    const Grid<float> red = thumbnail(1), green = thumbnail(2), blue = thumbnail(3);
    // Deep bands may be heights with other layers stacked on them.
    if (type != GDT_Byte && !named && !rise_together(red, green)) return false;
    const double tolerance = type == GDT_Byte ? 4 : range_of(red).y / 64;
    size_t grey = 0;
    for (size_t i = 0; i < red.count(); ++i)
        grey += !(std::abs(red[i] - green[i]) + std::abs(red[i] - blue[i]) > tolerance);
    return grey < red.count() * 99 / 100;
}

Dataset choose_grid(const std::vector<Candidate>& grids, const std::string& wanted, const std::string& shown,
                    GridRemarks& remarks) {
    std::vector<std::string> names;
    for (const Candidate& grid : grids) names.push_back(grid.name);
    remarks.grids = names;
    if (!wanted.empty()) {
        for (size_t i = 0; i < grids.size(); ++i)
            if (lower_case(names[i]) == lower_case(wanted) || wanted == std::to_string(i + 1)) return grids[i].dataset;
        fail("{}: has no grid '{}'; it has {}", shown, wanted, joined(names));
    }
    std::vector<int> scores;
    for (const Candidate& grid : grids) scores.push_back(score_of_words(words_in(grid.name)) + score_of_labels(grid));
    const int best_score = *std::max_element(scores.begin(), scores.end());
    size_t best = std::find(scores.begin(), scores.end(), best_score) - scores.begin();
    // Among equals the first is taken, unless another has far more relief. Among bands, heights come first by custom.
    for (size_t i = best + 1; i < grids.size() && !grids[i].name.starts_with("band "); ++i)
        if (scores[i] == best_score &&
            smooth_range_of(thumbnail_of(grids[i])) > 2 * smooth_range_of(thumbnail_of(grids[best])))
            best = i;
    names.erase(names.begin() + ptrdiff_t(best));
    if (!names.empty())
        remarks.guesses.push_back(
            {fmt::format("several grids; using {}, and not {}", grids[best].name, some_of(names)), "grid"});
    return grids[best].dataset;
}

std::vector<Candidate> choose_tiles(const std::vector<Candidate>& files, const std::string& wanted,
                                    const std::string& shown, GridRemarks& remarks) {
    std::vector<Tile> tiles(files.begin(), files.end());
    const auto is_placed = [](const Tile& tile) { return has_transform(tile.file.dataset); };
    const auto is_one_band = [](const Tile& tile) { return GDALGetRasterCount(tile.file.dataset.get()) < 3; };
    const auto is_deep = [](const Tile& tile) { return GDALGetRasterDataType(first_band(tile.file)) != GDT_Byte; };
    const bool any_heights = std::any_of(tiles.begin(), tiles.end(),
                                         [&](auto&tile) { return is_one_band(tile) && is_deep(tile); }),
               any_placed = std::any_of(tiles.begin(), tiles.end(),
                                        [&](auto&tile) { return is_placed(tile) && (is_deep(tile) || !any_heights); });
    std::set<std::string> kinds, kinds_left_out;
    for (Tile& tile : tiles)
        tile.left_out = (any_placed && !is_placed(tile)) ||
                        (any_heights && (!is_one_band(tile) || (!any_placed && !is_deep(tile))));
    const std::vector<Tile> usable = tiles;
    for (Tile& tile : tiles)
        for (const Tile& other : usable) {
            if (tile.left_out || other.left_out || other.file.dataset == tile.file.dataset || !yields_to(tile, other))
                continue;
            tile.left_out = true;
            for (const std::string& word : tile.words_not_in(other)) kinds_left_out.insert(word);
            for (const std::string& word : other.words_not_in(tile)) kinds.insert(word);
        }
    // A layer whose heights are missing is still no tile.
    std::erase_if(kinds_left_out, [&](const std::string& word) {
        return word.find_first_of("0123456789") == 0 || kinds.contains(word) ||
               2 * std::count_if(tiles.begin(), tiles.end(), [&](auto& tile) {
                   return !tile.left_out && tile.words.contains(word);
               }) > std::count_if(tiles.begin(), tiles.end(), [&](auto& tile) { return !tile.left_out; });
    });
    std::vector<Candidate> chosen;
    std::vector<std::string> used, left_out;
    for (Tile& tile : tiles) {
        for (const std::string& word : kinds_left_out)
            tile.left_out |= tile.words.contains(word) && score_of_words(std::array{word}) != 0;
        if (!wanted.empty())
            tile.left_out = !tile.words.contains(lower_case(wanted)) && !tile.file.name.ends_with(wanted);
        (tile.left_out ? left_out : used).push_back(tile.file.name);
        if (!tile.left_out) chosen.push_back(tile.file);
    }
    kinds.merge(kinds_left_out);
    if (!kinds.empty()) remarks.grids.assign(kinds.begin(), kinds.end());
    if (chosen.empty() && wanted.empty())
        fail("{}: it is not clear which of {} are heights; give --grid", shown, some_of(left_out));
    if (chosen.empty()) fail("{}: has no file with '{}' in its name; it has {}", shown, wanted, some_of(left_out));
    if (!left_out.empty() && wanted.empty())
        remarks.guesses.push_back({fmt::format("using {}; left out {}", some_of(used), some_of(left_out)), "grid"});
    return chosen;
}

}  // namespace scree
