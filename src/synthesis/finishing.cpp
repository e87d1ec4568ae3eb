#include "synthesis/finishing.hpp"

#include "core/parallel.hpp"

namespace scree {
namespace {

/// How far a pixel of the example ever stands out from all its neighbours, roughly.
float speck_allowance(const std::vector<Statistic>& statistics) {
    for (const Statistic& statistic : statistics) {
        if (statistic.clique != Clique{Clique::Kind::spot, 0, 0, 1, 0}) continue;
        const Histogram shares = statistic.shares();
        // A speck's spot is four times its height. Those rarer than this are the sampler's own.
        float beyond = 0;
        for (int spot = statistic.clique.bias(); spot > 0; --spot)
            if ((beyond += shares[statistic.clique.bias() - spot] + shares[statistic.clique.bias() + spot]) > 0.002F)
                return 0.5F + float(spot) / 6.5F;
    }
    return intensity_count;
}

Grid<float> without_specks(const Grid<float>& luma, const RandomField& field, const Labels& labels) {
    std::array<float, kept_label + 1> allowances;
    allowances.fill(intensity_count);
    std::transform(field.scales[0].begin(), field.scales[0].end(), allowances.begin(), speck_allowance);
    Grid<float> clean(luma.size());
    parallel_for(luma.height(), [&](int y) {
        for (int x = 0; x < luma.width(); ++x) {
            vec2 range(intensity_count, 0);
            for (const int i : {0, 1, 2, 3, 5, 6, 7, 8}) {
                const float value = luma.wrapped(x + i % 3 - 1, y + i / 3 - 1);
                range = {std::min(range.x, value), std::max(range.y, value)};
            }
            const float allowance = allowances[labels(x, y)];
            clean(x, y) = std::clamp(luma(x, y), range.x - allowance, range.y + allowance);
        }
    });
    return clean;
}

/// Each label's mean and standard deviation.
std::array<dvec2, kept_label + 1> moments_of(const Grid<float>& band, const Labels& labels) {
    std::array<dvec3, kept_label + 1> sums;
    sums.fill({0, 0, 1e-9});
    for (size_t i = 0; i < band.count(); ++i) sums[labels[i]] += dvec3(band[i], square(band[i]), 1);
    std::array<dvec2, kept_label + 1> moments;
    std::transform(sums.begin(), sums.end(), moments.begin(), [](dvec3 sum) {
        return dvec2(sum.x / sum.z, std::sqrt(std::max(sum.y / sum.z - square(sum.x / sum.z), 1e-6)));
    });
    return moments;
}

/// Colour spreads between neighbours of like luma, and keeps its variance.
Grid<float> spread_within_shapes(Grid<float> chroma, const Grid<float>& luma, const Labels& labels) {
    const auto before = moments_of(chroma, labels);
    const int width = luma.width();
    for (int pass = 0; pass < 5; ++pass) {
        const Grid<float> old = chroma;

        parallel_for(luma.height(), [&](int y) {
            const int above = wrap(y - 1, luma.height()), below = wrap(y + 1, luma.height());
            for (int x = 0; x < width; ++x) {
                vec2 sum = 0.5F * vec2(old(x, y), 1);
                for (const ivec2 at : {ivec2(x > 0 ? x - 1 : width - 1, y), ivec2(x + 1 < width ? x + 1 : 0, y),
                                       ivec2(x, above), ivec2(x, below)})
                    sum += vec2(old(at.x, at.y), 1) / square(1 + square((luma(at.x, at.y) - luma(x, y)) / 2.4F));
                if (labels(x, y) != kept_label) chroma(x, y) = sum.x / sum.y;
            }
        });
    }
    const auto after = moments_of(chroma, labels);
    for (size_t i = 0; i < chroma.count(); ++i)
        chroma[i] = float(before[labels[i]].x +
                          (chroma[i] - after[labels[i]].x) * std::min(before[labels[i]].y / after[labels[i]].y, 1.25));
    return chroma;
}

}  // namespace

Bands finished(Bands bands, const RandomField& field, const Labels& labels) {
    bands[0] = without_specks(bands[0], field, labels);
    for (size_t band = 1; band < bands.size(); ++band)
        bands[band] = spread_within_shapes(bands[band], bands[0], labels);
    return bands;
}

}  // namespace scree
