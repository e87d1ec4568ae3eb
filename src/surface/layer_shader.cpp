#include "surface/layer_shader.hpp"

#include <fmt/core.h>

namespace scree {
namespace {

std::string field_code(int field) {
    return field == LayerProgram::elevation ? "s.height_m" : fmt::format("fields{}[{}]", field / 4, field % 4);
}

std::string noise_code(const char* function, const LayerProgram::Noise& noise) {
    return fmt::format("{}(bank, {}, {})", function, noise.use, noise.variant);
}

std::string rule_code(const LayerProgram::Rule& rule) {
    const std::string parameter = fmt::format("PARAMETER({})", rule.parameter);
    const bool slope = rule.field == LayerProgram::slope;
    if (rule.shape == LayerProgram::Shape::road_hat)
        return fmt::format("hat(across_sample({}, footprint_m), {})", field_code(rule.field), parameter);
    if (rule.shape != LayerProgram::Shape::curve)
        return fmt::format("{}({}, {})", rule.shape == LayerProgram::Shape::hat ? "hat" : "compass_hat",
                           slope ? "slopes" : "vec4(" + field_code(rule.field) + ")", parameter);
    const auto look_up = [&](const std::string& value) {
        return fmt::format("table_at(curve_column({0}, {1}), {1}.z).x", value, parameter);
    };
    if (!slope) return look_up(field_code(rule.field));
    return fmt::format("vec4({}, {}, {}, {})", look_up("slopes.x"), look_up("slopes.y"), look_up("slopes.z"),
                       look_up("slopes.w"));
}

/// `share` is what the coat ends up covering, and `blend` what it takes from all that is there before it.
std::string coat_code(const LayerProgram& program, const LayerProgram::Coat& coat, const std::string& share,
                      const std::string& blend) {
    std::string albedo = fmt::format("PARAMETER({}).rgb", coat.colour);
    if (coat.modulation)
        albedo = fmt::format("modulated({}, PARAMETER({}), {})", albedo, coat.modulation.numbers(),
                             noise_code("patches", coat.modulation));
    const int photo = program.photo_field;
    const std::string photo_share = coat.photo ? field_code(photo + 3) : "0.0";
    if (coat.photo)
        albedo = fmt::format("mix({}, vec3({}, {}, {}), {})", albedo, field_code(photo), field_code(photo + 1),
                             field_code(photo + 2), photo_share);
    const auto change = [&](int i) {
        return fmt::format("{}.x * PARAMETER({}).x", noise_code("patches", coat.fractal[i]), coat.fractal[i].numbers());
    };
    if (coat.fractal[0]) albedo = fmt::format("varied({}, vec3({}, {}, {}))", albedo, change(0), change(1), change(2));
    // Where a photo has given way, it is under plants.
    const std::string canopy = coat.canopy ? "1.0" : coat.photo ? "1.0 - " + photo_share : "0.0";
    std::string code = fmt::format("cover(s, {}, {}, vec3(PARAMETER({}).a, {}, {}), {}.0);\n", blend, albedo,
                                   coat.colour, canopy, photo_share, coat.material);
    if (coat.displacement)
        code += fmt::format("displace(s, {}, {}, PARAMETER({}), footprint_m);\n", share,
                            noise_code("relief", coat.displacement), coat.displacement.numbers());
    return code;
}

std::string bands_code(const LayerProgram& program, const LayerProgram::Step& step, const std::string& coverage) {
    std::string code = fmt::format("row = PARAMETER({}).x;\nlaid = 1.0 - {};\n", step.bands, coverage);
    for (int knot = 1; knot <= step.knots; ++knot)
        code += fmt::format("row += rows_past(s.height_m, PARAMETER({}));\n", step.bands + knot);
    for (size_t i = 0; i < step.coats.size(); ++i) {
        if (i % 4 == 0) {
            code += "shares = vec4(0.0);\n";
            for (int tap = 0; tap < 4; ++tap)
                code += fmt::format("shares += table_at(band_column(slopes[{}]), row);\n", tap);
            code += fmt::format("shares *= 0.25 * {};\nrow += PARAMETER({}).y;\n", coverage, step.bands);
        }
        const std::string share = fmt::format("shares[{}]", i % 4);
        code += "laid += " + share + ";\n" + coat_code(program, step.coats[i], share, share + " / max(laid, 1e-6)");
    }
    return code;
}

}  // namespace

std::string layer_shader(const LayerProgram& program) {
    std::string code =
        "void evaluate_layers(inout Surface s, float footprint_m) {\nvec4 slopes, rule, shares;\nfloat row, laid;\n";
    for (int group = 0; group * 4 < int(program.fields.size()); ++group)
        code += fmt::format("vec4 fields{0} = field_group({0});\n", group);
    if (program.road_field >= 0) code += fmt::format("keep_road_smooth(s, {});\n", field_code(program.road_field));
    code += coat_code(program, program.base, "1.0", "1.0");
    for (size_t index = 0; index < program.steps.size(); ++index) {
        const LayerProgram::Step& step = program.steps[index];
        const std::string coverage = fmt::format("coverage{}", index), limit = fmt::format("limit{}", index);
        code += fmt::format("float {} = PARAMETER({}).x{};\n", limit, step.visible,
                            step.parent < 0 ? "" : fmt::format(" * coverage{}", step.parent));
        code += "slopes = slopes_deg(s);\nrule = vec4(1.0);\n";
        for (const LayerProgram::Rule& rule : step.rules) code += "rule *= " + rule_code(rule) + ";\n";
        std::string own = "mean_of_four(rule)";
        if (step.noise)
            own = fmt::format("noisy_coverage(rule, {0}, PARAMETER({1}).x, PARAMETER({1}).y)",
                              noise_code("patches", step.noise), step.noise.numbers());
        if (step.clumps) own = fmt::format("clumped({}, {})", own, noise_code("patches", step.clumps));
        if (step.mask_field >= 0)
            own = fmt::format("masked({}, {}, {})", own, field_code(step.mask_field),
                              noise_code("patches", step.mask_noise));
        code += fmt::format("float {0} = {1} * {2};\nreport_coverage(s, {3}.0, {0});\n", coverage, own, limit, index);
        code += step.bands < 0 ? coat_code(program, step.coats[0], coverage, coverage)
                               : bands_code(program, step, coverage);
    }
    return code + "}\n";
}

}  // namespace scree
