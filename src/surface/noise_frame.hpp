#pragma once

#include <array>
#include <optional>

#include "core/math.hpp"

namespace scree {

// The host's side of shaders/noise.glsl.

/// The sizes of the bank: the usual one, and that of close views, which bridge more scales.
constexpr int usual_octaves = 8, most_octaves = 16;

/// The octave, which may lie between two, whose cells are `size_m` across.
double octave_of_size(double size_m);
double size_of_octave(double octave);

/// The parameters for features of one size, in a bank that starts at `first_octave`. Each seed gives an unrelated
/// pattern. A Hurst exponent sets how their strength falls.
constexpr int noise_use_length = 1 + most_octaves / 4;
using NoiseUse = std::array<vec4, noise_use_length>;
NoiseUse patches_use(double size_m, int first_octave, uint64_t seed, std::optional<double> hurst);
NoiseUse relief_use(double size_m, int first_octave, std::optional<double> hurst);

/// Where the first sample of a window lies in the bank's first octave. It is worked out in doubles, so that noise is
/// as precise far from the centre as at it.
struct NoiseFrame {
    NoiseFrame() = default;
    NoiseFrame(int first_octave, dvec2 first_sample_m, double footprint_m);

    ivec2 cell{0};
    vec2 inside{0};
    vec2 axis{0};
    float cells_per_sample = 0;
    int octaves_shown = 0;
    vec2 hidden{0};  ///< the strength of the patches and of the rise that are too fine to show
};

}  // namespace scree
