// Splat textures for the two leading materials of a texel.

uniform sampler2DArray ground_textures;

/// A place on the terrain. Whole metres are kept apart, so that textures hold still far from the centre.
struct Site {
    ivec2 origin_m;
    vec2 offset_m;
    float footprint_m;
};

/// `frequency` is in cells per metre, and a whole number of 2^-20. Cells count in sixteens, so that the 4096 that
/// fit in the product wrap round with the noise's lattice.
LatticePoint lattice_point(Site site, float frequency) {
    uvec2 fixed_point = uvec2(site.origin_m) * uint(frequency * repeat_steps);
    vec2 position = vec2(fixed_point & 1048575u) / repeat_steps + site.offset_m * frequency;
    vec2 whole = floor(position);
    return LatticePoint(((fixed_point >> 20u) + uvec2(ivec2(whole))) * 16u, position - whole);
}

struct Splat {
    vec3 tint;
    float height;  // from -0.5 to 0.5, scaled by how rough the texture is
    vec2 rise;
    float roughness;
};

/// `use` holds the texture's layer, its frequency, its strength, and the frequency at which its pattern changes.
Splat splat(vec4 use, Site site, float height_m, vec3 normal) {
    float level = log2(site.footprint_m * use.y * texture_side);
    float strength = use.z * (1.0 - smoothstep(3.6, faded_texture_level, level));
    vec2 uv = lattice_point(site, use.y).inside;

    // Noise cuts the ground into winding regions, each with the texture shifted its own way, so nothing repeats.
    float region = 8.0 + 2.6 * noise_octave(lattice_point(site, use.w), 16u, 77u).value;
    float whole = floor(region);
    vec2 here = uv + fract(whole * vec2(0.382, 0.755)), next = uv + fract((whole + 1.0) * vec2(0.382, 0.755));
    vec4 a = textureLod(ground_textures, vec3(here, use.x), level),
         b = textureLod(ground_textures, vec3(next, use.x), level);
    float blend = smoothstep(0.4, 0.6, region - whole + 0.38 * (b.a - a.a));
    vec4 colour = mix(a, b, blend);
    vec4 shape = textureLod(ground_textures, vec3(blend > 0.5 ? next : here, use.x + 1.0), level);
    vec2 rise = (shape.xy - 0.5) * 2.0 * rise_range;

    // Cliffs take it from the side.
    float side = smoothstep(0.45, 0.55, (0.78 - normal.z) * 3.0 + 0.3 * (0.5 - colour.a));
    float up = height_m * use.y + 0.03 * region;
    vec4 east = textureLod(ground_textures, vec3(uv.y, up, use.x), level),
         north = textureLod(ground_textures, vec3(uv.x, up, use.x), level);
    float faces_east = smoothstep(-0.1, 0.1, abs(normal.x) - abs(normal.y) + 0.2 * (east.a - north.a));
    vec2 wall =
        textureLod(ground_textures, vec3(faces_east > 0.5 ? uv.y : uv.x, up, use.x + 1.0), level).xy * 2.0 - 1.0;
    vec2 wall_rise = (faces_east > 0.5 ? vec2(0.0, wall.x) : vec2(wall.x, 0.0)) - wall.y * normal.xy;
    colour = mix(colour, mix(north, east, faces_east), side);

    Splat result;
    result.tint = max(mix(vec3(1.0), colour.rgb * tint_range, strength), 0.0);
    result.roughness = shape.w * min(strength, 1.0);
    result.height = (colour.a - 0.55) * result.roughness;
    result.rise = mix(rise, wall_rise * rise_range / max(normal.z, 0.3), side) * strength;
    return result;
}

/// Only what each lead has over the third material is textured, so nothing jumps where the order changes.
void apply_splats(inout Relief r, inout Paint s, Site site, vec4 first_use, vec4 second_use) {
    vec3 normal = normalize(vec3(-r.rise, 1.0));
    Splat first = splat(first_use, site, r.height_m, normal), second = splat(second_use, site, r.height_m, normal);
    float first_share = s.first.share - s.third_share, second_share = s.second.share - s.third_share;
    float both = first_share + second_share, even = second_share / max(both, 1e-5);

    // The smoother material settles into the hollows of the rougher, and covers the same share as it would blended.
    float roughness = first.roughness + second.roughness;
    float rank = clamp(
        0.5 + (first.height - second.height) / max(length(vec2(first.roughness, second.roughness)), 1e-4), 0.0, 1.0);
    float sharp = clamp((even * 1.16 - 0.08 - rank) / 0.16 + 0.5, 0.0, 1.0);
    float blend = mix(even, sharp, min(2.0 * roughness, 1.0));

    s.albedo += both * mix(s.first.albedo * first.tint, s.second.albedo * second.tint, blend) -
                first_share * s.first.albedo - second_share * s.second.albedo;
    s.albedo = clamp(s.albedo, 0.0, 1.0);
    r.rise += both * mix(first.rise, second.rise, blend);
}
