#pragma once

#include <string_view>

#include "io/formats/picture_codecs.h"

namespace trivox {

// An orientation is that of TIFF and Exif, from 1 to 8.

/// Of an Exif block, or a JPEG file that may hold one; 1 when it says none.
int exifOrientationOf(std::string_view bytes);

PictureShape uprightShape(PictureShape stored, int orientation);
std::vector<std::byte> turnedUpright(std::vector<std::byte> pixels, const PictureShape& stored, int orientation);
/// Where a stored pixel comes to lie.
Vec2 uprightPixel(const Vec2& pixel, const Vec2& storedSize, int orientation);

}  // namespace trivox
