#include "render/cpu/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/cpu/reslice.cpp"
#include <hwy/foreach_target.h>

#include "render/cpu/sampler.h"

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
    const auto confine = [&](Floats start, double step, int voxels) HWY_ATTR {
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

/// The slab's stored number in the lanes whose range is filled.
template <SlabMode kMode>
HWY_INLINE Floats projected(const SlicePlan& plan, const Sampler& sampler, const Floats3& front, SampleRange range) {
    range = {hn::IfThenElseZero(range.isFilled(), range.first), hn::IfThenElseZero(range.isFilled(), range.last)};
    const Floats3 perSample = all3(plan.perSample);
    const Floats3 toNextPacket = all3(plan.perColumn * (1.0 * kLanes));
    // A lane that is done takes its last sample again, which changes no maximum or minimum.
    const auto voxelOf = [&](Floats number) HWY_ATTR { return mulAdd(perSample, hn::Min(number, range.last), front); };
    Floats combined = all(kMode == SlabMode::Mean ? 0 : (kMode == SlabMode::Maximum ? -3e38F : 3e38F));
    Floats number = range.first;
    const auto combine = [&](Floats stored) HWY_ATTR {
        if constexpr (kMode == SlabMode::Mean) combined = combined + hn::IfThenElseZero(number <= range.last, stored);
        if constexpr (kMode == SlabMode::Maximum) combined = hn::Max(combined, stored);
        if constexpr (kMode == SlabMode::Minimum) combined = hn::Min(combined, stored);
        number = number + all(1);
    };
    // Stage by stage, so that the processor overlaps the samples of a run.
    constexpr int kRun = 4;
    while (!plan.isNearest && any(number + all(1) < range.last)) {
        Sample samples[kRun];

#pragma GCC unroll 4
        for (int index = 0; index < kRun; ++index)
            sampler.locate(voxelOf(number + all(static_cast<float>(index))), samples[index]);

        if (sampler.outgrowsCache()) sampler.prefetch(sum(samples[1].corner, toNextPacket));
#pragma GCC unroll 4
        for (Sample& sample : samples) {
            sampler.fetch(sample);
            combine(sample.stored);
        }
    }
    while (any(number <= range.last))
        combine(plan.isNearest ? sampler.nearest(voxelOf(number)) : sampler.linear(voxelOf(number)).stored);
    return kMode == SlabMode::Mean ? combined / (range.last - range.first + all(1)) : combined;
}

HWY_INLINE Floats greyOf(const SlicePlan& plan, Floats stored) {
    const Floats grey = saturate(mapped(plan.greyFromStored, stored));
    if (!plan.curve) return grey;
    const Ints entry =
        truncated(hn::MulAdd(grey, all(GreyCurve::kEntries - 1), all(0.5F))) & allInts(GreyCurve::kEntries - 1);
    return mapped(plan.greyFromCurve, hn::GatherIndex(kFloats, plan.curve->greys.data(), entry));
}

/// Down the band before along it: the voxels of one row are then still in the nearest cache for the next.
template <SlabMode kMode>
HWY_NOINLINE HWY_FLATTEN void resliceBandWith(const Volume& volume, const SlicePlan& plan, int top, Image& image) {
    const Sampler sampler(volume);
    const Index3 size = volume.voxels().size();
    for (int left = 0; left < image.size.width; left += kLanes) {
        for (int row = top; row < std::min(top + kBandRows, image.size.height); ++row) {
            const Vec3 firstLane = plan.firstSample + plan.perRow * (1.0 * row) + plan.perColumn * (1.0 * left);
            const Floats3 front = mulAdd(all3(plan.perColumn), hn::Iota(kFloats, 0), all3(firstLane));
            const SampleRange range = samplesInside(plan, size, front);
            Floats grey = all(0);
            if (any(range.isFilled()))
                grey =
                    hn::IfThenElseZero(range.isFilled(), greyOf(plan, projected<kMode>(plan, sampler, front, range)));
            HWY_ALIGN std::int32_t pixels[kLanes];
            hn::Store(packedPixels({grey, grey, grey}, all(1)), kInts, pixels);
            std::copy_n(pixels, std::min(kLanes, image.size.width - left), &image.pixels[image.indexOf(left, row)]);
        }
    }
}

void resliceBand(const Volume& volume, const SlicePlan& plan, int top, Image& image) {
    switch (plan.slabMode) {
        case SlabMode::Maximum:
            return resliceBandWith<SlabMode::Maximum>(volume, plan, top, image);
        case SlabMode::Minimum:
            return resliceBandWith<SlabMode::Minimum>(volume, plan, top, image);
        case SlabMode::Mean:
            return resliceBandWith<SlabMode::Mean>(volume, plan, top, image);
    }
}

const char* instructionSetName() {
    return hwy::TargetName(HWY_TARGET);
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace trivox {

HWY_EXPORT(resliceBand);
HWY_EXPORT(instructionSetName);

void resliceBand(const Volume& volume, const SlicePlan& plan, int top, Image& image) {
    HWY_DYNAMIC_DISPATCH(resliceBand)(volume, plan, top, image);
}

const char* instructionSetName() {
    const char* name = HWY_DYNAMIC_DISPATCH(instructionSetName)();
    return std::string_view(name) == "AVX3" ? "AVX-512" : name;
}

}  // namespace trivox
#endif
