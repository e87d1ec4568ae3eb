// Evaluates the layer tree for one texel of a tile, or of a baked map.

#include "maths_host.glsl"
//
#include "layers.glsl"
#include "tile_constants.glsl"
#include "tile_encoding.glsl"

uniform sampler2DArray inputs;  // see src/render/tile_inputs.hpp
uniform sampler2D lookups;      // rows 0 and 2: each material's splat texture; row 1: the overlay's colours

flat in TileConstants tile;

layout(location = 0) out vec4 colour;
layout(location = 1) out vec4 close_up;

vec4 input_plane(int plane) {
    return texelFetch(inputs, ivec3(ivec2(gl_FragCoord.xy) - tile.corner_px, tile.first_plane + plane), 0);
}

vec4 field_group(int group) {
    return input_plane(2 + group);
}

NoiseBank bank;
const Table table = Table(0);

#include "generated"

#ifdef TEXTURED
#include "splat.glsl"
#endif

#include "cell_dice.glsl"
//
#include "crowns.glsl"
#include "current.glsl"

#if defined(ROCKY) && !defined(BAKE)
#include "clumps.glsl"
#include "joints.glsl"
//
#include "stones.glsl"
#include "streaks.glsl"

const float icy_from = 0.2;

/// Breaks steep rock into blocks.
void break_into_blocks(inout vec3 normal, inout Paint s, vec3 place_m, vec2 bare_rise, Trails trails) {
    const float gentlest_rise = 0.62, steep_rise = 1.0, full_weathering = 0.55, bend_blocks = 0.07;
    float rise = length(bare_rise);
    float share = min(s.jointed / full_weathering, 1.0) * smoothstep(gentlest_rise, steep_rise, rise) * (1.0 - s.photo);
    // The ground's own bumps bend the joints.
    RockFace face = rock_face(place_m, tile.footprint_octave_and_cells.x * sqrt(1.0 + 0.5 * rise * rise),
                              bend_blocks * vec3(bare_rise, 1.0) / (1.0 + rise));
    normal = normalize(normal + share * (face.lean - normal * dot(face.lean, normal)));
    // Seeping water leaves dark streaks down the smooth faces.
    const vec3 darkest_stain = vec3(0.5, 0.48, 0.42);
    float stained = smoothstep(-0.02, 0.3, trails.values.x + trails.values.y) * smoothstep(1.2, 0.4, face.broken);
    s.albedo *= mix(vec3(1.0), face.tint * (1.08 - darkest_stain * stained), share);
}

/// Loose slopes and snow are streaked, and less mottled for it.
void streak_downhill(inout Relief r, inout Paint s, Trails trails, float rise) {
    const float tone = 0.5, rill_rise = 0.18, on_snow = 0.45, mottle_lost = 0.55, most_from_stony = 0.6;
    float snowy = smoothstep(0.45, 0.6, s.albedo.b);
    float loose = max(min(s.stony / most_from_stony, 1.0), on_snow * snowy) * r.dry * (1.0 - s.photo) *
                  smoothstep(0.1, 0.42, rise) * smoothstep(1.05, 0.8, rise) * max(1.0 - s.crevassed / icy_from, 0.0);
    s.albedo *= 1.0 + tone * loose * (trails.values.x + trails.values.y) * (1.0 - 0.7 * snowy);
    s.crest *= 1.0 - mottle_lost * loose;
    r.rise += rill_rise * loose * trails.rise;
}

/// Ice cracks most where it falls steeply. `trails` run across the slope, and their crests are the crevasses.
void crack_ice(inout Relief r, inout Paint s, inout float sunlit, Trails trails, float rise) {
    const vec3 inside = vec3(0.24, 0.34, 0.41);
    const float lip_rise = 0.25, closed_at = 0.55, widest_at = 0.2, mean_share = 0.14, fields = 1.1;
    float icy = clamp(2.0 * (s.crevassed - icy_from) / (1.0 - icy_from), 0.0, 1.0);
    float strain = icy * clamp(0.1 + 1.1 * rise * s.crevassed + fields * bank.octaves[2].value, 0.0, 1.0);
    vec2 blur = tile.footprint_octave_and_cells.x / trail_widths_m;
    vec2 open = clamp((trails.values - mix(closed_at, widest_at, strain)) / (0.01 + 0.4 * blur) + 0.5, 0.0, 1.0);
    float cracked = icy * max(max(open.x, open.y), mean_share * strain * min(blur.x, 1.0));
    s.albedo *= mix(vec3(1.0), inside, cracked);
    sunlit *= 1.0 - 0.8 * cracked;
    r.rise += lip_rise * strain * trails.rise;
}

