#pragma once

#include "render/cpu/run.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Runs by their numbers, in rising order, each with a bound on the ceilings of the cells that it may sample.
class RunList {
public:
    /// With room for every run that can meet the volume.
    explicit RunList(const RayPlan& plan) {
        const float runMm = kStepsPerRun * plan.stepMm;
        first_ = std::floor(plan.depthRangeMm[0] / runMm) - 1;
        most_ = static_cast<int>(std::clamp(plan.depthRangeMm[1] / runMm - first_, 0.0F, 1e6F)) + 2;
        numbers_.resize(most_ + 2 * kLanes);
        cellMaxima_.resize(numbers_.size());
    }

    HWY_INLINE void fill() {
        clear();
        for (int index = 0; index < most_; index += kLanes)
            add(everyLane(), hn::Iota(kFloats, first_ + static_cast<float>(index)), all(kFar));
    }
    HWY_INLINE void clear() { count_ = 0; }
    HWY_INLINE void add(Mask isWanted, Floats numbers, Floats cellMaxima) {
        const Packing packing(isWanted);
        hn::StoreU(packing.of(numbers), kFloats, &numbers_[count_]);
        hn::StoreU(packing.of(cellMaxima), kFloats, &cellMaxima_[count_]);
        count_ += packing.count;
    }

    HWY_INLINE int count() const { return count_; }
    HWY_INLINE float number(int index) const { return numbers_[index]; }
    /// A vector's worth from `index` on. Lanes past the end have a ceiling that no ray minds.
    HWY_INLINE Floats numbers(int index) const { return hn::LoadU(kFloats, &numbers_[index]); }
    HWY_INLINE Floats cellMaxima(int index) const {
        return hn::IfThenElse(hn::FirstN(kFloats, std::min(count_ - index, kLanes)),
                              hn::LoadU(kFloats, &cellMaxima_[index]), all(-kFar));
    }

private:
    float first_;
    int most_;
    int count_ = 0;
    std::vector<float> numbers_;
    std::vector<float> cellMaxima_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
