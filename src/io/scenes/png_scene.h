#pragma once

#include <optional>
#include <string>

#include "core/error.h"

namespace trivox {

// A scene inside a PNG file, as a compressed text chunk with the keyword "trivox-scene". Other programs pass over it.

std::string withEmbeddedScene(std::string png, std::string_view sceneText);
std::string withResolution(std::string png, int dotsPerInch);
/// Nothing for any file but a PNG with a scene. Throws FileError when that is damaged.
std::optional<std::string> embeddedSceneOf(const Path& path);

}  // namespace trivox
