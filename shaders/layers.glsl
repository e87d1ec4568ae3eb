// The layer maths: equations 1 and 2 of Dachsbacher, Bolch and Stamminger (2006), a step at a time.
// src/surface/layer_program.cpp packs the vec4 parameters.

#include "noise.glsl"

/// One of the two materials that cover most of a sample.
struct Lead {
    vec3 albedo;
    float share;
    float material;
};

struct Surface {
    float height_m;
    vec2 rise;               // east and north, per metre
    float hidden_slope_deg;  // how much steeper the source cells are than `rise` says
    float slope_spread_deg;
    float hidden_rise2;  // the mean square of the rise of displacement too fine to show
    float dry;           // 0 under water, where nothing is displaced
    float crest;         // displacement in [-1, 1]; hollows get less light
    vec3 albedo;
    float water;
    float photo;   // the share that shows an orthophoto, which has its own shadows
    float canopy;  // the share under trees
    Lead first;
    Lead second;
    float third_share;
    vec4 probed;  // the numbers of four layers or materials to report on
    vec4 probed_coverage;
    vec4 probed_shares;
};

FUNCTION float slope_of(float rise2) {
    float x = 1.0f - 2.0f / (sqrt(rise2) + 1.0f);
    float xx = x * x;
    return 45.0f + x * (57.288101f + xx * (-18.924767f + xx * (10.321319f + xx * (-4.877762f + xx * 1.193763f))));
}

/// `slope_mean_deg` is negative where `rise` is the whole story.
FUNCTION Surface bare_surface(float height_m, vec2 rise, float slope_mean_deg, float slope_spread_deg,
                              float water_depth_m) {
    Surface s;
    s.height_m = height_m;
    s.rise = rise;
    s.hidden_slope_deg = slope_mean_deg < 0.0f ? 0.0f : slope_mean_deg - slope_of(dot(rise, rise));
    s.slope_spread_deg = slope_spread_deg;
    s.hidden_rise2 = 0.0f;
    s.dry = smoothstep(0.0f, 6.0f, -water_depth_m);
    s.crest = 0.0f;
    s.albedo = vec3(0.0f);
    s.water = 0.0f;
    s.photo = 0.0f;
    s.canopy = 0.0f;
    s.first.albedo = vec3(0.0f);
    s.first.share = 0.0f;
    s.first.material = 0.0f;
    s.second = s.first;
    s.third_share = 0.0f;
    s.probed = vec4(-1.0f);
    s.probed_coverage = vec4(0.0f);

    s.probed_shares = vec4(0.0f);
    return s;
}

// A coarse sample stands for ground of many slopes and noise values. Rules are evaluated for four of them, the
// components of a vec4, and averaged, so that a tile looks like the mean of its children.

FUNCTION vec4 slopes_deg(Surface s) {
    float rise2 = dot(s.rise, s.rise) + 0.5f * s.hidden_rise2;
    float hidden_spread = 40.5f / (1.0f + rise2);
    float spread = sqrt(s.slope_spread_deg * s.slope_spread_deg + hidden_spread * hidden_spread * s.hidden_rise2);
    return max(slope_of(rise2) + s.hidden_slope_deg + spread * vec4(-1.35f, -0.42f, 0.42f, 1.35f), 0.0f);
}

FUNCTION float mean_of_four(vec4 values) {
    return dot(values, vec4(0.25f));
}

/// `shape` holds the middle and the reciprocal width of the rising side, then of the falling side.
FUNCTION vec4 hat(vec4 value, vec4 shape) {
    return clamp(min((value - shape.x) * shape.y, (shape.z - value) * shape.w) + 0.5f, 0.0f, 1.0f);
}

/// Four distances across one sample, so that a line thinner than it fades and does not break up.
FUNCTION vec4 across_sample(float distance_m, float footprint_m) {
    return distance_m + footprint_m * vec4(-0.45f, -0.15f, 0.15f, 0.45f);
}

/// Nothing is displaced on a road.
FUNCTION void keep_road_smooth(INOUT(Surface) s, float edge_distance_m) {
    s.dry *= smoothstep(0.3f, 6.0f, edge_distance_m);
}

FUNCTION vec4 compass_hat(vec4 degrees, vec4 shape) {
    return max(hat(degrees, shape), max(hat(degrees - 360.0f, shape), hat(degrees + 360.0f, shape)));
}

/// The table's column for a value. `axis` holds a curve's start, its columns per unit, and its row.
FUNCTION float curve_column(float value, vec4 axis) {
    return clamp((value - axis.x) * axis.y, 0.0f, 255.0f);
}

