#include "workflows/scene_upgrade.h"

#include "io/formats/upright.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/framing.h"

namespace trivox {
namespace {

/// The slices that one flat frame has become.
bool isUnpacked(const SourceRecord& record, const DisplaySet& displaySet) {
    if (record.grid.size.z > 1 || displaySet.geometry.size().z == 1 || !displaySet.sourcesOf) return false;
    const std::vector<SliceSource> sources = displaySet.sourcesOf(0);
    return sources[0].file == sources[1].file;
}

VoxelPoint presentVoxelOf(const SourceRecord& record, const DisplaySet& displaySet, int frame,
                          const VoxelPoint& stored) {
    const Vec2 pixel(stored.x, stored.y);
    if (!isUnpacked(record, displaySet))
        return VoxelPoint::at(Vec3(uprightPixel(pixel, Vec2(record.grid.size), displaySet.exifOrientation), stored.z));
    const std::vector<SliceSource> sources = displaySet.sourcesOf(frame);
    const Vec2 halfSize = Vec2(displaySet.geometry.size() - 1) / 2.0;
    const auto nearest = std::ranges::min_element(sources, {}, [&](const SliceSource& source) {
        const Vec2 apart = glm::abs(pixel - Vec2(source.corner) - halfSize) / (halfSize + 0.5);
        return std::pair(std::abs(source.image.frameInFile - record.frame), std::max(apart.x, apart.y));
    });
    return VoxelPoint::at(Vec3(pixel - Vec2(nearest->corner), static_cast<double>(nearest - sources.begin())));
}

void moveMarks(const SourceRecord& record, const DisplaySetPtr& displaySet, Scene& scene) {
    const LoadedSeries layer = seriesOf(scene, displaySet);
    const auto storedFromPatient = record.grid.patientFromVoxel.inverse();
    const auto moved = [&](const PatientPoint& point) {
        return layer.volume->geometry().patientFromVoxel(
            presentVoxelOf(record, *displaySet, layer.frame, storedFromPatient(point)));
    };
    const Vec3 right = glm::normalize(layer.grid().patientFromVoxel.linear[0]);
    for (Annotation& annotation : scene.annotations) {
        if (annotation.displaySet != displaySet) continue;
        for (PatientPoint& point : annotation.points) point = moved(point);
        annotation.axes = {right, glm::cross(layer.grid().normalOf(2), right)};
    }
    for (Viewport& viewport : scene.viewports) {
        if (viewport.base().displaySet != displaySet) continue;
        const ViewportId view = viewport.id;
        viewport.position = moved(viewport.position);
        alignPlanes(scene, view, true);
        SliceView* slice = viewport.slice();
        if (slice == nullptr || isUnpacked(record, *displaySet) || displaySet->exifOrientation != 1) {
            resetView(scene, view);
        } else {
            slice->panMm = moved(record.grid.centre() + slice->panMm) - layer.grid().centre();
        }
    }
}

void remapPresentations(const Rescale& mapping, Layer& layer) {
    const auto remap = [&](Window& window) { window = window.remapped(mapping.slope, mapping.intercept); };
    remap(layer.slicePresentation.window);
    for (auto& [mode, window] : layer.idleWindows) remap(window);
    for (VolumeProperty* presentation :
         {&layer.volumeProperty, layer.lens.presentation ? &*layer.lens.presentation : nullptr}) {
        if (presentation == nullptr) continue;
        remap(presentation->projectionWindow);
        presentation->function = presentation->function.remapped(mapping.slope, mapping.intercept);
        presentation->threshold = mapping.valueOf(presentation->threshold);
        for (auto& surface : presentation->isosurfaces) surface.value = mapping.valueOf(surface.value);
    }
}

}  // namespace

bool hasMoved(const SourceRecord& record, const DisplaySet& displaySet) {
    if (displaySet.exifOrientation != 1 || isUnpacked(record, displaySet)) return true;
    const Calibration& calibration = displaySet.calibration;
    const bool isProjection = calibration.scale != Scale::Patient || !calibration.regions.empty();
    return isProjection && record.grid.size == displaySet.geometry.size() && !record.hasGridOf(displaySet);
}

bool upgradeFromVersion1(const SourceRecord& record, const DisplaySetPtr& displaySet, Scene& scene) {
    const int frame = seriesOf(scene, displaySet).frame;
    const Rescale mapping = displaySet->frames.empty() ? Rescale{} : displaySet->frames[frame].valueFromModality;
    if (hasMoved(record, *displaySet)) moveMarks(record, displaySet, scene);
    for (auto* viewports : {&scene.viewports, &scene.closedViewports}) {
        for (Viewport& viewport : *viewports) {
            for (Layer& layer : viewport.layers) {
                if (layer.displaySet == displaySet && mapping != Rescale{}) remapPresentations(mapping, layer);
            }
        }
    }
    return hasMoved(record, *displaySet) || mapping != Rescale{};
}

}  // namespace trivox