/// Open ground is lumpy at a few sizes, and more so in some patches than in others.
void gather_into_clumps(inout Paint s, vec2 place_m, float dry) {
    const float on_turf = -0.3, on_scree = 0.2;
    float density = smoothstep(0.1, 0.28, s.stony) * dry * (1.0 - s.photo) * (1.0 - s.canopy) *
                    clamp(0.35 + 0.4 * s.stony - 1.5 * s.crest, 0.1, 1.0);
    // The ground's mottling bends them out of round.
    s.albedo *= clump_light(place_m + vec2(0.5, -0.3) * s.crest, tile.footprint_octave_and_cells.x, density,
                            mix(on_turf, on_scree, smoothstep(0.3, 0.8, s.stony)), tile.to_sun.xy);
}

/// Boulders gather in patches, on slopes and not on cliffs.
void strew_boulders(inout Relief r, inout Paint s, inout float sunlit, vec2 place_m, vec2 bare_rise) {
    const vec3 weathered_grey = vec3(0.2, 0.185, 0.165);
    float rise = length(bare_rise);
    float density = s.stony * r.dry * (1.0 - s.photo) * (0.25 + 0.75 * smoothstep(0.05, 0.4, rise)) *
                    smoothstep(1.3, 0.8, rise) * smoothstep(-0.45, 0.5, s.crest);
    Stones stones = stones_at(place_m, tile.footprint_octave_and_cells.x, density, tile.to_sun);
    float grassy = smoothstep(0.85, 1.05, s.albedo.g / (s.albedo.r + 1e-4));
    s.albedo = mix(s.albedo, stones.tone * mix(1.15 * s.albedo, weathered_grey, 0.25 + 0.75 * grassy), stones.cover);
    s.albedo *= 1.0 - 0.25 * stones.shadow;
    r.rise += stones.rise;
    sunlit *= 1.0 - 0.85 * stones.shadow;
}
#endif

#ifdef SHORE_NOISE
void flood(inout Paint s, float depth_m, vec2 bare_rise) {
    depth_m += 0.9 * patches(bank, SHORE_NOISE).x * max(1.0 - abs(depth_m) / 2.0, 0.0);
    float shore_m = max(0.1, max(length(bare_rise), 0.06) * tile.footprint_octave_and_cells.x * 0.5);
    float wet = smoothstep(-shore_m, shore_m, depth_m);
    vec3 bed = s.albedo * (1.0 - 0.35 * smoothstep(-0.35, 0.0, depth_m));
    float clear = exp(-max(depth_m, 0.0) / tile.deep_water.w);
    vec3 water = mix(tile.deep_water.rgb, mix(tile.shallow_water.rgb, bed, clear * clear * clear), clear);
    s.albedo = mix(bed, water, wet);
    s.water = max(s.water, wet);
    s.stony *= 1.0 - wet;
}
#endif

