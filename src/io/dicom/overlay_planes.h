#pragma once

#include "io/dicom/header.h"

namespace trivox::dicom {

class PixelReader;

/// PS3.3 C.9.2, and the retired form that lies in a high bit of the pixels.
struct OverlayPlane {
    Uint16 group = 0x6000;
    glm::ivec2 size{0};
    glm::ivec2 origin{0};  ///< From the image's first pixel.
    int firstFrame = 0;
    std::optional<int> frameCount;  ///< Without one it lies on every frame.
    bool hasOwnData = false;
    int bit = 0;  ///< Of the pixels, when it has none.

    bool isReadable(const Attributes& data, const PixelFormat& format) const;
    /// Sets its pixels in `marked`, which is left empty if there are none. Throws FileError.
    void drawInto(std::vector<bool>& marked, PixelReader& reader, const PixelFormat& format, int frame) const;
    /// The same for one that has data of its own, in `data`.
    void drawOwnData(std::vector<bool>& marked, const Attributes& data, const PixelFormat& format, int frame) const;
};

std::vector<OverlayPlane> overlayPlanesOf(const Attributes& data);

}  // namespace trivox::dicom
