#pragma once

#include "scene/model/scene.h"

namespace trivox {

using ShaderPtr = std::shared_ptr<const CustomShader>;

Path userShaderFolder();
bool isShaderFileName(const Path& path);

/// Their paths are bare file names.
const std::vector<ShaderPtr>& exampleShaders();
/// Throws FileError.
ShaderPtr readShader(const Path& path);
/// A file; or by its name without the ending, one in the user's folder or an example. Throws FileError.
ShaderPtr findShader(const std::string& nameOrPath);
/// Copies it into the user's folder, under a name that is free. Throws FileError.
ShaderPtr copyToUserFolder(const CustomShader& shader);

void useShader(Layer& layer, const ShaderPtr& shader);

}  // namespace trivox
