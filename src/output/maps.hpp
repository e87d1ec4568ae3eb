#pragma once

#include "output/job_parts.hpp"
#include "render/tile_synthesiser.hpp"

namespace scree {

/// The maps that the shaders make, then every field.
std::vector<std::string> map_names(const Scene& scene);

/// What a landscape must work out for a map. Fails if there is no map of that name.
Landscape::Request request_for_map(const Scene& scene, const std::string& name);

/// One map of a landscape, read a part at a time.
class MapReader {
public:
    /// `band` picks one layer's coverage or one material's weight. Fields need no OpenGL; other maps do.
    MapReader(LandscapePtr landscape, std::string name, const std::string& band = "");

    static bool needs_opengl(const std::string& name);

    /// Interleaved by band. Pictures run from 0 to 255; numbers are NaN in voids unless `fill_voids`.
    std::vector<float> read(const Window& window, const Rect& part, bool fill_voids = false);

    const Landscape& landscape() const { return *landscape_; }
    const std::string& name() const { return name_; }
    const std::vector<std::string>& bands() const { return bands_; }
    bool is_picture() const { return picture_; }

private:
    LandscapePtr landscape_;
    std::string name_;
    std::vector<std::string> bands_;
    int first_band_ = 0;
    bool picture_ = false;
    std::unique_ptr<TileSynthesiser> synthesiser_;
};

/// Streams `part` of a window to a GeoTIFF, or to a PNG or JPEG with a world file.
void save_map(MapReader& map, const Window& window, const Rect& part, const Path& path, const Progress& progress);

/// Cuts a map into `tiles` columns and rows, numbered by rows from the north-west, and saves this part's share.
void save_map_tiles(MapReader& map, const Window& window, ivec2 tiles, const Path& pattern, Part part,
                    const Progress& progress);

}  // namespace scree
