#pragma once

#include "io/dicom/header.h"
#include "volume/graphics.h"

namespace trivox::dicom {

class PixelReader;

/// Names something that the file holds, that would change its picture, and that is not applied.
void noteUnapplied(File& file, const std::string& what);

/// The size of the first overlay plane that has data of its own, if there is one.
std::optional<glm::ivec2> overlaySizeOf(const Attributes& data);
bool hasSupplementalPalette(const Attributes& data, const PixelFormat& format);

/// Sets `file.hasGraphics`, and notes all that will not be applied.
void surveyGraphics(const Attributes& data, File& file);
/// Throws FileError.
SliceGraphics graphicsOf(PixelReader& reader, const File& file, const ImageHeader& image);

}  // namespace trivox::dicom
