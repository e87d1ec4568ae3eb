// Turns a plant's impostor to the eye, and works out how to light its texels. SPECK draws it as one triangle in one
// colour, and FINE leaves shadows to each pixel.

#include "plant_light.glsl"

uniform samplerBuffer plants;  // see PlantRecord
// By picture; see Impostor.
uniform vec4 frames[most_impostors];    // half its width, its bottom and its top in metres
uniform vec4 outlines[most_impostors];  // its trapezoid, then its triangle
uniform vec4 mean_tinted[most_impostors], mean_plain[most_impostors];
uniform float mesh_radius_m, usual_tint;

out vec3 uv_and_clear;  // the last is how far it is over its neighbours' shadows
out vec3 sky;
flat out vec4 sun_line;  // the sun's reach, from a texel's openness
flat out vec4 sun_and_picture;
flat out vec4 added_and_even;  // the last is the even light, as a share of `sky`
#ifndef SPECK
flat out vec3 leaf_colour;
#endif
#ifdef FINE
out vec4 sun_place;
#endif

/// From -1 to 1 across the picture, and from 0 to 1 up it.
vec2 corner_place(int corner, vec4 outline) {
#ifdef SPECK
    return corner == 2 ? vec2(0.0, outline.w) : vec2(float(2 * corner - 1) * outline.z, 0.0);
#else
    bool right = corner == 1 || corner == 2 || corner == 4, top = corner == 2 || corner > 3;
    return vec2((right ? 1.0 : -1.0) * (top ? outline.y : outline.x), top ? 1.0 : 0.0);
#endif
}

void main() {
#ifdef SPECK
    const int corners = 3;
#else
    const int corners = 6;
#endif
    int first = 4 * (gl_VertexID / corners);
    vec4 size = texelFetch(plants, first + 1), stand = texelFetch(plants, first + 3);
    Plant p = plant_from(texelFetch(plants, first), size, texelFetch(plants, first + 2), stand);
    int picture = int(size.z);
    float upward_stretch = stand.w;

    // Seen from below, it stays upright.
    vec3 level_right = normalize(vec3(p.sight.y + 1e-4, -p.sight.x, 0.0));
    vec3 up = p.sight.z > 0.0 ? upwards : cross(level_right, p.sight);
    vec3 right = fract(71.0 * p.seed) < 0.5 ? level_right : -level_right;
    vec4 frame = frames[picture];
    vec2 corner = corner_place(gl_VertexID % corners, outlines[picture]);
    vec3 offset = p.middle + right * corner.x * frame.x * p.radius / mesh_radius_m +
                  up * mix(frame.y, frame.z, corner.y) * upward_stretch;
    float lift = (offset.z - p.foot.z) / p.height;
    gl_Position = clip_from_offset * vec4(offset + lean(p, lift) + sway(p, offset, lift), 1.0);

    // What shows of a plant is open towards the eye, so the picture need not hold that.
    const float open_to_eye = 0.6;
    const vec2 solid_sun_line = vec2(0.95, -0.55);
    PlantLight light = light_on(p, lift);
    vec2 line = mix(solid_sun_line, leaf_sun_line, leafiness);
    vec2 sideways = vec2(dot(sun_off_sky(), right), dot(sun_off_sky(), up));
    float ahead = 1.0 - open_to_eye * dot(sun_off_sky(), p.sight) + light.through_leaves.g / (light.sun.g + 1e-6);
    sun_line = line.x * vec4(2.0 * sideways, ahead, -sideways.x - sideways.y) + vec4(0.0, 0.0, 0.0, line.y);
    vec3 sun = (light.sun + light.through_leaves) * light.sun.g / (light.sun.g + light.through_leaves.g + 1e-6);

#ifdef SPECK
    vec3 albedo = mean_tinted[picture].rgb * light.albedo + mean_plain[picture].rgb;
#else
    const vec3 albedo = vec3(1.0);
    leaf_colour = light.albedo / usual_tint;
#endif
    vec3 ambient = light.sky + light.even;
    sky = albedo * ambient;
    sun_and_picture = vec4(albedo * sun, size.z);
    added_and_even = vec4(light.added, (light.even.g + least_openness * light.sky.g) / (ambient.g + 1e-6));

    float clear = over_neighbours(p, lift);
#ifdef FINE
    sun_place = in_sun_view(p, offset);
#else
    // Corners are too far apart to catch shadows on a tree.
    vec4 in_view = in_sun_view(p, p.middle);
    clear = unshadowed(vec4(in_view.xyz, in_view.w * (1.0 - is_tree)), clear);
#endif
    uv_and_clear = vec3(0.5 + 0.5 * corner.x, corner.y, clear);
}
