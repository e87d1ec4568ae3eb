#pragma once

#include <map>

#include "io/elevation.hpp"
#include "scene/sparse_raster.hpp"
#include "terrain/page.hpp"

namespace scree {

enum class Plane { height_m, known, slope_mean_deg, slope_spread_deg };

/// Heights at every resolution, with the user's edits. It never changes once made, so any thread may read it.
class Terrain {
public:
    Terrain(Georeference where, std::shared_ptr<const PageStore> pages)
        : place(std::move(where)), pages_(std::move(pages)) {}

    PyramidShape shape() const { return {place.size}; }

    /// Past the level's edges, its outermost cells repeat. The slope planes start at level 1.
    Grid<float> read(Plane plane, int level, const Rect& area) const;
    Grid<float> read_level(Plane plane, int level) const {
        return read(plane, level, {{0, 0}, shape().level_size(level)});
    }

    /// The same source under other edits. Only the pages that they touch are made again.
    std::shared_ptr<const Terrain> with_edits(const SparseRaster& edits_m) const;
    const SparseRaster& edits_m() const { return edits_m_; }

    /// Fills `area` of a page above level 0 from the level below it.
    void reduce(PageKey key, const Rect& area, Page& page) const;

    Georeference place;
    HeightStatistics statistics;  ///< of the source
    uint64_t source_id = 0;
    uint64_t revision = 0;  ///< changes with the source and with each edit

private:
    std::shared_ptr<const Page> page(PageKey key) const;

    std::shared_ptr<const PageStore> pages_;
    std::map<PageKey, std::shared_ptr<const Page>> edited_pages_;
    SparseRaster edits_m_;
};

using TerrainPtr = std::shared_ptr<const Terrain>;

/// The cells of its level that a page holds.
inline Rect page_area(const PyramidShape& shape, PageKey key) {
    const ivec2 low = ivec2(key.column, key.row) * Page::side;
    return Rect{low, low + Page::side}.clipped({{0, 0}, shape.level_size(key.level)});
}

}  // namespace scree
