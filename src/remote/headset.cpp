#include "remote/headset.h"

#include "remote/limits.h"
#include "render/passes/stereo.h"
#include "render/paths/progressive_renderer.h"

namespace trivox::remote {
namespace {

std::vector<PatientPoint> cornersOf(const VolumeRequest& request) {
    const auto own = request.volume->geometry().grid().corners();
    std::vector<PatientPoint> corners(own.begin(), own.end());
    for (const FusedVolume& fused : request.fused) {
        for (const PatientPoint& corner : fused.volume->geometry().grid().corners())
            corners.push_back(fused.fusedFromBase.inverse()(corner));
    }
    return corners;
}

/// Infinite when a corner is not in front of the camera.
Vec2 reachOf(const Camera& camera, const std::vector<PatientPoint>& corners) {
    if (camera.distanceMm() == 0 || glm::length(glm::cross(camera.forward(), camera.up)) < 0.05) return Vec2(INFINITY);
    Vec2 reach(0);
    for (const PatientPoint& corner : corners) {
        const Vec3 seen = (corner - camera.eye) * Mat3(camera.screenRight(), camera.screenUp(), camera.forward());
        reach = seen.z > 0 ? glm::max(reach, glm::abs(Vec2(seen)) / seen.z) : Vec2(INFINITY);
    }
    return reach;
}

}  // namespace

VolumeRequest requestForHeadset(VolumeRequest request, const Headset& headset) {
    // A head is never still enough for paths to converge, and a white ground has no place in a room.
    request = rayCastInstead(std::move(request));
    request.presentation.isProjectionInverted = false;
    request.background = Colour(0);

    // The head turns on while the picture is under way.
    constexpr double kMargin = 1.15;
    const Grid& grid = request.volume->geometry().grid();
    const std::vector<PatientPoint> corners = cornersOf(request);
    std::vector<Camera> aimed;
    std::vector<Camera> ahead;
    Vec2 aimedReach(1e-3);
    Vec2 aheadReach(0);
    for (const Eye& eye : headset.eyes) {
        aimedReach =
            glm::max(aimedReach, reachOf(aimed.emplace_back(Camera{eye.position, grid.centre(), eye.up}), corners));
        const double depthMm = std::max(glm::dot(grid.centre() - eye.position, eye.forward), grid.radiusMm() / 3);
        ahead.push_back({eye.position, eye.position + eye.forward * depthMm, eye.up});
        aheadReach = glm::max(aheadReach, eye.reach * kMargin);
    }
    const bool fits = std::max(aimedReach.x, aimedReach.y) <= std::max(aheadReach.x, aheadReach.y);
    std::vector<Camera>& cameras = fits ? aimed : ahead;
    const Vec2 reach = fits ? aimedReach : aheadReach;
    for (Camera& camera : cameras) camera.fovDegrees = glm::degrees(2 * std::atan(reach.y));

    const double density = std::min(headset.eyes[0].pixelsPerTangent, kMaxFrameSide / 4.0 / std::max(reach.x, reach.y));
    const int height = std::max(static_cast<int>(2 * reach.y * density), 8);
    const int width = std::clamp(static_cast<int>(std::ceil(height * reach.x / reach.y)), 8, kMaxFrameSide / 2);
    request.size = {width * static_cast<int>(cameras.size()), height};
    request.camera = cameras[0];
    if (cameras.size() == 1) return request;
    request.stereo = StereoMode::SideBySide;
    request.eyes = {cameras[0], cameras[1]};
    return request;
}

std::vector<Quad> quadsOf(const VolumeRequest& request, PixelSize size) {
    const Vec2 eyeSize = eyeSizeOf(request.stereo, size).vec();
    std::vector<Quad> quads;
    for (const Camera& camera :
         request.eyes ? std::vector(request.eyes->begin(), request.eyes->end()) : std::vector{request.camera}) {
        const double halfHeightMm = camera.distanceMm() * camera.tanHalfFov();
        quads.push_back({camera.lookAt, camera.screenRight() * (halfHeightMm * eyeSize.x / eyeSize.y),
                         camera.screenUp() * halfHeightMm});
    }
    return quads;
}

}  // namespace trivox::remote
