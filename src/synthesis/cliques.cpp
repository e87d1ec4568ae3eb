#include "synthesis/cliques.hpp"

#include <numeric>
#include <utility>

namespace scree {

Torus::Torus(const Grid<uint8_t>& values) : padded_(values.size() + ivec2(2 * clique_reach, 0)) {
    for (int y = 0; y < values.height(); ++y) {
        std::copy_n(values.row(y), values.width(), row(y));
        repeat_ends(y);
    }
}

void Torus::repeat_ends(int y) {
    uint8_t* line = row(y);
    const int width = size().x;
    for (int i = 0; i < clique_reach; ++i) {
        line[width + i] = line[i];
        line[-1 - i] = line[width - 1 - i];
    }
}

std::vector<Clique::Tap> Clique::taps() const {
    const ivec2 along(x, y), across(-y, x), middle(0);
    switch (kind) {
        case Kind::pair:
            return {{band, middle, 1}, {other, along, -1}};
        case Kind::bend:
            return {{band, middle, -2}, {band, along, 1}, {band, -along, 1}};
        case Kind::spot:
            return {{band, middle, -4}, {band, along, 1}, {band, -along, 1}, {band, across, 1}, {band, -across, 1}};
        case Kind::saddle:
            return {{band, along, 1}, {band, -along, 1}, {band, across, -1}, {band, -across, -1}};
        default:
            return {{band, middle, 1}};
    }
}

std::array<Tally, kept_label + 1> tally(const Canvas& canvas, Clique clique, Edges edges, int phase) {
    constexpr size_t enough_pixels = 70'000;
    const Labels& labels = canvas.labels;
    const std::vector<Clique::Tap> taps = clique.taps();
    Rect area{{0, 0}, labels.size()};
    for (const Clique::Tap& tap : taps)
        if (edges == Edges::end) area = area.clipped({-tap.offset, labels.size() - tap.offset});
    const int stride = 1 + int(labels.count() / enough_pixels), bias = clique.bias();
    // Two sets of counters, since neighbours often hit the same one and would wait for each other.
    std::array<std::array<std::array<int, histogram_bins>, kept_label + 1>, 2> counts{};
    std::vector<uint8_t> bins(labels.width());
    for (int y = area.low.y + phase % stride; y < area.high.y; y += stride) {
        const uint8_t* label = labels.row(y);
        uint8_t* bin = bins.data();
        std::fill(bins.begin(), bins.end(), bias);
        for (const Clique::Tap& tap : taps) {
            const uint8_t* values = canvas.planes[tap.plane].row(y + tap.offset.y) + tap.offset.x;
            for (int x = 0, width = labels.width(), weight = tap.weight; x < width; ++x) bin[x] += weight * values[x];
        }
        for (int x = area.low.x; x < area.high.x; ++x) ++counts[x & 1][label[x]][bin[x]];
    }
    std::array<Tally, kept_label + 1> tallies;
    for (int label = 0; label < kept_label; ++label) {
        Tally& one = tallies[label];
        for (int bin = 0; bin < histogram_bins; ++bin) one.count += counts[0][label][bin] += counts[1][label][bin];
        for (int bin = 0; bin < histogram_bins && one.count > 0; ++bin)
            one.shares[bin] = float(counts[0][label][bin]) / float(one.count);
    }
    return tallies;
}

Statistic Statistic::of(Clique clique, const Histogram& shares) {
    Statistic statistic{clique};
    for (int bin = 0; bin < histogram_bins; ++bin)
        statistic.roots[bin] = uint8_t(std::lround(255 * std::sqrt(shares[bin])));
    return statistic;
}

Histogram Statistic::shares() const {
    const auto total = float(std::inner_product(roots.begin(), roots.end(), roots.begin(), 0));
    Histogram histogram;
    for (int bin = 0; bin < histogram_bins; ++bin) histogram[bin] = square(float(roots[bin])) / std::max(total, 1.0F);
    return histogram;
}

float histogram_distance(const Histogram& a, const Histogram& b) {
    float sum = 0;
    for (int bin = 0; bin < histogram_bins; ++bin) sum += square(a[bin] - b[bin]);
    return std::sqrt(sum);
}

}  // namespace scree
