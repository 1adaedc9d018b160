#pragma once

#include "render/cpu/field.h"
#include "render/cpu/run.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Where a ray enters dense tissue through a cut or a segment's border, the gradient says nothing of the surface. The
/// ray is lit by that face's normal for as long as it stays in such tissue.
class Faces {
public:
    HWY_INLINE Faces(const RayPlan& plan, const Field& field, const RayPacket& rays)
        : normal(all3(glm::vec3(0))), plan_(plan), field_(field), rays_(rays), farMm_(all(kFar)), labels_(allInts(0)) {}

    HWY_INLINE bool isOnAny() const { return any(farMm_ < all(kFar)); }

    /// Takes the steps in order, and returns the lanes that are on a face.
    HWY_INLINE Mask follow(const Step& step, Floats extinctionPerMm, Ints labels, Mask isSolid) {
        const Mask isDense =
            hn::And(step.isActive, hn::Or(isSolid, extinctionPerMm >= all(RayPlan::kLeastFaceExtinction)));
        Mask isOn = hn::And(isDense, hn::And(step.span.nearMm == farMm_, areEqual(labels, labels_)));
        if (any(hn::AndNot(isOn, isDense))) isOn = hn::Or(isOn, begin(step.depthMm, hn::AndNot(isOn, isDense), labels));
        farMm_ = hn::IfThenElse(step.isActive, hn::IfThenElse(isOn, step.span.farMm, all(kFar)), farMm_);
        labels_ = hn::IfThenElse(hn::RebindMask(kInts, step.isActive), labels, labels_);
        return isOn;
    }

    Floats3 normal;  ///< In patient space.

private:
    /// Those of the lanes that have crossed a face within the last step's length.
    HWY_NOINLINE HWY_FLATTEN Mask begin(Floats depthMm, Mask lanes, Ints labels) {
        const Floats beforeMm = depthMm - all(plan_.stepMm);
        const Floats3 voxel = rays_.voxelAt(depthMm);
        const Floats3 before = rays_.voxelAt(beforeMm);
        Mask isFace = hn::Not(everyLane());
        const auto take = [&](Mask crosses, const Floats3& across) TRIVOX_INLINED {
            normal = select(crosses, normalised(across), normal);
            isFace = hn::Or(isFace, crosses);
        };
        if (plan_.mask) {
            const Mask crosses = hn::And(lanes, field_.mask.holdsAt(before));
            if (any(crosses)) take(crosses, field_.mask.normalAt(voxel, allInts(1)));
        }
        if (plan_.labels) {
            const Mask crosses = hn::AndNot(areEqual(field_.guests.labelsAt(before), labels), lanes);
            if (any(crosses)) take(crosses, field_.guests.labels.normalAt(voxel, labels));
        }
        Floats latestMm = beforeMm;
        const auto offer = [&](const HalfSpace& plane, Mask counts) TRIVOX_INLINED {
            const Floats crossingMm = rays_.depthOf(plane);
            const Mask crosses = hn::And(counts, hn::And(crossingMm > latestMm, crossingMm <= depthMm));
            latestMm = hn::IfThenElse(crosses, crossingMm, latestMm);
            if (any(crosses)) take(crosses, all3(plane));
        };
        for (const HalfSpace& plane : plan_.faces) offer(plane, lanes);
        if (!plan_.hole.empty()) {
            const Span hole = rays_.narrowed({beforeMm, depthMm}, plan_.hole);
            for (const HalfSpace& plane : plan_.hole) offer(plane, hn::And(lanes, hole.isFilled()));
        }
        return isFace;
    }

    const RayPlan& plan_;
    const Field& field_;
    const RayPacket& rays_;
    Floats farMm_;  ///< Of the last step, if that was on a face.
    Ints labels_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
