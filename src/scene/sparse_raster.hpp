#pragma once

#include <array>
#include <map>
#include <memory>

#include "core/grid.hpp"

namespace scree {

/// One number per terrain cell, 0 until written. Copies share their tiles, so a step of history costs only what
/// it changed.
class SparseRaster {
public:
    static constexpr int tile_side = 64;
    using Tile = std::array<float, tile_side * tile_side>;
    using Tiles = std::map<std::pair<int, int>, std::shared_ptr<const Tile>>;  ///< by column and row

    Grid<float> read(const Rect& area) const;
    void write(ivec2 corner, const Grid<float>& values);

    /// The tiles in which two rasters may differ.
    std::vector<Rect> differences(const SparseRaster& other) const;

    const Tiles& tiles() const;
    void set_tiles(Tiles tiles);

    /// By identity, which is quick: equal values written twice count as different.
    bool operator==(const SparseRaster& other) const { return tiles_ == other.tiles_; }

    static Rect area_of(std::pair<int, int> key) {
        const ivec2 low = ivec2(key.first, key.second) * tile_side;
        return {low, low + tile_side};
    }

private:
    std::shared_ptr<const Tiles> tiles_;
};

}  // namespace scree
