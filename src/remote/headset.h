#pragma once

#include <vector>

#include "render/plan/request.h"

namespace trivox::remote {

/// An eye of a headset, in the patient's space.
struct Eye {
    PatientPoint position;
    Vec3 forward{0, 1, 0}, up{0, 0, 1};
    Vec2 reach{1};  ///< The tangents of the angles to the farther side and to the farther of top and bottom.
    double pixelsPerTangent = 500;
};

struct Headset {
    std::vector<Eye> eyes;  ///< None, one, or left and right.
    bool isSeeThrough = false;
};

/// Turns a 3D view's request into a headset's. The cameras stand at the eyes. Where the volume fits the field of view,
/// they look at it and frame it alone: no pixel is spent on empty room, and turning the head uncovers no edge.
VolumeRequest requestForHeadset(VolumeRequest request, const Headset& headset);

/// A rectangle in the patient's space.
struct Quad {
    PatientPoint centre;
    Vec3 right, up;  ///< From the centre to the middles of two edges.
};

/// For each eye, where its part of a picture of `size` has to hang in order to be seen as it was rendered. It hangs at
/// the volume's depth, so that it is nearly right from a little to the side too.
std::vector<Quad> quadsOf(const VolumeRequest& request, PixelSize size);

}  // namespace trivox::remote
