#pragma once

#include "scene/style.hpp"
#include "scene/toml_table.hpp"

namespace scree {

/// Reads or writes the keys of a style in a file's top table.
void describe_style(TomlTable& file, Style& style);

/// Built-in fields are keys of the table; the user's rasters are under its key `raster`.
void describe_constraints(TomlTable& table, std::vector<Constraint>& constraints);

}  // namespace scree
