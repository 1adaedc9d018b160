#pragma once

#include "render/cpu/classify.h"
#include "render/cpu/paths/scattering.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// The part of a span along rays that lies in all of `halfSpaces`.
HWY_INLINE Span spanWithin(const std::vector<HalfSpace>& halfSpaces, const Floats3& origin, const Floats3& direction,
                           Span span) {
    for (const HalfSpace& half : halfSpaces) {
        const Floats approach = dot(all3(half), direction);
        const Mask isLeaving = approach < all(0);
        const Floats crossing = (dot(all3(half), origin) + all(half.w)) / hn::Max(hn::Abs(approach), all(1e-20F));
        span = {hn::IfThenElse(isLeaving, span.nearMm, hn::Max(span.nearMm, hn::Neg(crossing))),
                hn::IfThenElse(isLeaving, hn::Min(span.farMm, crossing), span.farMm)};
    }
    return span;
}

/// The volume under its transfer function, as paths meet it.
class Medium {
public:
    struct Meeting {
        Spot spot;
        Floats emission;
        Floats liftMm;
    };

    explicit Medium(const PathPlan& plan) : plan_(plan), rays_(plan.rays), field_(plan.rays) {}

    HWY_INLINE const Sampler& sampler() const { return field_.sampler; }
    HWY_INLINE Floats3 voxelAt(const Floats3& pointMm) const {
        return sum(transformed(rays_.voxelsFromMm, pointMm), all3(rays_.eyeVoxel));
    }
    /// Whether the extinction follows from one trilinear sample.
    HWY_INLINE bool isPlain() const {
        return rays_.sampling.interpolation == Interpolation::Linear && !rays_.usesGradientMagnitude();
    }

    HWY_INLINE Floats extinctionOf(Floats stored) const {
        return hn::BitCast(kFloats, LaneAddresses(entryOf(rays_, stored)).words(rays_.table->entries.data())) *
               all(rays_.opacityUnitsPerMm);
    }

    HWY_NOINLINE HWY_FLATTEN Floats extinctionAt(const Floats3& voxel) const {
        const Floats stored = field_.sampleAt(voxel).stored;
        if (!rays_.usesGradientMagnitude()) return extinctionOf(stored);
        return tissueOf(stored, field_.gradientAt(voxel, everyLane())).extinctionPerMm * all(rays_.opacityUnitsPerMm);
    }

    /// `back` points to where the path came from.
    HWY_NOINLINE HWY_FLATTEN Meeting meetingAt(const Floats3& pointMm, const Floats3& back,
                                               float leastRoughness) const {
        const Floats3 voxel = voxelAt(pointMm);
        const Floats stored = field_.sampleAt(voxel).stored;
        const Floats3 gradient = field_.gradientAt(voxel, everyLane());
        const Tissue tissue = tissueOf(stored, gradient);
        const Floats3 material = colourOf(LaneAddresses(entryOf(rays_, stored)).words(rays_.table->materials.data()));
        const Floats length = hn::Sqrt(dot(gradient, gradient));
        const Floats steepness = saturate(length * all(plan_.surfacePerGradient));
        const Floats3 normal = scaled(gradient, hn::CopySign(all(1) / length, dot(gradient, back)));
        Meeting meeting{{{linearOf(tissue.colour.x), linearOf(tissue.colour.y), linearOf(tissue.colour.z)},
                         select(length > all(RayPlan::kFlatGradient), normal, back),
                         steepness * steepness * hn::NegMulAdd(steepness, all(2), all(3)),
                         hn::Max(material.x, all(leastRoughness)),
                         material.y},
                        material.z * all(PathPlan::kFullEmission),
                        all(0)};
        const Floats3 voxelsPerMm = transformed(rays_.voxelsFromMm, meeting.spot.normal);
        meeting.liftMm = meeting.spot.surface * all(PathPlan::kLiftVoxels) / hn::Sqrt(dot(voxelsPerMm, voxelsPerMm));
        if (plan_.surfacePerGradient > 0) takeCutFace(pointMm, back, meeting);
        return meeting;
    }

private:
    /// Within 0.01 of the power 2.2.
    HWY_INLINE static Floats linearOf(Floats display) {
        return display * display * hn::MulAdd(display, all(0.25F), all(0.75F));
    }

    HWY_INLINE Tissue tissueOf(Floats stored, const Floats3& gradient) const {
        Tissue tissue = tissueInTable(rays_, stored);
        if (rays_.usesGradientMagnitude()) applyGradient(rays_, stored, gradient, tissue);
        return tissue;
    }

    /// A cut has no gradient, yet is a surface.
    HWY_INLINE void takeCutFace(const Floats3& pointMm, const Floats3& back, Meeting& meeting) const {
        Floats nearestMm = all(PathPlan::kFaceVoxels * plan_.voxelMm);
        const auto offer = [&](const Floats3& outwards, Floats depthMm) TRIVOX_INLINED {
            const Floats facing = dot(outwards, back);
            Mask isFace = hn::And(facing > all(1e-3F), depthMm < nearestMm);
            if (HWY_LIKELY(!any(isFace))) return;
            const Floats3 entryMm = mulAdd(back, hn::IfThenElseZero(isFace, depthMm / facing), pointMm);
            isFace = hn::And(isFace, extinctionAt(voxelAt(entryMm)) > all(PathPlan::kLeastFaceDepth / plan_.voxelMm));
            nearestMm = hn::IfThenElse(isFace, depthMm, nearestMm);
            meeting.spot.normal = select(isFace, outwards, meeting.spot.normal);
            meeting.spot.surface = hn::IfThenElse(isFace, all(1), meeting.spot.surface);
            meeting.liftMm = hn::IfThenElse(isFace, depthMm + all(0.1F * plan_.voxelMm), meeting.liftMm);
        };
        const auto depthIn = [&](const HalfSpace& half)
                                 TRIVOX_INLINED { return dot(all3(half), pointMm) + all(half.w); };
        for (const HalfSpace& half : plan_.bounds) offer(all3(-half), depthIn(half));
        if (rays_.hole.empty()) return;
        const Floats first = depthIn(rays_.hole[0]);
        const Floats second = depthIn(rays_.hole[1]);
        offer(select(first < second, all3(rays_.hole[0]), all3(rays_.hole[1])), hn::Neg(hn::Min(first, second)));
    }

    const PathPlan& plan_;
    const RayPlan& rays_;
    const Field field_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
