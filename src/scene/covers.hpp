#pragma once

#include "scene/style.hpp"

namespace scree {

/// The kinds of ground that a fit tells apart, in the order in which they lie on each other.
enum class Cover { rock, scree, sand, soil, meadow, scrub, fields, town, forest, ice, snow, water };
constexpr std::array<const char*, 12> cover_names{"rock",   "scree", "sand",   "soil", "meadow", "scrub",
                                                  "fields", "town",  "forest", "ice",  "snow",   "water"};

/// People decide where these lie, so only a guide places them.
inline bool is_man_made(Cover cover) {
    return cover == Cover::fields || cover == Cover::town;
}

/// The cover that a name such as "dark forest" or "pasture" speaks of: its last word that is one.
std::optional<Cover> cover_named(std::string_view name);

/// Gives a material the cover's textures, relief and plants, and leaves its name and colours.
void dress_as(Material& material, Cover cover, bool broadleaf = false);

/// Renames a layer. If the name is that of another cover, its material takes the name and becomes that cover.
void rename_layer(Style& style, int layer, const std::string& name);

}  // namespace scree