/// With cast shadows, occlusion, and the softening that roughness too fine to show brings. Alpha is the sun's share.
vec4 shaded(Relief r, Paint s, vec3 normal, float sunlit, float sky_view) {
    // Light wanders inside snow, and comes out beyond the edge of the shade.
    // So it does on drifts too small to show.
    float wrap_in_snow = mix(0.09, 0.22, smoothstep(0.5, 1.6, tile.footprint_octave_and_cells.x));
    float spread = radians(r.slope_spread_deg);
    float roughness =
        (r.hidden_rise2 + s.crowns.z + spread * spread + wrap_in_snow * s.albedo.b * s.albedo.b) * (1.0 - s.water);
    float facing = dot(normal, tile.to_sun);
    float direct = 0.5 * (facing + sqrt(facing * facing + 0.25 * roughness)) * inversesqrt(1.0 + 0.52 * roughness);
#if defined(PLANTS) && OCTAVES > 8
    // From afar a forest's colour is that of its crowns. Near enough to see under them, the ground is litter.
    float under_crowns = s.canopy * (1.0 - s.water) * (1.0 - smoothstep(0.15, 0.7, tile.footprint_octave_and_cells.x));
    const vec3 needles = vec3(1.1, 1.02, 0.5), moss = vec3(0.78, 1.12, 0.38);
    vec3 litter = mix(moss, needles, smoothstep(-0.3, 0.5, s.crest) * s.canopy);
    s.albedo = mix(s.albedo, litter * (0.03 + dot(s.albedo, vec3(0.4, 0.5, 0.1))), 0.72 * under_crowns);
#endif
    float hollow = clamp(1.0 + 0.4 * s.crest, 0.3, 1.7);
    // What the sky loses to the surrounding slopes comes back in part as their own light, and most of it over snow.
    vec3 glowing = 0.07 + 1.15 * min(s.albedo, 0.38) * (1.0 - s.albedo.b);
    vec3 bounce = (glowing * (0.1 + max(tile.to_sun.z, 0.0)) * tile.sun_light + (0.25 + s.albedo) * tile.sky_light) *
                  max(1.0 - sky_view * (0.5 + 0.5 * normal.z), 0.04);
    // The sky is brighter on the sun's side, which keeps shape in the shade.
    float to_sky = 0.5 + 0.5 * normal.z + 0.22 * dot(normal.xy, tile.to_sun.xy);
    vec3 sun = tile.sun_light * direct * sunlit, light = sun + tile.sky_light * to_sky * sky_view + bounce;
#if defined(PLANTS) && OCTAVES > 8
    const vec3 scattered_by_leaves = vec3(0.075, 0.065, 0.015);
    light += tile.sun_light * scattered_by_leaves * under_crowns * (1.0 - sunlit);
#endif
#if OCTAVES > 8
    // So little sky means a crevice, as at a rock's foot, which light from the slopes does not reach either.
    const float crevice_below = 0.45, lost_in_crevice = 0.75;
    float in_crevice =
        max(1.0 - sky_view / crevice_below, 0.0) * smoothstep(0.5, 0.1, tile.footprint_octave_and_cells.x);
    light -= (light - sun) * lost_in_crevice * in_crevice;
#endif
    float sun_share = sun.g / (light.g + 1e-6);
#ifdef PHOTO
    vec3 photo_sun = tile.photo_sun * max(dot(normal, tile.to_photo_sun), 0.0);
    light = mix(light, photo_sun + tile.photo_sky * (0.5 + 0.5 * normal.z), s.photo);
#endif
    return vec4(s.albedo * hollow * light, sun_share);
}

