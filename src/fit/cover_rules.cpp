// A layer's chance is a product of curves, one for each field. Curves are added greedily, and fitted in turn by
// iterative proportional fitting (Deming and Stephan, 1940). Each is held to one hump, so that an artist can read it.

#include "fit/cover_rules.hpp"

#include <numeric>

#include "core/grid_filters.hpp"
#include "core/parallel.hpp"
#include "io/text.hpp"

namespace scree {
namespace {

constexpr size_t most_curves = 4;
constexpr double least_gain = 0.008;
constexpr float sharpening_power = 2.2F;
constexpr float largest_bias = 2.5F, largest_sharpened_bias = 50;

struct LearntCurve {
    std::string field;
    std::vector<float> knots, values;
    float rising_until = -1e30F;   ///< it does not fall before this
    bool falling = false;          ///< it never rises
    std::vector<float> positions;  ///< of each sample among the knots

    size_t peak() const {
        const auto earliest = std::upper_bound(knots.begin() + 1, knots.end(), rising_until) - knots.begin() - 1;
        return falling ? 0 : std::max_element(values.begin() + earliest, values.end()) - values.begin();
    }

    float at(size_t sample) const {
        const int knot = int(positions[sample]);
        return glm::mix(values[knot], values[knot + 1], positions[sample] - float(knot));
    }
};

/// Half of the knots go by where the cover is, so that a rare one has some too.
std::optional<LearntCurve> level_curve(const std::string& field, const std::vector<float>& samples,
                                       const std::vector<float>& shown) {
    std::vector<float> both;
    const double share = std::accumulate(shown.begin(), shown.end(), 0.0) / double(shown.size());
    for (size_t i = 0; i < samples.size(); ++i)
        if (double(i % 64) < 64 * (shown[i] > 0 ? 1 - share : share) + 1) both.push_back(samples[i]);
    LearntCurve curve{field, quantiles(both, {0.005, 0.08, 0.27, 0.5, 0.73, 0.92, 0.995})};
    const double span = curve.knots.back() - curve.knots.front();
    if (span < 1e-4) return std::nullopt;
    const double tidy = round_number_below(span / 100);
    for (float& knot : curve.knots) knot = float(std::round(knot / tidy) * tidy);
    curve.knots.erase(std::unique(curve.knots.begin(), curve.knots.end()), curve.knots.end());
    curve.values.assign(curve.knots.size(), 1);
    for (const float sample : samples) {
        const auto after = std::upper_bound(curve.knots.begin() + 1, curve.knots.end() - 1, sample);
        const float onward = sample > after[-1] ? std::min((sample - after[-1]) / (after[0] - after[-1]), 0.9999F) : 0;
        curve.positions.push_back(float(after - curve.knots.begin() - 1) + onward);
    }
    return curve;
}

/// Levels out whatever rises again on the way down from the highest value.
void keep_one_hump(std::vector<float>& values, const std::vector<double>& weights, size_t peak) {
    for (size_t pass = 0; pass < 3 * values.size(); ++pass)
        for (size_t i = 0; i + 1 < values.size(); ++i)
            if (i < peak ? values[i] > values[i + 1] : values[i] < values[i + 1])
                values[i] = values[i + 1] =
                    float((values[i] * weights[i] + values[i + 1] * weights[i + 1]) / (weights[i] + weights[i + 1]));
}

struct Product {
    std::vector<LearntCurve> curves;
    float bias = 0;

    float at(size_t sample) const {
        float chance = bias;
        for (const LearntCurve& curve : curves) chance *= curve.at(sample);
        return std::min(chance, 1.0F);
    }

    void refit(LearntCurve& curve, const std::vector<float>& shown) {
        constexpr double prior_samples = 0.5;
        std::vector<double> seen(curve.knots.size(), prior_samples), expected = seen, weights = seen;
        for (size_t i = 0; i < shown.size(); ++i) {
            const int knot = int(curve.positions[i]);
            const float onward = curve.positions[i] - float(knot), chance = at(i);
            for (const auto& [index, weight] : {std::pair(knot, 1 - onward), std::pair(knot + 1, onward)}) {
                seen[index] += weight * shown[i];
                expected[index] += weight * chance;
                weights[index] += weight;
            }
        }
        for (size_t i = 0; i < seen.size(); ++i) curve.values[i] *= float(seen[i] / expected[i]);
        keep_one_hump(curve.values, weights, curve.peak());
        // A spike at a knot that few of the cover's pixels lie near would flatten the rest of the curve.
        constexpr double telling_share = 0.1;
        const double all_seen = std::accumulate(seen.begin(), seen.end(), 0.0);
        float top = 1e-6F;
        for (size_t i = 0; i < seen.size(); ++i)
            top = seen[i] > telling_share * all_seen ? std::max(top, curve.values[i]) : top;
        for (float& value : curve.values) value = std::min(value / top, 1.0F);
        bias = std::min(bias * top, largest_bias * float(curves.size()));
    }

    /// Makes the likely more likely and the unlikely less, and keeps the cover's area. Drawn at their true chances,
    /// covers would be strewn through each other.
    void sharpen(const std::vector<float>& shown) {
        for (LearntCurve& curve : curves)
            for (float& value : curve.values) value = std::pow(value, sharpening_power);
        const double area = std::accumulate(shown.begin(), shown.end(), 0.0);
        for (int round = 0; round < 12; ++round) {
            double drawn = 1e-9;
            for (size_t i = 0; i < shown.size(); ++i) drawn += at(i);
            bias = std::min(bias * float(area / drawn), largest_sharpened_bias);
        }
    }

