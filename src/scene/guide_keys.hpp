#pragma once

#include "scene/guide.hpp"
#include "scene/toml_table.hpp"

namespace scree {

void describe_guide(TomlTable& table, Guide& guide);

}  // namespace scree
