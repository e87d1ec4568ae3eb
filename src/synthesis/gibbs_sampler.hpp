#pragma once

#include "synthesis/cliques.hpp"

namespace scree {

/// Both give the same pixels. The plain one works out each energy alone, on one thread, and is the other's reference.
enum class Sampling { fast, plain };

/// Redraws a canvas's pixels one by one, under potentials that it steers until the histograms match their targets.
/// The result does not depend on the number of threads.
class GibbsSampler {
public:
    GibbsSampler(Canvas start, int bands, uint64_t seed, Sampling sampling);

    void add(int label, const Statistic& statistic);

    void sweep();

    /// Moves each potential against its bin's excess.
    void steer(float pace);

    /// Each band's intensities spread over their steps, partly towards what their neighbours ask.
    std::vector<Grid<float>> refined();

    Canvas canvas;

private:
    struct Term {
        Clique clique;
        std::vector<Clique::Tap> taps;
        Histogram target;
        Histogram integral{}, potential{};  ///< in bits
        std::array<uint16_t, histogram_bins> energies{}, reversed{};
        std::array<uint16_t, histogram_bins>
            strided{};  ///< reversed, and dealt into a run for each remainder of the first tap's weight
    };
    class RowReader;

    /// The bands of colour settle sooner, and take turns.
    bool is_due(int band) const { return band == 0 || (sweeps_ + band) % 2 == 0; }

    void tabulate();
    void sweep_row(int band, int y);
    std::array<uint16_t, intensity_count> plain_energies(int band, int x, int y) const;

    int bands_;
    uint64_t seed_;
    Sampling sampling_;
    int sweeps_ = 0;
    std::array<std::vector<Term>, kept_label> terms_;
};

}  // namespace scree
