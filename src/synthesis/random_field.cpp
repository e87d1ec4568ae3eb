// Learning and synthesis after section 3 of Zalesny, Auf der Maur and Van Gool (2001): the clique type whose histogram
// is furthest from the example's joins the model, the picture is sampled again, and so on. Here that is done at each
// scale from coarse to fine, tied to the scale above, so that short cliques can hold large shapes.

#include "synthesis/random_field.hpp"

#include "core/grid_filters.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "synthesis/finishing.hpp"

namespace scree {
namespace {

using Kind = Clique::Kind;
using Planes = std::vector<Grid<uint8_t>>;

/// A label with fewer pixels than this at some scale has the statistics of all labels together there.
constexpr int least_pixels = 60;

/// The finest first.
std::vector<Planes> pyramid_of(Bands bands, int scales, bool of_labels) {
    std::vector<Planes> pyramid(scales);
    for (Grid<float>& band : bands)
        for (int scale = 0; scale < scales; ++scale) {
            pyramid[scale].push_back(of_labels && scale > 0 ? reduced_labels(pyramid[0].back(), band.size())
                                                            : quantised(band));
            band = halved(band);
        }
    return pyramid;
}

Planes guides_from(const Planes& coarse, ivec2 size, bool of_labels, Edges edges) {
    Planes guides;
    for (const Grid<uint8_t>& plane : coarse)
        guides.push_back((of_labels ? enlarged_labels : enlarged_intensities)(plane, size, edges));
    return guides;
}

Canvas canvas_of(const Planes& bands, const Planes& guides, Labels labels) {
    Canvas canvas{{}, std::move(labels)};
    for (const Planes* group : {&bands, &guides})
        for (const Grid<uint8_t>& plane : *group) canvas.planes.emplace_back(plane);
    return canvas;
}

/// The scale above enlarged, with the kept pixels of `around`.
Canvas starting_canvas(const RandomField& field, const Planes& above, const Labels& labels, const Planes& around) {
    const Planes guides = guides_from(above, labels.size(), field.of_labels, Edges::wrap);
    Planes bands = guides.empty() ? Planes(field.bands, Grid<uint8_t>(labels.size(), intensity_count / 2)) : guides;
    for (size_t band = 0; band < around.size(); ++band)
        for (size_t i = 0; i < labels.count(); ++i)
            if (labels[i] == kept_label) bands[band][i] = around[band][i];
    return canvas_of(bands, guides, labels);
}

Planes bands_of(const Canvas& canvas, int bands) {
    Planes planes;
    for (int band = 0; band < bands; ++band) planes.push_back(canvas.planes[band].values());
    return planes;
}

Bands as_numbers(const Canvas& canvas, int bands) {
    Bands numbers;
    for (const Grid<uint8_t>& plane : bands_of(canvas, bands))
        std::copy(plane.begin(), plane.end(), numbers.emplace_back(plane.size()).begin());
    return numbers;
}

void show(const SynthesisRun& run, const Canvas& canvas, int bands) {
    if (run.watch) run.watch(as_numbers(canvas, bands));
}

/// The intensities, the nearest neighbours, the same pixel in other bands, and the scale above.
std::vector<Clique> preselected_cliques(const RandomField& field, bool guided) {
    std::vector<Clique> cliques;
    for (uint8_t band = 0; band < uint8_t(field.bands); ++band) {
        cliques.insert(cliques.end(),
                       {{Kind::single, band}, {Kind::pair, band, band, 1, 0}, {Kind::pair, band, band, 0, 1}});
        for (uint8_t other = 0; other < band; ++other) cliques.push_back({Kind::pair, band, other});
        if (guided) cliques.push_back({Kind::pair, band, uint8_t(field.bands + band)});
    }
    if (field.of_labels) return cliques;
    for (const Kind kind : {Kind::spot, Kind::saddle})
        cliques.insert(cliques.end(), {{kind, 0, 0, 1, 0}, {kind, 0, 0, 1, 1}, {kind, 0, 0, 2, 0}});
    return cliques;
}

std::vector<Clique> candidate_cliques(const RandomField& field, ivec2 size, bool guided) {
    std::vector<Clique> cliques = preselected_cliques(field, guided);
    const auto add = [&](Kind kind, int band, int other, int reach) {
        reach = std::min(reach, std::min(size.x, size.y) / 6);
        for (int y = band == other ? 0 : -reach; y <= reach; ++y)
            for (int x = band == other && y == 0 ? 1 : -reach; x <= reach; ++x)
                if (const Clique clique{kind, uint8_t(band), uint8_t(other), int8_t(x), int8_t(y)};
                    !std::count(cliques.begin(), cliques.end(), clique))
                    cliques.push_back(clique);
    };
    // The first band carries nearly all that the eye sees.
    for (int band = 0; band < field.bands; ++band) {
        add(Kind::pair, band, band, band == 0 ? clique_reach : 3);
        if (band > 0) add(Kind::pair, band, 0, 1);
    }
    if (!field.of_labels) add(Kind::bend, 0, 0, 3);
    return cliques;
}

/// The paper's steps 1 to 8, at one scale.
class CliqueSearch {
public:
    CliqueSearch(const RandomField& field, const Canvas& example, int label_count, GibbsSampler& sampler)
        : chosen(label_count), sampler_(sampler) {
        const bool guided = int(example.planes.size()) > field.bands;
        cliques_ = candidate_cliques(field, example.labels.size(), guided);
        targets_.resize(cliques_.size());
        Canvas pooled = example;
        const bool any = std::count(pooled.labels.begin(), pooled.labels.end(), kept_label) + least_pixels / 4 <
                         ptrdiff_t(pooled.labels.count());
        for (uint8_t& label : pooled.labels) label = label == kept_label && any ? kept_label : 0;
        parallel_for(int(cliques_.size()), [&](int i) {
            targets_[i] = tally(example, cliques_[i], Edges::end);
            for (int label = 0; label < label_count; ++label)
                if (targets_[i][label].count < least_pixels)
                    targets_[i][label] = {tally(pooled, cliques_[i], Edges::end)[0].shares, 0};
        });
        const size_t preselected = preselected_cliques(field, guided).size();
        for (int label = 0; label < label_count; ++label)
            for (size_t i = 0; i < preselected; ++i) choose(label, i);
    }

