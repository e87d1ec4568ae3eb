#pragma once

#include <cassert>

#include "core/grid.hpp"

/// Compiles a function for wider vectors too. No version fuses or reorders sums, so all give the same bits.
/// The choice is made as the program loads, before a sanitizer has started.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__) && \
    !defined(__SANITIZE_THREAD__)
#define WIDE_VECTORS [[gnu::target_clones("avx512f", "avx2", "default"), gnu::flatten]]
#else
#define WIDE_VECTORS
#endif

namespace scree {

/// A part of one level of the pyramid, addressed by that level's own cells.
struct Patch {
    Patch() = default;
    explicit Patch(const Rect& cells, float value = 0) : area(cells), values(cells.size(), value) {}
    Patch(const Rect& cells, Unfilled) : area(cells), values(cells.size(), Unfilled()) {}
    Patch(const Rect& cells, Grid<float> given) : area(cells), values(std::move(given)) {
        assert(values.size() == area.size());
    }

    float& operator()(int x, int y) { return values(x - area.low.x, y - area.low.y); }
    const float& operator()(int x, int y) const { return values(x - area.low.x, y - area.low.y); }

    Patch part(const Rect& cells) const {
        return {cells, values.cropped({cells.low - area.low, cells.high - area.low})};
    }

    /// Interpolates with each cell's centre at its whole numbers. `origin` is kept apart for precision.
    float between(ivec2 origin, vec2 offset) const {
        const vec2 whole = glm::floor(offset), part = offset - whole;
        const float *top = &(*this)(origin.x + int(whole.x), origin.y + int(whole.y)), *bottom = top + values.width();
        const float above = top[0] + part.x * (top[1] - top[0]), below = bottom[0] + part.x * (bottom[1] - bottom[0]);
        return above + part.y * (below - above);
    }

    Rect area;
    Grid<float> values;
};

/// The cells `levels` coarser that hold any of `area`.
inline Rect coarser_area(const Rect& area, int levels = 1) {
    return {area.low >> levels, ((area.high - 1) >> levels) + 1};
}

/// One cell of a patch, with its neighbours.
struct Around {
    const float* centre;
    ptrdiff_t row;

    operator float() const { return *centre; }  // NOLINT(google-explicit-constructor): formulas read as maths
    float operator()(int east, int south) const { return centre[east + south * row]; }
};

template <class Formula, class... Starts>
void fill_row(float* __restrict out, int count, const Formula& formula, const Starts... starts) {
    for (int x = 0; x < count; ++x) out[x] = formula(Around{starts.centre + x, starts.row}...);
}

/// `formula` of the same cell of each input, over `area`. The inputs must reach as far as the formula looks.
template <class Formula, class... Inputs>
Patch each_cell(const Rect& area, const Formula& formula, const Inputs&... inputs) {
    assert(((inputs.area.clipped(area) == area) && ...));
    Patch result(area, Unfilled());
    for (int y = area.low.y; y < area.high.y; ++y)
        fill_row(&result(area.low.x, y), area.size().x, formula,
                 Around{&inputs(area.low.x, y), inputs.values.width()}...);
    return result;
}

// By value, unlike std::min and std::max, whose references keep loops from vectorising.

inline float lesser(float a, float b) {
    return a < b ? a : b;
}

inline float greater(float a, float b) {
    return a > b ? a : b;
}

/// 0 up to `from` and 1 from `to` on, with a smooth step between. `to` may be the lower.
inline float ramp(float from, float to, float value) {
    const float along = lesser(greater((value - from) * (1 / (to - from)), 0), 1);
    return along * along * (3 - 2 * along);
}

/// 32 well-mixed bits for a cell of a level.
inline uint32_t cell_bits(int x, int y, uint32_t seed) {
    uint32_t bits = uint32_t(x) * 0x9e3779b1U ^ (uint32_t(y) * 0x85ebca77U + seed * 0xc2b2ae3dU);
    bits = (bits ^ bits >> 16) * 0x7feb352dU;
    bits = (bits ^ bits >> 15) * 0x846ca68bU;
    return bits ^ bits >> 16;
}

}  // namespace scree
