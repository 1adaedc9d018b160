#pragma once

#include "core/error.h"
#include "core/image.h"

namespace trivox {

/// Whether the extension is that of PNG, JPEG, TIFF or PPM.
bool isImageFileName(const Path& path);

/// Writes the format that the extension names, whole or not at all, without metadata but for a scene in a PNG. Throws
/// FileError.
void writeImageFile(const Path& path, const Image& image, std::string_view sceneText = {});

/// With `halvesColour`, colour has half the resolution of brightness. Empty when it fails.
std::string encodeJpeg(const Image& image, int quality, bool halvesColour);

}  // namespace trivox
