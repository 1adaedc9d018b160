#include "render/cpu/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/cpu/reslice.cpp"
#include <hwy/foreach_target.h>

#include "render/cpu/sampler.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

HWY_FLATTEN void resliceRow(const Volume& volume, const SlicePlan& plan, int row, Image& image) {
    const Sampler sampler(volume);
    const Floats start =
        all(plan.slabMode == SlabMode::Mean ? 0 : (plan.slabMode == SlabMode::Maximum ? -3e38F : 3e38F));
    for (int left = 0; left < image.size.width; left += kLanes) {
        const Vec3 firstLane = plan.firstSample + plan.perRow * (1.0 * row) + plan.perColumn * (1.0 * left);
        const Floats3 front = mulAdd(all3(plan.perColumn), hn::Iota(kFloats, 0), all3(firstLane));
        Floats combined = start;
        Floats count = all(0);
        for (int index = 0; index < plan.sampleCount; ++index) {
            const Floats3 voxel = mulAdd(all3(plan.perSample), all(static_cast<float>(index)), front);
            const Mask isInside = sampler.contains(voxel);
            if (!any(isInside)) continue;
            const Floats stored =
                hn::IfThenElse(isInside, plan.isNearest ? sampler.nearest(voxel) : sampler.linear(voxel).stored, start);
            count = count + hn::IfThenElseZero(isInside, all(1));
            if (plan.slabMode == SlabMode::Mean) {
                combined = combined + stored;
            } else {
                combined = plan.slabMode == SlabMode::Maximum ? hn::Max(combined, stored) : hn::Min(combined, stored);
            }
        }
        if (plan.slabMode == SlabMode::Mean) combined = combined / hn::Max(count, all(1));
        Floats grey = saturate(mapped(plan.greyFromStored, combined));
        if (plan.curve) {
            const Ints entry =
                truncated(hn::MulAdd(grey, all(GreyCurve::kEntries - 1), all(0.5F))) & allInts(GreyCurve::kEntries - 1);
            grey = mapped(plan.greyFromCurve, hn::GatherIndex(kFloats, plan.curve->greys.data(), entry));
        }
        grey = hn::IfThenElseZero(count > all(0), grey);
        HWY_ALIGN std::int32_t pixels[kLanes];
        hn::Store(packedPixels({grey, grey, grey}, all(1)), kInts, pixels);
        std::copy_n(pixels, std::min(kLanes, image.size.width - left), &image.pixels[image.indexOf(left, row)]);
    }
}

const char* instructionSetName() {
    return hwy::TargetName(HWY_TARGET);
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace trivox {

HWY_EXPORT(resliceRow);
HWY_EXPORT(instructionSetName);

void resliceRow(const Volume& volume, const SlicePlan& plan, int row, Image& image) {
    HWY_DYNAMIC_DISPATCH(resliceRow)(volume, plan, row, image);
}

const char* instructionSetName() {
    const char* name = HWY_DYNAMIC_DISPATCH(instructionSetName)();
    return std::string_view(name) == "AVX3" ? "AVX-512" : name;
}

}  // namespace trivox
#endif
