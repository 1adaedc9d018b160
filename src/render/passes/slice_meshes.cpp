#include "render/passes/slice_meshes.h"

namespace trivox {
namespace {

void paintLine(Vec2 from, Vec2 to, std::uint32_t pixel, Image& image) {
    // Cut to the picture first, since a zoomed triangle may be far larger.
    Vec2 shares(0, 1);
    const Vec2 along = to - from;
    for (int axis = 0; axis < 2; ++axis) {
        const double slope = along[axis] == 0 ? 1e-12 : along[axis];
        const Vec2 edges = (Vec2(-1, image.size.vec()[axis] + 1) - from[axis]) / slope;
        shares = {std::max(shares[0], std::min(edges[0], edges[1])), std::min(shares[1], std::max(edges[0], edges[1]))};
    }
    if (shares[0] > shares[1]) return;
    const int steps = static_cast<int>(2 * glm::length(along) * (shares[1] - shares[0])) + 1;
    for (int step = 0; step <= steps; ++step) {
        const glm::ivec2 at(glm::floor(from + along * std::lerp(shares[0], shares[1], 1.0 * step / steps)));
        if (at.x >= 0 && at.y >= 0 && at.x < image.size.width && at.y < image.size.height)
            image.pixels[image.indexOf(at.x, at.y)] = pixel;
    }
}

}  // namespace

void paintMeshOutlines(const SliceRequest& request, Image& image) {
    const Plane plane = request.frame.plane();
    for (const Surface& surface : request.surfaces) {
        const Mesh& mesh = *surface.mesh;
        std::vector<float> distancesMm(mesh.points.size());
        std::ranges::transform(mesh.points, distancesMm.begin(), [&](const glm::vec3& point) {
            return static_cast<float>(plane.distanceMm(PatientPoint::at(point)));
        });
        for (const Mesh::Triangle& triangle : mesh.triangles) {
            std::array<Vec2, 2> ends{};
            std::size_t count = 0;
            for (int edge = 0; edge < 3; ++edge) {
                const auto from = triangle[edge];
                const auto to = triangle[(edge + 1) % 3];
                if ((distancesMm[from] < 0) == (distancesMm[to] < 0)) continue;
                const float share = distancesMm[from] / (distancesMm[from] - distancesMm[to]);
                ends[count++] =
                    request.frame.positionOf(PatientPoint::at(glm::mix(mesh.points[from], mesh.points[to], share)));
            }
            if (count == 2) paintLine(ends[0], ends[1], 0xFF000000 | pixelOf(surface.colour), image);
        }
    }
}

}  // namespace trivox
