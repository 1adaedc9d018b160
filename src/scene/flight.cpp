#include "scene/flight.h"

#include <utility>

#include "analysis/curve.h"
#include "scene/slicing.h"
#include "scene/volume_views.h"

namespace trivox {
namespace {

void moveEye(Camera& camera, const PatientPoint& eye) {
    camera.lookAt = eye + (camera.lookAt - camera.eye);
    camera.eye = eye;
}

/// Past its end, a path goes straight on.
PatientPoint pointAlong(const std::vector<PatientPoint>& path, double distanceMm) {
    std::size_t leg = 1;
    for (; leg + 1 < path.size() && distanceMm > glm::length(path[leg] - path[leg - 1]); ++leg)
        distanceMm -= glm::length(path[leg] - path[leg - 1]);
    return path[leg - 1] + glm::normalize(path[leg] - path[leg - 1]) * distanceMm;
}

}  // namespace

void beginFlight(Scene& scene, std::size_t view) {
    VolumeView& flier = *scene.views[view].volume();
    if (flier.beforeFlight) return;
    flier.beforeFlight = flier.camera;
    const Grid& grid = scene.layerOf(view).grid();
    const PatientPoint eye = sharesCrosshair(scene, view) ? scene.crosshair : grid.centre();
    flier.camera = {eye, eye + flier.camera.forward() * (grid.radiusMm() / 10), flier.camera.screenUp(),
                    kFlightFovDegrees};
}

void endFlight(Scene& scene, std::size_t view) {
    VolumeView& flier = *scene.views[view].volume();
    flier.camera = std::exchange(flier.beforeFlight, std::nullopt).value_or(flier.camera);
}

bool isInOpaqueTissue(const Layer& layer, const PatientPoint& point) {
    const auto voxel = layer.volume->geometry().nearestVoxel(point);
    return voxel && layer.volumeLook.info().uses(ModeInfo::Function) &&
           layer.volumeLook.function.at(layer.volume->valueAt(*voxel)).opacityPerMm > 0.1;
}

void flyAhead(Scene& scene, std::size_t view, double steps) {
    const Layer& layer = scene.layerOf(view);
    Camera& camera = scene.views[view].volume()->camera;
    const Vec3 way = camera.forward() * (steps < 0 ? -1.0 : 1.0);
    const double strideMm = std::max(layer.grid().smallestSpacingMm() / 2, layer.grid().radiusMm() / 5000);
    const double roomMm = 6 * strideMm;
    double distanceMm = std::abs(steps) * layer.grid().radiusMm() / 150;
    const bool heedsWalls = layer.clipping == Clipping{} && !isInOpaqueTissue(layer, camera.eye);
    for (int stride = 1; heedsWalls && stride * strideMm < distanceMm + roomMm; ++stride) {
        if (isInOpaqueTissue(layer, camera.eye + way * (stride * strideMm))) distanceMm = stride * strideMm - roomMm;
    }
    moveEye(camera, camera.eye + way * std::max(distanceMm, 0.0));
}

void settleFlights(const Scene& before, Scene& scene) {
    for (std::size_t view = 0; view < std::min(scene.views.size(), before.views.size()); ++view) {
        VolumeView* flier = scene.views[view].volume();
        if (flier == nullptr || before.views[view].volume() == nullptr || !flier->beforeFlight ||
            !sharesCrosshair(scene, view))
            continue;
        if (scene.crosshair != before.crosshair) {
            moveEye(flier->camera, scene.crosshair);
        } else if (flier->camera.eye != before.views[view].volume()->camera.eye) {
            moveCrosshair(scene, view, flier->camera.eye);
        }
    }
}

Camera cameraAlong(Camera camera, const std::vector<PatientPoint>& stops, double share) {
    constexpr int kStrides = 500;
    std::vector<PatientPoint> path{camera.eye};
    for (const PatientPoint& stop : stops) {
        if (stop != path.back()) path.push_back(stop);
    }
    if (path.size() == 1) return camera;
    const double lengthMm = pathLengthMm(path);
    // Up is carried along in small strides, so that the picture never rolls by itself.
    for (int stride = 0; stride <= kStrides; ++stride) {
        const double doneMm = lengthMm * share * stride / kStrides;
        const PatientPoint eye = pointAlong(path, doneMm);
        const PatientPoint ahead = pointAlong(path, doneMm + lengthMm / 8);
        if (glm::length(glm::cross(ahead - eye, camera.up)) < 1e-9 * lengthMm) continue;
        camera.eye = eye;
        camera.lookAt = ahead;
        camera.up = camera.screenUp();
    }
    return camera;
}

}  // namespace trivox
