#pragma once

#include <map>
#include <memory>
#include <vector>

#include "core/georeference.hpp"
#include "core/grid.hpp"
#include "core/progress.hpp"
#include "io/image_options.hpp"
#include "io/sidecars.hpp"
#include "io/warping.hpp"

namespace scree {

/// A raster of the user's: an image, a mask or a field. One with no position is taken to cover the terrain exactly.
class Raster {
public:
    Raster(const Path& path, const Georeference& terrain);

    /// A satellite image or an orthophoto as it is downloaded: one file, a file for each band, or a folder or archive.
    /// Its bands are red, green, blue and perhaps near infrared, or one of grey; its collar has no data.
    static Raster image(const std::vector<Path>& files, const ImageOptions& options, const Georeference& terrain,
                        const Progress& progress = {});

    const Georeference& place() const;
    int band_count() const;  ///< not counting alpha
    bool is_8_bit() const;
    std::string unit() const;  ///< of its first band; empty if it states none

    /// For an image: the names of all the bands that its files have, and which of them it uses.
    const std::vector<std::string>& band_choices() const;
    const std::vector<int>& bands_chosen() const;

    /// The short-wave infrared that came in an image's bundle, or that one of its bands is named as.
    std::optional<Raster> bundled_swir() const;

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
    struct Contents;

    explicit Raster(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

    std::shared_ptr<const Contents> contents_;
};

/// Whether a file, folder or archive is a raster, and not shapes or something unknown.
bool holds_raster(const Path& path);

/// A raster's metadata item; empty if it has none, or is no raster.
std::string raster_tag(const Path& path, const std::string& key);

/// Longitude, latitude and altitude from a photograph's EXIF tags.
dvec3 read_gps_position(const Path& photo);

/// A whole raster in memory, with NaN in voids.
struct TaggedRaster {
    Georeference place;
    std::vector<std::pair<std::string, Grid<float>>> bands;
    std::map<std::string, std::string> tags;
    std::optional<dvec2> scale_and_offset;  ///< if given, values are stored in 16 bits, with 0 as the void
};

void write_geotiff(const Path& path, const TaggedRaster& raster);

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

/// Lets go of what has been kept from reading files. It is read again if it is needed.
void free_raster_buffers();

}  // namespace scree
