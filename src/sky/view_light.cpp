// The atmosphere gives physical light, and this grades it: a white balance, an exposure that makes up only part of what
// a low sun loses, and lifts for the shade and the sky, which are for the look and not physical. Cloud cover fades the
// sun into an even grey sky.

#include "sky/view_light.hpp"

#include "core/colour.hpp"
#include "core/sun_position.hpp"

namespace scree {
namespace {

constexpr vec3 overcast_colour(0.95F, 1, 1.06F);

/// Sun and sky together at this height of the sun are white.
constexpr float white_sun_z = 0.62F;

vec3 white_balance(float altitude_m) {
    const Atmosphere& atmosphere = Atmosphere::clear();
    const vec3 to_sun(std::sqrt(1 - square(white_sun_z)), 0, white_sun_z),
        light = atmosphere.sunlight(altitude_m, to_sun.z) * to_sun.z + 0.7F * atmosphere.irradiance(altitude_m, to_sun);
    return luminance(light) / light;
}

/// The eye opens as the sun sinks, but not all the way.
float adaptation(vec3 sun, vec3 sky, float sun_z) {
    constexpr float hillside_facing = 0.45F, usual_light = 0.45F, at_usual_light = 2.45F, share_made_up = 0.66F,
                    widest = 60;
    const float light = luminance(sun) * (std::max(sun_z, 0.0F) + hillside_facing) / 2 + luminance(sky);
    return std::min(at_usual_light * std::pow(usual_light / (light + 1e-9F), share_made_up), widest);
}

}  // namespace

ViewLight::ViewLight(const Scene& scene, dvec2 sun_angles_deg, double ground_altitude_m)
    : to_sun(direction_from_angles(sun_angles_deg.x, sun_angles_deg.y)),
      altitude_m(float(std::clamp(ground_altitude_m, 50.0, 3000.0))),
      overcast(glm::smoothstep(0.5F, 1.0F, float(scene.clouds.cover))) {
    // The haze slider leaves the ground's light alone, so that it remakes no tiles.
    const Atmosphere& atmosphere = Atmosphere::clear();
    const vec3 direct = atmosphere.sunlight(altitude_m, to_sun.z), diffuse = atmosphere.irradiance(altitude_m, to_sun);
    // Low light is remembered as warmer than it is, and a grey day as brighter.
    constexpr vec3 golden(1.12F, 0.96F, 0.83F);
    constexpr float opened_under_cloud = 1.3F;
    gain =
        white_balance(altitude_m) * adaptation(direct, diffuse, to_sun.z) *
        glm::mix(1.0F, opened_under_cloud, overcast) *
        glm::mix(vec3(1), golden, glm::smoothstep(0.32F, 0.08F, to_sun.z) * glm::smoothstep(-0.06F, 0.02F, to_sun.z));
    clear_sun = gain * direct;
    // Shade is lifted a little, as in any print.
    constexpr float shade_lift = 1.15F;
    clear_sky = shade_lift * gain * diffuse;

    constexpr float through_overcast = 0.62F, sun_in_overcast = 0.04F, air_per_overcast_light = 0.62F;
    const vec3 grey = overcast_colour * through_overcast * luminance(clear_sun * std::max(to_sun.z, 0.0F) + clear_sky);
    sun = air_sun = clear_sun * glm::mix(1.0F, sun_in_overcast, overcast);
    sky = glm::mix(clear_sky, grey, overcast);
    air_ambient =
        glm::mix(gain * float(pi) * atmosphere.ambient(altitude_m, to_sun.z), air_per_overcast_light * grey, overcast);

    const Light& light = scene.light;
    if (light.neutral) std::tie(sun, sky) = std::pair(vec3(0.9F * luminance(sun)), vec3(1.7F * luminance(sky)));
    // With an automatic sun, the strengths are those of a fit's image.
    if (light.automatic) return;
    sun *= float(light.sun_strength);
    sky *= float(light.sky_strength);
}

vec3 ViewLight::sky_radiance(const Atmosphere& atmosphere, vec3 direction) const {
    // On a screen the true zenith looks like dusk, and the true horizon muddy.
    constexpr vec3 zenith_lift(1.4F, 1.52F, 1.5F), horizon_lift(1.12F, 1.16F, 1.3F);
    return glm::mix(gain * float(pi) * atmosphere.radiance(altitude_m, direction, to_sun) *
                        glm::mix(horizon_lift, zenith_lift, std::sqrt(direction.z)),
                    air_ambient, overcast);
}

Grid<vec4> ViewLight::sky_table(const Atmosphere& atmosphere) const {
    const double sun_deg = angles_from_direction(to_sun).x;
    Grid<vec4> table({28, 40});
    for (int y = 0; y < table.height(); ++y)
        for (int x = 0; x < table.width(); ++x) {
            const dvec2 sines(x / (table.width() - 1.0), square(y / (table.height() - 1.0))),
                angles_deg = glm::degrees(glm::asin(sines));
            table(x, y) = {sky_radiance(atmosphere, direction_from_angles(sun_deg + 2 * angles_deg.x, angles_deg.y)),
                           1};
        }
    return table;
}

}  // namespace scree
