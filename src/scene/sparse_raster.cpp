#include "scene/sparse_raster.hpp"

namespace scree {

const SparseRaster::Tiles& SparseRaster::tiles() const {
    static const Tiles none;
    return tiles_ ? *tiles_ : none;
}

void SparseRaster::set_tiles(Tiles tiles) {
    tiles_ = tiles.empty() ? nullptr : std::make_shared<const Tiles>(std::move(tiles));
}

Grid<float> SparseRaster::read(const Rect& area) const {
    Grid<float> values(area.size());
    const auto end = tiles().lower_bound({area.high.x / tile_side + 1, 0});
    for (auto entry = tiles().lower_bound({area.low.x / tile_side, 0}); entry != end; ++entry) {
        const Rect tile = area_of(entry->first), shared = tile.clipped(area);
        for (int y = shared.low.y; y < shared.high.y && !shared.empty(); ++y)
            std::copy_n(&(*entry->second)[(y - tile.low.y) * tile_side + shared.low.x - tile.low.x], shared.size().x,
                        &values(shared.low.x - area.low.x, y - area.low.y));
    }
    return values;
}

void SparseRaster::write(ivec2 corner, const Grid<float>& values) {
    Tiles changed = tiles();
    const Rect area{corner, corner + values.size()};
    for (int row = corner.y / tile_side; row * tile_side < area.high.y; ++row)
        for (int column = corner.x / tile_side; column * tile_side < area.high.x; ++column) {
            auto& slot = changed[{column, row}];
            const auto tile = slot ? std::make_shared<Tile>(*slot) : std::make_shared<Tile>();
            const Rect place = area_of({column, row}), shared = place.clipped(area);
            for (int y = shared.low.y; y < shared.high.y; ++y)
                std::copy_n(&values(shared.low.x - corner.x, y - corner.y), shared.size().x,
                            &(*tile)[(y - place.low.y) * tile_side + shared.low.x - place.low.x]);
            if (*tile == Tile{})
                changed.erase({column, row});
            else if (!slot || *slot != *tile)
                slot = tile;
        }
    set_tiles(std::move(changed));
}

std::vector<Rect> SparseRaster::differences(const SparseRaster& other) const {
    std::vector<Rect> areas;
    if (*this == other) return areas;
    for (const auto& [key, tile] : tiles())
        if (const auto match = other.tiles().find(key); match == other.tiles().end() || match->second != tile)
            areas.push_back(area_of(key));
    for (const auto& [key, tile] : other.tiles())
        if (!tiles().contains(key)) areas.push_back(area_of(key));
    return areas;
}

}  // namespace scree
