#pragma once

#include <optional>
#include <string>

namespace scree {

/// `east` and `north` are coordinates, which may be angles or lengths.
enum class Quantity { number, length, east, north, temperature, rainfall };

/// Leads to metres, degrees east or north, °C, or millimetres of rain.
struct Unit {
    const char* name = "";
    double scale = 1, offset = 0;
    bool is_angle = false;

    double operator()(double value) const { return value * scale + offset; }
};

/// The unit that `text` spells. Case, punctuation and spaces do not count.
std::optional<Unit> find_unit(Quantity quantity, std::string_view text);

}  // namespace scree
