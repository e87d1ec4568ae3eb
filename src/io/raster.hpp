#pragma once

#include <memory>
#include <vector>

#include "core/georeference.hpp"
#include "core/grid.hpp"
#include "io/sidecars.hpp"

namespace scree {

enum class Resampling { smooth, nearest };

/// A raster of the user's: an image, a mask or a field. One with no position is taken to cover the terrain exactly.
class Raster {
public:
    Raster(const Path& path, const Georeference& terrain);

    const Georeference& place() const { return place_; }
    int band_count() const;  ///< not counting alpha
    bool is_8_bit() const;

    /// The part of the terrain it covers, in the terrain's cells. Fails, saying where each lies, if there is none.
    std::pair<dvec2, dvec2> overlap() const;

    /// The size of one of its pixels in the terrain's cells.
    double pixel_cells() const;

    /// Its overlap with the terrain, at about its own resolution or `longest_side` samples.
    Window window_over_terrain(int longest_side) const;

    /// The first `bands` bands, red first, reprojected onto `window` of the terrain; NaN where there is no data.
    std::vector<Grid<float>> read(const Window& window, int bands = 1,
                                  Resampling resampling = Resampling::smooth) const;

private:
    std::pair<dvec2, dvec2> footprint() const;

    Path path_;
    Georeference terrain_, place_;
    std::shared_ptr<void> dataset_;
};

/// Longitude, latitude and altitude from a photograph's EXIF tags.
dvec3 read_gps_position(const Path& photo);

/// Writes a georeferenced map from top to bottom, in bounded memory.
class GeoTiffWriter {
public:
    /// Bytes make an RGB or RGBA picture; floats have NaN as their void.
    GeoTiffWriter(const Path& path, const Georeference& place, const std::vector<std::string>& band_names, bool bytes);
    ~GeoTiffWriter();

    /// Samples are interleaved by band.
    void write(const Rect& area, const float* samples);
    void finish();

    static constexpr int block_side = 256;

private:
    Path path_;
    AtomicFile file_;
    std::shared_ptr<void> dataset_;
};

}  // namespace scree
