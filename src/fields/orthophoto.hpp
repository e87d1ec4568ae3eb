#pragma once

#include "core/progress.hpp"
#include "io/raster.hpp"

namespace scree {

/// Red, green and blue from 0 to 1 as they would be shown, at a window of the terrain; NaN where there are none.
/// Values are divided by `white`, and those that are not bytes are taken for linear light.
std::vector<Grid<float>> read_photo(const Raster& raster, const Window& window, float white, int bands = 3);

/// The stored value to show as white.
float photo_white(const Raster& raster);

/// The factor that makes a band from another file comparable with an image's own, where only one of them has 8 bits.
float rescaling_to(const Raster& image, const Raster& band);

/// An aerial photo on the terrain's frame, as a pyramid that tiles of any level read from.
class Orthophoto {
public:
    Orthophoto(const Path& path, const Georeference& terrain, const Progress& progress,
               const ImageOptions& options = {});

    /// Any picture in its own colours, or a satellite's bands in the natural ones that a fit gives them.
    Orthophoto(const Raster& raster, const Progress& progress);

    /// Its pixels' centres, in the terrain's cells.
    const Window& window() const { return window_; }

    /// Linear red, green and blue, then 1 where there is photo.
    std::array<Grid<float>, 4> sample(const Window& window) const;

    using StripReader = std::function<std::vector<Grid<float>>(const Window&)>;

private:
    void fill(const Raster& raster, const StripReader& read, const std::string& what, const Progress& progress);

    Window window_;
    std::vector<Picture> levels_;
};

}  // namespace scree
