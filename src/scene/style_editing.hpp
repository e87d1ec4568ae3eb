#pragma once

#include "scene/style.hpp"

namespace scree {

// Changes that keep a style whole. One that would pass a limit throws Error and changes nothing.
// Those that return an int give the new place of the layer or material.

/// Adds a layer with a material of its own, after `sibling` and its children, or last for -1.
int add_layer(Style& style, int sibling);
int duplicate_layer(Style& style, int layer);

/// Removes it with its children, and the materials that only they used.
void remove_layer(Style& style, int layer);

enum class Placement { before, after, inside };

/// Moves a layer with its children. A move into itself changes nothing.
int move_layer(Style& style, int layer, int target, Placement placement);

int add_material(Style& style, Material material);
void rename_material(Style& style, int material, const std::string& name);

/// The 2001 article's layer: equal bands over a height range, with transitions one band wide.
Layer equal_bands(const std::vector<std::string>& materials, dvec2 range_m);

/// Adds the materials, and a layer of their equal bands on top.
int add_equal_bands(Style& style, const std::vector<Material>& materials, dvec2 range_m);

/// A material in a natural colour for each built-in texture, in their order.
std::vector<Material> texture_materials();

/// Adds the layers that draw roads, unless the style has a rule on the `road` field already.
void add_road_layers(Style& style);

/// Gives a material a learnt texture of the given mean colour, and drops the models that nothing uses any more.
/// With more colours, one for each texture of a composite, it gets the first, and each other a layer inside `layer`.
void use_learnt_texture(Style& style, int material, int layer, const std::string& model_text, TextureUse use,
                        const std::vector<Srgb8>& colours);

/// Stretches every elevation from the range the style was made for to `range_m`.
Style adapted_to_heights(Style style, dvec2 range_m);

/// Fails if the style is past a limit.
void require_within_limits(const Style& style);

}  // namespace scree
