#include "render/plan/plan.h"

#include <algorithm>
#include <tuple>

#include "render/plan/slab_projection.h"

namespace trivox {

LinearMap greyMapOf(const Window& window, bool isInverted, const Rescale& rescale) {
    const double scale = rescale.slope / window.width;
    const double offset = (rescale.intercept - window.low()) / window.width;
    return {static_cast<float>(isInverted ? -scale : scale), static_cast<float>(isInverted ? 1 - offset : offset)};
}

Grid RayPlan::boxGrid() const {
    const Grid& own = volume->geometry().grid();
    if (!reachesOutside) return own;
    return {Index3(boxVoxels[1] - boxVoxels[0]) + 2,
            {own.patientFromVoxel.linear, own.patientFromVoxel(VoxelPoint::at(boxVoxels[0])).vec()}};
}

SlicePlan::SlicePlan(const SliceRequest& request)
    : slabMode(request.slab.mode),
      isNearest(request.presentation.interpolation == Interpolation::Nearest),
      greyFromStored(
          greyMapOf(request.presentation.window, request.presentation.isInverted, request.volume->rescale())) {
    const Grid& grid = request.volume->geometry().grid();
    const auto voxelFromPatient = grid.patientFromVoxel.inverse();
    const SliceFrame& frame = request.frame;
    const double thicknessMm =
        std::min(request.slab.thicknessMm, 2 * (grid.radiusMm() + glm::length(frame.centre - grid.centre())));
    const double gaps = std::min(std::ceil(thicknessMm / grid.smallestSpacingMm()), kMaxSlabSamples);
    curve = request.presentation.curve;
    if (curve) {
        greyFromStored = greyMapOf({request.presentation.window.width * curve->span, request.presentation.window.level},
                                   false, request.volume->rescale());
        if (request.presentation.isInverted) greyFromCurve = {-1, 1};
    }
    std::tie(storedAtLowEnd, storedAtHighEnd) = std::minmax({greyFromStored.inputOf(0), greyFromStored.inputOf(1)});
    sampleCount = static_cast<int>(gaps) + 1;
    firstSample = voxelFromPatient(frame.pointAt({0.5, 0.5}) - frame.axes.normal() * (thicknessMm / 2)).vec();
    perColumn = voxelFromPatient.linear * frame.axes.right * frame.pixelMm;
    perRow = voxelFromPatient.linear * frame.axes.down * (frame.pixelMm / frame.stretch);
    perSample = voxelFromPatient.linear * frame.axes.normal() * (thicknessMm / std::max(gaps, 1.0));
}

}  // namespace trivox
