#pragma once

#include "core/camera.hpp"
#include "surface/landscape.hpp"
#include "surface/noise_frame.hpp"

namespace scree {

/// What the layers read at a window's samples, on the CPU or in the shaders.
struct SurfaceInputs {
    SurfaceInputs(const Landscape& landscape, const Window& window);

    Ground ground;
    Grid<float> water_depth_m;
    std::vector<Grid<float>> fields;  ///< those of the program

    dvec2 first_sample_m;
    vec2 step_m;
    NoiseFrame noise;
    float footprint_m;
};

/// A field ready for the shaders, with `missing` in place of NaN.
Grid<float> shader_field(const Landscape& landscape, const std::string& name, const Ground& ground,
                         float missing = missing_field_value);

/// Heights with the layers' displacement, as far as the window's spacing can show it.
Grid<float> displaced_heights_m(const Landscape& landscape, const Window& window);

/// The `lit` map in linear light, without splat textures or the sea, worked out with no OpenGL.
Grid<vec3> lit_from_above(const Landscape& landscape, const Window& window, const Progress& progress);

/// What plants need to know of the ground.
struct GrowingGround {
    GrowingGround(const Landscape& landscape, const Window& window, const std::vector<float>& chance_by_material);

    Grid<float> height_m, bed_m;  ///< with and without displacement
    Grid<float> chance;           ///< the materials' chances, by their shares
    Grid<vec3> albedo;            ///< of the materials that have any
    Grid<float> room_m;           ///< to the nearest road; negative in water and voids
    Grid<float> sunlit, sky_view;
    Grid<float> canopy;  ///< the share under trees
};

vec3 photo_albedo_at(const Landscape& landscape, dvec2 cells, double footprint_m);

struct SurfacePoint {
    double height_m, slope_deg;
    vec3 albedo;
    std::vector<float> coverage;  ///< of each layer
    int top_layer;                ///< the one that shows most, or -1 for the base
    bool under_water;
};

SurfacePoint surface_at(const Landscape& landscape, dvec2 position_m, double footprint_m = 0.05);

/// The ground or the sea, whichever is higher. Beyond the terrain, its nearest edge.
double floor_height_m(const Landscape& landscape, dvec2 position_m);

/// Where a ray first meets the ground or the sea.
std::optional<dvec3> pick(const Landscape& landscape, const Ray& ray);

/// How much of the sun shows over the terrain's skyline, with a soft edge.
Grid<float> sunlit_shares(const Landscape& landscape, const Ground& ground, double exaggeration);

}  // namespace scree
