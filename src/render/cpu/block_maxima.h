#pragma once

#include <algorithm>

#include "render/cpu/run.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// For each run of a slab's samples, a bound on all that the pixels of one block read there.
class BlockCeilings {
public:
    static constexpr glm::ivec2 kBlockSize{8, 8};

    BlockCeilings(const SlicePlan& plan, const Index3& size)
        : plan_(plan), last_(size - 1), cellMaxima_((plan.sampleCount + kStepsPerRun - 1) / kStepsPerRun) {
        for (const Vec3& side : {plan.perColumn * (kBlockSize.x - 1.0), plan.perRow * (kBlockSize.y - 1.0),
                                 plan.perSample * (kStepsPerRun - 1.0)}) {
            low_ += glm::min(side, 0.0);
            high_ += glm::max(side, 0.0);
        }
        counts_ = glm::min(Vec3(size), high_ - low_ + 3.0);
        const int vectors = (counts_.x + kLanes - 1) / kLanes;
        isWorthwhile_ = plan.slabMode == SlabMode::Maximum && !plan.isNearest && cellMaxima_.size() > 2 &&
                        1.0 * vectors * counts_.y * counts_.z <= kMostLoads;
        for (int run = 0; run < std::ssize(cellMaxima_); ++run) cellMaxima_[run] = {3e38F, run};
    }

    HWY_INLINE void moveTo(const Sampler& sampler, const Vec3& firstSample) {
        if (!isWorthwhile_) return;
        for (int run = 0; run < std::ssize(cellMaxima_); ++run) {
            const Vec3 first = firstSample + plan_.perSample * (1.0 * kStepsPerRun * run);
            glm::ivec3 low(glm::clamp(first + low_, Vec3(0), last_));
            const glm::ivec3 high = glm::ivec3(glm::clamp(first + high_, Vec3(0), last_)) + 1;
            Floats highest = all(-3e38F);
            for (; low.x <= std::min(high.x, static_cast<int>(last_.x)); low.x += kLanes) {
                const Mask isInBox = hn::FirstN(kFloats, std::min(high.x - low.x + 1, kLanes));
                highest = hn::IfThenElse(isInBox, hn::Max(highest, sampler.highestAlongX(low, high, counts_)), highest);
            }
            cellMaxima_[run] = {highestOf(highest), run};
        }
        std::ranges::sort(cellMaxima_, std::greater{}, &Ceiling::stored);
    }

    struct Ceiling {
        float stored;
        int run;
    };

    /// The highest first, so that a maximum soon rules out the rest.
    const std::vector<Ceiling>& cellMaxima() const { return cellMaxima_; }

private:
    static constexpr double kMostLoads = 150;
    static constexpr double kRoundingVoxels = 0.1;

    const SlicePlan& plan_;
    Vec3 last_;
    Vec3 low_{-kRoundingVoxels};
    Vec3 high_{kRoundingVoxels};
    glm::ivec3 counts_{};
    bool isWorthwhile_ = false;
    std::vector<Ceiling> cellMaxima_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
