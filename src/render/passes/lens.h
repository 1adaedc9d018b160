#pragma once

#include "render/renderer.h"

namespace trivox {

/// Where a lens stands in a picture.
struct LensDisc {
    Vec2 centre{0};
    double radius = 0;

    /// Nothing when the lens is behind the eye.
    static std::optional<LensDisc> of(const Lens& lens, const Projection& projection);
};

/// What the disc shows. Nothing when it lies outside the picture.
std::optional<VolumeRequest> requestThroughLens(const VolumeRequest& whole, const LensDisc& disc);
void pasteDisc(const Frame& inner, const LensDisc& disc, Frame& frame);

}  // namespace trivox
