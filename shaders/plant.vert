// Places and lights the mesh of a plant or a rock. FINE leaves shadows and relief to each pixel.

#include "plant_light.glsl"

uniform vec2 mesh_size_m;  // its radius and height
uniform float deepest_m;   // a mirror looks from under the ground, and would see roots

// See PlantVertex.
layout(location = 0) in vec3 position_m;
layout(location = 1) in vec3 mesh_normal;
layout(location = 2) in vec3 uv_and_skin;
layout(location = 3) in vec4 colour_and_tinted;
layout(location = 4) in vec4 openness;
// See PlantRecord, and MeshRecord for the last.
layout(location = 5) in vec4 place;
layout(location = 6) in vec4 size;
layout(location = 7) in vec4 look;
layout(location = 8) in vec4 stand;
layout(location = 9) in vec4 turn_and_tilt;

out vec3 skin_place;
out vec3 light;
flat out vec3 added_light;
#ifdef FINE
out vec4 sun_and_clear;  // the light if nothing else shades it, and how far it is over its neighbours' shadows
out vec4 sun_place;
out vec3 relief;  // a step towards the sun in the picture, and how much a rise along it darkens
#endif

vec3 turned(vec3 way) {
    return vec3(mat2(turn_and_tilt.xy, -turn_and_tilt.y, turn_and_tilt.x) * way.xy, way.z);
}

void main() {
    Plant p = plant_from(place, size, look, stand);
    vec3 from_foot = turned(position_m * (vec2(p.radius, p.height) / mesh_size_m).xxy);
    from_foot.z = max(from_foot.z, -deepest_m);
    float lift = from_foot.z / p.height;
    vec3 offset = p.foot + from_foot + upwards * dot(from_foot.xy, turn_and_tilt.zw);
    gl_Position = clip_from_offset * vec4(offset + lean(p, lift) + sway(p, offset, lift), 1.0);
    skin_place = uv_and_skin;

    PlantLight on_plant = light_on(p, lift);
    vec4 in_view = in_sun_view(p, offset);
    vec3 normal = turned(mesh_normal);
    normal = normalize(normal - vec3(turn_and_tilt.zw, 0.0) * normal.z);
    float leaf = colour_and_tinted.a * leafiness;
    float open_to_sun = clamp(openness.w + dot(turned(openness.xyz), sun_off_sky()), 0.0, 1.0);
    // The sun's view holds much of the plant's own shade already.
    open_to_sun = mix(open_to_sun, sqrt(open_to_sun), in_view.w);
    float on_leaf = clamp(
        dot(leaf_sun_line, vec2(open_to_sun + openness.w * leaf_facing * dot(normal, sun_off_sky()), 1.0)), 0.0, 1.0);
    float on_solid = max(dot(normal, to_sun), 0.0) * open_to_sun;
    vec3 albedo = colour_and_tinted.rgb * mix(vec3(1.0), on_plant.albedo, colour_and_tinted.a);
    vec3 sun =
        albedo * mix(on_plant.sun * on_solid, on_plant.sun * on_leaf + on_plant.through_leaves * open_to_sun, leaf);

    // The sky is brighter above and on the sun's side, which keeps shape in the shade.
    const float least_on_wood = 0.55;
    float facing_sky = mix(0.56, 0.8, leaf) + 0.4 * normal.z + 0.4 * dot(normal.xy, to_sun.xy);
    light = albedo *
            (on_plant.sky * mix(mix(least_on_wood, least_openness, leaf), 1.0, openness.w * (0.55 + 0.7 * openness.w)) *
                 facing_sky +
             on_plant.even);
    added_light = on_plant.added;
#ifdef FINE
    const float relief_step = 0.007, relief_depth = 1.6;
    sun_and_clear = vec4(sun, over_neighbours(p, lift));
    sun_place = in_view;
    // A picture's x runs round a trunk, anticlockwise.
    relief = vec3(relief_step * vec2(dot(cross(upwards, normal), to_sun), 0.6), relief_depth * (1.0 - leaf));
#else
    light += sun * unshadowed(in_view, clamp(over_neighbours(p, lift), 0.0, 1.0));
#endif
}
