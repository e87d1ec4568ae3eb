// The sun is dimmed and reddened by the Beer-Lambert law, over an air mass that stays finite at the horizon. The sky is
// one colour, which fades through twilight.

#include "surface/daylight.hpp"

#include "core/sun_position.hpp"

namespace scree {

Daylight::Daylight(const Light& light, dvec2 sun_angles_deg)
    : to_sun(direction_from_angles(sun_angles_deg.x, sun_angles_deg.y)) {
    const vec3 zenith_depth(0.034F, 0.064F, 0.125F);
    const float height = std::max(to_sun.z, 0.0F), air_mass = 1 / (height + 0.03F * std::exp(-11 * height));
    // The eye opens as the sun sinks, so evening is warm and not merely dark.
    const float adaptation = 1.75F + 1.3F * std::exp(-5 * height) - 0.55F * height;
    const vec3 balance(1, 1.02F, 1.06F);
    sun = float(light.sun_strength) * adaptation * balance * glm::exp(-zenith_depth * air_mass) *
          glm::smoothstep(-0.02F, 0.03F, to_sun.z);
    sky = float(light.sky_strength) * vec3(0.27F, 0.35F, 0.5F) *
          (0.12F + 0.88F * glm::smoothstep(-0.17F, 0.2F, to_sun.z));
}

}  // namespace scree
