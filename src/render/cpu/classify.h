#pragma once

#include "render/cpu/gather.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// What the transfer function makes of a sample.
struct Tissue {
    Floats3 colour = all3(glm::vec3(0));
    Floats extinctionPerMm = all(0);
    Ints style = allInts(0);
};

/// The table's entry for a stored number.
HWY_INLINE Ints entryOf(const RayPlan& plan, Floats stored) {
    return truncated(clamp(mapped(plan.entryFromStored, stored), all(0), all(TransferTable::kEntries - 1)));
}

HWY_INLINE Floats3 colourOf(Ints colourBits) {
    return scaled(unpacked3<10>(colourBits), all(1.0F / 1023));
}

HWY_INLINE Floats opacityOf(Floats extinction) {
    return all(1) - exp2OfNegated(extinction);
}
HWY_INLINE Floats extinctionOf(Floats opacity) {
    return hn::IfThenElse(opacity < all(RayPlan::kOpaque), negatedLog2(all(1) - opacity),
                          all(TransferTable::kOpaqueExtinctionPerMm));
}

HWY_INLINE Tissue tissueInTable(const RayPlan& plan, Floats stored) {
    const auto words = LaneAddresses(entryOf(plan, stored)).wordPair(plan.table->entries.data());
    return {colourOf(words[1]), hn::BitCast(kFloats, words[0])};
}

/// As in TransferRegion::weightAt.
HWY_INLINE Floats fade(const LinearMap& map, Floats x, Floats narrowing) {
    const Floats outside = hn::Abs(mapped(map, x)) - narrowing * all(0.5F);
    return saturate(all(1) - outside * all(1 / TransferRegion::kFeather));
}

HWY_INLINE void applyGradient(const RayPlan& plan, Floats stored, const Floats3& gradient, Tissue& tissue) {
    const Floats magnitude = hn::Sqrt(dot(gradient, gradient)) * all(plan.valuesPerGradientUnit);
    Floats opacity = opacityOf(tissue.extinctionPerMm);
    if (const GradientTable* table = plan.gradientFactors.get()) {
        const Floats entry = hn::MulAdd(magnitude, all(table->entriesPerGradient), all(0.5F));
        const Ints nearest =
            truncated(hn::Min(entry, all(GradientTable::kEntries - 1))) & allInts(GradientTable::kEntries - 1);
        opacity = opacity * hn::BitCast(kFloats, LaneAddresses(nearest).words(table->factors.data()));
    }
    for (const PlannedRegion& region : plan.regions) {
        const Floats narrowing =
            region.narrowingPerGradient > 0 ? hn::Min(magnitude * all(region.narrowingPerGradient), all(1)) : all(1);
        const Floats added =
            all(region.opacity) * fade(region.across, stored, narrowing) * fade(region.up, magnitude, all(1));
        tissue.colour = lerp(tissue.colour, all3(region.colour), added / hn::Max(added + opacity, all(1e-20F)));
        tissue.style = hn::IfThenElse(hn::RebindMask(kInts, added > opacity), allInts(region.style), tissue.style);
        opacity = hn::MulAdd(added, all(1) - opacity, opacity);
    }
    tissue.extinctionPerMm = extinctionOf(opacity);
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
