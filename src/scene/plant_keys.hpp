#pragma once

#include "scene/scene.hpp"
#include "scene/toml_table.hpp"

namespace scree {

/// The style's own species; call it before its materials.
void describe_species(TomlTable& file, Style& style);
void describe_growth(TomlTable& material, std::vector<Growth>& plants, const Style& style);
void describe_planting(TomlTable& table, Planting& planting);

}  // namespace scree
