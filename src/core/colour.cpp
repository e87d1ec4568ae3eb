#include "core/colour.hpp"

#include <fmt/core.h>

#include <charconv>

namespace scree {

float linear_from_srgb(float encoded) {
    return encoded <= 0.04045F ? encoded / 12.92F : std::pow((encoded + 0.055F) / 1.055F, 2.4F);
}

float srgb_from_linear(float linear) {
    linear = linear > 0 ? std::min(linear, 1.0F) : 0;
    return linear <= 0.0031308F ? linear * 12.92F : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
}

vec3 linear_from_srgb(vec3 encoded) {
    return {linear_from_srgb(encoded.r), linear_from_srgb(encoded.g), linear_from_srgb(encoded.b)};
}

vec3 srgb_from_linear(vec3 linear) {
    return {srgb_from_linear(linear.r), srgb_from_linear(linear.g), srgb_from_linear(linear.b)};
}

vec3 to_linear(Srgb8 colour) {
    static const std::array<float, 256> table = [] {
        std::array<float, 256> values{};
        for (int i = 0; i < 256; ++i) values[i] = linear_from_srgb(float(i) / 255);
        return values;
    }();
    return {table[colour.r], table[colour.g], table[colour.b]};
}

Srgb8 to_srgb8(vec3 linear) {
    return Srgb8(srgb_from_linear(linear) * 255.0F + 0.5F);
}

std::optional<Srgb8> parse_colour(std::string_view text) {
    if ((text.size() != 7 && text.size() != 4) || text[0] != '#') return std::nullopt;
    unsigned bits = 0;
    const char* end = text.data() + text.size();
    if (std::from_chars(text.data() + 1, end, bits, 16).ptr != end) return std::nullopt;
    if (text.size() == 4) return Srgb8((bits >> 8) * 17, (bits >> 4 & 15) * 17, (bits & 15) * 17);
    return Srgb8(bits >> 16, bits >> 8 & 255, bits & 255);
}

std::string colour_text(Srgb8 colour) {
    return fmt::format("#{:02x}{:02x}{:02x}", colour.r, colour.g, colour.b);
}

vec3 lab_from_linear(vec3 linear, glm::mat3* derivative) {
    // Columns. XYZ is taken relative to the white point.
    static const glm::mat3 to_xyz(0.433953F, 0.212671F, 0.017758F, 0.376219F, 0.715160F, 0.109477F, 0.189828F,
                                  0.072169F, 0.872765F);
    static const glm::mat3 to_lab(0, 500, 0, 116, -500, 200, 0, 0, -200);
    const vec3 xyz = to_xyz * linear;
    vec3 root;
    glm::mat3 rate(0);
    for (int i = 0; i < 3; ++i) {
        const bool dark = xyz[i] < 0.008856F;
        root[i] = dark ? 7.787F * xyz[i] + 16.0F / 116 : std::cbrt(xyz[i]);
        rate[i][i] = dark ? 7.787F : 1 / (3 * root[i] * root[i]);
    }
    if (derivative) *derivative = to_lab * rate * to_xyz;
    return to_lab * root - vec3(16, 0, 0);
}

vec3 hsv_from_rgb(vec3 rgb) {
    const float high = std::max({rgb.r, rgb.g, rgb.b}), range = high - std::min({rgb.r, rgb.g, rgb.b});
    if (range <= 0) return {0, 0, high};
    const float sixths = high == rgb.r   ? (rgb.g - rgb.b) / range
                         : high == rgb.g ? 2 + (rgb.b - rgb.r) / range
                                         : 4 + (rgb.r - rgb.g) / range;
    return {glm::fract(sixths / 6), range / high, high};
}

vec3 map_colour(ColourMap map, float position) {
    // Viridis and magma (van der Walt and Smith, CC0) at nine even stops.
    static constexpr uint32_t stops[4][9] = {
        {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725},
        {0x000004, 0x1c1044, 0x4f127b, 0x812581, 0xb5367a, 0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf},
        {0x1c3f80, 0x3a6cae, 0x749bcb, 0xb4c9e0, 0xf2f0ec, 0xe8bca3, 0xd28467, 0xaf4c3a, 0x7d1a20},
        {0x3b3560, 0x4d66a6, 0x72a0bd, 0xb4cfd0, 0xeee6d4, 0xddb48c, 0xbf7563, 0x86425f, 0x3b3560}};
    const float along = (position > 0 ? std::min(position, 1.0F) : 0) * 8;
    const int stop = std::min(int(along), 7);
    const auto colour = [&](int index) {
        const uint32_t bits = stops[int(map)][index];
        return vec3(bits >> 16, bits >> 8 & 255, bits & 255) / 255.0F;
    };
    return linear_from_srgb(glm::mix(colour(stop), colour(stop + 1), along - float(stop)));
}

}  // namespace scree
