#include "gl/program.hpp"

#include "core/error.hpp"

namespace scree::gl {
namespace {

std::string with_includes(std::string_view file, const std::string& generated) {
    if (file == "generated") return generated;
    std::string source(embedded_shader(file));
    if (source.empty()) fail("no shader named {}", file);
    constexpr std::string_view directive = "#include \"";
    for (size_t at = source.find(directive); at != std::string::npos; at = source.find(directive, at)) {
        const size_t start = at + directive.size(), end = source.find('"', start);
        source.replace(at, end + 1 - at, with_includes(source.substr(start, end - start), generated));
    }
    return source;
}

}  // namespace

Program::Program(std::string_view vertex_file, std::string_view fragment_file, const std::string& defines,
                 const std::string& generated)
    : name_(glCreateProgram()) {
    std::string log;
    char text[2048];
    for (const auto& [stage, file] :
         {std::pair(GL_VERTEX_SHADER, vertex_file), std::pair(GL_FRAGMENT_SHADER, fragment_file)}) {
        const std::string source = "#version 410 core\n" +
                                   std::string(stage == GL_VERTEX_SHADER ? "#define VERTEX_STAGE\n" : "") + defines +
                                   with_includes(file, generated);
        const char* start = source.c_str();
        const GLuint shader = glCreateShader(stage);
        glShaderSource(shader, 1, &start, nullptr);
        glCompileShader(shader);
        glGetShaderInfoLog(shader, sizeof text, nullptr, text);
        log += text;
        glAttachShader(name_, shader);
        glDeleteShader(shader);
    }
    glLinkProgram(name_);
    GLint linked = 0;
    glGetProgramiv(name_, GL_LINK_STATUS, &linked);
    if (linked) return;
    glGetProgramInfoLog(name_, sizeof text, nullptr, text);
    glDeleteProgram(name_);
    fail("the graphics driver rejects {} with {}: {}{}", vertex_file, fragment_file, log, text);
}

GLint Program::location(const char* name) {
    const auto [entry, fresh] = locations_.try_emplace(name);
    if (fresh) entry->second = glGetUniformLocation(name_, name);
    return entry->second;
}

}  // namespace scree::gl
