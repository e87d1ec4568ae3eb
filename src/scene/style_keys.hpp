#pragma once

#include "scene/style.hpp"
#include "scene/toml_table.hpp"

namespace scree {

/// Reads or writes the keys of a style in a file's top table.
void describe_style(TomlTable& file, Style& style);

}  // namespace scree
