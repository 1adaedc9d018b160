#include "render/gl/program.h"

#include <fmt/core.h>

#include "core/embedded.h"
#include "render/blue_noise.h"
#include "render/gl/texture.h"
#include "render/renderer.h"

namespace trivox::gl {
namespace {

/// Hands the shaders the constants that they share with the CPU back end.
std::string preamble() {
    std::string text = "#version 330 core\n";
    const auto addInt = [&](const char* name, int value) { text += fmt::format("const int {} = {};\n", name, value); };
    const auto addFloat = [&](const char* name, float value) {
        text += fmt::format("const float {} = {:e};\n", name, value);
    };
    addInt("kBlueNoiseSide", kBlueNoiseSide);
    addInt("kCurveEntries", GreyCurve::kEntries);
    addInt("kMaxPlanes", kMaxPlanes);
    addInt("kPeakReachCells", kPeakReachCells);
    addInt("kTableEntries", TransferTable::kEntries);
    addInt("kTableWidth", kTableWidth);
    addInt("kVoxelsPerCell", CellRanges::kVoxelsPerCell);
    addFloat("kProminentExtinctionPerMm", RayPlan::kProminentExtinctionPerMm);
    addFloat("kTailTransmittance", RayPlan::kTailTransmittance);
    addFloat("kTailStepFactor", RayPlan::kTailStepFactor);
    addFloat("kFlatGradient", RayPlan::kFlatGradient);
    addFloat("kLeastTransmittance", RayPlan::kLeastTransmittance);
    return text;
}

void attach(GLuint program, GLenum stage, const std::vector<std::string>& files) {
    std::string source = preamble();
    for (const std::string& file : files) source.append(embeddedFile("shaders/" + file));
    const GLuint shader = glCreateShader(stage);
    const char* text = source.c_str();
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

std::string logOf(GLuint program) {
    std::array<char, 2048> text{};
    std::array<GLuint, 2> shaders{};
    glGetAttachedShaders(program, shaders.size(), nullptr, shaders.data());
    std::string log;
    for (const GLuint shader : shaders) {
        glGetShaderInfoLog(shader, text.size(), nullptr, text.data());
        log += text.data();
    }
    glGetProgramInfoLog(program, text.size(), nullptr, text.data());
    return log + text.data();
}

}  // namespace

Program::Program(const std::vector<std::string>& fragmentFiles) : id_(glCreateProgram()) {
    attach(id_, GL_VERTEX_SHADER, {"full_screen.vert"});
    attach(id_, GL_FRAGMENT_SHADER, fragmentFiles);
    glLinkProgram(id_);
    GLint isLinked = GL_FALSE;
    glGetProgramiv(id_, GL_LINK_STATUS, &isLinked);
    if (isLinked == GL_FALSE) {
        const std::string log = logOf(id_);
        glDeleteProgram(id_);
        throw BackendError("the driver cannot compile a shader: " + log);
    }
    assignTextureUnits();
}

Program::~Program() {
    glDeleteProgram(id_);
}

// Samplers of different types must not share a unit, not even unused ones.
void Program::assignTextureUnits() {
    use();
    GLint count = 0;
    glGetProgramiv(id_, GL_ACTIVE_UNIFORMS, &count);
    for (GLint index = 0; index < count; ++index) {
        std::array<char, 128> name{};
        GLint size = 0;
        GLenum type = 0;
        glGetActiveUniform(id_, index, name.size(), nullptr, &size, &type, name.data());
        if (type != GL_SAMPLER_2D && type != GL_SAMPLER_3D && type != GL_UNSIGNED_INT_SAMPLER_3D) continue;
        const int unit = static_cast<int>(textureUnits_.size()) + 1;
        textureUnits_[name.data()] = unit;
        set(name.data(), unit);
    }
}

void Program::set(const char* name, const Texture& texture) const {
    const auto unit = textureUnits_.find(name);
    if (unit != textureUnits_.end()) texture.bind(unit->second);
}

}  // namespace trivox::gl
