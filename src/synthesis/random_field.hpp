#pragma once

#include "core/progress.hpp"
#include "synthesis/gibbs_sampler.hpp"
#include "synthesis/scales.hpp"

namespace scree {

/// The paper's neighbourhood system and statistics, for each label at each scale.
struct RandomField {
    static constexpr int most_scales = 6, most_cliques = 64;

    int bands = 1;
    bool of_labels = false;                                   ///< its values name things, and are never averaged
    std::vector<std::vector<std::vector<Statistic>>> scales;  ///< the finest first; then by label

    int label_count() const { return int(scales[0].size()); }
    bool operator==(const RandomField&) const = default;
};

struct SynthesisRun {
    uint64_t seed = 1;
    Sampling sampling = Sampling::fast;
    Progress progress;

    /// Is shown the picture as it converges, at the scale being worked on.
    std::function<void(const Bands&)> watch;
};

/// Learns each label's texture, adding clique types by largest distance until none is above `threshold`.
RandomField learn_field(const Bands& example, const Labels& labels, bool of_labels, double threshold,
                        const SynthesisRun& run);

/// A tileable picture of the size of `labels`. Pixels with the kept label are taken from `around`.
Bands sample_field(const RandomField& field, const Labels& labels, const SynthesisRun& run, const Bands& around = {});

}  // namespace scree
