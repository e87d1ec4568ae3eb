#include "io/collar.hpp"

#include "core/grid_filters.hpp"

namespace scree {
namespace {

// In levels of a byte, and in pixels. A JPEG's block is 8 pixels, and its ringing stays within it.
constexpr float padding_levels = 3, stain_levels = 40, stain_reach_px = 8.5F, mixed_reach_px = 1.5F;

/// For each row and each column, the first and the last pixel that is not padding.
struct GroundSpans {
    std::vector<ivec2> rows, columns;

    explicit GroundSpans(const Grid<float>& off_levels)
        : rows(off_levels.height(), {off_levels.width(), -1}), columns(off_levels.width(), {off_levels.height(), -1}) {
        for (int y = 0; y < off_levels.height(); ++y)
            for (int x = 0; x < off_levels.width(); ++x) {
                if (off_levels(x, y) <= stain_levels) continue;
                rows[y] = {std::min(rows[y].x, x), x};
                columns[x] = {std::min(columns[x].x, y), y};
            }
    }

    bool surround(ivec2 at) const {
        return (at.x > rows[at.y].x && at.x < rows[at.y].y) || (at.y > columns[at.x].x && at.y < columns[at.x].y);
    }
};

/// The regions of padding that run along the rim. Snow and cloud do too, so where `may_be_snow` a region must also
/// have a plain outline, or go most of the way round.
Grid<uint8_t> padding_at_rim(const Grid<float>& off_levels, bool may_be_snow) {
    constexpr double least_rim_share = 0.02, all_round_share = 0.6, most_surrounded_share = 0.02;
    const ivec2 size = off_levels.size();
    const double rim = 2.0 * (size.x + size.y);
    const auto place_of = [&](size_t index) { return ivec2(index % size.x, index / size.x); };
    const auto is_on_rim = [&](size_t index) {
        const ivec2 at = place_of(index);
        return at.x == 0 || at.y == 0 || at.x == size.x - 1 || at.y == size.y - 1;
    };
    Grid<uint8_t> plain(size), padding(size);
    double plain_rim = 0;
    for (size_t i = 0; i < plain.count(); ++i) {
        plain[i] = off_levels[i] <= padding_levels;
        plain_rim += plain[i] && is_on_rim(i);
    }
    const GroundSpans ground(off_levels);
    for_each_region(plain, [&](const std::vector<uint32_t>& region) {
        const auto count = [&](const auto& condition) {
            return double(std::count_if(region.begin(), region.end(), condition));
        };
        if (count(is_on_rim) < least_rim_share * rim || region.size() == plain.count()) return;
        // Dark water comes near black too, but is seldom exactly so.
        if (count([&](uint32_t i) { return off_levels[i] <= 1; }) < double(region.size()) / 2) return;
        if (may_be_snow && plain_rim < all_round_share * rim && count([&](uint32_t i) {
                                                                    return ground.surround(place_of(i));
                                                                }) > most_surrounded_share * double(region.size()))
            return;
        for (const uint32_t i : region) padding[i] = 1;
    });
    return padding;
}

}  // namespace

Grid<uint8_t> find_collar(const std::array<Grid<float>, 3>& bands, float white) {
    Grid<uint8_t> collar;
    for (const float colour : {0.0F, white}) {
        Grid<float> off_levels(bands[0].size());
        for (const Grid<float>& band : bands)
            for (size_t i = 0; i < band.count(); ++i) {
                // Deeper samples are never compressed with loss, so their padding is exact.
                const float off = white == 255 ? std::abs(band[i] - colour) : band[i] == colour ? 0 : 255;
                off_levels[i] = std::max(off_levels[i], off);
            }
        const Grid<uint8_t> padding = padding_at_rim(off_levels, colour > 0);
        if (std::count(padding.begin(), padding.end(), 1) == 0) continue;
        Grid<float> distance = distance_to(padding, dvec2(1));
        Grid<uint8_t> stained(padding.size());
        for (size_t i = 0; i < stained.count(); ++i)
            stained[i] = distance[i] < stain_reach_px && off_levels[i] <= stain_levels;
        distance = distance_to(stained, dvec2(1));
        if (collar.empty()) collar = Grid<uint8_t>(padding.size());
        for (size_t i = 0; i < collar.count(); ++i) collar[i] |= distance[i] < mixed_reach_px;
    }
    return collar;
}

}  // namespace scree
