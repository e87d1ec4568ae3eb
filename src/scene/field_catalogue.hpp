#pragma once

#include <span>
#include <string>

#include "core/colour.hpp"

namespace scree {

/// How a rule must read a field.
enum class FieldKind {
    smooth,    ///< changes little from one source cell to the next
    fine,      ///< goes on changing below the cell size
    compass,   ///< fine, and wraps round at 360
    distance,  ///< from a line, so a band of it can be thinner than a sample
};

/// A number that Scree can work out at every point of a terrain. fields/field_recipes.cpp says how.
struct FieldInfo {
    const char *name, *label, *unit, *help;
    ColourMap colours = ColourMap::viridis;
    FieldKind kind = FieldKind::smooth;
    bool reserved = true;  ///< false for those that came later than format 1, whose names a raster may have
};

std::span<const FieldInfo> built_in_fields();

/// Null for any other name, such as one of the user's rasters.
const FieldInfo* find_field(std::string_view name);

/// Whether no raster of the user's may have this name.
bool is_reserved_field(std::string_view name);

/// "Slope", or the name itself for a raster.
std::string field_label(const std::string& name);

/// "Slope (°)", or the name itself for a raster.
std::string field_title(const std::string& name);

}  // namespace scree
