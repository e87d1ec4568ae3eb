#pragma once

#include "core/camera.hpp"
#include "surface/landscape.hpp"
#include "surface/noise_frame.hpp"
#include "surface/shared_constants.hpp"

namespace scree {

/// What the layers read at a window's samples, on the CPU or in the shaders.
struct SurfaceInputs {
    /// With `needed`, the other inputs stay empty.
    SurfaceInputs(const Landscape& landscape, const Window& window,
                  const std::function<bool(const LayerProgram::Input&)>& needed = {});

    Ground ground;
    Grid<float> water_depth_m;
    std::vector<Grid<float>> fields;  ///< the program's inputs

    dvec2 first_sample_m;
    vec2 step_m;
    float footprint_m;
    NoiseFrame noise;
};

/// A field ready for the shaders, with `missing` in place of NaN.
Grid<float> shader_field(const Landscape& landscape, const std::string& name, const Ground& ground,
                         float missing = missing_field_value);

vec3 photo_albedo_at(const Landscape& landscape, dvec2 cells, double footprint_m);

/// One sample, moved onto the terrain if it lies beyond.
Window point_window(const Georeference& place, dvec2 position_m, double footprint_m);

}  // namespace scree