/// Equation 1 without the parent. `noise` comes from patches().
FUNCTION float noisy_coverage(vec4 rule, vec2 noise, float bias, float scale) {
    vec4 values = clamp(noise.x + noise.y * vec4(-0.42f, 1.35f, -1.35f, 0.42f), -1.0f, 1.0f);
    return mean_of_four(clamp((bias + scale * values) * rule, 0.0f, 1.0f));
}

/// Gathers a partial coverage into clumps of all or nothing, and keeps its mean: the chance that the noise passes a
/// slightly soft threshold, with a logistic curve for the normal one.
FUNCTION float clumped(float coverage, vec2 noise) {
    float odds = 0.4472f * log2((coverage + 1e-9f) / (1.0f - coverage + 1e-9f)) + 2.45f * noise.x;
    return 1.0f / (1.0f + exp2(clamp(-odds * inversesqrt(0.04f + noise.y * noise.y), -60.0f, 60.0f)));
}

/// A mask of 1 paints the layer in, and -1 erases it. The brush's soft rim is broken up by noise.
FUNCTION float masked(float coverage, float mask, vec2 noise) {
    float push = clamp(abs(mask) * (1.0f + 3.0f * (1.0f - abs(mask)) * noise.x), 0.0f, 1.0f);
    return mix(coverage, mask > 0.0f ? 1.0f : 0.0f, push);
}

FUNCTION vec4 matches(vec4 numbers, float number) {
    return max(1.0f - abs(numbers - number), 0.0f);
}

FUNCTION void report_coverage(INOUT(Surface) s, float layer, float coverage) {
    s.probed_coverage += coverage * matches(s.probed, layer);
}

/// A band table has its own rows between each pair of knots, so a sharp boundary is sharp at any relief.
/// `knot` holds its height, the reciprocal of the gap to the next, and the rows in that gap.
FUNCTION float rows_past(float height_m, vec4 knot) {
    return knot.z * clamp((height_m - knot.x) * knot.y, 0.0f, 1.0f);
}

FUNCTION float band_column(float slope_deg) {
    return min(slope_deg * (255.0f / 90.0f), 255.0f);
}

/// `other` holds the second colour and the contrast.
FUNCTION vec3 modulated(vec3 albedo, vec4 other, vec2 noise) {
    return mix(albedo, vec3(other), clamp(0.5f + 0.55f * other.w * noise.x, 0.0f, 1.0f));
}

/// `change` holds noise in Y, Co and Cg, as shares of the luminance.
FUNCTION vec3 varied(vec3 albedo, vec3 change) {
    float y = dot(albedo, vec3(0.25f, 0.5f, 0.25f));
    return max(albedo * (1.0f + change.x) + y * vec3(change.y - change.z, change.z, -change.y - change.z), 0.0f);
}

/// The second line of equation 2. `shape` comes from relief(); `size` holds B, how much hollows darken, and 1 if it
/// stands for tree crowns, which only shade, and only from too far for the trees to be drawn.
FUNCTION void displace(INOUT(Surface) s, float share, vec4 shape, vec4 size, float footprint_m) {
    share *= 1.0f - size.z * 0.8f * clamp(1.3f - footprint_m, 0.0f, 1.0f);
    float height_m = share * s.dry * size.x;
    s.height_m += height_m * shape.x * (1.0f - size.z);
    s.rise += height_m * vec2(shape.y, shape.z);
    s.hidden_rise2 += height_m * height_m * shape.w * shape.w;
    s.crest += share * shape.x * size.y;
}

/// The first line of equation 2, for one material. `traits` holds its water, canopy and photo.
FUNCTION void cover(INOUT(Surface) s, float coverage, vec3 albedo, vec3 traits, float material) {
    float left = 1.0f - coverage;
    s.albedo = mix(s.albedo, albedo, coverage);
    s.water = mix(s.water, traits.x, coverage);
    s.canopy = mix(s.canopy, traits.y, coverage);
    s.photo = mix(s.photo, traits.z, coverage);
    s.crest *= left;
    s.probed_shares = mix(s.probed_shares, matches(s.probed, material), coverage);

    s.first.share *= left;
    s.second.share *= left;
    s.third_share = max(s.third_share * left, min(coverage, s.second.share));
    Lead laid;
    laid.albedo = albedo;
    laid.share = coverage;
    laid.material = material;
    if (coverage > s.first.share) {
        s.second = s.first;
        s.first = laid;
    } else if (coverage > s.second.share) {
        s.second = laid;
    }
}
