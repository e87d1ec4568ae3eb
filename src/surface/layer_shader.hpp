#pragma once

#include "surface/layer_program.hpp"

namespace scree {

/// GLSL for `void evaluate_layers(inout Surface s, float footprint_m)`: the calls into layers.glsl that
/// surface_sampler.cpp makes on the CPU. Constant indices make it several times as fast as a loop on llvmpipe.
/// It reads `bank`, `PARAMETER(n)`, `table_at(x, y)` and `field_group(n)`, which holds four fields.
std::string layer_shader(const LayerProgram& program);

}  // namespace scree
