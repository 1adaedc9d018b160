#pragma once

#include "render/plan/plan.h"

namespace trivox::gl {

// The triangles that the other techniques draw, as three vertices each.

/// The faces between occupied and clear blocks of cells, in voxel coordinates. Without clearances, the volume's box.
std::vector<glm::vec4> hullOf(const RayPlan& plan, bool usesClearances);
/// Whether rays may start inside the hull, and so without crossing a face.
bool mayEyeBeInHull(const RayPlan& plan, bool usesClearances);

/// Parallel polygons through the volume, the nearest first, one step apart along the line of sight.
struct SliceStack {
    glm::vec3 normal;
    float spacingMm;
    /// In millimetres from the eye, and then the slice's distance from the eye along the normal.
    std::vector<glm::vec4> vertices;

    explicit SliceStack(const RayPlan& plan);
};

}  // namespace trivox::gl
