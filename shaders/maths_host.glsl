// clang-format off
// What noise.glsl and layers.glsl ask of their host. OCTAVES is 8 or 16.
// Octaves are written out, because llvmpipe compiles a row of loops in exponential time.

#define BANK_MEMBERS
#define FUNCTION
#define IN(Type) const in Type
#define INOUT(Type) inout Type

uniform sampler2D table_values;
#define TABLE_MEMBERS int unused;
#define TABLE_AT(table, x, y) textureLod(table_values, (vec2(x, y) + 0.5) / vec2(textureSize(table_values, 0)), 0.0)
#define CHANGE_PER_SAMPLE(value) vec2(dFdx(value), dFdy(value))

#define AT_OCTAVE(number, statement) { const int k = number; statement; }
#define FOUR_OCTAVES(from, statement) AT_OCTAVE(from, statement) AT_OCTAVE(from + 1, statement) AT_OCTAVE(from + 2, statement) AT_OCTAVE(from + 3, statement)
#define EIGHT_OCTAVES(from, statement) FOUR_OCTAVES(from, statement) FOUR_OCTAVES(from + 4, statement)
#if OCTAVES == 8
#define FOR_OCTAVES(statement) EIGHT_OCTAVES(0, statement)
#else
#define FOR_OCTAVES(statement) EIGHT_OCTAVES(0, statement) EIGHT_OCTAVES(8, statement)
#endif

#ifdef FROZEN_PARAMETERS
const vec4 parameters[] = vec4[](FROZEN_PARAMETERS);
#define PARAMETER(index) parameters[index]
#else
uniform sampler2D parameters;
#define PARAMETER(index) texelFetch(parameters, ivec2(index, 0), 0)
#endif
