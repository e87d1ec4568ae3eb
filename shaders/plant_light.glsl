// The light on a plant or a rock, which its mesh and its impostor share.

#include "scattered.glsl"

uniform vec2 wind;     // its strength, and the time in seconds
uniform vec2 pixel_m;  // its size at the eye, and its growth per metre
uniform float vanishing_px;
uniform vec2 lightest_leaf;  // for its kind, and in a photo
uniform float leafiness;     // 0 for rocks
uniform float translucency;  // how much of the sun behind a leaf comes through it
uniform float is_tree;

uniform mat4 sun_view_from_offset;  // see SunView
uniform vec3 sun_view_middle;       // from the eye, and the inverse of its reach; 0 if there is none
uniform float own_shadow_radii;     // how far towards the sun a plant looks past itself
#include "sun_view.glsl"

const vec3 upwards = vec3(0.0, 0.0, 1.0);

/// See PlantRecord.
struct Plant {
    vec3 foot;
    float seed, radius, height, sunlit;
    vec3 albedo;
    float sky_view, shadow_m, ground_facing, closure;
    vec3 middle, sight;
};

/// All but `added` are factors on the albedo. The sun's reach and the openness to the sky scale the first three.
struct PlantLight {
    vec3 sun, through_leaves, sky;
    vec3 even;  // the ground's light, which takes over from afar
    vec3 added;
    vec3 albedo;
};

Plant plant_from(vec4 place, vec4 size, vec4 look, vec4 stand) {
    vec3 middle = place.xyz + 0.5 * size.y * upwards;
    return Plant(place.xyz, place.w, size.x, size.y, size.w, look.rgb, look.w, stand.x, stand.y, stand.z, middle,
                 normalize(mix(middle, parallel_ray.xyz, parallel_ray.w)));
}

/// No tree is plumb, and a few lean far. `lift` is the share of the plant's height, here and below.
vec3 lean(Plant p, float lift) {
    const float most_lean = 0.085, straightened_at_top = 0.45;
    vec2 way = 2.0 * fract(vec2(131.0, 173.0) * p.seed) - 1.0;
    return vec3(way * abs(way), 0.0) * (is_tree * most_lean * p.height * lift * (1.0 - straightened_at_top * lift));
}

vec3 sway(Plant p, vec3 offset, float lift) {
    const float gust_per_s = 1.3, flutter_per_s = 4.1;
    return vec3(1.0, 0.4, 0.0) * wind.x * leafiness * lift * lift * 0.12 * sqrt(p.height) *
           (sin(wind.y * gust_per_s + 6.0 * p.seed) +
            0.35 * sin(wind.y * flutter_per_s + dot(offset - p.foot, vec3(1.3))));
}

/// The place in the sun's view, and how far that view counts here.
vec4 in_sun_view(Plant p, vec3 offset) {
    const float fades_over = 0.3;
    float inside = (1.0 - distance(p.foot.xy, sun_view_middle.xy) * sun_view_middle.z) / fades_over;
    return vec4((sun_view_from_offset * vec4(offset + to_sun * own_shadow_radii * p.radius, 1.0)).xyz,
                sun_view_middle.z > 0.0 ? clamp(inside, 0.0, 1.0) : 0.0);
}

/// Beyond the sun's view, a plant only knows how far up its neighbours' shadows reach. It is lit from 1 up.
float over_neighbours(Plant p, float lift) {
    const float edge_share = 0.3;
    return p.shadow_m > 0.0 ? 0.5 + (lift - p.shadow_m / p.height) / edge_share : 1.0;
}

vec3 leaf_albedo(Plant p, float radius_px) {
    // A forest's colour from afar includes the shade between its crowns, so leaves are never as dark as that can be.
    vec3 darkest = mix(vec3(0.02, 0.032, 0.014), vec3(0.034, 0.048, 0.016), fract(97.0 * p.seed));
    vec3 albedo = mix(p.albedo, max(p.albedo, darkest), smoothstep(8.0, 50.0, radius_px) * leafiness);
    // Nor as pale as the meadow round a lone tree, or as haze makes a wood in a satellite's image.
    float own_colour = max(1.0 - 1.5 * p.closure, smoothstep(1.2, 6.0, radius_px));
    float too_light = 1.0 - min(lightest_leaf.x / (albedo.g + 1e-4), 1.0);
    albedo *= 1.0 - too_light * own_colour * vec3(0.88, 0.82, 0.92);
    // Nor as an overexposed photo, except from above, where they must match it.
    float overexposed = 1.0 - min(lightest_leaf.y / (albedo.g + 1e-4), 1.0);
    return albedo * (1.0 - overexposed * (1.0 - p.sight.z * p.sight.z) * vec3(1.05, 0.95, 1.15));
}