    /// Adds each label's most distant clique type. False if none is past the threshold.
    bool grow(double threshold) {
        std::vector<std::array<float, kept_label>> distances(cliques_.size());
        parallel_for(int(cliques_.size()), [&](int i) {
            const auto seen = tally(sampler_.canvas, cliques_[i], Edges::wrap);
            for (int label = 0; label < kept_label; ++label) {
                const Tally& target = targets_[i][label];
                // Less what chance alone would give.
                distances[i][label] = target.count == 0 ? 0
                                                        : (cliques_[i].band == 0 ? 1 : 0.4F) *
                                                              (histogram_distance(seen[label].shares, target.shares) -
                                                               1 / std::sqrt(float(target.count)));
            }
        });
        bool grown = false;
        for (int label = 0; label < int(chosen.size()); ++label) {
            for (size_t i = 0; i < cliques_.size(); ++i)
                for (const Statistic& statistic : chosen[label])
                    if (statistic.clique == cliques_[i]) distances[i][label] = 0;
            const auto furthest = std::max_element(distances.begin(), distances.end(),
                                                   [&](auto& a, auto& b) { return a[label] < b[label]; });
            if ((*furthest)[label] < threshold) continue;
            choose(label, furthest - distances.begin());
            grown = true;
        }
        return grown;
    }

    std::vector<std::vector<Statistic>> chosen;

private:
    void choose(int label, size_t index) {
        sampler_.add(label, chosen[label].emplace_back(Statistic::of(cliques_[index], targets_[index][label].shares)));
    }

    GibbsSampler& sampler_;
    std::vector<Clique> cliques_;
    std::vector<std::array<Tally, kept_label + 1>> targets_;
};

/// The share of all the work that comes before a point in one scale.
double share_done(int scale, double along) {
    return std::ldexp(1 + 3 * along, -2 * scale - 2);
}

}  // namespace

RandomField learn_field(const Bands& example, const Labels& labels, bool of_labels, double threshold,
                        const SynthesisRun& run) {
    constexpr int coarsest_side = 24, most_added = 18, first_sweeps = 30, sweeps_per_clique = 5;
    RandomField field{int(example.size()), of_labels};
    int scales = 1, label_count = 1;
    while (scales < RandomField::most_scales && std::min(labels.width(), labels.height()) >> scales >= coarsest_side)
        ++scales;
    for (const uint8_t label : labels) label_count = std::max(label_count, label == kept_label ? 0 : label + 1);
    field.scales.resize(scales);
    const std::vector<Planes> pyramid = pyramid_of(example, scales, of_labels);
    Planes made;
    for (int scale = scales - 1; scale >= 0; --scale) {
        const Labels here = reduced_labels(labels, size_at_scale(labels.size(), scale));
        GibbsSampler sampler(starting_canvas(field, made, here, pyramid[scale]), field.bands,
                             scramble(run.seed) + scale, run.sampling);
        const Planes guides =
            guides_from(scale + 1 < scales ? pyramid[scale + 1] : Planes(), here.size(), of_labels, Edges::end);
        CliqueSearch search(field, canvas_of(pyramid[scale], guides, here), label_count, sampler);
        for (int added = 0; added == 0 || (added <= most_added && search.grow(threshold)); ++added) {
            for (int sweep = 0; sweep < (added == 0 ? first_sweeps : sweeps_per_clique); ++sweep) {
                run.progress.step("Learning", share_done(scale, added / (most_added + 1.0)));
                sampler.sweep();
                sampler.steer(1);
            }
            show(run, sampler.canvas, field.bands);
        }
        field.scales[scale] = search.chosen;
        made = bands_of(sampler.canvas, field.bands);
    }
    return field;
}

Bands sample_field(const RandomField& field, const Labels& labels, const SynthesisRun& run, const Bands& around) {
    const std::vector<Planes> kept = pyramid_of(around, int(field.scales.size()), field.of_labels);
    Planes made;
    for (int scale = int(field.scales.size()) - 1;; --scale) {
        const Labels here = reduced_labels(labels, size_at_scale(labels.size(), scale));
        GibbsSampler sampler(starting_canvas(field, made, here, kept[scale]), field.bands, scramble(~run.seed) + scale,
                             run.sampling);
        for (int label = 0; label < field.label_count(); ++label)
            for (const Statistic& statistic : field.scales[scale][label]) sampler.add(label, statistic);
        const int sweeps = std::array{50, 90, 150}[std::min(scale, 2)];
        for (int sweep = 0; sweep < sweeps; ++sweep) {
            const float along = float(sweep) / float(sweeps);
            run.progress.step("Making the texture", share_done(scale, along));
            sampler.sweep();
            sampler.steer(std::min(1.0F, 2.6F - 2.4F * along));
            if (sweep % 10 == 9) show(run, sampler.canvas, field.bands);
        }

        if (scale == 0)
            return field.of_labels ? as_numbers(sampler.canvas, 1) : finished(sampler.refined(), field, here);
        made = bands_of(sampler.canvas, field.bands);
    }
}

}  // namespace scree
