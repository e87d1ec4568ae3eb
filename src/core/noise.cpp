#include "core/noise.hpp"

#include "core/random.hpp"

namespace scree {
namespace {

uint64_t lattice_bits(ivec2 cell, uint32_t seed, int period) {
    if (period > 0) cell = {wrap(cell.x, period), wrap(cell.y, period)};
    return scramble((uint64_t(uint32_t(cell.x)) << 32 | uint32_t(cell.y)) + (seed + 1ULL) * 0x9e3779b97f4a7c15);
}

float unit_from(uint64_t bits, int index) {
    return float((bits >> (12 * index)) & 4095) / 4096;
}

}  // namespace

float gradient_noise(vec2 position, uint32_t seed, int period) {
    const ivec2 cell(glm::floor(position));
    const vec2 inside = position - vec2(cell);
    const auto corner = [&](int x, int y) {
        const uint64_t bits = lattice_bits(cell + ivec2(x, y), seed, period);
        return glm::dot(vec2(unit_from(bits, 0), unit_from(bits, 1)) - 0.5F, inside - vec2(x, y));
    };
    const vec2 blend = inside * inside * inside * (inside * (inside * 6.0F - 15.0F) + 10.0F);
    return 3.4F * glm::mix(glm::mix(corner(0, 0), corner(1, 0), blend.x), glm::mix(corner(0, 1), corner(1, 1), blend.x),
                           blend.y);
}

float fractal_noise(vec2 position, uint32_t seed, int octaves, float gain, int period) {
    float sum = 0, strength = 1, power = 0;
    for (int octave = 0; octave < octaves; ++octave) {
        sum += strength * gradient_noise(position, seed + 101 * octave, period << octave);
        power += strength * strength;
        strength *= gain;
        position = 2.0F * position + vec2(0.37F, 0.61F);
    }
    return sum / std::sqrt(power);
}

NearestSites cellular_noise(vec2 position, uint32_t seed, int period) {
    NearestSites sites;
    const ivec2 home(glm::floor(position));
    for (int neighbour = 0; neighbour < 9; ++neighbour) {
        const ivec2 cell = home + ivec2(neighbour % 3 - 1, neighbour / 3 - 1);
        const uint64_t bits = lattice_bits(cell, seed, period);
        const vec2 offset = position - vec2(cell) - 0.05F - 0.9F * vec2(unit_from(bits, 0), unit_from(bits, 1));
        const float distance = glm::length(offset);
        if (distance < sites.first)
            sites = {distance, sites.first, offset, {unit_from(bits, 2), unit_from(bits, 3), unit_from(bits, 4)}};
        else
            sites.second = std::min(sites.second, distance);
    }
    return sites;
}

}  // namespace scree
