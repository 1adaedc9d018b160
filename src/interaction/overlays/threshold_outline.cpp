#include "interaction/overlays/threshold_outline.h"

#include "scene/measurement/measurements.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

constexpr Stroke kOutline{{0.1, 1, 0.6}, 1, 1.5};

/// Between the cells of a square that are inside and those that are not. `isInside` is false on its border.
void drawEdges(const Vec2& corner, double cell, int count, const std::vector<bool>& isInside, Overlay& overlay) {
    for (const bool isUpright : {false, true}) {
        const auto at = [&](int along, int across) {
            return isInside[isUpright ? along * count + across : across * count + along];
        };
        const auto positionOf = [&](int along, int across) {
            return corner + cell * (isUpright ? Vec2(across, along) : Vec2(along, across));
        };
        for (int across = 1; across < count; ++across) {
            for (int along = 0; along < count; ++along) {
                const int first = along;
                while (along < count && at(along, across) != at(along, across - 1)) ++along;
                if (along > first)
                    overlay.emplace_back(Polyline{{positionOf(first, across), positionOf(along, across)}, kOutline});
            }
        }
    }
}

}  // namespace

void drawThresholdOutline(const Scene& scene, ViewportId view, const SliceFrame& frame, const Annotation& sphere,
                          Overlay& overlay) {
    constexpr int kMostCells = 160;
    for (const Measurements& measurements : measurementsOf(scene, sphere, Wait::No)) {
        if (!measurements.has(Quantity::ThresholdVolume)) continue;
        const LoadedSeries& pet = *measurements.layer;
        const Rigid petFromSphere = motionNear(seriesOf(scene, sphere.displaySet), pet, sphere.anchor());
        const RegionPtr& region = measurements.region;
        const SliceFrame inPet =
            frame.movedBy(motionNear(pet, scene.layerOf(view), petFromSphere(sphere.anchor())).inverse());
        // Voxels reach past the sphere that holds their centres.
        const double side = 2.1 * (sphere.radiusMm() + glm::length(pet.grid().spacingMm())) / frame.pixelMm;
        const int count = static_cast<int>(std::clamp(side, 3.0, 1.0 * kMostCells));
        const Vec2 corner = inPet.positionOf(petFromSphere(sphere.points[0])) - side / 2;
        std::vector<bool> isInside(static_cast<std::size_t>(count) * count);
        for (int y = 1; y + 1 < count; ++y) {
            for (int x = 1; x + 1 < count; ++x) {
                const auto voxel =
                    pet.volume->geometry().nearestVoxel(inPet.pointAt(corner + (Vec2(x, y) + 0.5) * (side / count)));
                isInside[y * count + x] = voxel && region->contains(*voxel);
            }
        }
        drawEdges(corner, side / count, count, isInside, overlay);
    }
}

}  // namespace trivox
