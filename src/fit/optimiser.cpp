#include "fit/optimiser.hpp"

#include "core/parallel.hpp"
#include "core/sun_position.hpp"

namespace scree {
namespace {

constexpr int batch_parts = 4, samples_per_part = 192;
constexpr float least_curve_value = 0.002F;

/// One number of the model. Colours move by their square roots, which is closer to how they look.
struct Unknown {
    float* value;
    float low, high, pace;
    bool by_root = false;
    float momentum = 0, power = 0;
};

/// Black would serve to darken other layers, and then grow black trees.
const vec3 darkest_ground(0.006F, 0.01F, 0.005F);

class Optimiser {
public:
    Optimiser(Model& model, const FitData& data, Tuning what)
        : model_(model), data_(data), scale_(float(1 / data.training.variance())) {
        const float free = what == Tuning::everything;
        unknowns_ = {{&model.sun.x, -720, 720, 25}, {&model.sun.y, 14, 72, 20}, {&model.sun.z, 0.25F, 0.88F, 0.4F}};
        const auto add_colour = [&](vec3& colour) {
            for (int channel = 0; channel < 3; ++channel)
                unknowns_.push_back({&colour[channel], darkest_ground[channel], 0.96F, 0.25F * free, true});
        };
        add_colour(model.base);
        for (Model::Cover& layer : model.layers) {
            starts_.push_back(unknowns_.size());
            add_colour(layer.albedo);
            if (what == Tuning::sun_only) continue;
            for (Model::Curve& curve : layer.curves)
                for (float& value : curve.values) unknowns_.push_back({&value, least_curve_value, 1, 1});
        }
        curves_free_ = what == Tuning::everything;
    }

    void step(int number, float pace) {
        std::vector<Daylight> lights;
        for (int nudged = -1; nudged < 3; ++nudged) {
            Model sun_alone{.sun = model_.sun};
            if (nudged >= 0) sun_alone.sun[nudged] += sun_nudge[nudged];
            lights.emplace_back(sun_alone.light(), dvec2(sun_alone.sun));
        }
        std::vector<float> gradients[batch_parts];
        parallel_for(batch_parts, [&](int part) {
            gradients[part].assign(unknowns_.size(), 0);
            const size_t first = (size_t(number) * batch_parts + part) * samples_per_part;
            for (size_t i = 0; i < samples_per_part; ++i)
                add_gradient((first + i) % data_.training.size(), lights, gradients[part].data());
        });
        for (size_t i = 0; i < unknowns_.size(); ++i)
            gradients[0][i] = (gradients[0][i] + gradients[1][i] + gradients[2][i] + gradients[3][i]) * scale_ /
                              (batch_parts * samples_per_part);
        if (curves_free_) add_smoothness(gradients[0].data());

        const float momentum_bias = 1 - std::pow(0.9F, float(number + 1)),
                    power_bias = 1 - std::pow(0.99F, float(number + 1));
        for (size_t i = 0; i < unknowns_.size(); ++i) {
            Unknown& unknown = unknowns_[i];
            unknown.momentum = glm::mix(unknown.momentum, gradients[0][i], 0.1F);
            unknown.power = glm::mix(unknown.power, square(gradients[0][i]), 0.01F);
            const float move = pace * unknown.pace * unknown.momentum / momentum_bias /
                               (std::sqrt(unknown.power / power_bias) + 1e-7F);
            *unknown.value = std::clamp(
                unknown.by_root ? square(std::max(std::sqrt(*unknown.value) - move, 0.0F)) : *unknown.value - move,
                unknown.low, unknown.high);
        }
    }

private:
    static constexpr float sun_nudge[] = {0.2F, 0.2F, 0.005F};

