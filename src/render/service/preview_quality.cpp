#include "render/service/preview_quality.h"

#include <algorithm>
#include <numbers>

namespace trivox {
namespace {

constexpr double kLeastScale = 1.0 / 3;
constexpr double kUsualMostStepFactor = 2.5;
constexpr double kMostStepFactor = 8;

double workOf(const VolumeRequest& request) {
    return static_cast<double>(request.size.area()) * request.volume->geometry().grid().radiusMm() /
           request.presentation.stepMm;
}

}  // namespace

VolumeRequest PreviewQuality::reduced(const VolumeRequest& full) {
    const double share = std::max(affordableWork_ / workOf(full), 0.001);
    if (share > 0.8) return full;
    const double stepFactor = std::clamp(kLeastScale * kLeastScale / share,
                                         std::min(std::cbrt(1 / share), kUsualMostStepFactor), kMostStepFactor);
    const double fitting = std::sqrt(share * stepFactor);
    const double scale = std::max(fitting, std::min(kLeastScale, fitting * std::numbers::sqrt3));
    if (std::max(scale / steadyScale_, steadyScale_ / scale) > 1.35 || scale == kLeastScale) steadyScale_ = scale;

    VolumeRequest preview = full;
    preview.presentation.stepMm *= stepFactor;
    preview.size = {static_cast<int>(std::ceil(full.size.width * scale)),
                    static_cast<int>(std::ceil(full.size.height * scale))};
    preview.coarsestVoxelMm = coarsestVoxelMmOf(full) / steadyScale_;
    if (scale <= kLeastScale)
        preview.coarsestVoxelMm = std::max(preview.coarsestVoxelMm, full.presentation.stepMm * kMostStepFactor / 2);
    return preview;
}

void PreviewQuality::learn(const VolumeRequest& rendered, double spentMs) {
    const double affordable = workOf(rendered) * budgetMs_ / std::max(spentMs, 0.1);
    // A late frame shows more than a coarse one, so the estimate falls faster than it rises.
    const double ratio = affordable / affordableWork_;
    affordableWork_ *= std::clamp(std::pow(ratio, ratio < 1 ? 0.8 : 0.3), 0.5, 2.0);
}

double coarsestVoxelMmOf(const VolumeRequest& request) {
    const Camera& camera = request.camera;
    const Grid& grid = request.volume->geometry().grid();
    const double distanceMm = camera.isOrthographic
                                  ? camera.distanceMm()
                                  : std::max(glm::length(grid.centre() - camera.eye) - grid.radiusMm() / 2, 0.0);
    constexpr double kPixelsPerVoxel = 1.3;
    return kPixelsPerVoxel * 2 * camera.tanHalfFov() * distanceMm / request.size.height;
}

}  // namespace trivox
