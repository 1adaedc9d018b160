#pragma once

#include "render/blue_noise.h"
#include "render/cpu/pixels.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// A range of depths along each ray; empty where `nearMm >= farMm`.
struct Span {
    Floats nearMm, farMm;

    HWY_INLINE Mask isFilled() const { return nearMm < farMm; }
};

/// The rays through a small block of pixels.
class RayPacket {
public:
    HWY_INLINE RayPacket(const RayPlan& plan, const glm::ivec2& corner) : plan_(plan) {
        const Ints column = columnsFrom(corner.x);
        const Ints row = rowsFrom(corner.y);
        const Floats3 aside = mulAdd(all3(plan.perColumn), toFloats(column) - all(plan.middle.x),
                                     scaled(all3(plan.perRow), toFloats(row) - all(plan.middle.y)));
        if (plan.isOrthographic) {
            originMm_ = aside;
            direction_ = all3(plan.forward);
        } else {
            originMm_ = all3(glm::vec3(0));
            direction_ = normalised(sum(aside, all3(plan.forward)));
        }
        originVoxel_ = sum(transformed(plan.voxelsFromMm, originMm_), all3(plan.eyeVoxel));
        voxelsPerMm_ = transformed(plan.voxelsFromMm, direction_);
        const Ints wrap = allInts(kBlueNoiseSide - 1);
        phase_ = plan.isJittered ? hn::GatherIndex(kFloats, blueNoise().data(),
                                                   (row & wrap) * allInts(kBlueNoiseSide) + (column & wrap))
                                 : all(0);
    }

    HWY_INLINE Span inBox() const {
        Span span{all(plan_.isOrthographic ? -kFar : 0), all(kFar)};
        const auto confine = [&](Floats origin, Floats voxelsPerMm, int axis) TRIVOX_INLINED {
            const Floats mmPerVoxel = reciprocal(voxelsPerMm);
            const Floats lowMm = (all(plan_.boxVoxels[0][axis]) - origin) * mmPerVoxel;
            const Floats highMm = (all(plan_.boxVoxels[1][axis]) - origin) * mmPerVoxel;
            span = {hn::Max(span.nearMm, hn::Min(lowMm, highMm)), hn::Min(span.farMm, hn::Max(lowMm, highMm))};
        };
        confine(originVoxel_.x, voxelsPerMm_.x, 0);
        confine(originVoxel_.y, voxelsPerMm_.y, 1);
        confine(originVoxel_.z, voxelsPerMm_.z, 2);
        return span;
    }

    HWY_INLINE Span narrowed(Span span, const std::vector<HalfSpace>& halfSpaces) const {
        for (const HalfSpace& halfSpace : halfSpaces) {
            const Floats crossingMm = depthOf(halfSpace);
            const Mask isLeaving = dot(all3(halfSpace), direction_) < all(0);
            span = {hn::IfThenElse(isLeaving, span.nearMm, hn::Max(span.nearMm, crossingMm)),
                    hn::IfThenElse(isLeaving, hn::Min(span.farMm, crossingMm), span.farMm)};
        }
        return span;
    }

    /// Where the rays meet a plane; very far for those along it.
    HWY_INLINE Floats depthOf(const HalfSpace& plane) const {
        return hn::Neg(dot(all3(plane), originMm_) + all(plane.w)) * reciprocal(dot(all3(plane), direction_));
    }

    HWY_INLINE Floats3 voxelAt(Floats depthMm) const { return mulAdd(voxelsPerMm_, depthMm, originVoxel_); }

    /// In patient space.
    HWY_INLINE const Floats3& direction() const { return direction_; }

    /// The share of a step by which jitter moves each ray's steps back.
    HWY_INLINE Floats phase() const { return phase_; }

private:
    /// Large and finite for 0, so that rays along an axis or a plane need no case of their own.
    HWY_INLINE static Floats reciprocal(Floats value) {
        const Floats size = hn::Max(hn::Abs(value), all(1e-20F));
        return all(1) / hn::IfThenElse(value < all(0), hn::Neg(size), size);
    }

    const RayPlan& plan_;

    Floats3 originMm_;  ///< From the eye.
    Floats3 direction_;
    Floats3 originVoxel_;
    Floats3 voxelsPerMm_;

    Floats phase_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
