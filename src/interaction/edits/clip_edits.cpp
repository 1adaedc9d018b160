#include "interaction/edits/clip_edits.h"

#include <algorithm>

#include "scene/layout/positions.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

Vec3 awayFromCamera(const Scene& scene, const Vec3& normal) {
    return glm::dot(normal, scene.volumeView().camera.forward()) < -1e-9 ? -normal : normal;
}

}  // namespace

void addClipPlane(Scene& scene) {
    std::vector<ClipPlane>& planes = scene.volumeLayer().clipping.planes;
    if (planes.size() >= kMaxClipPlanes) return;
    const Camera& camera = scene.volumeView().camera;
    const Vec3 direction = std::array{camera.forward(), -camera.screenRight(), -camera.screenUp()}[planes.size() % 3];
    // The second three face the first three from a distance, so that something is left between them.
    const PatientPoint through = crosshairOf(scene, scene.volumeInUse());
    const Plane plane = planes.size() < 3
                            ? Plane{through, direction}
                            : Plane{through + direction * (0.25 * scene.volumeLayer().grid().radiusMm()), -direction};
    planes.push_back({plane, true, std::nullopt});
    scene.display.showsClipHandles = true;
}

void toggleWedge(Scene& scene) {
    Clipping& clipping = scene.volumeLayer().clipping;
    clipping.isWedge = !clipping.isWedge;
    if (!clipping.isWedge) return;
    while (clipping.planes.size() < 2) addClipPlane(scene);
    if (std::ranges::count_if(clipping.planes, &ClipPlane::isOn) < 2)
        clipping.planes[0].isOn = clipping.planes[1].isOn = true;
}

void flipClipPlane(Scene& scene, std::size_t index) {
    scene.volumeLayer().clipping.planes.at(index).plane.normal *= -1;
}

void removeClipPlane(Scene& scene, std::size_t index) {
    Clipping& clipping = scene.volumeLayer().clipping;
    clipping.planes.erase(clipping.planes.begin() + static_cast<std::ptrdiff_t>(index));
    if (clipping.planes.size() < 2) clipping.isWedge = false;
}

void tieClipPlane(Scene& scene, std::size_t index, std::optional<Orientation> plane) {
    ClipPlane& clip = scene.volumeLayer().clipping.planes.at(index);
    clip.plane = resolvedPlane(scene, scene.volumeInUse(), clip);
    clip.tiedPlane = plane;
    if (plane) clip.plane.normal = awayFromCamera(scene, resolvedPlane(scene, scene.volumeInUse(), clip).normal);
}

void cropToSlab(Scene& scene) {
    Layer& layer = scene.volumeLayer();
    const Grid& grid = layer.grid();
    const auto voxelFromPatient = grid.patientFromVoxel.inverse();
    const int axis = dominantAxis(voxelFromPatient.linear * scene.volumeView().camera.forward() * grid.spacingMm());
    const double middle =
        std::clamp((voxelFromPatient(scene.viewport(scene.volumeInUse()).position).vec()[axis] + 0.5) / grid.size[axis],
                   0.0625, 0.9375);
    layer.clipping.isCropped = true;
    layer.clipping.cropBox = {};
    layer.clipping.cropBox.low[axis] = middle - 0.0625;
    layer.clipping.cropBox.high[axis] = middle + 0.0625;
}

}  // namespace trivox
