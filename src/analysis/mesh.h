#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/job.h"
#include "core/space.h"

namespace trivox {

inline constexpr std::size_t kMaxTriangles = 50'000'000;

/// Triangles in patient space. Seen from outside, their corners run anticlockwise.
struct Mesh {
    using Triangle = std::array<std::uint32_t, 3>;

    std::vector<glm::vec3> points;
    std::vector<Triangle> triangles;
    std::vector<glm::vec3> normals;  ///< Per point; filled by `computeNormals`.

    /// As long as twice the triangle's area.
    Vec3 areaNormalOf(const Triangle& triangle) const;
    void computeNormals();
    /// What a closed mesh holds; negative when it faces inwards.
    double volumeMm3() const;
};

/// Taubin's smoothing, which does not shrink the surface. Throws Cancelled.
void smooth(Mesh& mesh, int rounds, Job& job);
/// Joins the corners that coincide. There are three to each triangle.
Mesh meshOfCorners(const std::vector<glm::vec3>& corners);

}  // namespace trivox
