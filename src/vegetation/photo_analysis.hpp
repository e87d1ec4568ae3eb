#pragma once

#include "vegetation/photo_planting.hpp"

namespace scree {

/// An orthophoto in cells of 0.3 m or more, and what it shows.
struct PhotoAnalysis {
    PhotoAnalysis(const Scene& scene, const Georeference& terrain, const PlantRequest& request,
                  const Progress& progress);

    float lightness(size_t index) const { return (red[index] + green[index] + blue[index]) / 3; }
    std::vector<Strip> strips(double margin_m) const { return strips_of(window.size, margin_m / cell_m, strip_cells); }

    Window window;
    double cell_m;
    int strip_cells;
    PackedGrid red, green, blue;  ///< as shown, from 0 to 1
    PackedGrid roughness;         ///< how much the lightness varies from pixel to pixel, for its level
    PackedGrid woodiness;         ///< from 0 on open ground to 1
    PackedGrid canopy_m;          ///< empty unless given
    bool used_nir = false;
    Grid<Vegetation> types;
    ivec2 shadow_offset{0};
};

/// The value that best splits a sample in two (Otsu, 1979).
float otsu_threshold(std::vector<float> values);

/// Dark cells, less the specks that a morphological opening removes.
Grid<uint8_t> find_shadows(const PhotoAnalysis& photo);

/// From a crown to its shadow, in cells; 0 if the photo does not say.
ivec2 estimate_shadow_offset(const PhotoAnalysis& photo, const Grid<uint8_t>& shadows);

/// The types again, for a photo so soft that its grass is smooth.
Grid<Vegetation> types_by_surroundings(const PhotoAnalysis& photo, const Progress& progress);

/// A PlacedPlant, but in the analysis's cells.
struct FoundPlant {
    vec2 cells;
    float radius_m, height_m, kind;
};

std::vector<FoundPlant> find_crowns(const PhotoAnalysis& photo, const Progress& progress);

/// Adds plants at random on cells of one type, no nearer than `spacing_m` to each other or to those there are.
void throw_darts(const PhotoAnalysis& photo, Vegetation type, double spacing_m, double radius_m,
                 std::vector<FoundPlant>& plants);

}  // namespace scree
