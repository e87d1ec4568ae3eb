#pragma once

#include <span>
#include <string>

#include "core/colour.hpp"

namespace scree {

/// A number that Scree can work out at every point of a terrain.
struct FieldInfo {
    const char *name, *label, *unit, *help;
    ColourMap colours = ColourMap::viridis;
};

std::span<const FieldInfo> built_in_fields();

/// Null for any other name, such as one of the user's rasters.
const FieldInfo* find_field(std::string_view name);

/// "Slope", or the name itself for a raster.
std::string field_label(const std::string& name);

/// "Slope (°)", or the name itself for a raster.
std::string field_title(const std::string& name);

}  // namespace scree
