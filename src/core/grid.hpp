#pragma once

#include <vector>

#include "core/math.hpp"

namespace scree {

/// Leaves plain values as they are when a vector grows.
template <class T>
struct UnfilledAllocator : std::allocator<T> {
    template <class Other>
    struct rebind {
        using other = UnfilledAllocator<Other>;
    };
    template <class Other>
    void construct(Other* place) {
        new (place) Other;
    }
};

/// For a grid whose every value is about to be written.
struct Unfilled {};

/// Values in rows, the northern or top row first.
template <class T>
class Grid {
public:
    Grid() = default;
    explicit Grid(ivec2 size, T value = T()) : size_(size), values_(size_t(size.x) * size.y, value) {}
    Grid(ivec2 size, Unfilled) : size_(size), values_(size_t(size.x) * size.y) {}

    ivec2 size() const { return size_; }
    int width() const { return size_.x; }
    int height() const { return size_.y; }
    size_t count() const { return values_.size(); }
    bool empty() const { return values_.empty(); }
    bool contains(int x, int y) const { return x >= 0 && y >= 0 && x < size_.x && y < size_.y; }

    T& operator()(int x, int y) { return values_[size_t(y) * size_.x + x]; }
    const T& operator()(int x, int y) const { return values_[size_t(y) * size_.x + x]; }
    T& operator[](size_t index) { return values_[index]; }
    const T& operator[](size_t index) const { return values_[index]; }
    const T& clamped(int x, int y) const {
        return (*this)(std::clamp(x, 0, size_.x - 1), std::clamp(y, 0, size_.y - 1));
    }
    const T& wrapped(int x, int y) const { return (*this)(wrap(x, size_.x), wrap(y, size_.y)); }

    /// Interpolates with the first cell's centre at (0, 0).
    T bilinear(double x, double y) const {
        const int left = floor_to_int(x), top = floor_to_int(y);
        const float across = float(x - left), down = float(y - top);
        return (clamped(left, top) * (1 - across) + clamped(left + 1, top) * across) * (1 - down) +
               (clamped(left, top + 1) * (1 - across) + clamped(left + 1, top + 1) * across) * down;
    }

    Grid cropped(const Rect& area) const {
        Grid part(area.size(), Unfilled());
        for (int y = 0; y < part.height(); ++y)
            std::copy_n(&(*this)(area.low.x, area.low.y + y), part.width(), part.row(y));
        return part;
    }

    T* row(int y) { return values_.data() + size_t(y) * size_.x; }
    const T* row(int y) const { return values_.data() + size_t(y) * size_.x; }
    T* data() { return values_.data(); }
    const T* data() const { return values_.data(); }
    auto begin() { return values_.begin(); }
    auto end() { return values_.end(); }
    auto begin() const { return values_.begin(); }
    auto end() const { return values_.end(); }
    bool operator==(const Grid&) const = default;

private:
    ivec2 size_{0};
    std::vector<T, UnfilledAllocator<T>> values_;
};

using Rgba8 = glm::u8vec4;
using Rgba16 = glm::u16vec4;
using Picture = Grid<Rgba8>;

}  // namespace scree
