#include "scene/material_properties.hpp"

namespace scree {
namespace {

constexpr Amount feature_size_m{{0, 100'000}, {0.05, 5000}, "%.1f m", true};

void describe_modulation(MaterialForm& form, Modulation& modulation) {
    form.colour({"color", "Colour", "The second colour"}, modulation.colour);
    form.number({"size", "Size", "Of the largest patches"}, modulation.size_m, 0, feature_size_m);
    form.number({"contrast", "Contrast", "Higher gives purer colours with sharper edges"}, modulation.contrast, 1,
                {{0, 20}, {0, 5}, "%.2f"});
}

void describe_displacement(MaterialForm& form, Displacement& displacement) {
    form.number({"height", "Height", "Of the tallest bumps, or from a picture's black to its white"},
                displacement.height_m, 0, {{0, 1000}, {0.01, 200}, "%.2f m", true});
    form.number({"size", "Size", "Of the widest bumps, or a picture's width"}, displacement.size_m, 0, feature_size_m);
    form.picture({"file", "Picture", "A grey picture that tiles, in place of noise"}, displacement.file);
    form.flag({"ridged", "Sharp ridges", "Crags or dunes, in place of rolling bumps"}, displacement.ridged);
    form.number({"hurst", "Smoothness", "The Hurst exponent: lower is rougher at small scales"}, displacement.hurst,
                1.14, {{0.05, 2}, {0.3, 1.5}, "%.2f"});
    form.flag({"crowns", "Tree crowns", "Shades like a forest from afar, and leaves the ground where it is"},
              displacement.crowns);
}

void describe_fractal(MaterialForm& form, FractalColour& fractal) {
    form.numbers({"amplitude", "Amplitude", "Of Y, Co and Cg, as shares of the luminance"}, fractal.amplitude,
                 {{0, 1}, {0, 1}, "%.3f"});
    form.numbers({"hurst", "Smoothness", "Their Hurst exponents"}, fractal.hurst, {{0.05, 2}, {0.05, 2}, "%.2f"});
    form.number({"size", "Size", "Of the largest features"}, fractal.size_m, 0, feature_size_m);
}

void describe_rocks(MaterialForm& form, Rocks& rocks) {
    form.number({"per_hectare", "Per hectare", "Of about this size; there are more small ones and a few boulders"},
                rocks.per_hectare, Rocks().per_hectare, {{0, 20'000}, {1, 3000}, "%.0f", true});
    form.number({"size", "Size", "Their usual width"}, rocks.size_m, Rocks().size_m,
                {{0.05, 50}, {0.1, 10}, "%.2f m", true});
    form.rock_model({"model", "Model", "A glTF model of your own, in its own colours"}, rocks.model);
}

}  // namespace

void describe_properties(MaterialForm& form, Material& material, double usual_patch_m) {
    form.colour({"color", "Colour", "Its colour, before any light"}, material.colour);
    form.part({"modulation", "Patches of a second colour", "Colour modulation"}, material.modulation,
              {to_srgb8(to_linear(material.colour) * 1.7F + 0.01F), usual_patch_m}, describe_modulation);
    form.part({"displacement", "Displacement", "Moves the ground; later layers see the new height and slope"},
              material.displacement, {1, 20}, describe_displacement);
    form.number({"weathering", "Weathering", "How much its steep faces show the beds of the rock and dark clefts"},
                material.weathering, 0, {{0, 1}, {0, 1}, "%.2f"});
    form.number({"crevasses", "Crevasses", "How much it cracks across the slope, as a glacier does"},
                material.crevasses, 0, {{0, 1}, {0, 1}, "%.2f"});
    form.texture({"texture", "Texture", "A pattern laid on the ground, with no visible repeats"}, &Material::texture);
    form.texture({"detail", "Detail", "Fine grain and relief that show near the camera"}, &Material::detail);
    form.flag({"water", "Reflects like water", "Level and mirroring, as for a lake"}, material.water);
    form.flag({"photo", "Shows the orthophoto", "If the scene has one. Its own colour then shows only under plants"},
              material.photo);
    form.part({"fractal", "Fractal colour", "Fine variation of luminance and chroma"}, material.fractal, {.size_m = 1},
              describe_fractal);
    form.part({"rocks", "Rocks", "Stones and boulders in its own colour"}, material.rocks, {}, describe_rocks);
    form.plants(material.plants);
}

}  // namespace scree
