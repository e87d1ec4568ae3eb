#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/grid.hpp"

namespace scree {

// The statistics of Zalesny, Auf der Maur and Van Gool (2001), section 3.

constexpr int intensity_count = 32, clique_reach = 8, histogram_bins = 256;

/// Which texture each pixel belongs to.
using Labels = Grid<uint8_t>;

/// The label of pixels that count as neighbours, and are neither learnt from nor changed.
constexpr uint8_t kept_label = 7;

/// One band of intensities on a torus. Rows repeat their ends, so that reading a neighbour needs no test.
class Torus {
public:
    explicit Torus(const Grid<uint8_t>& values);

    ivec2 size() const { return padded_.size() - ivec2(2 * clique_reach, 0); }
    const uint8_t* row(int y) const { return padded_.row(wrap(y, padded_.height())) + clique_reach; }
    uint8_t* row(int y) { return padded_.row(wrap(y, padded_.height())) + clique_reach; }

    /// After a change to the start of a row.
    void repeat_ends(int y);

    Grid<uint8_t> values() const { return padded_.cropped({{clique_reach, 0}, size() + ivec2(clique_reach, 0)}); }

private:
    Grid<uint8_t> padded_;
};

/// One scale of a texture: its bands, and then, unless it is the coarsest, those of the scale above enlarged.
struct Canvas {
    std::vector<Torus> planes;
    Labels labels;
};

/// A clique type: pixels in a fixed arrangement, and the number that they give.
struct Clique {
    /// The last three are not in the paper. Pairs alone are as content with specks as with lines and edges.
    enum class Kind : uint8_t {
        single,  ///< a pixel's intensity
        pair,    ///< less that of plane `other` at the offset
        bend,    ///< the pixels at the offset either way, less twice the middle
        spot,    ///< the bend along the offset plus that across it
        saddle   ///< the bend along the offset less that across it
    };

    struct Tap {
        int plane;
        ivec2 offset;
        int weight;
    };

    Kind kind;
    uint8_t band = 0;
    uint8_t other = band;
    int8_t x = 0, y = 0;

    std::vector<Tap> taps() const;

    /// What is added to the number to give its bin.
    int bias() const { return std::array{0, 1, 2, 4, 2}[int(kind)] * (intensity_count - 1); }

    /// The furthest that two of its pixels are apart, along either axis.
    int span() const { return (kind == Kind::pair ? 1 : 2) * std::max(std::abs(x), std::abs(y)); }
    bool operator==(const Clique&) const = default;
};

using Histogram = std::array<float, histogram_bins>;

struct Tally {
    Histogram shares{};
    int count = 0;
};

enum class Edges { wrap, end };

/// A clique type's histogram for each label, by the label of its first pixel, from a spread of rows that `phase`
/// shifts.
std::array<Tally, kept_label + 1> tally(const Canvas& canvas, Clique clique, Edges edges, int phase = 0);

/// A clique type and its histogram, as the square roots of the shares in bytes.
struct Statistic {
    static Statistic of(Clique clique, const Histogram& shares);
    Histogram shares() const;

    Clique clique;
    std::array<uint8_t, histogram_bins> roots{};
    bool operator==(const Statistic&) const = default;
};

float histogram_distance(const Histogram& a, const Histogram& b);

}  // namespace scree
