#include "render/cpu/aligned_slice.h"
#include "render/cpu/block_maxima.h"
#include "render/cpu/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// The samples of a slab, by their numbers, that lie in the volume in each lane.
struct SampleRange {
    Floats first;
    Floats last;

    HWY_INLINE Mask isFilled() const { return first <= last; }
};

HWY_INLINE SampleRange samplesInside(const SlicePlan& plan, const Index3& size, const Floats3& front) {
    SampleRange range{all(0), all(static_cast<float>(plan.sampleCount - 1))};
    const auto confine = [&](Floats start, double step, int voxels) TRIVOX_INLINED {
        const Floats toLow = all(-0.5F) - start;
        const Floats toHigh = all(static_cast<float>(voxels) - 0.5F) - start;
        if (std::abs(step) < 1e-12) {
            range.last = hn::IfThenElse(hn::And(toLow <= all(0), toHigh >= all(0)), range.last, all(-1));
            return;
        }
        // A sample on a face of the volume is inside, also after rounding.
        const Floats slack = all(1e-3F);
        const Floats perVoxel = all(static_cast<float>(1 / step));
        range.first = hn::Max(range.first, hn::Ceil((step > 0 ? toLow : toHigh) * perVoxel - slack));
        range.last = hn::Min(range.last, hn::Floor((step > 0 ? toHigh : toLow) * perVoxel + slack));
    };
    confine(front.x, plan.perSample.x, size.x);
    confine(front.y, plan.perSample.y, size.y);
    confine(front.z, plan.perSample.z, size.z);
    return range;
}

template <SlabMode kMode>
HWY_INLINE Floats combined(Floats before, Floats stored, Mask counts) {
    // A lane that is done takes its last sample again, which changes no maximum or minimum.
    if constexpr (kMode == SlabMode::Maximum) return hn::Max(before, stored);
    if constexpr (kMode == SlabMode::Minimum) return hn::Min(before, stored);
    return before + hn::IfThenElseZero(counts, stored);
}

template <SlabMode kMode>
HWY_INLINE Floats noSamples() {
    return all(kMode == SlabMode::Mean ? 0 : (kMode == SlabMode::Maximum ? -3e38F : 3e38F));
}

/// The slab's stored number from the nearest voxels, in the lanes whose range is filled.
template <SlabMode kMode>
HWY_NOINLINE HWY_FLATTEN Floats projectedNearest(const SlicePlan& plan, const Sampler& sampler, const Floats3& front,
                                                 SampleRange range) {
    range = {hn::IfThenElseZero(range.isFilled(), range.first), hn::IfThenElseZero(range.isFilled(), range.last)};
    Floats result = noSamples<kMode>();
    for (Floats number = range.first; any(number <= range.last); number = number + all(1)) {
        const Floats3 voxel = mulAdd(all3(plan.perSample), hn::Min(number, range.last), front);
        result = combined<kMode>(result, sampler.nearest(voxel), number <= range.last);
    }
    return kMode == SlabMode::Mean ? result / (range.last - range.first + all(1)) : result;
}

/// The same from trilinear samples, in runs. Unless `kIsInside`, they may lie anywhere.
template <SlabMode kMode, bool kIsInside, class T>
HWY_NOINLINE HWY_FLATTEN Floats projectedInRuns(const SlicePlan& plan, const Sampler& sampler,
                                                const BlockCeilings& block, const Floats3& front,
                                                const SampleRange& range) {
    const Floats3 perSample = all3(plan.perSample);
    Floats result = noSamples<kMode>();
    for (const BlockCeilings::Ceiling& ceiling : block.cellMaxima()) {
        if (kMode == SlabMode::Maximum &&
            !any(hn::And(range.isFilled(), hn::Max(result, all(plan.storedAtLowEnd)) <
                                               all(std::min(ceiling.stored, plan.storedAtHighEnd)))))
            break;
        const auto numberOf = [&](int index) TRIVOX_INLINED {
            return all(static_cast<float>(ceiling.run * kStepsPerRun + index));
        };
        if (!kIsInside && !any(hn::And(numberOf(kStepsPerRun - 1) >= range.first, numberOf(0) <= range.last))) continue;
        LaneAddresses addresses[kStepsPerRun];
        Floats3 fractions[kStepsPerRun];
        forEachStep([&](int index) TRIVOX_INLINED {
            const Floats3 voxel = mulAdd(perSample, clamp(numberOf(index), range.first, range.last), front);
            fractions[index] = sampler.locateInside(kIsInside ? voxel : sampler.wellInside(voxel), addresses[index]);
        });
        forEachStep([&](int index) TRIVOX_INLINED {
            const Mask counts = hn::And(numberOf(index) >= range.first, numberOf(index) <= range.last);
            result = combined<kMode>(result, sampler.storedAt<T>(addresses[index], fractions[index]), counts);
        });
    }
    return kMode == SlabMode::Mean ? result / (range.last - range.first + all(1)) : result;
}

Vec3 firstSampleAt(const SlicePlan& plan, const glm::ivec2& pixel) {
    return plan.firstSample + plan.perRow * (1.0 * pixel.y) + plan.perColumn * (1.0 * pixel.x);
}

/// From a packet's first lane to each.
HWY_INLINE Floats3 spreadOf(const SlicePlan& plan) {
    return mulAdd(all3(plan.perColumn), toFloats(columnsFrom(0)), scaled(all3(plan.perRow), toFloats(rowsFrom(0))));
}

HWY_INLINE void storeSamples(const SlicePlan& plan, Mask isInside, Floats stored, const glm::ivec2& corner,
                             const SliceTarget& target) {
    if (target.values == nullptr)
        return storePacket(kInts, greyPixelsOf(plan, isInside, stored), corner, target.size, target.pixels);
    storePacket(kFloats, hn::IfThenElse(isInside, mapped(target.valueFromStored, stored), all(target.valueOutside)),
                corner, target.size, target.values);
}

