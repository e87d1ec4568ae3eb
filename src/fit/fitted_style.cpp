// Turns the model of the paper's method into a style that can be edited. Each layer is named and dressed by its colour
// and by the mean slope and temperature where it shows. Its curves keep only their corners, and are listed by how much
// the error grows without each.

#include <numeric>

#include "fit/cover_naming.hpp"
#include "fit/guided_fit.hpp"
#include "fit/model.hpp"
#include "io/text.hpp"
#include "scene/presets.hpp"

namespace scree {
namespace {

/// The ground where one layer shows, on average.
struct Habitat {
    double weight = 1e-9;
    double temperature_c = 0, slope_deg = 0;
    double unexplained = 0;  ///< the mean square of the image's brightness over the model's, less 1
};

std::vector<Habitat> habitats_of(const Model& model, const FitData& data) {
    std::vector<Habitat> habitats(model.layers.size() + 1);
    const Daylight daylight(model.light(), dvec2(model.sun));
    Model::Trace trace;
    for (size_t i = 0; i < std::min<size_t>(data.training.size(), 6000); ++i) {
        model.trace(data.training.positions_of(i), trace);
        const Sample& sample = data.training.samples[i];
        const double off = luminance(data.haze.removed(sample.colour)) /
                               std::max(luminance(trace.albedo * daylight.irradiance(sample.normal)), 1e-4F) -
                           1;
        const double temperature_c = data.value("temperature", i), slope_deg = data.value("slope", i);
        double uncovered = 1;
        for (int layer = int(model.layers.size()); layer >= 0; --layer) {
            const double shown = uncovered * (layer > 0 ? trace.coverage[layer - 1] : 1);
            Habitat& habitat = habitats[layer];
            habitat = {habitat.weight + shown, habitat.temperature_c + shown * temperature_c,
                       habitat.slope_deg + shown * slope_deg, habitat.unexplained + shown * std::min(off * off, 1.0)};
            uncovered -= shown;
        }
    }
    for (Habitat& habitat : habitats)
        habitat = {habitat.weight, habitat.temperature_c / habitat.weight, habitat.slope_deg / habitat.weight,
                   habitat.unexplained / habitat.weight};
    return habitats;
}

/// Drops the points that a straight line passes within `tolerance` of (Douglas and Peucker).
void keep_corners(const std::vector<dvec2>& points, size_t first, size_t last, double tolerance,
                  std::vector<dvec2>& kept) {
    size_t worst = first;
    double most = tolerance;
    for (size_t i = first + 1; i < last; ++i) {
        const double line = glm::mix(points[first].y, points[last].y,
                                     (points[i].x - points[first].x) / (points[last].x - points[first].x));
        if (const double off = std::abs(points[i].y - line); off > most) std::tie(most, worst) = std::pair(off, i);
    }
    if (worst == first) return kept.push_back(points[last]);
    keep_corners(points, first, worst, tolerance, kept);
    keep_corners(points, worst, last, tolerance, kept);
}

double to_places(double value, int places) {
    return parse_number(fmt::format("{:.{}f}", value, std::max(places, 0))).value_or(0) + 0.0;
}

Constraint constraint_of(const Model::Curve& curve, const FitData& data) {
    const std::vector<float>& knots = data.knots[curve.field];
    const int places = 3 - floor_to_int(std::log10(knots.back() - knots.front()));
    std::vector<dvec2> points;
    for (size_t i = 0; i < knots.size(); ++i)
        points.emplace_back(to_places(knots[i], places), to_places(curve.values[i], 3));
    Constraint constraint{.field = data.fields[curve.field], .curve = {points[0]}};
    keep_corners(points, 0, points.size() - 1, knots.size() > 32 ? 0.03 : 0.006, constraint.curve);
    return constraint;
}

class StyleWriter {
public:
    StyleWriter(const FitData& data, Style& style) : data_(data), style_(style) {
        // The coarsest octave that the image's pixels cannot show, so that added detail leaves the fit alone.
        fine_m = std::floor(size_of_octave(std::ceil(octave_of_size(1.25 * data.pixel_m))) * 10) / 10;
    }

    /// What the fit could not explain comes back as patches lighter and darker than the mean.
    std::string add_material(vec3 albedo, const Habitat& habitat) {
        const Cover cover = recognise_cover({.lab = lab_from_linear(albedo),
                                             .mottling = 3,
                                             .slope_deg = float(habitat.slope_deg),
                                             .temperature_c = float(habitat.temperature_c)},
                                            false);
        Material material{unused_name(cover_names[int(cover)], style_.material_names())};
        dress_as(material, cover);
        const auto spread = float(std::clamp(std::sqrt(habitat.unexplained), 0.1, 0.4));
        const vec3 apart = albedo * vec3(1.05F, 1, 0.9F) *
                           std::min(spread, 0.95F / std::max({albedo.r, albedo.g, albedo.b, 0.1F}) - 0.95F);
        material.colour = to_srgb8(albedo - apart);
        material.modulation = {to_srgb8(albedo + apart), fine_m, 0.9};
        style_.materials.push_back(material);
        return material.name;
    }

