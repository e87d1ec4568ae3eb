// Draws a chunk from its tile. Tier 0 is only that; tier 1 filters grazing views; tier 2 adds water and the edge's
// fade; tier 3 adds contours and mirrored terrain; tier 4 adds detail textures and highlights. A software renderer pays
// for every line, used or not.

#include "air.glsl"
#include "tile_encoding.glsl"
#include "tone.glsl"

uniform sampler2D atlas;
flat in vec4 slot;
flat in float per_exposure;
in vec4 texel_and_through;
in vec4 added_and_through;
out vec4 colour;

/// Rounded before the slot's corner is added, so that a picture does not depend on where its tiles were cached.
vec2 atlas_uv(vec2 in_tile) {
    return slot.xy + (floor(in_tile) + 0.25) * slot.zw;
}

#if TIER > 1
uniform vec4 parallel_ray;
#include "edge_fade.glsl"

in vec4 offset_and_height_m;
in vec4 backdrop_and_fade;
in vec3 sky_mirrored;
#include "water.glsl"
#endif
#if TIER > 2
#include "contours.glsl"
#endif
#if TIER > 3
#include "close_up.glsl"
#endif

#ifdef STANDING_CROWNS
#include "standing_crowns.glsl"

in float wooded;
#endif

#ifdef CLOUDS
#include "cloud_shadows.glsl"

uniform vec3 sun_tint;  // how much more of each colour's light is the sun's than of green's
in vec3 in_clouds;

vec3 under_clouds(vec3 light, float green_share) {
    vec3 sun = green_share * sun_tint;
    return light * (1.0 - cloud_shade(in_clouds) * sun / (sun + 1.0 - green_share));
}
#endif

/// A few taps along the pixel's longer side stand in for anisotropic filtering, at a fifth of its cost.
vec4 tile_colour(vec2 in_tile) {
#if TIER == 0
    return textureLod(atlas, atlas_uv(in_tile), 0.0);
#elif defined(FOUR_TAPS)
    vec2 across = dFdx(in_tile), down = dFdy(in_tile);
    vec2 reach = clamp(0.42 * (dot(across, across) > dot(down, down) ? across : down), -850.0, 850.0);
    return 0.25 *
           (textureLod(atlas, atlas_uv(in_tile - reach), 0.0) + textureLod(atlas, atlas_uv(in_tile + reach), 0.0) +
            textureLod(atlas, atlas_uv(in_tile - reach / 3.0), 0.0) +
            textureLod(atlas, atlas_uv(in_tile + reach / 3.0), 0.0));
#else
    vec2 reach = clamp(0.27 * dFdy(in_tile), -768.0, 768.0);
    return 0.5 *
           (textureLod(atlas, atlas_uv(in_tile - reach), 0.0) + textureLod(atlas, atlas_uv(in_tile + reach), 0.0));
#endif
}

void main() {
#ifdef STANDING_CROWNS
    vec4 tile = textureLod(atlas, standing_crown(texel_and_through.xy, slot, wooded), 0.0);
#else
    vec4 tile = tile_colour(texel_and_through.xy);
#endif
    vec3 light = tile_light(tile);
#if TIER > 3
    light = seen_close_up(light, tile_sun_share(tile), tile_water(tile), atlas_uv(texel_and_through.xy),
                          offset_and_height_m.xyz);
#endif
#ifdef CLOUDS
    light = under_clouds(light, tile_sun_share(tile));
#endif
#if TIER > 1
    light = with_reflection(light, tile_water(tile), offset_and_height_m);
#endif
#if TIER > 2
    light = with_contours(light, offset_and_height_m.w, tile_water(tile));
#endif
    light = light * vec3(texel_and_through.zw, added_and_through.w) +
            added_and_through.rgb * air_in_the_sun(min(2.8 * tile.a, 1.0), texel_and_through.w * per_exposure);
#if TIER > 1
    light =
        mix(light, backdrop_and_fade.rgb, edge_fog(offset_and_height_m.xy, offset_and_height_m.w, backdrop_and_fade.a));
#endif
    colour = vec4(displayed(light), 1.0);
}
