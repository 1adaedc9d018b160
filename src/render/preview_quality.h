#pragma once

#include <algorithm>
#include <numbers>

#include "render/request.h"

namespace trivox {

/// Decides how much of a 3D picture's work to do first, so that it takes about one frame's time.
class PreviewQuality {
public:
    static constexpr double kBudgetMs = 24;

    /// The request itself when it is cheap enough; otherwise one with fewer pixels and longer steps. It keeps a third
    /// of the pixels along each axis, unless even the longest steps would then take twice the budget.
    VolumeRequest reduced(const VolumeRequest& full) const {
        constexpr double kLeastScale = 1.0 / 3;
        constexpr double kUsualMostStepFactor = 2.5;
        constexpr double kMostStepFactor = 4;
        const double share = shareOf(full);
        if (share > 0.8) return full;
        VolumeRequest preview = full;
        const double stepFactor = std::clamp(kLeastScale * kLeastScale / share,
                                             std::min(std::cbrt(1 / share), kUsualMostStepFactor), kMostStepFactor);
        const double fitting = std::sqrt(share * stepFactor);
        const double scale = std::max(fitting, std::min(kLeastScale, fitting * std::numbers::sqrt2));
        preview.look.stepMm *= stepFactor;
        preview.size = {static_cast<int>(std::ceil(full.size.width * scale)),
                        static_cast<int>(std::ceil(full.size.height * scale))};
        return preview;
    }

    /// Takes the time that some request took. One slow frame, such as a volume's first, moves the estimate only so far.
    void learn(const VolumeRequest& rendered, double spentMs) {
        const double affordable = workOf(rendered) * kBudgetMs / std::max(spentMs, 0.1);
        affordableWork_ = std::clamp(std::sqrt(affordable * affordableWork_), affordableWork_ / 2, affordableWork_ * 2);
    }

private:
    static double workOf(const VolumeRequest& request) {
        return static_cast<double>(request.size.area()) * request.volume->geometry().grid().radiusMm() /
               request.look.stepMm;
    }
    double shareOf(const VolumeRequest& full) const { return std::max(affordableWork_ / workOf(full), 0.004); }

    double affordableWork_ = 3e7;
};

}  // namespace trivox
