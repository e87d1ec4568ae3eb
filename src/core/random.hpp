#pragma once

#include <string_view>
#include <type_traits>

#include "core/math.hpp"

namespace scree {

inline uint64_t scramble(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

/// SplitMix64. The standard distributions differ between libraries, and a seed must give the same terrain everywhere.
class Random {
public:
    explicit Random(uint64_t seed) : state_(scramble(seed)) {}

    uint64_t bits() { return scramble(state_ += 0x9e3779b97f4a7c15); }
    double uniform(double low = 0, double high = 1) { return low + (high - low) * double(bits() >> 11) * 0x1p-53; }
    int below(size_t limit) { return int(bits() % limit); }

private:
    uint64_t state_;
};

/// A fingerprint of values, to tell when something made from them is out of date.
class Hash {
public:
    Hash& add(std::string_view bytes) {
        for (const char byte : bytes) value_ = (value_ ^ uint8_t(byte)) * 0x100000001b3;
        value_ = scramble(value_ + bytes.size());
        return *this;
    }
    template <class T>
    Hash& add_value(const T& plain) {
        static_assert(std::is_trivially_copyable_v<T>);
        return add({reinterpret_cast<const char*>(&plain), sizeof(T)});
    }
    uint64_t value() const { return value_; }

private:
    uint64_t value_ = 0xcbf29ce484222325;
};

}  // namespace scree
