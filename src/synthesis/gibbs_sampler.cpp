// A Gibbs sampler of a Markov random field (Geman and Geman 1984): each pixel is redrawn from its distribution given
// the rest, in which every clique that it is part of adds the potential of its bin. Models hold only histograms, so the
// potentials are found as it runs, by proportional and integral feedback on each bin's excess.

#include "synthesis/gibbs_sampler.hpp"

#include <bit>
#include <cstring>

#include "core/parallel.hpp"
#include "core/random.hpp"

namespace scree {

namespace {

// Energies are sums of 16-bit numbers, so that eight are added at once and the result is the same everywhere.
constexpr int units_per_bit = 32, forbidden_energy = 8000;
constexpr float most_bits = 11;
constexpr int last_intensity = intensity_count - 1;

/// Entries that were a power of two apart come to lie side by side.
int strided_index(int index, int stride_bits) {
    return (index * (histogram_bins + 1) >> stride_bits) & (histogram_bins - 1);
}

using Energies = std::array<uint16_t, intensity_count>;
using Weights = std::array<int32_t, intensity_count>;

/// Close to 2 to the power of minus the energy, by writing that into the exponent of a float.
Weights weights_of(const Energies& energies) {
    constexpr int range_bits = 22;
    int16_t least = std::numeric_limits<int16_t>::max();
    for (const uint16_t energy : energies) least = std::min(least, int16_t(energy - 32768));
    Weights weights;
    for (int i = 0; i < intensity_count; ++i) {
        const int16_t excess =
            int16_t(std::min<uint16_t>(energies[i] - 32768 - least, (range_bits + 1) * units_per_bit));
        weights[i] = int32_t(std::bit_cast<float>(((127 + range_bits) << 23) - (excess << 18)));
    }
    return weights;
}

uint8_t draw_from(const Weights& weights, uint32_t chance) {
    std::array<int32_t, 4> quarters{};
    for (int i = 0; i < 8; ++i)
        for (int quarter = 0; quarter < 4; ++quarter) quarters[quarter] += weights[4 * i + quarter];
    auto left = int32_t(uint64_t(chance) * uint32_t(quarters[0] + quarters[1] + quarters[2] + quarters[3]) >> 32);
    // First the remainder of the intensity over 4, then the quotient, with no branch.
    int remainder = 0, quotient = 0, before = 0;
    for (int quarter = 0, sum = 0; quarter < 3; ++quarter) {
        sum += quarters[quarter];
        remainder += left >= sum;
        before = left >= sum ? sum : before;
    }
    left -= before;
    for (int i = 0; i < 7; ++i) quotient += (left -= weights[4 * i + remainder]) >= 0;
    return uint8_t(4 * quotient + remainder);
}

}  // namespace

/// The terms of one label as they bear on one row of one band. Each adds a run of 32 entries from a table.
class GibbsSampler::RowReader {
public:
    RowReader(const std::vector<Term>& terms, const Canvas& canvas, int band, int y) {
        for (const Term& term : terms)
            for (const Clique::Tap& own : term.taps) {
                if (own.plane != band) continue;
                // A pixel that counts against the number reads the table backwards.
                const int sign = own.weight > 0 ? 1 : -1,
                          start = sign > 0 ? term.clique.bias() : histogram_bins - 1 - term.clique.bias();
                Run run{(sign > 0           ? term.energies
                         : own.weight == -1 ? term.reversed
                                            : term.strided)
                            .data(),
                        start, std::countr_zero(unsigned(std::abs(own.weight)))};
                int count = 0;
                for (const Clique::Tap& other : term.taps) {
                    if (&other == &own) continue;
                    const ivec2 offset = other.offset - own.offset;
                    run.others[count] = canvas.planes[other.plane].row(y + offset.y) + offset.x;
                    run.weights[count++] = sign * other.weight;
                }
                runs_[count].push_back(run);
            }
    }

