#pragma once

#include "render/plan/request.h"

namespace trivox {

/// Each voxel as it is, and contours as they were drawn where the picture is in their plane.
void paintSegments(const SliceRequest& request, const ShownSegments& shown, Image& image);
/// Along the edge between the dark and the bright pixels of `grey`.
void paintEdge(const Image& grey, const Colour& colour, Image& image);

}  // namespace trivox
