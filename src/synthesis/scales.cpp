#include "synthesis/scales.hpp"

#include "core/parallel.hpp"
#include "core/random.hpp"

namespace scree {
namespace {

vec4 catmull_rom(float t) {
    return 0.5F * vec4(t * (t * (2 - t) - 1), 2 + t * t * (3 * t - 5), t * (1 + t * (4 - 3 * t)), t * t * (t - 1));
}

vec4 b_spline(float t) {
    return vec4(square(1 - t) * (1 - t), 4 + t * t * (3 * t - 6), 1 + t * (3 + t * (3 - 3 * t)), t * t * t) / 6.0F;
}

/// Calls `take` with the 16 coarse values round each fine pixel, and their weights. On a torus the places wander
/// by half a coarse pixel, or else edges would keep to the coarse grid and the result look blocky.
template <class Sum, class Take, class Finish>
Grid<uint8_t> enlarge(const Grid<uint8_t>& coarse, ivec2 size, Edges edges, vec4 (*kernel)(float), const Take& take,
                      const Finish& finish) {
    const vec2 scale = vec2(coarse.size()) / vec2(size);
    Grid<vec2> wander(glm::max(coarse.size() / 5, 1), vec2(0));
    Random random(Hash().add({reinterpret_cast<const char*>(coarse.data()), coarse.count()}).value());

    for (vec2& shift : wander)
        if (edges == Edges::wrap) shift = {random.uniform(-0.75, 0.75), random.uniform(-0.75, 0.75)};
    Grid<uint8_t> fine(size);
    parallel_for(size.y, [&](int y) {
        for (int x = 0; x < size.x; ++x) {
            const vec2 among = vec2(x, y) * vec2(wander.size()) / vec2(size),
                       onward = glm::smoothstep(0.0F, 1.0F, glm::fract(among));
            const auto along_row = [&](int row) {
                return glm::mix(wander.wrapped(int(among.x), row), wander.wrapped(int(among.x) + 1, row), onward.x);
            };
            const vec2 place = (vec2(x, y) + 0.5F) * scale - 0.5F +
                               glm::mix(along_row(int(among.y)), along_row(int(among.y) + 1), onward.y);
            const ivec2 first = ivec2(glm::floor(place)) - 1;
            const vec4 across = kernel(glm::fract(place.x)), down = kernel(glm::fract(place.y));
            const bool plain =
                edges == Edges::end || (coarse.contains(first.x, first.y) && coarse.contains(first.x + 3, first.y + 3));
            Sum sum{};
            for (int j = 0; j < 4; ++j)
                for (int i = 0; i < 4; ++i)
                    take(sum,
                         plain ? coarse.clamped(first.x + i, first.y + j) : coarse.wrapped(first.x + i, first.y + j),
                         across[i] * down[j]);
            fine(x, y) = finish(sum);
        }
    });
    return fine;
}

uint8_t nearest_intensity(float value) {
    return uint8_t(std::clamp(value + 0.5F, 0.0F, intensity_count - 0.5F));
}

using Votes = std::array<float, intensity_count>;

uint8_t winner_of(const Votes& votes) {
    return uint8_t(std::max_element(votes.begin(), votes.end()) - votes.begin());
}

/// The pixels of a grid of `fine` size that lie under one of a grid of `size`: at least one.
Rect pixels_under(int x, int y, ivec2 size, ivec2 fine) {
    const ivec2 low = ivec2(x, y) * fine / size;
    return {low, glm::max(ivec2(x + 1, y + 1) * fine / size, low + 1)};
}

}  // namespace

Grid<uint8_t> quantised(const Grid<float>& intensities) {
    Grid<uint8_t> steps(intensities.size());
    std::transform(intensities.begin(), intensities.end(), steps.begin(), nearest_intensity);
    return steps;
}

Grid<uint8_t> enlarged_intensities(const Grid<uint8_t>& coarse, ivec2 size, Edges edges) {
    return enlarge<float>(
        coarse, size, edges, catmull_rom, [](float& sum, uint8_t value, float weight) { sum += weight * float(value); },
        nearest_intensity);
}

Labels enlarged_labels(const Labels& coarse, ivec2 size, Edges edges) {
    return enlarge<Votes>(
        coarse, size, edges, b_spline, [](Votes& votes, uint8_t label, float weight) { votes[label] += weight; },
        winner_of);
}

Labels reduced_labels(const Labels& fine, ivec2 size) {
    Labels coarse(size);
    for (int y = 0; y < size.y; ++y)
        for (int x = 0; x < size.x; ++x) {
            const Rect under = pixels_under(x, y, size, fine.size());
            Votes votes{};
            // A tie goes to the first pixel, and not to the lowest label.
            votes[fine(under.low.x, under.low.y)] = 0.5F;
            for (int j = under.low.y; j < under.high.y; ++j)
                for (int i = under.low.x; i < under.high.x; ++i) ++votes[fine(i, j)];
            coarse(x, y) = winner_of(votes);
        }
    return coarse;
}

Picture reduced_picture(const Picture& picture, ivec2 size) {
    Picture reduced(size);
    parallel_for(size.y, [&](int y) {
        for (int x = 0; x < size.x; ++x) {
            const Rect under = pixels_under(x, y, size, picture.size());
            vec4 sum(0);
            for (int j = under.low.y; j < under.high.y; ++j)
                for (int i = under.low.x; i < under.high.x; ++i)
                    sum += vec4(vec3(picture(i, j)), 1) * float(picture(i, j).a);
            reduced(x, y) =
                vec4(vec3(sum) / std::max(sum.a, 1.0F), sum.a / float(under.size().x * under.size().y)) + 0.5F;
        }
    });
    return reduced;
}

}  // namespace scree
