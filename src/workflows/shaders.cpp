#include "workflows/shaders.h"

#include <fmt/core.h>

#include "core/embedded.h"
#include "core/files.h"
#include "io/json_document.h"
#include "scene/presentation/defaults.h"

namespace trivox {

Path userShaderFolder() {
    return configurationFolder() / "shaders";
}

bool isShaderFileName(const Path& path) {
    return extensionOf(path) == ".glsl";
}

const std::vector<ShaderPtr>& exampleShaders() {
    static const std::vector<ShaderPtr> shaders = [] {
        std::vector<ShaderPtr> found;
        for (const EmbeddedFile& file : embeddedFilesIn("shaders/examples/"))
            found.push_back(
                std::make_shared<CustomShader>(CustomShader{Path(file.name).filename(), std::string(file.content)}));
        return found;
    }();
    return shaders;
}

ShaderPtr readShader(const Path& path) {
    constexpr std::size_t kMaxBytes = 256 << 10;
    std::string source = readWholeFile(path, kMaxBytes);
    refuseUtf16(source, path);
    return std::make_shared<CustomShader>(
        CustomShader{std::filesystem::absolute(path).lexically_normal(), std::move(source)});
}

ShaderPtr findShader(const std::string& nameOrPath) {
    std::error_code ignored;
    for (const Path& path : {Path(nameOrPath), userShaderFolder() / (nameOrPath + ".glsl")}) {
        if (std::filesystem::is_regular_file(path, ignored)) return readShader(path);
    }
    for (const ShaderPtr& example : exampleShaders()) {
        if (example->path.stem() == nameOrPath) return example;
    }
    throw FileError(nameOrPath, "there is no such shader", "Give a .glsl file, or an example: glass or depth-mip.");
}

ShaderPtr copyToUserFolder(const CustomShader& shader) {
    std::error_code ignored;
    std::filesystem::create_directories(userShaderFolder(), ignored);
    for (int number = 1;; ++number) {
        const Path path = userShaderFolder() / fmt::format("{}-{}.glsl", shader.path.stem().string(), number);
        if (std::filesystem::exists(path, ignored)) continue;
        writeWholeFile(path, shader.source);
        return readShader(path);
    }
}

void useShader(Layer& layer, const ShaderPtr& shader) {
    chooseMode(layer, RenderMode::Custom);
    layer.volumeProperty.shader = shader;
}

}  // namespace trivox
