#pragma once

#include "render/cpu/classify.h"
#include "render/cpu/compositing.h"
#include "render/cpu/faces.h"
#include "render/cpu/shading.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// The stored numbers at both ends of a step.
struct StepEnds {
    Floats front, back;
};

/// Finds a step's tissue by any classification and any transfer function, and shades it.
class TissueReader {
public:
    HWY_INLINE TissueReader(const RayPlan& plan, const Field& field, const RayPacket& rays)
        : shading(plan, field, rays), plan_(plan), field_(field), faces_(plan, field, rays) {}

    /// Reads a run, and returns whether any of it may show.
    HWY_INLINE bool read(StepRun& run, Mask isLive) const {
        run.read<Reading::ValuesAndGradients>();
        run.finishReading(field_);
        return mayShow(run, isLive);
    }

    HWY_INLINE bool mayShow(const StepRun& run, Mask lanes) const {
        return run.mayHoldGuests || !isTableAlone() ||
               any(hn::And(lanes, run.highestStored() >= all(plan_.storedBelowVisible)));
    }

    /// Whether a step is clear where the table is clear at its sample.
    HWY_INLINE bool isTableAlone() const {
        return plan_.regions.empty() && plan_.sampling.classification == Classification::Post;
    }

    /// Takes the steps in order. `ends` are read under pre-integration only. Lanes that do not count come back clear.
    HWY_NOINLINE HWY_FLATTEN Tissue tissueOf(StepRun& run, int index, Mask counts, const StepEnds& ends,
                                             Floats transmittance) {
        Step step = run.step(index);
        step.isActive = counts;
        Tissue tissue = litTissueOf(step, run, index, ends, transmittance);
        if (run.mayHoldGuests && !plan_.fused.empty()) addGlow(field_.guests.glowAt(step.voxel), tissue);
        tissue.extinctionPerMm = hn::IfThenElseZero(counts, tissue.extinctionPerMm);
        return tissue;
    }

    const Shading shading;

private:
    HWY_INLINE Floats3 gradientOf(StepRun& run, int index, Mask isProminent) const {
        const Sampling& sampling = plan_.sampling;
        if (sampling.gradient != GradientMethod::Central || sampling.gradientVoxels != 1)
            return field_.gradientAt(run.step(index).voxel, isProminent);
        if (any(isProminent)) run.smoothGradient(index, isProminent);
        return transformed(plan_.patientFromVoxelGradient, run.gradients[index]);
    }

    HWY_INLINE Tissue litTissueOf(const Step& step, StepRun& run, int index, const StepEnds& ends,
                                  Floats transmittance) {
        const Floats stored = run.stored[index];
        Tissue tissue = classified(step.voxel, stored, ends);
        Floats3 gradient = all3(glm::vec3(0));
        const Ints labels = field_.guests.labelsAt(step.voxel);
        if (plan_.usesGradientMagnitude()) {
            Mask mayShow = hn::Or(tissue.extinctionPerMm > all(0), hn::RebindMask(kFloats, labels > allInts(0)));
            for (const PlannedRegion& region : plan_.regions)
                mayShow = hn::Or(mayShow, fade(region.across, stored, all(1)) > all(0));
            mayShow = hn::And(mayShow, step.isActive);
            if (!any(mayShow)) return {};
            gradient = gradientOf(run, index, mayShow);
            applyGradient(plan_, stored, gradient, tissue);
            tissue.extinctionPerMm = hn::IfThenElseZero(mayShow, tissue.extinctionPerMm);
        }
        const Mask isSolid = field_.guests.replaceTissue(labels, stored, tissue);
        if (!any(hn::And(step.isActive, tissue.extinctionPerMm > all(0)))) return {};
        if (plan_.needsNormals()) {
            const Mask isOnFace = faces_.follow(step, tissue.extinctionPerMm, labels, isSolid);
            if (!plan_.usesGradientMagnitude())
                gradient = gradientOf(
                    run, index,
                    hn::AndNot(isOnFace, hn::And(step.isActive, transmittance * tissue.extinctionPerMm >=
                                                                    all(RayPlan::kProminentExtinctionPerMm))));
            gradient = select(isOnFace, faces_.normal, gradient);
        }
        tissue.colour = shading.shaded(tissue.colour, tissue.style, step.voxel, gradient, step.depthMm);
        return tissue;
    }

    HWY_INLINE Tissue classified(const Floats3& voxel, Floats stored, const StepEnds& ends) const {
        const bool isPre = plan_.sampling.classification == Classification::Pre &&
                           plan_.sampling.interpolation != Interpolation::Nearest;
        Tissue tissue = plan_.sums ? integrated(ends)
                                   : (isPre ? blendedCorners(field_.sampleAt(voxel)) : tissueInTable(plan_, stored));
        if (!plan_.table->styles.empty())
            tissue.style = LaneAddresses(entryOf(plan_, stored)).words(plan_.table->styles.data()) & allInts(255);
        return tissue;
    }

    /// Colours are weighted by opacity, or those of clear voxels would bleed in.
    HWY_INLINE Tissue blendedCorners(const Sample& s) const {
        Floats3 colour = all3(glm::vec3(0));
        Floats opacity = all(0);
        const std::array pairs{&s.y0z0, &s.y1z0, &s.y0z1, &s.y1z1};
        const auto share = [](Floats fraction, int side) HWY_ATTR { return side != 0 ? fraction : all(1) - fraction; };
#pragma GCC unroll 1
        for (int corner = 0; corner < 8; ++corner) {
            const Tissue own = tissueInTable(plan_, pairs[corner / 2]->at(all(static_cast<float>(corner & 1))));
            const Floats weight = share(s.fraction.x, corner & 1) * share(s.fraction.y, corner & 2) *
                                  share(s.fraction.z, corner & 4) * opacityOf(own.extinctionPerMm);
            colour = mulAdd(own.colour, weight, colour);
            opacity = opacity + weight;
        }
        return {scaled(colour, all(1) / hn::Max(opacity, all(1e-20F))), extinctionOf(opacity)};
    }

    /// The mean of all entries from that of one end to that of the other.
    HWY_INLINE Tissue integrated(const StepEnds& ends) const {
        const TransferSums& sums = *plan_.sums;
        const Floats entries = all(TransferTable::kEntries);
        const auto entryAt = [&](Floats stored) HWY_ATTR {
            return hn::Floor(clamp(mapped(plan_.entryFromStored, stored), all(-1e7F), all(1e7F)));
        };
        const Floats first = entryAt(hn::Min(ends.front, ends.back));
        const Floats end = entryAt(hn::Max(ends.front, ends.back)) + all(1);
        const Floats before = hn::Min(end, all(0)) - hn::Min(first, all(0));
        const Floats after = hn::Max(end, entries) - hn::Max(first, entries);
        const std::int32_t* start = sums.sums[0].data();
        const auto sumsAt = [&](Floats entry) HWY_ATTR {
            return LaneAddresses(hn::ShiftLeft<2>(truncated(clamp(entry, all(0), entries))))
                .words(std::array{start, start + 1, start + 2, start + 3});
        };
        const auto low = sumsAt(first);
        const auto high = sumsAt(end);
        const auto term = [&](std::size_t n) HWY_ATTR {
            return toFloats(high[n] - low[n]) + before * all(sums.first[n]) + after * all(sums.last[n]);
        };
        const Floats total = term(0);
        return {scaled({term(1), term(2), term(3)}, all(1) / hn::Max(total, all(1))),
                total * all(sums.extinctionPerUnit) / (end - first)};
    }

    const RayPlan& plan_;
    const Field& field_;
    Faces faces_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
