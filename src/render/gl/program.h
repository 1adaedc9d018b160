#pragma once

#include <GL/glew.h>

#include <map>
#include <string>
#include <vector>

#include "render/plan.h"

namespace trivox::gl {

class Texture;

/// Entries per row of the transfer table's texture; OpenGL 3.3 promises no more.
inline constexpr int kTableWidth = 1024;
/// The volume's faces, the crop box's, the clip planes and the slice planes.
inline constexpr std::size_t kMaxPlanes = 12 + kMaxClipPlanes + kMaxSlicePlanes;

/// A fragment shader, joined from files in shaders/, that runs over the whole viewport.
class Program {
public:
    /// Throws BackendError with the compiler's message.
    explicit Program(const std::vector<std::string>& fragmentFiles);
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
        glUniform4fv(locationOf(name), static_cast<GLsizei>(list.size()), &list[0].x);
    }
    void set(const char* name, const Texture& texture) const;

private:
    GLint locationOf(const char* name) const { return glGetUniformLocation(id_, name); }
    void assignTextureUnits();

    GLuint id_;
    std::map<std::string, int> textureUnits_;
};

}  // namespace trivox::gl
