// Fractal gradient noise, anchored in the world. This file and layers.glsl also compile as C++.
//
// All layers draw on one bank of octaves, worked out once per sample. Each takes its own range of them, and weighs
// the lattice's corners by its own random numbers, so no two patterns are alike at a third of the cost of separate
// fractals. Octave 0 has cells of 2^17 m, and each next lattice is the last times the complex number 2 + i: 2.24
// times finer and turned by 27 degrees, yet exact in integers at any distance from the centre. The host defines
// OCTAVES, the size of the bank; FOR_OCTAVES(statement), which runs with each k in it; and PARAMETER(index).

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

/// Gradient noise with a standard deviation of `noise_deviation`.
struct Noise {
    float value;
    vec2 gradient;  // per cell
    vec4 parts;     // of the value, from the four corners
    uvec4 bits;     // theirs
};

FUNCTION Noise noise_octave(LatticePoint point, uint cell_step, uint seed) {
    const float scale = 4.7f / 4294967296.0f;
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

    Noise noise;
    vec2 rest = 1.0f - blend;
    noise.parts = vec4(at_a * rest.x, at_b * blend.x, at_c * rest.x, at_d * blend.x) *
                  (scale * vec4(rest.y, rest.y, blend.y, blend.y));
    noise.value = dot(noise.parts, vec4(1.0f));
    noise.gradient = scale * gradient;
    noise.bits = bits;
    return noise;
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
    float value;
    vec4 parts;
    uvec4 bits;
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
    return clamp((finest_cells_per_sample - cells_per_sample) * 3.3f, 0.0f, 1.0f);
}

FUNCTION Octave next_octave(INOUT(OctaveWalk) walk) {
    Noise noise = noise_octave(walk.at.point, 1u, walk.seed);
    float shown = octave_shown(walk.at.cells_per_sample);
    vec2 axis = walk.at.axis;
    vec2 gradient = vec2(dot(noise.gradient, axis), noise.gradient.y * axis.x - noise.gradient.x * axis.y);
    float fold = -1.7f * noise.value * inversesqrt(noise.value * noise.value + 0.003f);

    Octave octave;
    // Each use multiplies these by whole numbers spread evenly within 2^31 of 0, whose deviation is that over root 3.
    octave.parts = noise.parts * (shown * (1.7320508f / 2147483648.0f));
    octave.value = noise.value * shown;
    octave.bits = noise.bits;
    octave.rolling = vec3(noise.value, gradient) * shown;
    octave.ridged = vec3(0.56f + fold * noise.value, gradient * fold) * shown;

    LatticePoint point = walk.at.point;
    vec2 next = vec2(2.0f * point.inside.x - point.inside.y + octave_shift_x,
                     point.inside.x + 2.0f * point.inside.y + octave_shift_y);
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

// A use of the bank is five parameters: its scale, its whole rise and its seed, then a weight for each octave.

#define OCTAVE_WEIGHT(use, k) PARAMETER(use + 1 + k / 4)[k % 4]

/// A value with a standard deviation of `noise_deviation`, and how much of that is too fine to show.
FUNCTION vec2 patches(IN(NoiseBank) bank, int use) {
    uint key = uint(PARAMETER(use).z) * 0x9e3779b1u | 1u;
    float sum = 0.0f;
    FOR_OCTAVES(sum += OCTAVE_WEIGHT(use, k) * dot(bank.octaves[k].parts, vec4(ivec4(bank.octaves[k].bits * key))));
    return vec2(sum, noise_deviation * min(PARAMETER(use).x * bank.hidden_patches, 1.0f));
}

/// The same for a tenth of the work, but unlike other uses only by its weights. That is enough for colours.
FUNCTION vec2 shared_patches(IN(NoiseBank) bank, int use) {
    float sum = 0.0f;
    FOR_OCTAVES(sum += OCTAVE_WEIGHT(use, k) * bank.octaves[k].value);
    return vec2(sum, 0.0f);
}

// A height with the same deviation, its gradient, and the rise that is too fine to show.

FUNCTION float hidden_rise_of(IN(NoiseBank) bank, int use) {
    return min(PARAMETER(use).x * bank.hidden_rise, PARAMETER(use).y);
}

FUNCTION vec4 rolling_relief(IN(NoiseBank) bank, int use) {
    vec3 sum = vec3(0.0f);
    FOR_OCTAVES(sum += OCTAVE_WEIGHT(use, k) * bank.octaves[k].rolling);
    return vec4(sum, 1.3f * hidden_rise_of(bank, use));
}

FUNCTION vec4 ridged_relief(IN(NoiseBank) bank, int use) {
    vec3 sum = vec3(0.0f);
    FOR_OCTAVES(sum += OCTAVE_WEIGHT(use, k) * bank.octaves[k].ridged);
    return vec4(sum, 2.1f * hidden_rise_of(bank, use));
}
