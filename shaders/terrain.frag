// Draws a chunk from its tile. Tier 0 is only that; tier 1 filters grazing views; tier 2 adds water and the edge's
// fade; tier 3 adds detail textures, contours and mirrored terrain. A software renderer pays for every line, used or
// not.

#include "atmosphere.glsl"
#include "tile_encoding.glsl"

uniform sampler2D atlas;
flat in vec4 slot;
in vec4 texel_and_through;
in vec4 added_and_through;
out vec4 colour;

/// Rounded before the slot's corner is added, so that a picture does not depend on where its tiles were cached.
vec2 atlas_uv(vec2 in_tile) {
    return slot.xy + (floor(in_tile) + 0.25) * slot.zw;
}

#if TIER > 1
uniform vec4 parallel_ray;
#include "backdrop.glsl"

in vec4 offset_and_height_m;
in vec3 sky_behind;
in vec3 sky_mirrored;
#include "water.glsl"
#endif
#if TIER > 2
#include "close_up.glsl"
#endif

/// Two taps along the pixel's longer side stand in for anisotropic filtering, at a fifth of its cost.
vec4 tile_colour(vec2 in_tile) {
#if TIER == 0
    return textureLod(atlas, atlas_uv(in_tile), 0.0);
#else
    vec2 reach = clamp(0.27 * dFdy(in_tile), -768.0, 768.0);
    return 0.5 *
           (textureLod(atlas, atlas_uv(in_tile - reach), 0.0) + textureLod(atlas, atlas_uv(in_tile + reach), 0.0));
#endif
}

void main() {
    vec4 tile = tile_colour(texel_and_through.xy);
    vec3 light = decode_light(tile.rgb);
#if TIER > 2
    light *= detail(atlas_uv(texel_and_through.xy), offset_and_height_m.xyz);
#endif
#if TIER > 1
    light = with_reflection(light, tile.a, offset_and_height_m);
#endif
#if TIER > 2
    light = with_contours(light, offset_and_height_m.w, tile.a);
#endif
    light = light * vec3(texel_and_through.zw, added_and_through.w) + added_and_through.rgb;
#if TIER > 1
    light = mix(light, sky_behind, edge_fog(offset_and_height_m.xy));
#endif
    colour = vec4(displayed(light), 1.0);
}
