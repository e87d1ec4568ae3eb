// Reflections on water. The tile already holds its colour by depth.

uniform vec2 ripple_origin_m;  // the eye, less whole periods of the ripples
uniform float time_s;
uniform vec4 woods_round_eye;  // their light, and how much of the ground they cover

#if TIER > 2
uniform sampler2D mirror;   // see src/render/mirror.hpp
uniform vec2 mirror_level;  // its height, and how far it has faded in
uniform vec3 mirror_right, mirror_up;
uniform vec4 mirror_ahead;    // w is how far ripples may move a reflection, as a tangent
uniform vec4 mirror_picture;  // where its middle is in the texture, and its scale

vec2 in_mirror(vec3 ray) {
    return vec2(dot(ray, mirror_right), dot(ray, mirror_up)) / max(dot(ray, mirror_ahead.xyz), 0.01);
}

/// What `rippled` meets, for water at the mirror's level. `offset_m` ends with the water's height.
vec3 mirrored_scene(vec4 offset_m, vec3 rippled, vec3 sky) {
    const float level_within_rad = 0.012;
    vec2 calm = in_mirror(offset_m.xyz * vec3(1.0, 1.0, -1.0)), moved = in_mirror(rippled) - calm;
    moved /= 1.0 + length(moved) / mirror_ahead.w;
    vec4 seen = textureLod(mirror, mirror_picture.xy + mirror_picture.zw * (calm + moved), 0.0);
    float off_level = abs(offset_m.w - mirror_level.x) / (level_within_rad * length(offset_m.xyz) + 0.3);
    return mix(sky, undisplayed(seen.rgb) / exposure, mirror_level.y * seen.a * smoothstep(1.0, 0.5, off_level));
}
#endif

vec2 ripple(vec2 at_m, vec2 waves_per_km, float pixel_m, float bend) {
    float wavelength_m = 1000.0 / length(waves_per_km);
    float shown = clamp(1.5 - 4.0 * pixel_m / wavelength_m, 0.0, 1.0);
    // As on deep water, by Airy's theory.
    float rad_per_s = sqrt(61.6 / wavelength_m);
    return normalize(waves_per_km) * shown * sin(dot(at_m, waves_per_km) * 0.006283185 + bend - rad_per_s * time_s);
}

/// The longest wave is 23 m, and is gone where a pixel spans 9 m.
vec3 water_normal(vec2 offset_m) {
#ifdef RIPPLES
    vec2 at_m = offset_m + ripple_origin_m;
    float pixel_m = length(dFdy(offset_m));
    vec2 swell = ripple(at_m, vec2(37.0, 23.0), pixel_m, 0.0) + ripple(at_m, vec2(-29.0, 71.0), pixel_m, 1.0);
    vec2 tilt = 0.002 * swell + 0.005 * (ripple(at_m, vec2(311.0, 97.0), pixel_m, 4.0 * swell.y) +
                                         ripple(at_m, vec2(170.0, -611.0), pixel_m, 7.0 * swell.x));
    float wobble = 300.0 * (tilt.x + tilt.y);
    tilt += 0.008 * (ripple(at_m, vec2(1270.0, -830.0), pixel_m, 2.0 * wobble) +
                     ripple(at_m, vec2(910.0, 2230.0), pixel_m, 3.0 * wobble));
    return normalize(vec3(tilt, 1.0));
#else
    return vec3(0.0, 0.0, 1.0);
#endif
}

vec3 with_reflection(vec3 light, float water, vec4 offset_m) {
    vec3 direction = mix(normalize(offset_m.xyz), parallel_ray.xyz, parallel_ray.w);
    vec3 normal = water_normal(offset_m.xy), mirrored = reflect(direction, normal);

    vec3 reflected = sky_mirrored / exposure;
    // A river has no one level to mirror from, so low rays take the woods' colour, in streaks where it is rippled.
    const float over_trees = 0.55, under_trees = 0.1, streaking = 9.0, most_hidden = 0.85;
    reflected = mix(reflected, woods_round_eye.rgb,
                    most_hidden * woods_round_eye.a * running_share(water) *
                        smoothstep(over_trees, under_trees, mirrored.z + streaking * (normal.x + normal.y)));
#if TIER > 2
    reflected = mirrored_scene(offset_m, mirrored, reflected);
#endif
    reflected += sun_glint(mirrored) / exposure;
    return mix(light, reflected, water * fresnel(abs(dot(direction, normal))));
}
