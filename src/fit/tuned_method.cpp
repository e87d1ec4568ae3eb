#include <numeric>

#include "fit/optimiser.hpp"

namespace scree {
namespace {

// Shares of the image's variance that a layer or a curve must explain to be kept.
constexpr double least_layer_gain = 0.003, least_curve_gain = 0.0012;
constexpr size_t samples_to_compare = 20'000;

/// These could pass shading off as ground cover, so they join once the sun has had its turn.
bool mimics_shading(const std::string& field) {
    return field == "northness" || field == "eastness" || field == "radiation";
}

/// Where a group is common, a little blunted, since several such curves multiply.
Model::Curve curve_of_group(const FitData& data, int field, const std::vector<int>& groups, int group) {
    std::vector<float> members(data.knots[field].size(), 0.5F), all(members.size(), 20);
    for (size_t i = 0; i < groups.size(); ++i) {
        const KnotPosition at = data.training.positions_of(i)[field];
        for (const auto& [knot, weight] : {std::pair(at.knot, 1 - at.onward), std::pair(at.knot + 1, at.onward)}) {
            all[knot] += weight;
            members[knot] += groups[i] == group ? weight : 0;
        }
    }
    std::transform(members.begin(), members.end(), all.begin(), members.begin(), std::divides<>());
    const float most = *std::max_element(members.begin(), members.end());
    for (float& value : members) value = 0.96F * std::pow(value / most, 0.4F);
    return {field, members};
}

/// One layer for each cluster of unshaded colour, with the steepest as the base, since that is rock.
Model first_model(const FitData& data, int layers) {
    Model model{.bias = 1.3F, .scale = 0.6F};
    model.sun.x = guess_sun_azimuth_deg(data);
    const Daylight daylight(model.light(), dvec2(model.sun));
    std::vector<vec3> roots;
    for (size_t i = 0; i < std::min(samples_to_compare, data.training.size()); ++i) {
        const Sample& sample = data.training.samples[i];
        roots.push_back(glm::sqrt(
            glm::clamp(data.veil.removed(sample.colour) / daylight.irradiance(sample.normal), 0.002F, 0.96F)));
    }
    const Clusters clusters(roots, layers + 1);
    std::vector<int> order(clusters.centres.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](int a, int b) { return luminance(clusters.centres[a]) > luminance(clusters.centres[b]); });
    std::vector<dvec2> slope_sums(order.size(), dvec2(0, 30));
    for (size_t i = 0; i < roots.size(); ++i) slope_sums[clusters.groups[i]] += dvec2(data.value("slope", i), 1);
    const auto steepest = std::max_element(order.begin(), order.end(), [&](int a, int b) {
        return slope_sums[a].x / slope_sums[a].y < slope_sums[b].x / slope_sums[b].y;
    });
    std::rotate(order.begin(), steepest, steepest + 1);
    model.base = square(clusters.centres[order[0]]);
    for (size_t rank = 1; rank < order.size(); ++rank) {
        Model::Cover& layer = model.layers.emplace_back(Model::Cover{-1, square(clusters.centres[order[rank]])});
        for (int field = 0; field < int(data.fields.size()); ++field)
            if (!mimics_shading(data.fields[field]))
                layer.curves.push_back(curve_of_group(data, field, clusters.groups, order[rank]));
    }
    return model;
}

class StructureSearch {
public:
    StructureSearch(const FitData& data, const Progress& progress)
        : data_(data), progress_(progress), variance_(data.training.variance()) {}

    /// Tries the model without its least useful layer, for as long as the others can make up for it.
    void drop_layers(Model& model) const {
        while (model.layers.size() > 1) {
            std::optional<Model> best;
            double least = infinity;
            for (int layer = 0; layer < int(model.layers.size()); ++layer) {
                Model without = model;
                without.remove(layer);
                if (const double error = unexplained(without, 3000); error < least)
                    std::tie(best, least) = std::pair(without, error);
            }
            if (!best) return;
            tune(*best, data_, 110, 0.015F, Tuning::everything, progress_);
            if (unexplained(*best) > unexplained(model) + least_layer_gain) return;
            model = *best;
        }
    }

    /// Tries a warmer child in each of the largest layers.
    void nest_layers(Model& model, int most_layers) const {
        for (int rank = 0; rank < 2 && int(model.layers.size()) < most_layers && !model.layers.empty(); ++rank) {
            const std::vector<double> shares = visible_shares(model, data_);
            std::vector<int> largest(model.layers.size());
            std::iota(largest.begin(), largest.end(), 0);
            std::sort(largest.begin(), largest.end(), [&](int a, int b) { return shares[a + 1] > shares[b + 1]; });
            const int parent = largest[std::min<size_t>(rank, largest.size() - 1)];
            Model::Cover child{parent, glm::min(model.layers[parent].albedo * vec3(1.9F, 1.6F, 1.1F), 0.9F)};
            for (int field = 0; field < int(data_.fields.size()); ++field)
                child.curves.push_back({field, std::vector<float>(data_.knots[field].size(), 0.82F)});
            Model nested = model;
            nested.add_child(parent, child);
            tune(nested, data_, 200, 0.018F, Tuning::everything, progress_);
            if (unexplained(nested) < unexplained(model) - 1.5 * least_layer_gain) model = nested;
        }
    }

    void drop_curves(Model& model) const {
        for (int layer = 0; layer < int(model.layers.size()); ++layer) {
            progress_.quiet().step("Fitting", 0);
            std::vector<Model::Curve>& curves = model.layers[layer].curves;
            // Temperature goes last, so it stays where others only repeat it.
            std::stable_partition(curves.begin(), curves.end(), [&](const Model::Curve& curve) {
                return data_.fields[curve.field] == "temperature";
            });
            for (int curve = int(curves.size()) - 1; curve >= 0 && curves.size() > 1; --curve) {
                float mean = 1;
                if (curve_importance(model, layer, curve, data_, mean) > least_curve_gain * variance_) continue;
                curves.erase(curves.begin() + curve);
                for (float& value : curves[0].values) value *= mean;
            }
        }
    }

private:
    double unexplained(const Model& model, size_t samples = samples_to_compare) const {
        return model_error(model, data_.training, data_.veil, samples) / variance_;
    }

    const FitData& data_;
    const Progress& progress_;
    double variance_;
};

}  // namespace

Model fit_by_tuning(const FitData& data, int most_layers, const Progress& progress) {
    progress.step("Finding the sun", 0.1);
    Model model = first_model(data, std::min(most_layers, 7));
    tune(model, data, 300, 0.025F, Tuning::everything, progress);
    for (Model::Cover& layer : model.layers)
        for (int field = 0; field < int(data.fields.size()); ++field)
            if (mimics_shading(data.fields[field]))
                layer.curves.push_back({field, std::vector<float>(data.knots[field].size(), 0.97F)});
    progress.step("Tuning curves", 0.25);
    tune(model, data, 450, 0.018F, Tuning::everything, progress);

    const StructureSearch search(data, progress);
    progress.step("Choosing layers", 0.45);
    search.drop_layers(model);
    search.nest_layers(model, most_layers);
    progress.step("Simplifying", 0.8);
    search.drop_curves(model);
    tune(model, data, 450, 0.012F, Tuning::everything, progress);
    return model;
}

}  // namespace scree
