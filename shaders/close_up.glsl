// What depends on the pixel and so cannot be in a tile: detail textures, and contours of a constant width.

uniform sampler2D close_up_atlas;
uniform float has_close_up;
uniform sampler2DArray ground_textures;
// By material. Row 0: the eye in texture repeats, and the frequency. Row 1: layer, strength and fade distance.
uniform sampler2D details;
uniform vec2 contours;  // the interval in metres, and the line's width in pixels

float detail_grey(vec2 uv, float layer) {
    return texture(ground_textures, vec3(uv, layer + 1.0)).z * tint_range - 1.0;
}

/// A factor on the ground's colour with a mean of 1.
float detail(vec2 uv, vec3 offset_m) {
    vec4 texel = textureLod(close_up_atlas, uv, 0.0);
    int material = int(texelFetch(close_up_atlas, ivec2(uv / (256.0 * slot.zw)), 0).x * 255.0 + 0.5);
    vec4 place = texelFetch(details, ivec2(material, 0), 0), use = texelFetch(details, ivec2(material, 1), 0);
    vec3 at = place.xyz + offset_m * place.w;
    vec2 lean = abs(texel.zw * 2.0 - 1.0);

    // A second, turned copy at another scale breaks up the repeats.
    float top = 0.7 * (detail_grey(at.xy, use.x) + detail_grey(mat2(0.625, 0.375, -0.375, 0.625) * at.xy, use.x));
    float side = mix(detail_grey(at.xz, use.x), detail_grey(at.yz, use.x), smoothstep(-0.1, 0.1, lean.x - lean.y));
    float strength = has_close_up * use.y * texel.y * (1.0 - smoothstep(0.4 * use.z, use.z, length(offset_m)));
    return max(1.0 + strength * mix(top, side, smoothstep(0.6, 0.8, length(lean))), 0.1);
}

/// Every fifth line is heavier. Lines fade where they would crowd.
vec3 with_contours(vec3 light, float height_m, float water) {
    float level = height_m / max(contours.x, 1e-6), nearest = round(level);
    float per_px = max(length(vec2(dFdx(level), dFdy(level))), 1e-9);
    float major = 1.0 - min(abs(nearest - 5.0 * round(nearest / 5.0)), 1.0);
    float width_px = contours.y * (1.0 + major);
    float ink = clamp(0.5 * width_px + 0.5 - abs(level - nearest) / per_px, 0.0, min(width_px, 1.0));
    ink *= (1.0 - smoothstep(0.2, 0.5, per_px * width_px / (1.0 + 4.0 * major))) * step(1e-5, contours.x) *
           step(1e-6, per_px) * (1.0 - water);
    return mix(light, light * vec3(0.3, 0.2, 0.13), 0.9 * ink);
}
