#include "render/service/preview_quality.h"

#include <algorithm>

namespace trivox {
namespace {

/// Steps longer than this lose more of the picture than the pixels that they pay for bring.
constexpr double kUsualStepFactor = 2.5;
/// Below this share of the pixels shapes are hard to follow, so steps grow once more.
constexpr double kLeastUsualScale = 0.22;
constexpr double kMostStepFactor = 6;

double workOf(const VolumeRequest& request) {
    return static_cast<double>(request.size.area()) * request.volume->geometry().grid().radiusMm() /
           request.presentation.stepMm;
}

}  // namespace

VolumeRequest PreviewQuality::reduced(const VolumeRequest& full) {
    const double share = std::max(affordableWork_ / workOf(full), 0.001);
    if (share > 0.8) return full;
    const double stepFactor = std::clamp(kLeastUsualScale * kLeastUsualScale / share,
                                         std::min(std::cbrt(1 / share), kUsualStepFactor), kMostStepFactor);
    const double scale = std::sqrt(share * stepFactor);
    if (std::max(scale / steadyScale_, steadyScale_ / scale) > 1.35) steadyScale_ = scale;

    VolumeRequest preview = full;
    preview.presentation.stepMm *= stepFactor;
    preview.size = {static_cast<int>(std::ceil(full.size.width * scale)),
                    static_cast<int>(std::ceil(full.size.height * scale))};
    preview.coarsestVoxelMm = coarsestVoxelMmOf(full) / steadyScale_;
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
