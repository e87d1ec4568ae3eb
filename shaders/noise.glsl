// Fractal gradient noise, anchored in the world. This file and layers.glsl also compile as C++.
//
// All layers draw on one bank of octaves, worked out once per sample; each takes its own range and mixture of them.
// That costs a fifth of separate fractals. Octave 0 has cells of 2^17 m, and each next lattice is the last times the
// complex number 2 + i: 2.24 times finer and turned by 27 degrees, yet exact in integers at any distance from the
// centre. The host defines OCTAVES, the size of the bank; FOR_OCTAVES(statement), which runs with each k in it; and
// PARAMETER(index).

const float lacunarity = 2.236068f;

/// A point on a lattice that repeats after 65536 cells.
struct LatticePoint {
    uvec2 cell;
    vec2 inside;
};

FUNCTION uint corner_bits(uint bits) {
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    return bits ^ (bits >> 16u);
}

/// Two slopes from two bytes, each within 2^31 of 0.
FUNCTION vec2 corner_slope(uint bits) {
    return vec2(float(int(bits)), float(int(bits << 8u)));
}

/// Two unrelated noises with a standard deviation of 0.4: the first, its gradient per cell, and the second.
FUNCTION vec4 noise_octave(LatticePoint point, uint cell_step, uint seed) {
    uvec2 low = (point.cell & 65535u) * uvec2(0x9e3779b1u, 0x85ebca77u) + seed;
    uvec2 high = ((point.cell + cell_step) & 65535u) * uvec2(0x9e3779b1u, 0x85ebca77u) + seed;
    uvec4 bits = uvec4(corner_bits(low.x ^ low.y), corner_bits(high.x ^ low.y), corner_bits(low.x ^ high.y),
                       corner_bits(high.x ^ high.y));
    vec2 p = point.inside;
    vec2 from_b = vec2(p.x - 1.0f, p.y), from_c = vec2(p.x, p.y - 1.0f), from_d = p - 1.0f;
    vec2 blend = p * p * (3.0f - 2.0f * p);

    vec2 a = corner_slope(bits.x), b = corner_slope(bits.y), c = corner_slope(bits.z), d = corner_slope(bits.w);
    float at_a = dot(a, p), at_b = dot(b, from_b), at_c = dot(c, from_c), at_d = dot(d, from_d);
    float twist = at_a - at_b - at_c + at_d;
    vec2 across = vec2(at_b - at_a + blend.y * twist, at_c - at_a + blend.x * twist);
    vec2 gradient = mix(mix(a, b, blend.x), mix(c, d, blend.x), blend.y) + 6.0f * p * (1.0f - p) * across;

    float below = mix(dot(corner_slope(bits.x << 16u), p), dot(corner_slope(bits.y << 16u), from_b), blend.x);
    float above = mix(dot(corner_slope(bits.z << 16u), from_c), dot(corner_slope(bits.w << 16u), from_d), blend.x);
    return (4.7f / 4294967296.0f) *
           vec4(at_a + blend.y * (at_c - at_a) + blend.x * across.x, gradient, mix(below, above, blend.y));
}

/// The coarsest octave that a style uses, at a sample. src/surface/noise_frame.cpp sets it up.
struct OctaveStart {
    LatticePoint point;
    vec2 axis;  // cells per metre, as a complex number
    float number;
    float cells_per_sample;
};

/// `at_first` is for a window's first sample, and `offset_m` leads from there to this one.
FUNCTION OctaveStart moved(OctaveStart at_first, vec2 offset_m) {
    vec2 axis = at_first.axis;
    vec2 position = at_first.point.inside +
                    vec2(offset_m.x * axis.x - offset_m.y * axis.y, offset_m.x * axis.y + offset_m.y * axis.x);
    vec2 whole = floor(position);
    at_first.point.cell += uvec2(ivec2(whole));
    at_first.point.inside = position - whole;
    return at_first;
}

struct Octave {
    vec2 patches;
    vec3 rolling;  // height and its gradient per metre
    vec3 ridged;
};

struct NoiseBank {
    Octave octaves[OCTAVES];
    BANK_MEMBERS  // whatever FOR_OCTAVES and PARAMETER need

        float hidden_patches;  // the strength of what is too fine to show
    float hidden_rise;
};

struct OctaveWalk {
    OctaveStart at;
    uint seed;
};

/// An octave fades out as its cells shrink to one sample.
FUNCTION float octave_shown(float cells_per_sample) {
    return clamp((0.9f - cells_per_sample) * 3.3f, 0.0f, 1.0f);
}

FUNCTION Octave next_octave(INOUT(OctaveWalk) walk) {
    vec4 noise = noise_octave(walk.at.point, 1u, walk.seed);
    float shown = octave_shown(walk.at.cells_per_sample);
    vec2 axis = walk.at.axis;
    vec2 gradient = vec2(noise.y * axis.x + noise.z * axis.y, noise.z * axis.x - noise.y * axis.y);
    float unfold = inversesqrt(noise.x * noise.x + 0.003f);

    Octave octave;
    octave.patches = vec2(noise.x, noise.w) * shown;
    octave.rolling = vec3(noise.x, gradient) * shown;
    octave.ridged = vec3(0.56f - 1.7f * noise.x * noise.x * unfold, gradient * (-1.7f * noise.x * unfold)) * shown;

    LatticePoint point = walk.at.point;
    vec2 next =
        vec2(2.0f * point.inside.x - point.inside.y + 0.375f, point.inside.x + 2.0f * point.inside.y + 0.59375f);
    vec2 whole = floor(next);
    walk.at.point.cell =
        uvec2(2u * point.cell.x - point.cell.y, point.cell.x + 2u * point.cell.y) + uvec2(ivec2(whole));
    walk.at.point.inside = next - whole;
    walk.at.axis = vec2(2.0f * axis.x - axis.y, axis.x + 2.0f * axis.y);
    walk.at.cells_per_sample *= lacunarity;
    walk.seed += 0x632be5abu;

    return octave;
}

/// Fills the octaves. The host sets the rest of the bank.
FUNCTION void fill_bank(INOUT(NoiseBank) bank, OctaveStart start) {
    OctaveWalk walk;
    walk.at = start;
    walk.seed = uint(start.number) * 0x632be5abu;
    FOR_OCTAVES(bank.octaves[k] = next_octave(walk));
}

// A use of the bank is five parameters: its scale, its whole rise and its frequency, then a weight for each octave.

#define OCTAVE_WEIGHT(use, k) PARAMETER(use + 1 + k / 4)[k % 4]

/// A value with a standard deviation of 0.4, from the first noise or the second, and how much of that is too fine to
/// show.
FUNCTION vec2 patches(IN(NoiseBank) bank, int use, bool second) {
    float sum = 0.0f;
    FOR_OCTAVES(sum += OCTAVE_WEIGHT(use, k) * (second ? bank.octaves[k].patches.y : bank.octaves[k].patches.x));
    return vec2(sum, 0.4f * min(PARAMETER(use).x * bank.hidden_patches, 1.0f));
}

/// A height with a standard deviation of 0.4, its gradient, and the rise that is too fine to show.
FUNCTION vec4 relief(IN(NoiseBank) bank, int use, bool ridged) {
    vec3 sum = vec3(0.0f);
    FOR_OCTAVES(sum += OCTAVE_WEIGHT(use, k) * (ridged ? bank.octaves[k].ridged : bank.octaves[k].rolling));
    return vec4(sum, (ridged ? 2.1f : 1.3f) * min(PARAMETER(use).x * bank.hidden_rise, PARAMETER(use).y));
}