    void add_gradient(size_t index, const std::vector<Daylight>& lights, float* gradient) const {
        const Sample& sample = data_.training.samples[index];
        const KnotPosition* positions = data_.training.positions_of(index);
        Model::Trace trace;
        model_.trace(positions, trace);
        const vec3 light = lights[0].irradiance(sample.normal);
        glm::mat3 lab_rate;
        const vec3 error = lab_from_linear(data_.veil(trace.albedo * light), &lab_rate) - sample.lab,
                   by_lit = (error * lab_rate) * vec3(data_.veil.gain);
        for (int i = 0; i < 3; ++i)
            gradient[i] +=
                glm::dot(by_lit * trace.albedo, lights[i + 1].irradiance(sample.normal) - light) / sun_nudge[i];
        if (!curves_free_) return;

        // Layers are also drawn to the hue seen where they show. Else two absurd colours could mix to the right one,
        // and come apart close up.
        const vec3 seen = glm::sqrt(glm::max(data_.veil.removed(sample.colour) / light, 0.002F));
        const auto hue_pull = [&](vec3 albedo) {
            const float stiffness = std::min(2 / scale_, 1000.0F);
            const vec3 root = glm::sqrt(albedo);
            const vec3 off = 1.0F - seen / root * (glm::dot(root, seen) / glm::dot(seen, seen));
            return stiffness * (off - glm::clamp(off, -0.08F, 0.08F));
        };
        float uncovered = 1;
        vec3 by_albedo = by_lit * light;
        std::array<float, limits::layers> by_coverage;
        std::fill_n(by_coverage.begin(), model_.layers.size(), 0.0F);
        for (int i = int(model_.layers.size()) - 1; i >= 0; --i) {
            const Model::Cover& layer = model_.layers[i];
            float* own = gradient + starts_[i];
            const vec3 by_colour = trace.coverage[i] * (by_albedo + uncovered * hue_pull(layer.albedo));
            for (int channel = 0; channel < 3; ++channel) *own++ += by_colour[channel];
            uncovered *= 1 - trace.coverage[i];
            by_coverage[i] += glm::dot(by_albedo, layer.albedo - trace.beneath[i]);
            by_albedo *= 1 - trace.coverage[i];
            if (layer.parent >= 0) by_coverage[layer.parent] += by_coverage[i] * trace.own[i];
            const float by_logarithm = by_coverage[i] * (layer.parent < 0 ? 1 : trace.coverage[layer.parent]) *
                                       trace.rate[i] * trace.product[i];
            for (const Model::Curve& curve : layer.curves) {
                const KnotPosition position = positions[curve.field];
                const float by_value = by_logarithm / std::max(curve.at(positions), least_curve_value);
                own[position.knot] += by_value * (1 - position.onward);
                own[position.knot + 1] += by_value * position.onward;
                own += curve.values.size();
            }
        }
        by_albedo += uncovered * hue_pull(model_.base);
        for (int channel = 0; channel < 3; ++channel) gradient[3 + channel] += by_albedo[channel];
    }

    /// Bends cost, the more so the fewer pixels there are, so that curves stay readable and do not learn noise.
    void add_smoothness(float* gradient) const {
        const float stiffness = 4e-4F + 6 / float(data_.training.size());
        for (size_t i = 0; i < model_.layers.size(); ++i) {
            float* own = gradient + starts_[i] + 3;
            for (const Model::Curve& curve : model_.layers[i].curves) {
                const std::vector<float>& values = curve.values;
                for (size_t knot = 1; knot + 1 < values.size(); ++knot) {
                    const float bend = stiffness * (values[knot - 1] - 2 * values[knot] + values[knot + 1]);
                    own[knot - 1] += bend;
                    own[knot] -= 2 * bend;
                    own[knot + 1] += bend;
                }
                own += values.size();
            }
        }
    }

    Model& model_;
    const FitData& data_;
    float scale_;
    bool curves_free_;
    std::vector<Unknown> unknowns_;
    std::vector<size_t> starts_;  ///< of each layer among the unknowns
};

}  // namespace

void tune(Model& model, const FitData& data, int steps, float pace, Tuning what, const Progress& progress) {
    Optimiser optimiser(model, data, what);
    for (int step = 0; step < steps; ++step) {
        progress.quiet().step("Fitting", 0);
        const float along = float(step) / float(steps);
        optimiser.step(step, pace * std::min({1.0F, float(step + 1) / 10, 2.05F - 2 * along}));
    }
}

float guess_sun_azimuth_deg(const FitData& data) {
    dvec3 mean(0), lean(0);
    for (const Sample& sample : data.training.samples)
        mean += dvec3(sample.normal.x, sample.normal.y, sample.lab.x) / double(data.training.size());
    for (const Sample& sample : data.training.samples)
        lean += dvec3(dvec2(sample.normal) - dvec2(mean), 0) * (sample.lab.x - mean.z);
    return float(angles_from_direction(lean).x);
}

}  // namespace scree
