#pragma once

#include <memory>

#include "core/progress.hpp"
#include "scene/style.hpp"

namespace scree {

/// A tileable picture of ground, ready for the shaders.
struct GroundTexture {
    static constexpr int side = 512;
    static constexpr float tint_range = 3, rise_range = 2;

    Picture tint_and_height;  ///< a factor on the material's colour with a mean of 1; heights spread evenly over [0, 1]
    Picture rise_and_grey;  ///< slope to the right and downwards, the tint's luminance, and how much the height counts
};

/// Linear colours, and heights in units of the side. Both wrap round.
struct TextureSource {
    Grid<vec3> colours;
    Grid<float> heights;
};

TextureSource generate_texture(std::string_view built_in);

/// Makes any picture tileable, and takes its brightness for height.
TextureSource texture_from_picture(const Picture& picture);

GroundTexture prepare_texture(const TextureSource& source);

/// Built-in textures are made once. Throws Error if a file cannot be read.
std::shared_ptr<const GroundTexture> load_texture(const TextureUse& use, const Style& style = {},
                                                  const Progress& progress = {});

Srgb8 mean_colour(const Picture& picture);

}  // namespace scree