/// Down the band before along it: the voxels of one block are then still in the nearest cache for the next.
template <SlabMode kMode>
HWY_NOINLINE HWY_FLATTEN void resliceBandWith(const Volume& volume, const SlicePlan& plan, int top,
                                              const SliceTarget& target) {
    const Sampler sampler(volume);
    const Index3 size = volume.voxels().size();

    BlockCeilings block(plan, size);
    const Floats3 spread = spreadOf(plan);
    // A block that lies outside the volume needs no ceilings.
    std::optional<glm::ivec2> unvisitedBlock;
    const auto fillPacket = [&](const glm::ivec2& corner) TRIVOX_INLINED {
        const Floats3 front = sum(spread, all3(firstSampleAt(plan, corner)));
        const Floats last = all(static_cast<float>(plan.sampleCount - 1));
        const bool isInside = !any(hn::Not(
            hn::And(sampler.isWellInside(front), sampler.isWellInside(mulAdd(all3(plan.perSample), last, front)))));
        const SampleRange range = isInside ? SampleRange{all(0), last} : samplesInside(plan, size, front);
        Floats stored = all(0);
        if (any(range.isFilled())) {
            if (unvisitedBlock) block.moveTo(sampler, firstSampleAt(plan, *unvisitedBlock));
            unvisitedBlock.reset();
            stored = plan.isNearest
                         ? projectedNearest<kMode>(plan, sampler, front, range)
                         : sampler.withType([&]<class T>(T) TRIVOX_INLINED {
                               return isInside ? projectedInRuns<kMode, true, T>(plan, sampler, block, front, range)
                                               : projectedInRuns<kMode, false, T>(plan, sampler, block, front, range);
                           });
        }
        storeSamples(plan, range.isFilled(), stored, corner, target);
    };
    constexpr glm::ivec2 kBlockSize = BlockCeilings::kBlockSize;
    for (int left = 0; left < target.size.width; left += kBlockSize.x) {
        forEachPart(target.size, {left, top}, {kBlockSize.x, kBandRows}, kBlockSize,
                    [&](const glm::ivec2& corner) TRIVOX_INLINED {
                        unvisitedBlock = corner;
                        forEachPart(target.size, corner, kBlockSize, {kPacketWidth, kPacketHeight}, fillPacket);
                    });
    }
}

/// A thin trilinear slice. A run is here some packets below each other.
HWY_NOINLINE HWY_FLATTEN void resliceThinBand(const Volume& volume, const SlicePlan& plan, int top,
                                              const SliceTarget& target) {
    constexpr int kColumnsAhead = 16;
    const Sampler sampler(volume);
    const glm::vec3 middle = glm::vec3(volume.voxels().size() - 1) / 2.0F;
    const std::ptrdiff_t aheadOffset = sampler.offsetOf(plan.perColumn * (1.0 * kColumnsAhead));
    const Floats3 spread = spreadOf(plan);
    for (int left = 0; left < target.size.width; left += kPacketWidth) {
        for (int y = top; y < std::min(top + kBandRows, target.size.height); y += kStepsPerRun * kPacketHeight) {
            Floats3 voxels[kStepsPerRun];
            Mask isInside[kStepsPerRun];
            Floats stored[kStepsPerRun];
            Mask isAnyInside = hn::Not(everyLane());
            const Floats3 first = sum(spread, all3(firstSampleAt(plan, {left, y})));
            forEachStep([&](int index) TRIVOX_INLINED {
                const Floats3& p = voxels[index] = sum(first, all3(plan.perRow * (1.0 * index * kPacketHeight)));
                const auto within = [&](Floats place, int axis) TRIVOX_INLINED {
                    return hn::Abs(place - all(middle[axis])) <= all(middle[axis] + 0.5F);
                };
                isInside[index] = hn::And(within(p.x, 0), hn::And(within(p.y, 1), within(p.z, 2)));
                isAnyInside = hn::Or(isAnyInside, isInside[index]);
                stored[index] = all(0);
            });
            if (any(isAnyInside)) {
                Place places[kStepsPerRun];
                forEachStep([&](int index) TRIVOX_INLINED { places[index] = sampler.placeOf(voxels[index]); });
                sampler.withType([&]<class T>(T) TRIVOX_INLINED {
                    forEachStep([&](int index) TRIVOX_INLINED {
                        for (int lane = 0; lane < kLanes; lane += 2)
                            sampler.prefetch<T>(places[index].at, lane, aheadOffset);
                        stored[index] = sampler.storedAt<T>(places[index].at, places[index].fraction);
                    });
                });
            }
            forEachStep([&](int index) TRIVOX_INLINED {
                storeSamples(plan, isInside[index], stored[index], {left, y + index * kPacketHeight}, target);
            });
        }
    }
}

void resliceBand(const Volume& volume, const SlicePlan& plan, int top, const SliceTarget& target) {
    if (const auto axes = magnifiedAxesOf(plan, target)) return resliceAlignedBand(volume, plan, *axes, top, target);
    if (plan.sampleCount == 1 && !plan.isNearest) return resliceThinBand(volume, plan, top, target);
    switch (plan.slabMode) {
        case SlabMode::Maximum:
            return resliceBandWith<SlabMode::Maximum>(volume, plan, top, target);
        case SlabMode::Minimum:
            return resliceBandWith<SlabMode::Minimum>(volume, plan, top, target);
        case SlabMode::Mean:
            return resliceBandWith<SlabMode::Mean>(volume, plan, top, target);
    }
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
