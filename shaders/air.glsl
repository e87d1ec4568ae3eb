// The air between the eye and the land. It is the gas and dust of src/sky/atmosphere.hpp, and a mist that lies in the
// valleys. Each thins exponentially with height, so the depth along a straight line has a closed form. All three are
// lit as the atmosphere is at the terrain's mean height.

uniform vec3 to_sun;
uniform vec3 air_sun, air_ambient;  // already exposed
uniform float exposure;             // for surfaces

uniform vec3 gas_per_m, dust_per_m, mist_per_m;  // at the floor
uniform vec3 thinning_per_m;                     // of the three
uniform vec4 air_at_eye;                         // their densities, and the eye's height over the floor
uniform float air_floor_m;
uniform vec3 glow_in_woods;  // the most that sunlit dust and unseen leaves add, for an eye under trees

/// What reaches the eye from a point `distance_m` away at `altitude_m` is its light times `through`, plus `added`.
void aerial_perspective(vec3 direction, float distance_m, float altitude_m, out vec3 through, out vec3 added) {
    const float least_climb_m = 8.0;
    float climb_m = max(altitude_m - air_floor_m, 0.0) - air_at_eye.w;
    climb_m = abs(climb_m) < least_climb_m ? least_climb_m : climb_m;
    vec3 column_m =
        (air_at_eye.xyz - exp(-thinning_per_m * (air_at_eye.w + climb_m))) * (distance_m / climb_m) / thinning_per_m;
    vec3 gas = gas_per_m * column_m.x, dust = dust_per_m * column_m.y + mist_per_m * column_m.z;

    // The phase functions, times pi. The dust's is blunter than the sky's, since the land shades much of this air.
    float towards = dot(direction, to_sun), forward = inversesqrt(1.3 - 1.1 * towards);
    float by_gas = 0.1875 * (1.0 + towards * towards), by_dust = 0.09 + 0.08 * forward * forward * forward;
    vec3 depth = gas + dust;
    through = exp(-depth);
    added = (air_sun * (gas * by_gas + dust * by_dust) / (depth + 1e-12) + air_ambient) * (1.0 - through);
    const float half_glow_m = 70.0;
    added += glow_in_woods * (1.0 + 0.6 * towards) * distance_m * distance_m /
             (distance_m * distance_m + half_glow_m * half_glow_m);
}

/// The air just before ground in shade is mostly in shade too, and adds less and bluer light. `through` is for green.
vec3 air_in_the_sun(float sun_share, float through) {
    const vec3 most_lost = vec3(0.48, 0.38, 0.2);
    return 1.0 - most_lost * (1.0 - sun_share) * through * through;
}

/// The share that water reflects of light that meets it at this cosine.
float fresnel(float facing) {
    float grazing = 1.0 - facing;
    return 0.025 + 0.75 * grazing * grazing * grazing * grazing * grazing;
}

/// The sun in rippled water, already exposed.
vec3 sun_glint(vec3 mirrored) {
    float off_sun = 1.0 + 130.0 * (1.0 - dot(mirrored, to_sun));
    return 7.0 * air_sun / (off_sun * off_sun);
}
