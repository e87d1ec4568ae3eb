// What lies behind the terrain: the sky, and round an island the open sea.

uniform vec4 open_sea;  // the light from deep water, and the eye's height over it; 0 if there is none

uniform vec4 terrain_m;  // its centre from the eye, and half its extent
uniform float edge_fade_m;

/// How far a place has faded into the backdrop.
float edge_fog(vec2 offset_m) {
    vec2 inside =
        smoothstep(0.0, edge_fade_m, terrain_m.zw - abs(offset_m - terrain_m.xy) + step(edge_fade_m, 1e-5) * 1e9);
    float fog = 1.0 - inside.x * inside.y;
    return fog * fog;
}

vec3 mirrored_sky(vec3 direction) {
    return sky_colour(vec3(direction.xy, abs(direction.z) + 0.04));
}

/// `mirrored` comes from mirrored_sky(), and the last two from aerial_perspective().
vec3 backdrop(vec3 direction, vec3 mirrored, vec3 through, vec3 added) {
    vec3 sea = mix(open_sea.rgb, mirrored + sun_glint(direction * vec3(1.0, 1.0, -1.0)), fresnel(abs(direction.z)));
    // The horizon is soft, because this is worked out only at vertices.
    float shown = smoothstep(0.0, 0.045, -direction.z) * min(open_sea.w, 1.0);
    return mix(sky_colour(direction), sea * through + added, shown);
}
