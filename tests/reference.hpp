#pragma once

#include "fixtures.hpp"

namespace scree {

/// Equations 1 and 2 for noiseless styles on the exact hills, sharing no code with the shaders or the sampler.
struct Reference {
    Reference(const Style& style, dvec2 at_m) : height_m(hills_m(at_m.x, at_m.y)) {
        const dvec2 rise(hills_m(at_m.x + 0.5, at_m.y) - hills_m(at_m.x - 0.5, at_m.y),
                         hills_m(at_m.x, at_m.y + 0.5) - hills_m(at_m.x, at_m.y - 0.5));
        normal = glm::normalize(dvec3(-rise, 1));
        slope_deg = std::acos(normal.z) * 180 / pi;
        albedo = colour_of(style, style.base);
        std::vector<double> ancestors;
        for (const Layer& layer : style.layers) {
            double product = layer.noise ? layer.noise->bias : 1;
            for (const Constraint& rule : layer.constraints)
                product *= through(rule, rule.field == "slope" ? slope_deg : height_m);
            ancestors.resize(layer.depth);
            const double covered =
                layer.hidden ? 0 : std::min(product, 1.0) * (ancestors.empty() ? 1 : ancestors.back());
            ancestors.push_back(covered);
            coverage.push_back(covered);
            albedo = (1 - covered) * albedo + covered * colour_of(style, layer.material);
        }
    }

    static double through(const Constraint& rule, double x) {
        const std::vector<dvec2> points =
            rule.curve.empty()
                ? std::vector<dvec2>{{rule.hat[0], 0}, {rule.hat[1], 1}, {rule.hat[2], 1}, {rule.hat[3], 0}}
                : rule.curve;
        if (x < points[0].x) return points[0].y;
        for (size_t i = 1; i < points.size(); ++i)
            if (x < points[i].x)
                return points[i - 1].y +
                       (points[i].y - points[i - 1].y) * (x - points[i - 1].x) / (points[i].x - points[i - 1].x);
        return points.back().y;
    }

    static dvec3 colour_of(const Style& style, const std::string& material) {
        dvec3 colour = dvec3(style.materials[style.material_index(material)].colour) / 255.0;
        for (int i = 0; i < 3; ++i)
            colour[i] = colour[i] < 0.04045 ? colour[i] / 12.92 : std::pow((colour[i] + 0.055) / 1.055, 2.4);
        return colour;
    }

    double height_m, slope_deg;
    dvec3 normal, albedo;
    std::vector<double> coverage;
};

}  // namespace scree
