#pragma once

#include "io/dicom/header.h"
#include "scene/presentation/clipping.h"

namespace trivox::dicom {

/// One image and the file that holds it.
struct Slice {
    FilePtr file;
    const ImageHeader* image = nullptr;
    double decayFactor = 1;  ///< Of a PET image whose decay is not corrected.

    Placement placement() const { return image->placement.value_or(Placement{}); }
    Vec2 spacingMm() const { return image->spacingMm.value_or(Vec2(1, file->pixelAspect)); }
    PatientPoint centre() const {
        const Vec2 halfMm = Vec2(image->size - 1) * spacingMm() / 2.0;
        return placement().origin + placement().alongRow * halfMm.x + placement().alongColumn * halfMm.y;
    }
    double key(Key key) const { return image->keys[key]; }
    SliceSource source() const {
        return {file->path(), {file->instance.uid, image->frameInFile}, image->corner, image->thicknessMm.value_or(0)};
    }
};

using Slices = std::vector<Slice>;

/// The images of one display set: per frame, parallel slices of one size in order along their normal. A frame may lack
/// some of the positions.
struct Frames {
    std::vector<Slices> stacks;
    std::vector<std::string> warnings = {};
    std::vector<Slices> slabs = {};  ///< When each frame is one image of these.
};

}  // namespace trivox::dicom