    void add_lakes(vec3 level_light) {
        vec3 mean(0);
        for (const vec3 colour : data_.lake_colours) mean += colour / float(data_.lake_colours.size());
        const std::string name = unused_name("water", style_.material_names());
        style_.materials.push_back(
            {.name = name, .colour = to_srgb8(data_.haze.removed(mean) / level_light), .water = true});
        style_.layers.push_back(
            {.name = name, .material = name, .constraints = {{"lake", {0.4, 0.6, infinity, infinity}}}});
    }

    double fine_m;

private:
    const FitData& data_;
    Style& style_;
};

}  // namespace

FitResult finish_fit(const Model& model, const FitData& data) {
    FitResult result{.light = model.light(),
                     .score = 1 - model_error(model, data.held_out, data.haze) / data.held_out.variance()};
    Light& light = result.light;
    for (double* number : {&light.azimuth_deg, &light.elevation_deg, &light.sun_strength, &light.sky_strength})
        *number = to_places(*number, 2);
    light.image_haze = data.haze;

    const std::vector<Habitat> habitats = habitats_of(model, data);
    const std::vector<double> shares = visible_shares(model, data);
    const double variance = data.training.variance(), lake_share = data.lake_share;
    StyleWriter writer(data, result.style);
    result.style.ground = preset_scene("alpine").style.ground;
    result.style.base = writer.add_material(model.base, habitats[0]);
    result.layers.push_back({result.style.base, shares[0] * (1 - lake_share)});
    for (int i = 0; i < int(model.layers.size()); ++i) {
        const Model::Cover& cover = model.layers[i];
        const std::string name = writer.add_material(cover.albedo, habitats[i + 1]);
        Layer layer{name, cover.parent < 0 ? 0 : result.style.layers[cover.parent].depth + 1, name};
        layer.noise = {1, 0.4, writer.fine_m};
        // A thin forest is trees with ground between them, and no wash of green.
        if (const auto& plants = result.style.materials.back().plants;
            !plants.empty() && is_tree(result.style.find_species(plants[0].species)->form))
            layer.noise->clumps_m = std::min(11.0, writer.fine_m);
        FittedLayer& report = result.layers.emplace_back(FittedLayer{name, shares[i + 1] * (1 - lake_share)});
        std::multimap<double, int, std::greater<>> by_importance;
        for (int curve = 0; curve < int(cover.curves.size()); ++curve) {
            float mean = 0;
            by_importance.emplace(curve_importance(model, i, curve, data, mean) / variance, curve);
        }
        for (const auto& [importance, curve] : by_importance) {
            layer.constraints.push_back(constraint_of(cover.curves[curve], data));
            report.fields.emplace_back(layer.constraints.back().field, importance);
        }
        result.style.layers.push_back(layer);
    }
    if (!data.lake_colours.empty()) {
        writer.add_lakes(Daylight(light, dvec2(model.sun)).irradiance({0, 0, 1}));
        result.layers.push_back({result.style.layers.back().name, lake_share});
    }
    return result;
}

FitResult fit_style(const Landscape& landscape, const FitImage& image, const FitRequest& request,
                    const Progress& progress) {
    if (request.method == FitMethod::tuned) return fit_covers(landscape, image, request, progress);
    progress.step("Sampling fields", 0.05);
    const FitData data(landscape, image);
    return finish_fit(fit_as_in_paper(landscape, image, data, request, progress), data);
}

void FitResult::apply_to(Scene& scene) const {
    scene.style = style;
    scene.light = light;
    // Images are taken under a high sun, which flattens a view.
    scene.light.automatic = true;
    scene.guide = guide;
}

std::string FitResult::report() const {
    std::string text =
        fmt::format("Score {:.2f}: the share of colour variance explained on pixels that the fit did not use{}\n",
                    score, unlit_image ? ", by the rules alone, as drawn" : "");
    if (likeness)
        text += fmt::format("Likeness {:.2f}: the same with the guide, which has seen those pixels\n", *likeness);
    text += fmt::format("Sun at azimuth {:.0f}°, elevation {:.0f}°\n\n{:<16}{:>6}  Fields, and {}\n", light.azimuth_deg,
                        light.elevation_deg, "Layer", "Shows",
                        unlit_image ? "how much of the layer's pattern each adds" : "the score lost without each");
    for (const FittedLayer& layer : layers) {
        std::vector<std::string> fields;
        for (const auto& [name, importance] : layer.fields)
            fields.push_back(fmt::format("{} {:.3f}", name, importance));
        const int index = style.layer_index(layer.name);
        const std::string indent(index < 0 ? 0 : 2 * style.layers[index].depth, ' ');
        text += fmt::format("{:<16}{:>5.0f}%  {}\n", indent + layer.name, 100 * layer.share,
                            index < 0        ? "(the base)"
                            : fields.empty() ? (unlit_image ? "(none)" : "lake")
                                             : joined(fields));
    }
    return text;
}

}  // namespace scree
