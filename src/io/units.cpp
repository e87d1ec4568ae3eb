#include "io/units.hpp"

#include <span>

#include "io/text.hpp"

namespace scree {
namespace {

struct SpeltUnit {
    Unit unit;
    const char* spellings;
};

constexpr SpeltUnit length_units[] = {
    {{"m"}, "m meter meters metre metres masl mamsl"},
    {{"ft", 0.3048}, "ft foot feet internationalfoot internationalfeet ftintl"},
    {{"US ft", 1200.0 / 3937}, "usft ftus footus usfoot usfeet ussurveyfoot ussurveyfeet surveyfoot surveyfeet sft"},
    {{"km", 1000}, "km kilometer kilometers kilometre kilometres"},
    {{"dm", 0.1}, "dm decimeter decimeters decimetre decimetres"},
    {{"cm", 0.01}, "cm centimeter centimeters centimetre centimetres"},
    {{"mm", 0.001}, "mm millimeter millimeters millimetre millimetres"},
    {{"in", 0.0254}, "in inch inches"},
    {{"fathoms", 1.8288}, "fathom fathoms"}};
constexpr SpeltUnit temperature_units[] = {{{"°C"}, "c oc celsius centigrade"},
                                           {{"°F", 5.0 / 9, -160.0 / 9}, "f of fahrenheit"},
                                           {{"K", 1, -273.15}, "k kelvin"}};
constexpr SpeltUnit east_units[] = {{{"°", 1, 0, true}, "e east deg degree degrees dd decimaldegrees"},
                                    {{"° west", -1, 0, true}, "w west"}};
constexpr SpeltUnit north_units[] = {{{"°", 1, 0, true}, "n north deg degree degrees dd decimaldegrees"},
                                     {{"° south", -1, 0, true}, "s south"}};

std::optional<Unit> unit_among(std::span<const SpeltUnit> units, std::string_view bare) {
    // As in "Elevation in feet" and "degrees Celsius".
    for (const std::string_view lead : {"", "in", "deg", "degree", "degrees", "indeg", "indegrees"})
        for (const SpeltUnit& known : units)
            if (bare.starts_with(lead) && is_one_of(bare.substr(lead.size()), known.spellings)) return known.unit;
    return std::nullopt;
}

}  // namespace

std::optional<Unit> find_unit(Quantity quantity, std::string_view text) {
    const std::string bare = joined(words_in(text), "");
    if (quantity == Quantity::number) return std::nullopt;
    if (quantity == Quantity::temperature) return unit_among(temperature_units, bare);
    if (quantity == Quantity::east || quantity == Quantity::north)
        if (const auto angle =
                unit_among(quantity == Quantity::east ? east_units : north_units, trimmed(text) == "°" ? "deg" : bare))
            return angle;
    std::optional<Unit> length = unit_among(length_units, bare);
    if (length && quantity == Quantity::rainfall) length->scale *= 1000;
    return length;
}

}  // namespace scree
