#pragma once

#include <GL/glew.h>

#include <map>
#include <string>
#include <vector>

#include "core/recent.h"
#include "render/plan/plan.h"

namespace trivox::gl {

class Texture;

/// Entries per row of the transfer table's texture; OpenGL 3.3 promises no more.
inline constexpr int kTableWidth = 1024;

/// The version, and the constants that the shaders share with the CPU back end.
const std::string& sharedConstants();
/// Files in shaders/, one after the other.
std::string joinedFiles(const std::vector<std::string>& names);

/// Its text is the compiler's log.
class CompileError : public BackendError {
public:
    using BackendError::BackendError;
};

class Program {
public:
    /// Puts `sharedConstants` before both. Throws CompileError.
    Program(const std::string& vertexFile, const std::string& fragmentText);
    ~Program();
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    /// Must come before the setters. They ignore uniforms that the shader does not use.
    void use() const { glUseProgram(id_); }

    void set(const char* name, int value) const { glUniform1i(locationOf(name), value); }
    void set(const char* name, float value) const { glUniform1f(locationOf(name), value); }
    void set(const char* name, const glm::vec2& v) const { glUniform2f(locationOf(name), v.x, v.y); }
    void set(const char* name, const LinearMap& map) const { set(name, glm::vec2(map.scale, map.offset)); }
    void set(const char* name, const glm::vec3& v) const { glUniform3f(locationOf(name), v.x, v.y, v.z); }
    void set(const char* name, const glm::vec4& v) const { glUniform4f(locationOf(name), v.x, v.y, v.z, v.w); }
    void set(const char* name, const glm::ivec4& v) const { glUniform4i(locationOf(name), v.x, v.y, v.z, v.w); }
    void set(const char* name, const glm::mat3& m) const {
        glUniformMatrix3fv(locationOf(name), 1, GL_FALSE, &m[0][0]);
    }
    void set(const char* name, const std::vector<glm::vec4>& list) const {
        if (!list.empty()) glUniform4fv(locationOf(name), static_cast<GLsizei>(list.size()), &list[0].x);
    }
    void set(const char* name, const Texture& texture) const;

private:
    GLint locationOf(const char* name) const { return glGetUniformLocation(id_, name); }
    void assignTextureUnits();

    GLuint id_;
    std::map<std::string, int> textureUnits_;
};

/// Compiles each program once, and also remembers those that failed.
class Programs {
public:
    /// Throws CompileError.
    std::shared_ptr<const Program> of(const std::string& vertexFile, const std::string& fragmentText);

private:
    struct Outcome {
        std::shared_ptr<const Program> program;
        std::string log;
    };

    Recent<std::string, Outcome, 48> outcomes_;
};

}  // namespace trivox::gl
