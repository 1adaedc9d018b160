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

    HWY_INLINE Glow glowAt(const Floats3& voxel) const {
        Glow glow;
        glowsAt<1>(&voxel, &glow);
        return glow;
    }

    /// Stage by stage, as a run's steps are.
    template <int kCount>
    HWY_NOINLINE HWY_FLATTEN void glowsAt(const Floats3* voxels, Glow* glows) const {
        const auto forEach = [](const auto& stage) TRIVOX_INLINED {
#pragma GCC unroll 4
            for (int at = 0; at < kCount; ++at) stage(at);
        };
        forEach([&](int at) TRIVOX_INLINED { glows[at] = {all3(glm::vec3(0)), all(0)}; });
        for (std::size_t index = 0; index < samplers_.size(); ++index) {
            const PlannedFusion& fused = plan_.fused[index];
            const Sampler& sampler = samplers_[index];
            const LookTables::Place& place = plan_.looks->places[fused.look];
            LaneAddresses addresses[kCount];
            Floats3 fractions[kCount];
            Mask areInside[kCount];
            forEach([&](int at) TRIVOX_INLINED {
                const Floats3 own = mapped(fused.map, voxels[at]);
                areInside[at] = sampler.contains(own);
                fractions[at] = sampler.locateInside(sampler.wellInside(own), addresses[at]);
            });
            sampler.withType([&]<class T>(T) TRIVOX_INLINED {
                forEach([&](int at) TRIVOX_INLINED {
                    const Floats entry = hn::MulAdd(sampler.storedAt<T>(addresses[at], fractions[at]), all(place.scale),
                                                    all(place.offset));
                    addresses[at].set(truncated(clamp(entry, all(0), all(place.lastEntry))));
                });
            });
            for (int at = 0; at < kCount && fused.mask; ++at)
                areInside[at] = hn::AndNot(LabelReader(fused.mask).holdsAt(voxels[at]), areInside[at]);
            forEach([&](int at) TRIVOX_INLINED {
                const auto words = addresses[at].wordPair(&plan_.looks->entries[place.firstEntry]);
                const Floats extinction = hn::IfThenElseZero(areInside[at], hn::BitCast(kFloats, words[0]));
                glows[at] = {mulAdd(colourOf(words[1]), extinction, glows[at].colour),
                             glows[at].extinctionPerMm + extinction};
            });
        }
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