    Energies energies(int x) const {
        using Lanes [[gnu::vector_size(16)]] = uint16_t;
        Lanes a{}, b{}, c{}, d{};
        const auto add = [&](const uint16_t* run) {
            const auto lanes = [run](int first) {
                Lanes part;
                std::memcpy(&part, run + first, sizeof part);
                return part;
            };
            a += lanes(0);
            b += lanes(8);
            c += lanes(16);
            d += lanes(24);
        };
        for (const Run& run : runs_[0]) add(run.table);
        for (const Run& run : runs_[1]) add(run.table + run.start - run.others[0][x]);
        for (const Run& run : runs_[2]) add(run.at<2>(x));
        for (const Run& run : runs_[3]) add(run.at<3>(x));
        for (const Run& run : runs_[4]) add(run.at<4>(x));
        return std::bit_cast<Energies>(std::array{a, b, c, d});
    }

private:
    struct Run {
        const uint16_t* table;
        int start, stride_bits;
        std::array<const uint8_t*, 4> others{};
        std::array<int, 4> weights{};

        template <int Count>
        const uint16_t* at(int x) const {
            int index = start;
#pragma GCC unroll 4
            for (int i = 0; i < Count; ++i) index += weights[i] * others[i][x];
            return table + strided_index(index, stride_bits);
        }
    };

