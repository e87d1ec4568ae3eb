#pragma once

#include "surface/noise_frame.hpp"

/// The shaders' own layer maths, compiled for the CPU.
namespace scree::glsl {

using namespace glm;
using uint = uint32_t;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and statements
#define FUNCTION inline
#define IN(Type) const Type&
#define INOUT(Type) Type&
#define OCTAVES most_octaves
#define BANK_MEMBERS \
    int count;       \
    const vec4* parameters;
#define PARAMETER(index) bank.parameters[index]
#define FOR_OCTAVES(statement) \
    for (int k = 0; k < bank.count; ++k) statement
// NOLINTEND(bugprone-macro-parentheses)
#include "layers.glsl"
#undef FUNCTION
#undef IN
#undef INOUT
#undef OCTAVES
#undef BANK_MEMBERS
#undef PARAMETER
#undef OCTAVE_WEIGHT
#undef FOR_OCTAVES

}  // namespace scree::glsl
