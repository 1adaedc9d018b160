#include "render/gl/program.h"

#include <fmt/core.h>

#include "core/embedded.h"
#include "render/blue_noise.h"
#include "render/gl/constants.h"
#include "render/gl/texture.h"
#include "render/matcaps.h"

namespace trivox::gl {
namespace {

/// The volume's faces, the crop box's, the clip planes, the lens's and the slice planes.
constexpr int kMaxPlanes = 12 + kMaxClipPlanes + 1 + kMaxSlicePlanes;

void attach(GLuint program, GLenum stage, const std::string& body) {
    const std::string source = sharedConstants() + body;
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

const std::string& sharedConstants() {
    static const std::string constants = [] {
        std::string text = "#version 330 core\n";
        text += declarationsOf<int>({{"kBisections", RayPlan::kBisections},
                                     {"kBlueNoiseSide", kBlueNoiseSide},
                                     {"kBrickSide", LabelField::kBrickSide},
                                     {"kCurveEntries", GreyCurve::kEntries},
                                     {"kFullMargin", LabelField::kFullMargin},
                                     {"kGradientEntries", GradientTable::kEntries},
                                     {"kMatcapSide", kMatcapSide},
                                     {"kMaxIsosurfaces", kMaxIsosurfaces},
                                     {"kMaxLights", kMaxLights},
                                     {"kMaxPlanes", kMaxPlanes},
                                     {"kMaxRegions", kMaxRegions},
                                     {"kPeakReachCells", kPeakReachCells},
                                     {"kStoredSide", LabelField::kStoredSide},
                                     {"kTableEntries", TransferTable::kEntries},
                                     {"kTableWidth", kTableWidth},
                                     {"kVoxelsPerCell", CellRanges::kVoxelsPerCell},
                                     {"kWordsPerRow", LabelField::kWordsPerRow}});
        text += declarationsOf<double>({{"kFeather", TransferRegion::kFeather},
                                        {"kFlatGradient", RayPlan::kFlatGradient},
                                        {"kLeastDipGrey", RayPlan::kLeastDipGrey},
                                        {"kLeastFaceExtinction", RayPlan::kLeastFaceExtinction},
                                        {"kLeastTransmittance", RayPlan::kLeastTransmittance},
                                        {"kMatcapUnit", kMatcapUnit},
                                        {"kNormalReach", LabelField::kNormalReach},
                                        {"kOpaque", RayPlan::kOpaque},
                                        {"kOpaqueExtinctionPerMm", TransferTable::kOpaqueExtinctionPerMm},
                                        {"kProminentExtinctionPerMm", RayPlan::kProminentExtinctionPerMm}});
        text += declarationsOf<glm::vec3>({{"kConcaveColour", RayPlan::kConcaveColour},
                                           {"kConvexColour", RayPlan::kConvexColour},
                                           {"kFlatColour", RayPlan::kFlatColour}});
        const glm::vec2 rim = RayPlan::kSilhouetteFacing;
        return text + fmt::format("const vec2 kSilhouetteFacing = vec2({}, {});\n", rim[0], rim[1]);
    }();
    return constants;
}

std::string joinedFiles(const std::vector<std::string>& names) {
    std::string text;
    for (const std::string& name : names) text.append(embeddedFile("shaders/" + name));
    return text;
}

Program::Program(const std::string& vertexFile, const std::string& fragmentText) : id_(glCreateProgram()) {
    attach(id_, GL_VERTEX_SHADER, joinedFiles({vertexFile}));
    attach(id_, GL_FRAGMENT_SHADER, fragmentText);
    glLinkProgram(id_);
    GLint isLinked = GL_FALSE;
    glGetProgramiv(id_, GL_LINK_STATUS, &isLinked);
    if (isLinked == GL_FALSE) {
        const std::string log = logOf(id_);
        glDeleteProgram(id_);
        throw CompileError("the driver cannot compile a shader:\n" + log);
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
        if (type != GL_SAMPLER_2D && type != GL_INT_SAMPLER_2D && type != GL_UNSIGNED_INT_SAMPLER_2D &&
            type != GL_SAMPLER_3D && type != GL_INT_SAMPLER_3D && type != GL_UNSIGNED_INT_SAMPLER_3D)
            continue;
        const int unit = static_cast<int>(textureUnits_.size()) + 1;
        textureUnits_[name.data()] = unit;
        set(name.data(), unit);
    }
}

void Program::set(const char* name, const Texture& texture) const {
    const auto unit = textureUnits_.find(name);
    if (unit != textureUnits_.end()) texture.bind(unit->second);
}

std::shared_ptr<const Program> Programs::of(const std::string& vertexFile, const std::string& fragmentText) {
    const Outcome& outcome = outcomes_.of(vertexFile + fragmentText, [&]() -> Outcome {
        try {
            return {std::make_shared<const Program>(vertexFile, fragmentText), ""};
        } catch (const CompileError& error) {
            return {nullptr, error.what()};
        }
    });
    if (!outcome.program) throw CompileError(outcome.log);
    return outcome.program;
}

}  // namespace trivox::gl