    std::array<std::vector<Run>, 5> runs_;  ///< by the number of other pixels
};

GibbsSampler::GibbsSampler(Canvas start, int bands, uint64_t seed, Sampling sampling)
    : canvas(std::move(start)), bands_(bands), seed_(seed), sampling_(sampling) {}

void GibbsSampler::add(int label, const Statistic& statistic) {
    Term& term = terms_[label].emplace_back(Term{statistic.clique, statistic.clique.taps(), statistic.shares()});
    // A start that keeps the picture near the scale above until the steering takes hold.
    const bool guided = term.clique.other >= bands_ && term.clique.x == 0 && term.clique.y == 0;
    const bool alone = term.clique.kind == Clique::Kind::single && int(canvas.planes.size()) == bands_;
    for (int bin = 0; bin < histogram_bins && (guided || alone); ++bin)
        term.potential[bin] = term.integral[bin] = -std::log2(term.target[bin] + 1e-4F);
}

void GibbsSampler::tabulate() {
    for (std::vector<Term>& terms : terms_)
        for (Term& term : terms) {
            const int stride_bits = std::countr_zero(unsigned(std::abs(term.taps[0].weight)));
            const float least = *std::min_element(term.potential.begin(), term.potential.end());
            for (int bin = 0; bin < histogram_bins; ++bin) {
                const bool unseen = term.clique.kind == Clique::Kind::single && term.target[bin] == 0;
                const auto energy =
                    uint16_t(unseen ? forbidden_energy
                                    : std::min(term.potential[bin] - least, most_bits) * units_per_bit + 0.5F);
                const int from_end = histogram_bins - 1 - bin;
                term.energies[bin] = term.reversed[from_end] = term.strided[strided_index(from_end, stride_bits)] =
                    energy;
            }
        }
}

std::array<uint16_t, intensity_count> GibbsSampler::plain_energies(int band, int x, int y) const {
    Energies energies{};
    for (int own = 0; own < intensity_count; ++own)
        for (const Term& term : terms_[canvas.labels(x, y)])
            for (const Clique::Tap& role : term.taps) {
                if (role.plane != band) continue;
                int bin = term.clique.bias();
                for (const Clique::Tap& tap : term.taps) {
                    const ivec2 at = ivec2(x, y) + tap.offset - role.offset;
                    bin += tap.weight * (&tap == &role ? own : canvas.planes[tap.plane].row(at.y)[at.x]);
                }
                energies[own] += term.energies[bin];
            }
    return energies;
}

void GibbsSampler::sweep_row(int band, int y) {
    std::array<std::optional<RowReader>, kept_label> readers;
    Random random(Hash().add_value(seed_).add_value(glm::ivec3(sweeps_, band, y)).value());
    uint8_t* row = canvas.planes[band].row(y);
    const uint8_t* labels = canvas.labels.row(y);
    const int width = canvas.labels.width();
    // Every third pixel at a time, so that the processor need not wait for one to start the next.
    for (int first = 0; first < 3; ++first)
        for (int x = first; x < width; x += 3) {
            if (labels[x] == kept_label) continue;
            std::optional<RowReader>& reader = readers[labels[x]];
            if (!reader) reader.emplace(terms_[labels[x]], canvas, band, y);
            row[x] =
                draw_from(weights_of(sampling_ == Sampling::fast ? reader->energies(x) : plain_energies(band, x, y)),
                          uint32_t(random.bits()));
            if (x < clique_reach || x >= width - clique_reach) canvas.planes[band].repeat_ends(y);
        }
}

void GibbsSampler::sweep() {
    ++sweeps_;
    tabulate();
    // Strips too far apart to see each other are swept together: the even ones, and then the odd.
    const int height = canvas.labels.height(), pairs = std::max(height / (2 * clique_reach), 1);
    for (const int parity : {0, 1}) {
        const auto sweep_strip = [&](int pair) {
            const int strip = 2 * pair + parity;
            for (int y = strip * height / (2 * pairs); y < (strip + 1) * height / (2 * pairs); ++y)
                for (int band = 0; band < bands_; ++band)
                    if (is_due(band)) sweep_row(band, y);
        };
        if (sampling_ == Sampling::fast) parallel_for(pairs, sweep_strip);
        for (int pair = 0; pair < pairs && sampling_ == Sampling::plain; ++pair) sweep_strip(pair);
    }
}

void GibbsSampler::steer(float pace) {
    std::vector<Clique> cliques;
    for (const std::vector<Term>& terms : terms_)
        for (const Term& term : terms)
            if (is_due(term.clique.band) && !std::count(cliques.begin(), cliques.end(), term.clique))
                cliques.push_back(term.clique);

    parallel_for(int(cliques.size()), [&](int index) {
        const auto tallies = tally(canvas, cliques[index], Edges::wrap, sweeps_);
        for (int label = 0; label < kept_label; ++label) {
            const Tally& seen = tallies[label];
            const auto rivals = std::count_if(terms_[label].begin(), terms_[label].end(), [&](const Term& term) {
                return term.clique.band == cliques[index].band;
            });
            for (Term& term : terms_[label]) {
                if (term.clique != cliques[index] || seen.count == 0) continue;
                for (int bin = 0; bin < histogram_bins; ++bin) {
                    const float excess = (seen.shares[bin] - term.target[bin]) /
                                         (seen.shares[bin] + term.target[bin] + 1 / float(seen.count) + 2e-5F);
                    // A bin that should be empty and is stays as dear as its neighbours are becoming.
                    const float push = 0.5F * pace / std::sqrt(float(rivals)) *
                                       (term.target[bin] == 0 ? std::max(excess, 0.1F) : excess);
                    term.integral[bin] += push;
                    // The latest push counts twice, which damps the swings of a slow sampler.
                    term.potential[bin] = term.integral[bin] + push;
                }
            }
        }
    });
}

std::vector<Grid<float>> GibbsSampler::refined() {
    tabulate();
    std::vector<Grid<float>> bands(bands_, Grid<float>(canvas.labels.size()));
    parallel_for(canvas.labels.height(), [&](int y) {
        Random random(seed_ + y);
        for (int band = 0; band < bands_; ++band) {
            std::vector<RowReader> readers;
            for (const std::vector<Term>& terms : terms_) readers.emplace_back(terms, canvas, band, y);
            for (int x = 0; x < canvas.labels.width(); ++x) {
                const int own = canvas.planes[band].row(y)[x], label = canvas.labels(x, y);
                bands[band](x, y) = float(own);
                if (label == kept_label) continue;
                const Weights weights = weights_of(readers[label].energies(x));
                const float below = own > 0 ? float(weights[own - 1]) : 0,
                            above = own < last_intensity ? float(weights[own + 1]) : 0;

                bands[band](x, y) += 0.27F * (above - below) / (above + below + float(weights[own]) + 1) +
                                     float(random.uniform(-0.35, 0.35));
            }
        }
    });
    return bands;
}

}  // namespace scree