void main() {
    vec4 ground = input_plane(0), around = input_plane(1);
    vec2 offset_m = tile.offset_and_step_m.zw * (floor(gl_FragCoord.xy) - vec2(tile.corner_px));
    OctaveStart start =
        OctaveStart(LatticePoint(uvec2(tile.noise_cell), tile.noise_inside_and_axis.xy), tile.noise_inside_and_axis.zw,
                    tile.footprint_octave_and_cells.y, tile.footprint_octave_and_cells.z);
    bank.hidden_patches = tile.hidden_noise.x;
    bank.hidden_rise = tile.hidden_noise.y;
    fill_bank(bank, moved(start, offset_m));

    Relief r = bare_relief(ground.x, ground.yz, ground.w, around.x, around.w);
    Paint s = bare_paint(tile.probed + vec4(0.0, 1.0, 2.0, 3.0));
    evaluate_layers(r, s, tile.offset_and_step_m.zw);
    r.rise += r.border_rise;
    vec3 relief_normal = normalize(vec3(-r.rise, 1.0));
    r.rise += s.crowns.xy;
    float gloss = 0.0;
#ifdef TEXTURED
    gloss = apply_splats(r, s, around.y,
                         Site(tile.origin_m, tile.offset_and_step_m.xy + offset_m, tile.footprint_octave_and_cells.x),
                         tile.to_sun);
#endif
#ifdef SHORE_NOISE
    flood(s, around.w, ground.yz);
#endif
    r.rise *= 1.0 - s.water;
    s.crest *= 1.0 - s.water;

#if defined(GUIDED) && !defined(BAKE)
    s.albedo = natural_albedo(s, s.albedo);
#endif
#ifdef OVERLAY
    vec4 draped = input_plane(OVERLAY + 1);
    s.albedo = s.albedo * (1.0 - draped.a) + draped.rgb;
    r.rise -= s.crowns.xy * draped.a * (1.0 - s.water);
    s.canopy *= 1.0 - draped.a;
    float value = input_plane(OVERLAY).x;
    vec3 mapped =
        texelFetch(lookups,
                   ivec2(255.0 * clamp((value - tile.overlay_scale.x) * tile.overlay_scale.y, 0.0, 1.0) + 0.5, 1), 0)
            .rgb;
    float opacity = value < 0.1 * missing_value ? 0.0 : tile.overlay_scale.z;
    s.albedo = mix(s.albedo, 0.85 * mapped, opacity);
    float uncovered = (1.0 - opacity) * (1.0 - draped.a);
    s.water *= uncovered;
    s.crest *= uncovered;
    s.photo *= uncovered;
    s.jointed *= uncovered;
    r.dry *= uncovered;  // so that nothing is strewn on it
    const vec3 void_colour = vec3(0.55, 0.08, 0.42);
    s.albedo = mix(void_colour, s.albedo, smoothstep(0.4, 0.6, input_plane(OVERLAY).y));
#endif
    s.albedo =
        mix(s.albedo, mix(vec3(0.03 + 0.15 * s.albedo.g), vec3(0.95, 0.3, 0.02), s.probed_coverage.x), tile.highlight);

#ifdef BAKE
    vec3 normal = normalize(vec3(-r.rise, 1.0));
    vec3 lit =
        s.albedo * (tile.sun_light * max(dot(normal, tile.to_sun), 0.0) + tile.sky_light * (0.5 + 0.5 * normal.z));
    if (tile.map == height_map) colour = vec4(r.height_m, relief_normal);
    if (tile.map == albedo_map) colour = vec4(s.albedo, 1.0);
    if (tile.map == lit_map) colour = vec4(lit, 1.0);
    if (tile.map == shaded_map) colour = vec4(shaded(r, s, normal, around.y, around.z).rgb, 1.0);
    if (tile.map == coverage_map) colour = s.probed_coverage;
    if (tile.map == shares_map) colour = s.probed_shares;
#else
    vec3 place_m = vec3(vec2(tile.origin_m) + tile.offset_and_step_m.xy + offset_m, ground.x);
#ifdef WOODED
    s.albedo *=
        mix(1.0, crown_light(place_m.xy, tile.crown_spacing_m, tile.footprint_octave_and_cells.x, s.crest, tile.to_sun),
            s.canopy * (1.0 - s.photo) * (1.0 - s.water));
#endif
#ifdef ROCKY
#if OCTAVES > 8
    gather_into_clumps(s, place_m.xy, r.dry);
#endif
    strew_boulders(r, s, around.y, place_m.xy, ground.yz);
    // One pattern serves both, turned by a right angle on ice.
    Trails trails =
        trails_at(place_m.xy + 7.0 * step(icy_from, s.crevassed) * ground.yz,
                  s.crevassed < icy_from ? ground.yz : vec2(-ground.z, ground.y), tile.footprint_octave_and_cells.x);
    streak_downhill(r, s, trails, length(ground.yz));
    crack_ice(r, s, around.y, trails, length(ground.yz));
#endif
    vec3 normal = normalize(vec3(-r.rise * tile.exaggeration, 1.0));
#ifdef ROCKY
    break_into_blocks(normal, s, place_m, ground.yz, trails);
#endif
    vec4 light = shaded(r, s, normal, around.y, around.z);
    colour = encode_tile(light.rgb, light.a, s.water);
#if OCTAVES > 8
    const float wet_gloss = 0.72, damp_from_m = 0.45;
    gloss = max(gloss, wet_gloss * sqrt(max(smoothstep(-damp_from_m, 0.0, around.w), s.damp)));
    vec2 waves = waves_of_a_current(ground.x, length(ground.yz), place_m.xy, tile.footprint_octave_and_cells.x);
    normal.xy = mix(normal.xy, waves, running_share(s.water));
    close_up = encode_close_up(CloseUp(int(s.first.material),
                                       min(2.0 * (s.first.share - s.second.share), 1.0) * (1.0 - s.water),
                                       gloss * (1.0 - s.water), normal));
#endif
#endif
}
