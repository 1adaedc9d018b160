#pragma once

#include "render/cpu/classify.h"
#include "render/cpu/label_reader.h"
#include "render/cpu/sampler.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// What the fused volumes add to a sample. It is not lit.
struct Glow {
    Floats3 colour;  ///< Times the extinction.
    Floats extinctionPerMm;
};

/// The segments and the fused volumes of a plan.
class Guests {
public:
    /// Entries of the plan's look tables.
    struct Entries {
        LaneAddresses at;
        Mask isSolid;
    };

    explicit Guests(const RayPlan& plan) : labels(plan.labels), plan_(plan) {
        for (const PlannedFusion& fused : plan.fused) samplers_.emplace_back(*fused.volume);
    }

    HWY_INLINE Ints labelsAt(const Floats3& voxel) const { return plan_.labels ? labels.labelsAt(voxel) : allInts(0); }

    HWY_INLINE Entries entriesOf(Ints looks, Floats stored) const {
        const LaneAddresses look(looks);
        const auto map = look.wordPair(plan_.looks->places.data());
        const auto run = LaneAddresses(hn::ShiftLeft<2>(looks)).wordPair(&plan_.looks->places[0].lastEntry);
        const Floats last = hn::BitCast(kFloats, run[0]);
        const Floats entry = hn::MulAdd(stored, hn::BitCast(kFloats, map[0]), hn::BitCast(kFloats, map[1]));
        return {LaneAddresses(truncated(clamp(entry, all(0), last)) + run[1]),
                hn::AndNot(areEqual(looks, allInts(0)), last == all(0))};
    }

    /// Puts the segments' entries in place of the volume's. Returns the lanes that are solid.
    HWY_INLINE Mask replaceEntries(Ints looks, Floats stored, Floats& extinctionPerMm, Ints& colourBits) const {
        const auto isSegment = looks > allInts(0);
        if (hn::AllFalse(kInts, isSegment)) return hn::RebindMask(kFloats, isSegment);
        const Entries entries = entriesOf(looks, stored);
        const auto words = entries.at.wordPair(plan_.looks->entries.data());
        extinctionPerMm =
            hn::BitCast(kFloats, hn::IfThenElse(isSegment, words[0], hn::BitCast(kInts, extinctionPerMm)));
        colourBits = hn::IfThenElse(isSegment, words[1], colourBits);
        return entries.isSolid;
    }

    HWY_INLINE Mask replaceTissue(Ints looks, Floats stored, Tissue& tissue) const {
        Ints colourBits = allInts(0);
        const Mask isSolid = replaceEntries(looks, stored, tissue.extinctionPerMm, colourBits);
        tissue.colour = select(areEqual(looks, allInts(0)), tissue.colour, colourOf(colourBits));
        tissue.style = hn::IfThenElseZero(looks == allInts(0), tissue.style);
        return isSolid;
    }

    HWY_NOINLINE HWY_FLATTEN Glow glowAt(const Floats3& voxel) const {
        Glow glow{all3(glm::vec3(0)), all(0)};
        for (std::size_t index = 0; index < samplers_.size(); ++index) {
            const PlannedFusion& fused = plan_.fused[index];
            const LookTables::Place& place = plan_.looks->places[fused.look];
            const Floats3 own = mapped(fused.map, voxel);
            const Floats entry = hn::MulAdd(samplers_[index].linear(own).stored, all(place.scale), all(place.offset));
            const auto words = LaneAddresses(truncated(clamp(entry, all(0), all(place.lastEntry))))
                                   .wordPair(&plan_.looks->entries[place.firstEntry]);
            Floats extinction = hn::IfThenElseZero(samplers_[index].contains(own), hn::BitCast(kFloats, words[0]));
            if (fused.mask) extinction = hn::IfThenZeroElse(LabelReader(fused.mask).holdsAt(voxel), extinction);
            glow = {mulAdd(colourOf(words[1]), extinction, glow.colour), glow.extinctionPerMm + extinction};
        }
        return glow;
    }

    const LabelReader labels;

private:
    const RayPlan& plan_;
    std::vector<Sampler> samplers_;
};

/// Two media in one place: their extinctions add up, and their colours mix by them.
HWY_INLINE void addGlow(const Glow& glow, Tissue& tissue) {
    const Floats total = tissue.extinctionPerMm + glow.extinctionPerMm;
    tissue.colour =
        scaled(mulAdd(tissue.colour, tissue.extinctionPerMm, glow.colour), all(1) / hn::Max(total, all(1e-30F)));
    tissue.extinctionPerMm = total;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
