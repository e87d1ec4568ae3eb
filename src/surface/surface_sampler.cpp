#include "surface/surface_sampler.hpp"

#include "core/limits.hpp"
#include "core/parallel.hpp"
#include "surface/shader_maths.hpp"

namespace scree {
namespace {

/// Makes the same calls as the code from layer_shader.cpp.
class LayerEvaluator {
public:
    LayerEvaluator(const LayerProgram& program, const SurfaceInputs& inputs, bool colours)
        : program_(program), parameters_(program.parameters.data()), inputs_(inputs), colours_(colours) {
        bank_.count = program.uses_noise ? inputs.noise.octaves_shown : 0;
        bank_.parameters = parameters_;
        bank_.hidden_patches = inputs.noise.hidden.x;
        bank_.hidden_rise = inputs.noise.hidden.y;
    }

    [[gnu::flatten]] const glsl::Surface& evaluate(int x, int y) {
        const Ground& ground = inputs_.ground;
        at_ = size_t(y) * ground.window.size.x + x;
        const NoiseFrame& noise = inputs_.noise;
        const glsl::OctaveStart start{
            {noise.cell, noise.inside}, noise.axis, float(program_.first_octave), noise.cells_per_sample};

        glsl::fill_bank(bank_, glsl::moved(start, inputs_.step_m * vec2(x, y)));
        const bool coarse = !ground.slope_mean_deg.empty();
        surface_ = glsl::bare_surface(ground.height_m[at_], {ground.rise_east[at_], ground.rise_north[at_]},
                                      coarse ? ground.slope_mean_deg[at_] : -1,
                                      coarse ? ground.slope_spread_deg[at_] : 0, inputs_.water_depth_m[at_]);
        if (program_.road_field >= 0) glsl::keep_road_smooth(surface_, inputs_.fields[program_.road_field][at_]);
        lay(program_.base, 1, 1);
        for (size_t i = 0; i < program_.steps.size(); ++i) coverage[i] = run(program_.steps[i]);
        return surface_;
    }

    std::array<float, limits::layers> coverage{};
    std::function<void(int material, float blend, vec3 albedo)> on_cover;

private:
    vec2 patches(const LayerProgram::Noise& noise) const { return glsl::patches(bank_, noise.use, noise.variant); }
    vec4 table_at(float x, float y) const { return program_.table.bilinear(x, y); }

    vec4 evaluate_rule(const LayerProgram::Rule& rule, vec4 slopes) const {
        const vec4 parameter = parameters_[rule.parameter];
        const vec4 values =
            rule.field == LayerProgram::slope
                ? slopes
                : vec4(rule.field == LayerProgram::elevation ? surface_.height_m : inputs_.fields[rule.field][at_]);
        if (rule.shape == LayerProgram::Shape::road_hat)
            return glsl::hat(glsl::across_sample(values.x, inputs_.footprint_m), parameter);
        if (rule.shape == LayerProgram::Shape::hat) return glsl::hat(values, parameter);
        if (rule.shape == LayerProgram::Shape::compass_hat) return glsl::compass_hat(values, parameter);
        const auto look_up = [&](float value) { return table_at(glsl::curve_column(value, parameter), parameter.z).x; };
        return rule.field == LayerProgram::slope
                   ? vec4(look_up(values.x), look_up(values.y), look_up(values.z), look_up(values.w))
                   : vec4(look_up(values.x));
    }

    float run(const LayerProgram::Step& step) {
        const float limit = parameters_[step.visible].x * (step.parent < 0 ? 1 : coverage[step.parent]);
        if (limit == 0) return 0;
        const vec4 slopes = glsl::slopes_deg(surface_);
        vec4 allowed(1);
        for (const LayerProgram::Rule& rule : step.rules) allowed *= evaluate_rule(rule, slopes);
        float own = glsl::mean_of_four(allowed);
        if (own > 0 && step.noise)
            own = glsl::noisy_coverage(allowed, patches(step.noise), parameters_[step.noise.numbers()].x,
                                       parameters_[step.noise.numbers()].y);
        if (own > 0 && step.clumps) own = glsl::clumped(own, patches(step.clumps));
        if (step.mask_field >= 0)
            own = glsl::masked(own, inputs_.fields[step.mask_field][at_], patches(step.mask_noise));
        own *= limit;
        if (step.bands < 0)
            lay(step.coats[0], own, own);
        else
            lay_bands(step, slopes, own);
        return own;
    }

    void lay_bands(const LayerProgram::Step& step, vec4 slopes, float covered) {
        float row = parameters_[step.bands].x, laid = 1 - covered;
        for (int knot = 1; knot <= step.knots; ++knot)
            row += glsl::rows_past(surface_.height_m, parameters_[step.bands + knot]);
        vec4 shares(0);
        for (int i = 0; i < int(step.coats.size()); ++i) {
            if (i % 4 == 0) {
                shares = vec4(0);
                for (int tap = 0; tap < 4; ++tap)
                    shares += 0.25F * covered * table_at(glsl::band_column(slopes[tap]), row);
                row += parameters_[step.bands].y;
            }
            laid += shares[i % 4];
            lay(step.coats[i], shares[i % 4], shares[i % 4] / std::max(laid, 1e-6F));
        }
    }

