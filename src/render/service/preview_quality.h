#pragma once

#include "render/plan/request.h"

namespace trivox {

/// Decides how much of a 3D picture's work to do first, so that it takes about one frame's time.
class PreviewQuality {
public:
    /// With painting, that is 30 frames a second.
    static constexpr double kBudgetMs = 28;

    explicit PreviewQuality(double budgetMs = kBudgetMs) : budgetMs_(budgetMs) {}

    /// The request itself when it is cheap enough; otherwise one with fewer pixels, longer steps and voxels to match.
    VolumeRequest reduced(const VolumeRequest& full);

    /// Takes the time that some request took. One slow frame, such as a volume's first, moves the estimate only so far.
    void learn(const VolumeRequest& rendered, double spentMs);

private:
    double budgetMs_;
    double affordableWork_ = 3e7;
    /// Follows the share of the pixels in large moves only, or the picture would flicker between two thinnings.
    double steadyScale_ = 1;
};

/// A little more than a pixel covers in the near half of the volume; 0 from within.
double coarsestVoxelMmOf(const VolumeRequest& request);

}  // namespace trivox
