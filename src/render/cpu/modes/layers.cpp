#include "render/cpu/kernels.h"
#include "render/cpu/ray_loop.h"
#include "render/cpu/tissue.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Compositing with every option: tissue, isosurfaces, or isosurfaces within tissue.
class Layers {
public:
    HWY_INLINE Layers(const RayPlan& plan, const Field& field, const RayPacket& rays)
        : plan_(plan), field_(field), rays_(rays), reader_(plan, field, rays) {}

    HWY_INLINE Mask accumulate(StepRun& run, Mask isLive) {
        std::array<Floats, kStepsPerRun + 1> ends{};
        if (plan_.sums || !plan_.surfaces.empty()) run.readEnds(field_, ends);
        const bool isClear =
            reader_.isTableAlone() && run.ceiling < plan_.levelFromStored.outputOf(plan_.storedBelowVisible) - 1;
        const bool hasTissue = (run.mayHoldGuests || (plan_.showsTissue && !isClear)) && reader_.read(run, isLive);
        if (!hasTissue && !crossesAny(ends, isLive)) return isLive;
        for (int index = 0; index < kStepsPerRun; ++index) {
            Step step = run.step(index);
            step.isActive = hn::And(step.isActive, isLive);
            if (!any(step.isActive)) continue;
            ends_ = {ends[index], ends[index + 1]};
            addStep(step, hasTissue ? reader_.tissueOf(run, index, step.isActive, ends_, composite_.transmittance)
                                    : Tissue{});
            isLive = hn::And(isLive, composite_.isOpen());
        }
        return isLive;
    }

    HWY_INLINE Result finishRay(const Backdrop& backdrop) const { return composite_.over(backdrop); }

private:
    HWY_INLINE bool crossesAny(const std::array<Floats, kStepsPerRun + 1>& ends, Mask isLive) const {
        Floats lowest = ends[0];
        Floats highest = ends[0];
        forEachStep([&](int index) TRIVOX_INLINED {
            lowest = hn::Min(lowest, ends[index + 1]);
            highest = hn::Max(highest, ends[index + 1]);
        });
        Mask crosses = hn::Not(everyLane());
        for (const PlannedSurface& surface : plan_.surfaces)
            crosses = hn::Or(crosses, hn::And(lowest < all(surface.stored), highest >= all(surface.stored)));
        return any(hn::And(crosses, isLive));
    }

    HWY_NOINLINE HWY_FLATTEN void addStep(const Step& step, const Tissue& tissue) {
        Floats doneMm = step.span.nearMm;
        const bool hasTissue = any(tissue.extinctionPerMm > all(0));
        const auto addTissue = [&](Mask counts, Floats toMm) HWY_ATTR {
            if (!hasTissue) return;
            composite_.add(hn::And(counts, tissue.extinctionPerMm > all(0)), tissue.colour,
                           transmittanceOf(plan_, tissue.extinctionPerMm, hn::Max(toMm - doneMm, all(0))),
                           step.depthMm);
            doneMm = hn::IfThenElse(counts, toMm, doneMm);
        };
        // A ray meets the surfaces in rising order where the values rise, and in falling order where they fall.
        const std::size_t count = plan_.surfaces.size();
        for (std::size_t turn = 0; turn < 2 * count; ++turn) {
            const bool isRising = turn < count;
            const PlannedSurface& surface = plan_.surfaces[isRising ? turn : 2 * count - 1 - turn];
            const Floats level = all(surface.stored);
            const Mask crosses = hn::And(step.isActive, hn::And((isRising ? ends_.front : ends_.back) < level,
                                                                (isRising ? ends_.back : ends_.front) >= level));
            if (!any(crosses)) continue;
            const Floats hitMm = hn::IfThenElse(crosses, depthOfLevel(step.span, level), step.depthMm);
            addTissue(crosses, hitMm);
            addSurface(crosses, surface, hitMm, step.span);
        }
        addTissue(step.isActive, step.span.farMm);
    }

    /// By bisection, and then along the straight line between the last two samples.
    HWY_INLINE Floats depthOfLevel(Span span, Floats level) const {
        Floats front = ends_.front;
        Floats back = ends_.back;
        for (int round = 0; round < RayPlan::kBisections; ++round) {
            const Floats middleMm = (span.nearMm + span.farMm) * all(0.5F);
            const Floats middle = field_.sampleAt(rays_.voxelAt(middleMm)).stored;
            const Mask isBefore = hn::Xor(middle >= level, front >= level);
            span = {hn::IfThenElse(isBefore, span.nearMm, middleMm), hn::IfThenElse(isBefore, middleMm, span.farMm)};
            front = hn::IfThenElse(isBefore, front, middle);
            back = hn::IfThenElse(isBefore, middle, back);
        }
        return lerp(span.nearMm, span.farMm, (level - front) / (back - front));
    }

    HWY_INLINE void addSurface(Mask crosses, const PlannedSurface& surface, Floats hitMm, const Span& span) {
        const Floats3 voxel = rays_.voxelAt(hitMm);
        Floats3 gradient = plan_.needsNormals() ? field_.gradientAt(voxel, crosses) : all3(glm::vec3(0));
        if (plan_.mask) {
            const Mask isCut = hn::Xor(field_.mask.holdsAt(rays_.voxelAt(span.nearMm)),
                                       field_.mask.holdsAt(rays_.voxelAt(span.farMm)));
            if (any(isCut)) gradient = select(isCut, field_.mask.normalAt(voxel, allInts(1)), gradient);
        }
        composite_.add(crosses,
                       reader_.shading.shaded(all3(surface.colour), allInts(surface.style), voxel, gradient, hitMm),
                       all(1 - surface.opacity), hitMm);
    }

    const RayPlan& plan_;
    const Field& field_;
    const RayPacket& rays_;
    TissueReader reader_;
    StepEnds ends_{all(0), all(0)};
    Composite composite_;
};

template <>
TileMarcher marcherOf<Kernel::Layers>() {
    return marchTileWith<Layers>;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
