// Highway includes this file once per instruction set.
#if defined(TRIVOX_RAY_PACKET_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRIVOX_RAY_PACKET_H
#undef TRIVOX_RAY_PACKET_H
#else
#define TRIVOX_RAY_PACKET_H
#endif

#include "render/blue_noise.h"
#include "render/cpu/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

inline constexpr int kPacketWidth = kLanes >= 8 ? 4 : (kLanes >= 4 ? 2 : 1);
inline constexpr int kPacketHeight = kLanes / kPacketWidth;

/// A range of depths along each ray; empty where `nearMm >= farMm`.
struct Span {
    Floats nearMm, farMm;

    HWY_INLINE Mask isFilled() const { return nearMm < farMm; }
};

/// One stretch of each ray, sampled at its middle.
struct Step {
    Mask isActive;
    Floats3 voxel;
    Floats depthMm;
    Floats lengthMm;
    Span span;  ///< It ends exactly where the next begins.
};

/// The rays through a small block of pixels, and the steps that they are cut into.
class RayPacket {
public:
    /// With a `block` of more than one pixel, each lane has the ray through the middle of such a block.
    HWY_INLINE RayPacket(const RayPlan& plan, int left, int top, const glm::ivec2& block = {1, 1})
        : plan_(plan), stepMm_(plan.stepMm), stepsPerMm_(1 / plan.stepMm) {
        const Ints lane = hn::Iota(kInts, 0);
        const Ints column = allInts(left) + (lane & allInts(kPacketWidth - 1)) * allInts(block.x);
        const Ints row =
            allInts(top) + hn::ShiftRight<std::countr_zero(unsigned{kPacketWidth})>(lane) * allInts(block.y);
        const glm::vec2 middle = (plan.size.vec() - Vec2(block)) / 2.0;
        const Floats3 aside = mulAdd(all3(plan.perColumn), toFloats(column) - all(middle.x),
                                     scaled(all3(plan.perRow), toFloats(row) - all(middle.y)));
        if (plan.isOrthographic) {
            originMm_ = aside;
            direction_ = all3(plan.forward);
        } else {
            originMm_ = all3(glm::vec3(0));
            direction_ = mulAdd(aside, all(1), all3(plan.forward));
            direction_ = scaled(direction_, all(1) / hn::Sqrt(dot(direction_, direction_)));
        }
        originVoxel_ = mulAdd(transformed(plan.voxelsFromMm, originMm_), all(1), all3(plan.eyeVoxel));
        voxelsPerMm_ = transformed(plan.voxelsFromMm, direction_);
        mmPerVoxel_ = {reciprocal(voxelsPerMm_.x), reciprocal(voxelsPerMm_.y), reciprocal(voxelsPerMm_.z)};
        const Ints wrap = allInts(kBlueNoiseSide - 1);
        phase_ = plan.isJittered ? hn::GatherIndex(kFloats, blueNoise().data(),
                                                   (row & wrap) * allInts(kBlueNoiseSide) + (column & wrap))
                                 : all(0);
    }

    HWY_INLINE Span wholeRay() const { return {all(plan_.isOrthographic ? -kFar : 0), all(kFar)}; }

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

    HWY_INLINE void lengthenSteps(float factor) {
        stepMm_ *= factor;
        stepsPerMm_ /= factor;
    }

    /// Steps are numbered from the eye, so that neither clipping nor skipping moves a sample.
    HWY_INLINE Floats stepNumberAt(Floats depthMm) const {
        return hn::Floor(hn::MulSub(depthMm, all(stepsPerMm_), phase_));
    }

    /// The part of a step that lies within `span`.
    HWY_INLINE Step stepAt(Floats number, const Span& span, Mask isLive) const {
        const Floats startMm = (number + phase_) * all(stepMm_);
        const Floats fromMm = hn::Max(startMm, span.nearMm);
        const Floats toMm = hn::Min(startMm + all(stepMm_), span.farMm);
        // The same but for rounding. Few modes read it, and the others do not pay for it.
        const Floats nextMm = hn::Min((number + all(1) + phase_) * all(stepMm_), span.farMm);
        const Floats depthMm = (fromMm + toMm) * all(0.5F);
        return {hn::And(isLive, fromMm < span.farMm), voxelAt(depthMm), depthMm, toMm - fromMm, {fromMm, nextMm}};
    }

    /// The first step whose sample may lie outside the cube that reaches `clearCells - 1` cells round `cell`.
    HWY_INLINE Floats firstStepPast(const Floats3& cell, Floats clearCells) const {
        const auto exitMm = [&](Floats index, Floats origin, Floats mmPerVoxel) HWY_ATTR {
            const Floats face = index + hn::IfThenElse(mmPerVoxel > all(0), clearCells, all(1) - clearCells);
            return hn::MulSub(face, all(CellRanges::kVoxelsPerCell), origin) * mmPerVoxel;
        };
        const Floats depthMm = hn::Min(
            exitMm(cell.x, originVoxel_.x, mmPerVoxel_.x),
            hn::Min(exitMm(cell.y, originVoxel_.y, mmPerVoxel_.y), exitMm(cell.z, originVoxel_.z, mmPerVoxel_.z)));
        // A sample lies half a step in; the rest is room for rounding.
        return hn::Ceil(hn::MulSub(depthMm, all(stepsPerMm_), phase_ + all(0.51F)));
    }

private:
    /// Large and finite for 0, so that rays along an axis or a plane need no case of their own.
    HWY_INLINE static Floats reciprocal(Floats value) {
        const Floats size = hn::Max(hn::Abs(value), all(1e-20F));
        return all(1) / hn::IfThenElse(value < all(0), hn::Neg(size), size);
    }

    const RayPlan& plan_;
    float stepMm_;
    float stepsPerMm_;
    Floats3 originMm_;  ///< From the eye.
    Floats3 direction_;
    Floats3 originVoxel_;
    Floats3 voxelsPerMm_;
    Floats3 mmPerVoxel_;
    Floats phase_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
