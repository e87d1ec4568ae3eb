// Single scattering in a flat atmosphere of air and haze, each thinning exponentially, which integrates in closed
// form. The sky is the same formula taken to infinity, so far ground and sky meet in one colour.

uniform vec3 to_sun, sun_light, sky_light;
uniform vec3 air;  // the eye's altitude in metres, the haze, and how much of all this lies before the terrain
uniform float exposure;

const vec3 air_per_m = vec3(5.8e-6, 13.5e-6, 33.1e-6);
const float haze_per_m = 1.6e-5;
const vec2 scale_heights_m = vec2(8000.0, 1800.0);

/// The light that an optically thick stretch of this mixture would send towards the eye.
vec3 airlight(vec3 direction, vec3 air_depth, float haze_depth) {
    float towards = dot(direction, to_sun);
    float forward = inversesqrt(1.49 - 1.4 * towards);
    float haze_phase = 0.5 + 0.255 * forward * forward * forward;
    vec3 phase =
        (air_depth * (0.75 + 0.4 * towards * towards) + haze_depth * haze_phase) / (air_depth + haze_depth + 1e-12);
    // High in the sky, the light has come through less air and is less red.
    vec3 sun = mix(sun_light, sun_light.ggg, smoothstep(0.0, 0.35, direction.z));
    return 0.26 * sun * phase + 1.3 * sky_light;
}

vec3 sky_colour(vec3 direction) {
    float up = max(direction.z, 0.0);
    vec2 column_m =
        scale_heights_m * exp(-min(air.x, 1500.0) / scale_heights_m) * 1.15 / (up + 0.035 * exp(-25.0 * up));
    vec3 air_depth = air_per_m * column_m.x;
    float haze_depth = haze_per_m * air.y * column_m.y;
    return airlight(direction, air_depth, haze_depth) * (1.0 - exp(-air_depth - haze_depth)) *
           (1.0 + 0.3 * min(direction.z, 0.0));
}

/// What reaches the eye from a point `distance_m` away at `altitude_m` is its light times `through`, plus `added`.
void aerial_perspective(vec3 direction, float distance_m, float altitude_m, out vec3 through, out vec3 added) {
    vec2 low = min(air.x, max(altitude_m, 0.0)) / scale_heights_m;
    vec2 climb = max(abs(max(altitude_m, 0.0) - air.x) / scale_heights_m, 0.01);
    vec2 column_m = air.z * distance_m * exp(-low) * (1.0 - exp(-climb)) / climb;
    vec3 air_depth = air_per_m * column_m.x;
    float haze_depth = haze_per_m * column_m.y;
    through = exp(-air_depth - haze_depth);
    added = airlight(direction, air_depth, haze_depth) * (1.0 - through);
}

/// The share that water reflects of light that meets it at this cosine.
float fresnel(float facing) {
    float grazing = 1.0 - facing;
    return 0.025 + 0.75 * grazing * grazing * grazing * grazing * grazing;
}

/// The sun in rippled water.
vec3 sun_glint(vec3 mirrored) {
    float off_sun = 1.0 + 130.0 * (1.0 - dot(mirrored, to_sun));
    return 9.0 * sun_light / (off_sun * off_sun);
}

/// The tone curve and sRGB in one polynomial: true to a few levels up to a light of 0.5, then a shoulder that
/// reaches white at 2.
vec3 displayed(vec3 light) {
    vec3 root = sqrt(min(light, 2.0));
    return root * (1.0 + root * (0.62 + root * (-1.02 + root * 0.31)));
}
