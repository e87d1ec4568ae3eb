#pragma once

#include <array>
#include <memory>

#include "core/math.hpp"

namespace scree {

/// A square of one level of the height pyramid. Above level 0 it also carries how steep the source cells under each
/// of its cells are, because averaged heights are far gentler than the ground they stand for.
struct Page {
    static constexpr int side = 128;
    static constexpr uint8_t filled = 254;  ///< in a void small enough to count as ground
    static constexpr float slope_steps_per_deg = 512, spread_steps_per_deg = 6;

    std::array<float, side * side> height_m;  ///< continued smoothly through voids
    std::array<uint8_t, side * side> known;   ///< 0 in a void, 255 on ground, or `filled`
    std::array<uint8_t, side * side> slope_spread;
    std::array<uint16_t, side * side> slope_mean;
};

struct PageKey {
    int level, column, row;
    auto operator<=>(const PageKey&) const = default;
};

/// Safe to use from many threads, as long as no page is read while it is put.
class PageStore {
public:
    virtual ~PageStore() = default;
    virtual std::shared_ptr<const Page> get(PageKey key) const = 0;
    virtual void put(PageKey key, std::shared_ptr<const Page> page) = 0;
};

/// The sizes of a pyramid's levels. Each halves the last, rounding up.
struct PyramidShape {
    ivec2 size{0};

    ivec2 level_size(int level) const { return (size + (1 << level) - 1) >> level; }
    ivec2 level_pages(int level) const { return (level_size(level) + Page::side - 1) / Page::side; }

    /// The finest level with at most `side` cells a side.
    int level_within(int side) const {
        int level = 0;
        while (std::max(level_size(level).x, level_size(level).y) > side) ++level;
        return level;
    }
    int top_level() const { return std::max(1, level_within(2)); }

    size_t page_index(PageKey key) const {
        size_t index = size_t(key.row) * level_pages(key.level).x + key.column;
        for (int level = 0; level < key.level; ++level) index += size_t(level_pages(level).x) * level_pages(level).y;
        return index;
    }
    size_t page_count() const { return page_index({top_level(), 0, 0}) + 1; }
};

}  // namespace scree
