#include "segmentation/automatic/lumen.h"

#include "analysis/statistics.h"
#include "segmentation/automatic/bone.h"
#include "segmentation/growing.h"
#include "segmentation/islands.h"
#include "segmentation/morphology.h"
#include "segmentation/voxel_array.h"

namespace trivox {
namespace {

Region boneOrNothing(const Volume& volume, Job& job) try {
    return boneOf(volume, job).region;
} catch (const NothingFound&) {
    return Region(volume.geometry().size());
}

}  // namespace

FoundSegment lumenAt(const Volume& volume, const LesionHint& hint, Job& job) {
    constexpr double kMuscleHu = 50;
    constexpr double kLargestVesselMl = 450;
    const Geometry& geometry = volume.geometry();
    const double pixelMm = geometry.grid().smallestSpacingMm();
    const bool isCt = hint.scan == LesionHint::Scan::Ct;
    const double inside = medianAround(volume, hint.point, std::max(1.5, 1.1 * pixelMm));
    std::vector<double> around;
    ballOf(geometry, hint.point, 30).forEachVoxel([&](const Index3& voxel) {
        if (std::isfinite(volume.valueAt(voxel))) around.push_back(volume.valueAt(voxel));
    });
    const double outside = isCt ? kMuscleHu : quantileOf(around, 0.3);
    if (!(inside - outside > std::max(2 * noiseAround(volume, hint.point), isCt ? 50.0 : 0.0)))
        throw NothingFound("There is no bright vessel at that point. Click in the middle of one that holds contrast.");

    const Region near = ballOf(geometry, hint.point, std::max(3.0, geometry.grid().meanSpacingMm()));
    Region bright =
        Region::ofValues(volume, (inside + outside) / 2, isCt ? std::max(1.5 * inside, inside + 200) : INFINITY);
    if (isCt) {
        const Region bone = boneOrNothing(volume, job);
        if (!bone.contains(*geometry.nearestVoxel(hint.point))) bright = bright - bone;
    }
    job.beginStage("Following the lumen", 0);
    bright = islandsTouching(bright, near);
    // Noise leaves pinholes, which would make it seem narrow.
    bright = bright | smoothed(bright, geometry, 1.5 * pixelMm, job);
    const Region local = bright & ballOf(geometry, hint.point, 45);
    double radiusMm = pixelMm;
    while (radiusMm < 20 &&
           !(eroded(local, geometry, 1.2 * radiusMm, job) & ballOf(geometry, hint.point, 1.2 * radiusMm + pixelMm))
                .isEmpty())
        radiusMm *= 1.2;
    const double neckMm = std::min(0.4 * std::pow(0.8, hint.steps), 0.95) * radiusMm;
    const Region core = largestIsland(
        islandsTouching(eroded(bright, geometry, neckMm, job), ballOf(geometry, hint.point, radiusMm + pixelMm)),
        geometry);
    FoundSegment found{islandsTouching(bright & dilated(core, geometry, neckMm + 1.5 * pixelMm, job), core)};
    if (found.region.isEmpty()) throw NothingFound("The vessel there is too thin to follow.");
    if (statisticsOf(volume, found.region).volumeMl > kLargestVesselMl)
        found.doubt =
            "The lumen runs on into the heart or other vessels. Shrink it with the wheel, or cut it with the scalpel.";
    return found;
}

}  // namespace trivox
