// Rockfall is not simulated. Each place looks a few steps straight uphill for ground steeper than talus, and the nearer
// that is, the more rock it gets. This raises the noise that makes the patches, so they grow and join under cliffs.

#include "vegetation/rocks.hpp"

#include "core/colour.hpp"
#include "core/noise.hpp"

namespace scree {
namespace {

constexpr double rockfall_reach_m = 90;
constexpr int rockfall_steps = 5;

}  // namespace

Rockfall::Rockfall(const Landscape& landscape, dvec2 corner_m, double side_m)
    : step_m_(std::max(rockfall_reach_m / rockfall_steps, side_m / 16)) {
    // On a lattice of its own, so that neighbouring squares agree.
    first_m_ =
        step_m_ * glm::floor((corner_m + dvec2(-rockfall_reach_m, side_m + rockfall_reach_m + step_m_)) / step_m_);
    const Georeference& place = landscape.place();
    heights_m_ = landscape.fields.heights_m({place.cells_from_frame(first_m_), step_m_ / place.cell_m,
                                             ivec2(int((side_m + 2 * rockfall_reach_m) / step_m_) + 3)});
}

float Rockfall::at(dvec2 place_m) const {
    constexpr float talus_rise = 0.75F, cliff_rise = 1.15F;
    const dvec2 start = (place_m - first_m_) / step_m_ * dvec2(1, -1);
    const auto height_m = [&](dvec2 at) { return heights_m_.bilinear(at.x, at.y); };
    const dvec2 uphill = glm::normalize(dvec2(height_m(start + dvec2(2, 0)) - height_m(start - dvec2(2, 0)),
                                              height_m(start + dvec2(0, 2)) - height_m(start - dvec2(0, 2))) +
                                        1e-6),
                stride = uphill * rockfall_reach_m / (rockfall_steps * step_m_);
    float fallen = 0, below_m = height_m(start);
    for (int step = 1; step <= rockfall_steps; ++step) {
        const float above_m = height_m(start + stride * double(step)),
                    rise = (above_m - below_m) * rockfall_steps / float(rockfall_reach_m);
        fallen = std::max(
            fallen, glm::smoothstep(talus_rise, cliff_rise, rise) * (1 - square(float(step - 1) / rockfall_steps)));
        below_m = above_m;
    }
    return fallen;
}

float rock_patchiness(dvec2 at_m, float gathered) {
    constexpr double patch_m = 70, heap_m = 9, repeat_m = 65536;
    const dvec2 near_m = glm::mod(at_m, repeat_m);
    const float patches = 0.7F * fractal_noise(near_m / patch_m, 3, 2) + 0.45F * gradient_noise(near_m / heap_m, 4);
    return most_patchy * glm::smoothstep(-0.2F, 0.66F, patches + 0.75F * gathered);
}

bool is_soil(const Material& material) {
    const vec3 colour = to_linear(material.colour);
    constexpr double turf_per_hectare = 5000;
    const bool turf = std::any_of(material.plants.begin(), material.plants.end(),
                                  [](const Growth& one) { return one.per_hectare > turf_per_hectare; });
    const std::string texture = material.texture ? material.texture->built_in : "";
    return turf || colour.g > 1.15F * colour.r || texture == "dirt" || texture == "grass" || texture == "forest-floor";
}

vec3 bedrock_colour(const Style& style) {
    constexpr vec3 weathered_grey(0.19F, 0.18F, 0.155F);
    constexpr double from_cliffs = 8;
    vec4 sum = 1e-3F * vec4(weathered_grey, 1);
    for (const Material& material : style.materials)
        if (material.rocks && !is_soil(material))
            for (const Srgb8 colour :
                 {material.colour, material.modulation ? material.modulation->colour : material.colour})
                sum += vec4(to_linear(colour), 1) *
                       float(material.rocks->per_hectare * (1 + from_cliffs * material.weathering));
    return vec3(sum) / sum.a;
}

vec3 rock_colour(vec3 ground, vec3 bedrock, float soil_share, float seed) {
    constexpr float weathered_to_grey = 0.12F;
    // Lichen and damp darken a stone that lies in turf.
    constexpr vec3 in_turf(0.8F, 0.83F, 0.84F), warmer(0.08F, 0, -0.08F);
    return glm::mix(1.1F * glm::mix(ground, vec3(luminance(ground)), weathered_to_grey), in_turf * bedrock,
                    soil_share) *
           (0.78F + 0.5F * glm::fract(97 * seed)) * (1.0F + warmer * (glm::fract(59 * seed) - 0.5F));
}

}  // namespace scree
