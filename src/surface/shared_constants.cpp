#include "surface/shared_constants.hpp"

namespace scree {

const std::string& shader_constants() {
#define IN_GLSL(Type, name, value) fmt::format("const {0} {1} = {0}({2:.9e});\n", #Type, #name, double(glsl::name)) +
    static const std::string code = SHARED_CONSTANTS(IN_GLSL) "";
#undef IN_GLSL
    return code;
}

}  // namespace scree
