#pragma once

#include <memory>
#include <vector>

#include "core/georeference.hpp"
#include "core/grid.hpp"
#include "core/progress.hpp"
#include "io/files.hpp"

namespace scree {

enum class HeightEncoding { guess, grey, terrarium, terrain_rgb };
constexpr std::array<const char*, 4> height_encoding_names{"guess", "grey", "terrarium", "terrain-rgb"};

enum class HeightUnit { guess, metre, foot, us_foot, kilometre, decimetre, centimetre, millimetre };
constexpr std::array<const char*, 8> height_unit_names{"guess", "m", "ft", "us-ft", "km", "dm", "cm", "mm"};

/// What stored values measure. Radii are from a planet's centre.
enum class StoredValues { guess, heights, depths, radii };
constexpr std::array<const char*, 4> stored_values_names{"guess", "heights", "depths", "radii"};

/// What the user says about an elevation file. Whatever is left out is read from the file or guessed.
struct ImportOptions {
    std::optional<dvec2> cell_size_m;
    std::optional<dvec2> height_range_m;  ///< what black and white mean
    std::string raw;                      ///< "WxH:TYPE"
    HeightEncoding encoding = HeightEncoding::guess;
    HeightUnit height_unit = HeightUnit::guess;
    std::optional<double> nodata;
    std::string crs;
    std::optional<dvec4> crop;  ///< column, row, width and height, north up
    bool smooth_terraces = false;
    std::string grid;  ///< which of a file's variables, tables or bands, or of a folder's kinds of file
    StoredValues values = StoredValues::guess;

    bool operator==(const ImportOptions&) const = default;
};

/// Something the file did not state, and the option that overrides it.
struct Guess {
    std::string text, option;
    std::string sentence() const { return with_option(text, option); }
    bool is_warning() const { return text.starts_with("warning"); }
};

/// What was opened as elevation is a picture, which a fit could use.
class ColourImageError : public Error {
public:
    explicit ColourImageError(const std::string& name)
        : Error(name +
                ": this is a colour picture, not heights. A style can be learnt from it with 'scree fit DEM "
                "IMAGE'; to use its first band anyway, give --encoding grey") {}
};

/// Heights in metres, read on demand, with NaN in voids. One thread at a time.
class HeightSource {
public:
    virtual ~HeightSource() = default;

    /// `area` thinned to `size` samples.
    virtual Grid<float> read(const Rect& area, ivec2 size) const = 0;
    Grid<float> read_all(ivec2 size) const { return read({{0, 0}, place.size}, size); }

    std::string name;
    Georeference place;
    ImportOptions used;  ///< the options that give this result with nothing left to guess
    std::vector<Guess> guesses;
    std::vector<std::string> grids;  ///< what `ImportOptions::grid` may be, if there is a choice
    float terrace_step_m = 0;        ///< the height of one level of 8-bit data, else 0
    uint64_t stamp = 0;              ///< changes with any file read, or any option
};

/// Opens a file, an archive or a folder, or several as one mosaic. The grid may still be rotated.
/// For a preview it may be past the limit of size, so that a crop can be chosen.
std::shared_ptr<HeightSource> open_elevation(const std::vector<Path>& files, const ImportOptions& options,
                                             bool for_preview = false);

/// `source`, resampled if its rows do not run east.
std::shared_ptr<HeightSource> north_up(std::shared_ptr<HeightSource> source);

struct HeightStatistics {
    double min_m = infinity, max_m = -infinity, sum_m = 0;
    int64_t known_cells = 0, void_cells = 0;

    void add(const float* heights_m, size_t count);
    double mean_m() const { return sum_m / double(known_cells); }
    /// Fails if every cell is void.
    void require_heights(const std::string& name) const;
};

HeightStatistics measure_heights(const HeightSource& source, const Progress& progress);

}  // namespace scree