    double error(const std::vector<float>& shown) const {
        double sum = 0;
        for (size_t i = 0; i < shown.size(); ++i) sum += square(shown[i] - at(i));
        return sum;
    }
};

Constraint constraint_from(const LearntCurve& curve, float bias) {
    // A trace of a cover would be scattered as specks over all the land.
    constexpr float least_value = 0.025F;
    const auto tidy = [](double value, const char* format) {
        return parse_number(fmt::format(fmt::runtime(format), value)).value_or(0) + 0.0;
    };
    Constraint constraint{curve.field};
    for (size_t i = 0; i < curve.knots.size(); ++i)
        constraint.curve.emplace_back(
            tidy(curve.knots[i], "{:.5g}"),
            curve.values[i] * std::max(bias, 1.0F) < least_value ? 0 : tidy(curve.values[i], "{:.2g}"));
    std::vector<dvec2>& points = constraint.curve;
    while (points.size() > 2 && points[0].y == points[1].y) points.erase(points.begin());
    while (points.size() > 2 && points.back().y == points.end()[-2].y) points.pop_back();
    return constraint;
}

/// The distance at which the misses of the rules are a third as alike as at no distance.
double patch_size_px(const std::vector<ivec2>& pixels, const std::vector<float>& shown, const Product& product,
                     CoverSets sets, const Grid<uint8_t>& map) {
    constexpr int farthest_px = 32;
    double before = 1, before_px = 0;
    for (int lag = 1; lag <= farthest_px; lag *= 2) {
        double together = 0, alone = 1e-9;
        for (size_t i = 0; i < pixels.size(); ++i) {
            const int cover = map.clamped(pixels[i].x + (i % 2 ? lag : 0), pixels[i].y + (i % 2 ? 0 : lag));
            if (!((sets.shown | sets.absent) >> cover & 1)) continue;
            const float chance = product.at(i);
            together += (shown[i] - chance) * (float(sets.shown >> cover & 1) - chance);
            alone += square(shown[i] - chance);
        }
        const double likeness = together / alone;
        if (likeness < 1.0 / 3) return glm::mix(before_px, double(lag), (before - 1.0 / 3) / (before - likeness));
        std::tie(before, before_px) = std::pair(likeness, lag);
    }
    return farthest_px;
}

}  // namespace

LearntRules learn_rules(const Lessons& lessons, CoverSets sets, std::optional<Cover> cover, const Grid<uint8_t>& map) {
    std::vector<size_t> samples;
    for (size_t i = 0; i < lessons.covers.size(); ++i)
        if ((sets.shown | sets.absent) >> lessons.covers[i] & 1) samples.push_back(i);
    const auto chosen = [&]<class T>(const std::vector<T>& all) {
        std::vector<T> some;
        for (const size_t i : samples) some.push_back(all[i]);
        return some;
    };
    std::vector<float> shown;
    for (const size_t i : samples) shown.push_back(float(sets.shown >> lessons.covers[i] & 1));
    Product product{
        {}, float(std::accumulate(shown.begin(), shown.end(), 0.0) / double(std::max<size_t>(shown.size(), 1)))};
    const double variance = product.error(shown);
    LearntRules learnt{{product.bias}};
    if (variance == 0) return learnt;

    std::vector<LearntCurve> candidates;
    for (const auto& [name, values] : lessons.fields)
        if (std::optional<LearntCurve> curve = level_curve(name, chosen(values), shown))
            candidates.push_back(std::move(*curve));
    // Below this, warmth holds no plant back. Where a forest ends at a warm valley floor, farmers cleared it.
    constexpr float coolest_too_warm_c = 5;
    const bool frozen = cover == Cover::snow || cover == Cover::ice;
    // Broad relief would stand in for the cold, and then warming would not move the snow.
    if (frozen) std::erase_if(candidates, [](const LearntCurve& curve) { return curve.field == "relief_2000"; });
    for (LearntCurve& curve : candidates) {
        if (!cover || curve.field != "temperature") continue;
        if (is_living(*cover)) curve.rising_until = coolest_too_warm_c;
        curve.falling = frozen;
    }
    while (product.curves.size() < most_curves && !candidates.empty()) {
        std::vector<Product> trials(candidates.size(), product);
        std::vector<double> errors(trials.size());
        parallel_for(int(trials.size()), [&](int i) {
            LearntCurve& added = trials[i].curves.emplace_back(candidates[i]);
            for (int round = 0; round < 4; ++round) trials[i].refit(added, shown);
            errors[i] = trials[i].error(shown);
        });
        const auto best = std::min_element(errors.begin(), errors.end()) - errors.begin();
        for (int round = 0; round < 10; ++round)
            for (LearntCurve& curve : trials[best].curves) trials[best].refit(curve, shown);
        const double gain = (product.error(shown) - trials[best].error(shown)) / variance;
        if (gain < least_gain) break;
        product = std::move(trials[best]);
        learnt.gains.push_back(gain);
        candidates.erase(candidates.begin() + best);
    }

    const std::vector<float> gullies = chosen(lessons.gullies);
    double together = 0, gully2 = 1e-9;
    for (size_t i = 0; i < shown.size(); ++i) {
        together += (shown[i] - product.at(i)) * gullies[i];
        gully2 += square(gullies[i]);
    }
    learnt.gullies = together / std::sqrt(gully2 * (product.error(shown) + 1e-9));
    learnt.patch_px = patch_size_px(chosen(lessons.pixels), shown, product, sets, map);
    product.sharpen(shown);
    learnt.rules.bias = std::round(1000 * double(product.bias)) / 1000;
    for (const LearntCurve& curve : product.curves)
        learnt.rules.constraints.push_back(constraint_from(curve, product.bias));
    return learnt;
}

}  // namespace scree