    void lay(const LayerProgram::Coat& coat, float share, float blend) {
        if (share == 0) return;
        if (colours_) {
            vec3 albedo(parameters_[coat.colour]);
            if (coat.modulation)
                albedo = glsl::modulated(albedo, parameters_[coat.modulation.numbers()], patches(coat.modulation));
            const auto photo = [&](int plane) {
                return coat.photo ? inputs_.fields[program_.photo_field + plane][at_] : 0;
            };
            albedo = glm::mix(albedo, vec3(photo(0), photo(1), photo(2)), photo(3));
            const auto change = [&](int i) {
                return patches(coat.fractal[i]).x * parameters_[coat.fractal[i].numbers()].x;
            };
            if (coat.fractal[0]) albedo = glsl::varied(albedo, {change(0), change(1), change(2)});
            glsl::cover(surface_, blend, albedo, {parameters_[coat.colour].w, coat.canopy, photo(3)},
                        float(coat.material));
            if (on_cover) on_cover(coat.material, blend, albedo);
        }
        if (coat.displacement)
            glsl::displace(surface_, share, glsl::relief(bank_, coat.displacement.use, coat.displacement.variant),
                           parameters_[coat.displacement.numbers()], inputs_.footprint_m);
    }

    const LayerProgram& program_;
    const vec4* parameters_;
    const SurfaceInputs& inputs_;
    bool colours_;
    size_t at_ = 0;
    glsl::NoiseBank bank_{};
    glsl::Surface surface_{};
};

}  // namespace

Grid<float> displaced_heights_m(const Landscape& landscape, const Window& window) {
    const SurfaceInputs inputs(landscape, window);
    LayerEvaluator evaluator(landscape.program, inputs, false);
    Grid<float> heights(window.size);
    for (int y = 0; y < window.size.y; ++y)
        for (int x = 0; x < window.size.x; ++x) heights(x, y) = evaluator.evaluate(x, y).height_m;
    return heights;
}

Grid<vec3> lit_from_above(const Landscape& landscape, const Window& window, const Progress& progress) {
    constexpr int strip_rows = 32;
    Grid<vec3> colours(window.size);
    parallel_for(divide_up(window.size.y, strip_rows), [&](int strip) {
        progress.quiet().step("Lighting", 0);
        const int top = strip * strip_rows, rows = std::min(strip_rows, window.size.y - top);
        const SurfaceInputs inputs(landscape, window.part({{0, top}, {window.size.x, top + rows}}));
        LayerEvaluator evaluator(landscape.program, inputs, true);
        for (int y = 0; y < rows; ++y)
            for (int x = 0; x < window.size.x; ++x) {
                const glsl::Surface& surface = evaluator.evaluate(x, y);
                const vec3 normal = glm::normalize(vec3(-surface.rise * (1 - surface.water), 1));
                colours(x, top + y) =
                    landscape.scene.light.veil(surface.albedo * landscape.daylight.irradiance(normal));
            }
    });
    return colours;
}

GrowingGround::GrowingGround(const Landscape& landscape, const Window& window,
                             const std::vector<float>& chance_by_material)
    : height_m(window.size), chance(window.size), albedo(window.size, vec3(0)), canopy(window.size) {
    const SurfaceInputs inputs(landscape, window);
    LayerEvaluator evaluator(landscape.program, inputs, !chance_by_material.empty());
    float densest = 1e-6F;
    for (const float one : chance_by_material) densest = std::max(densest, one);
    vec4 grown;  // the chance, and the albedo of the materials that give it, times that
    evaluator.on_cover = [&](int material, float blend, vec3 colour) {
        grown = glm::mix(grown, vec4(colour, 1) * chance_by_material[material], blend);
    };
    for (int y = 0; y < window.size.y; ++y)
        for (int x = 0; x < window.size.x; ++x) {
            grown = vec4(0);
            const glsl::Surface& surface = evaluator.evaluate(x, y);
            height_m(x, y) = surface.height_m;
            canopy(x, y) = surface.canopy;
            // A trace of forest, as a fit leaves on bare summits, grows nothing.
            chance(x, y) = grown.a * glm::smoothstep(0.03F, 0.12F, grown.a / densest);
            albedo(x, y) = grown.a > 1e-4F ? vec3(grown) / grown.a : surface.albedo;
        }
    bed_m = inputs.ground.height_m;
    room_m = landscape.fields.sample("road", inputs.ground);
    sky_view = shader_field(landscape, sky_view_field, inputs.ground, 1);
    sunlit = sunlit_shares(landscape, inputs.ground, landscape.scene.display.exaggeration);
    const Grid<float> known = sample_known(*landscape.terrain, window);
    for (size_t i = 0; i < known.count(); ++i)
        if (inputs.water_depth_m[i] > -0.4F || known[i] < 0.6F) room_m[i] = -RoadNetwork::reach_m;
}

SurfacePoint surface_at(const Landscape& landscape, dvec2 position_m, double footprint_m) {
    const SurfaceInputs inputs(landscape, point_window(landscape.place(), position_m, footprint_m));
    LayerEvaluator evaluator(landscape.program, inputs, true);
    const glsl::Surface& surface = evaluator.evaluate(0, 0);
    const int layers = int(landscape.program.steps.size());
    SurfacePoint point{surface.height_m,
                       std::max(inputs.ground.slope_deg(0), 0.0F),
                       surface.albedo,
                       {evaluator.coverage.begin(), evaluator.coverage.begin() + layers},
                       -1,
                       inputs.water_depth_m[0] > 0};
    float uncovered = 1, most = 0;
    for (int layer = layers - 1; layer >= 0; --layer) {
        if (const float shown = uncovered * point.coverage[layer]; shown > most)
            std::tie(most, point.top_layer) = std::pair(shown, layer);
        uncovered *= 1 - point.coverage[layer];
    }
    if (uncovered > most) point.top_layer = -1;
    return point;
}

}  // namespace scree
