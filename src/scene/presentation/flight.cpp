#include "scene/presentation/flight.h"

#include <utility>

#include "analysis/curve.h"
#include "scene/layout/positions.h"
#include "scene/layout/volume_views.h"
#include "scene/presentation/slicing.h"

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

void beginFlight(Scene& scene, ViewportId view) {
    VolumeView& flier = *scene.viewport(view).volume();
    if (flier.beforeFlight) return;
    flier.beforeFlight = flier.camera;
    const Grid& grid = scene.layerOf(view).grid();
    const PatientPoint eye = scene.viewport(view).position;
    flier.camera = {eye, eye + flier.camera.forward() * (grid.radiusMm() / 10), flier.camera.screenUp(),
                    kFlightFovDegrees};
}

void endFlight(Scene& scene, ViewportId view) {
    VolumeView& flier = *scene.viewport(view).volume();
    flier.camera = std::exchange(flier.beforeFlight, std::nullopt).value_or(flier.camera);
}

bool isInOpaqueTissue(const Layer& layer, const PatientPoint& point) {
    const auto voxel = layer.volume->geometry().nearestVoxel(point);
    return voxel && layer.volumeProperty.info().uses(ModeInfo::Function) &&
           layer.volumeProperty.function.at(layer.volume->valueAt(*voxel)).opacityPerMm > 0.1;
}

void flyAhead(Scene& scene, ViewportId view, double steps) {
    const Layer& layer = scene.layerOf(view);
    Camera& camera = scene.viewport(view).volume()->camera;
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
    for (Viewport& own : scene.viewports) {
        const Viewport* was = before.find(own.id);
        VolumeView* flier = own.volume();
        if (flier == nullptr || was == nullptr || !was->isVolume() || !flier->beforeFlight) continue;
        if (own.position != was->position) {
            moveEye(flier->camera, own.position);
        } else if (flier->camera.eye != was->volume()->camera.eye) {
            moveCrosshair(scene, own.id, flier->camera.eye);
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