PlantLight light_on(Plant p, float lift) {
    // Tuned so that a forest's mean colour holds at every distance.
    const float sun_on_leaves = 1.2, sky_on_leaves = 1.2;
    const vec3 scattered_by_leaves = vec3(0.135, 0.125, 0.06), scattered_on_stone = vec3(0.095, 0.1, 0.085),
               leaf_glow = vec3(1.05, 1.05, 0.4);
    const float brightest_leaf = 0.3;
    // A stone lies against the ground, which is about its own colour.
    float bounced_by_ground = mix(0.1 + p.albedo.g, 0.1, leafiness);

    PlantLight light;
    float radius_px = p.radius / (pixel_m.x + pixel_m.y * length(p.middle));
    float nearness = smoothstep(6.0, 30.0, radius_px);
    light.albedo = leaf_albedo(p, radius_px);
    vec3 seen = seen_through_air(p.middle, p.sight, p.sunlit * min(3.5 * p.ground_facing, 1.0), light.added);
    vec3 open_sun = sun_at(p.middle), sun = seen * open_sun * p.sunlit, sky = seen * ground_sky * p.sky_view;

    // As a plant shrinks on screen, its own light and shade give way to the light of the ground under it, which is
    // what takes over from it. So no ring shows where plants end.
    float shaped = smoothstep(-0.5, mix(1.6, 3.3, leafiness), log2(radius_px / vanishing_px));
    light.even = (1.0 - shaped) * (sun * p.ground_facing + sky) * mix(0.6 + 0.45 * lift, 0.55 + 0.9 * lift, is_tree);
    if (is_tree == 0.0 && p.shadow_m > 0.0) light.even *= 0.4;

    // With the sun behind the eye, all that shows is lit. This takes out most of that, which the ground cannot follow.
    float backlit = dot(p.sight, to_sun), evening_out = inversesqrt(1.0 - 0.7 * backlit);
    float on_slope = sqrt(mix(p.ground_facing + 0.01, 0.4, 0.5 * nearness));
    // Sunlit leaves are held back as a whole, since the tone curve would bleach them channel by channel.
    float held_back = inversesqrt(1.0 + pow(sun.g * light.albedo.g / brightest_leaf + 1e-6, 2.0));
    light.sun = sun * shaped * mix(1.0, sun_on_leaves * evening_out * on_slope * held_back, leafiness);
    const vec3 warmed_by_leaves = vec3(1.04, 0.96, 0.66);
    light.sun *= mix(vec3(1.0), warmed_by_leaves, nearness * is_tree);
    light.through_leaves = light.sun * leaf_glow * translucency * smoothstep(-0.3, 1.0, backlit);

    // Leaves pass light on to each other, and less of any light gets down between the crowns.
    float under_canopy =
        mix(1.0, mix(0.55, 0.52, nearness * is_tree) + is_tree * mix(1.0, 0.85, nearness) * max(lift, 0.0), p.closure);
    vec3 bounced = seen * open_sun * bounced_by_ground * (0.2 + max(to_sun.z, 0.0)) * (1.0 - p.closure);
    light.sky = shaped * under_canopy *
                (sky * mix(1.0, sky_on_leaves, leafiness) + bounced +
                 sun * mix(scattered_on_stone, scattered_by_leaves, leafiness) *
                     max(0.6 * leafiness, p.closure * (1.0 + 0.6 * nearness)));
    return light;
}

/// The sun, less the mean direction of the sky; see PlantVertex::openness.
vec3 sun_off_sky() {
    return to_sun - 0.5 * upwards;
}

// Light on leaves, as a line in their openness towards the sun. It is steeper than that, since the fit is too smooth.
const vec2 leaf_sun_line = vec2(1.2, -0.14);
