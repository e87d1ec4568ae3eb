#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/grid.hpp"

namespace scree {

/// A colour as files and pickers hold it.
using Srgb8 = glm::u8vec3;

float linear_from_srgb(float encoded);
float srgb_from_linear(float linear);
vec3 linear_from_srgb(vec3 encoded);
vec3 srgb_from_linear(vec3 linear);
vec3 to_linear(Srgb8 colour);
Srgb8 to_srgb8(vec3 linear);

/// Reads "#rrggbb" or "#rgb".
std::optional<Srgb8> parse_colour(std::string_view text);
std::string colour_text(Srgb8 colour);

inline float luminance(vec3 linear) {
    return glm::dot(linear, vec3(0.2126F, 0.7152F, 0.0722F));
}

/// CIE L*a*b* under D65. `derivative` receives d(Lab) / d(linear).
vec3 lab_from_linear(vec3 linear, glm::mat3* derivative = nullptr);

/// Hue, saturation and value, each in [0, 1].
vec3 hsv_from_rgb(vec3 rgb);

/// Perceptual colour maps: lightness changes evenly along each, or along each half of the diverging one.
enum class ColourMap { viridis, magma, diverging, cyclic };
constexpr std::array<const char*, 4> colour_map_names{"viridis", "magma", "diverging", "cyclic"};

/// Linear light for a position in [0, 1].
vec3 map_colour(ColourMap map, float position);

}  // namespace scree
