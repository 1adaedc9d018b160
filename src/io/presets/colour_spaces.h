#pragma once

#include "core/image.h"

namespace trivox {

enum class ColourSpace { Rgb, Hsv, WrappedHsv, Lab, Diverging };

/// The colour `share` of the way between two others, along a straight line in `space`.
Colour blendIn(ColourSpace space, const Colour& from, const Colour& to, double share);

/// The hue is in turns.
Colour colourOfHsv(const Vec3& hsv);

// CIELAB, with the white D65.
Vec3 labOf(const Colour& colour);
Colour colourOfLab(const Vec3& lab);
/// Of DICOM's three 16-bit numbers (PS3.3 C.10.7.1.1).
inline Colour colourOfDicomLab(const Vec3& words) {
    return colourOfLab(words / 65535.0 * Vec3(100, 255, 255) - Vec3(0, 128, 128));
}

}  // namespace trivox
