#pragma once

#include "render/cpu/classify.h"
#include "render/cpu/field.h"
#include "render/cpu/paths/scattering.h"
#include "render/cpu/ray_packet.h"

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
        Floats3 emitted;
        Floats liftMm;
    };

    explicit Medium(const PathPlan& plan) : plan_(plan), rays_(plan.rays), field_(plan.rays) {}

    HWY_INLINE const Field& field() const { return field_; }
    HWY_INLINE Floats3 voxelAt(const Floats3& pointMm) const {
        return sum(transformed(rays_.voxelsFromMm, pointMm), all3(rays_.eyeVoxel));
    }
    /// Whether the extinction follows from one trilinear sample.
    HWY_INLINE bool isPlain() const {
        return rays_.sampling.interpolation == Interpolation::Linear && !rays_.usesGradientMagnitude() &&
               !rays_.hasGuests();
    }

    HWY_INLINE Floats extinctionOf(Floats stored) const {
        return hn::BitCast(kFloats, LaneAddresses(entryOf(rays_, stored)).words(rays_.table->entries.data())) *
               all(rays_.opacityUnitsPerMm);
    }

    HWY_NOINLINE HWY_FLATTEN Floats extinctionAt(const Floats3& voxel) const {
        const Floats stored = field_.sampleAt(voxel).stored;
        if (!rays_.usesGradientMagnitude() && !rays_.hasGuests()) return extinctionOf(stored);
        Tissue tissue = tissueOf(
            stored, rays_.usesGradientMagnitude() ? field_.gradientAt(voxel, everyLane()) : all3(glm::vec3(0)));
        field_.guests.replaceTissue(field_.guests.labelsAt(voxel), stored, tissue);
        return (tissue.extinctionPerMm + field_.guests.glowAt(voxel).extinctionPerMm) * all(rays_.opacityUnitsPerMm);
    }

    /// `back` points to where the path came from.
    HWY_NOINLINE HWY_FLATTEN Meeting meetingAt(const Floats3& pointMm, const Floats3& back,
                                               float leastRoughness) const {
        const Floats3 voxel = voxelAt(pointMm);
        const Floats stored = field_.sampleAt(voxel).stored;
        const Floats3 gradient = field_.gradientAt(voxel, everyLane());
        Tissue tissue = tissueOf(stored, gradient);
        Ints materialBits = LaneAddresses(entryOf(rays_, stored)).words(rays_.table->materials.data());
        const Ints labels = field_.guests.labelsAt(voxel);
        const Mask isSolid = field_.guests.replaceTissue(labels, stored, tissue);
        if (rays_.labels)
            materialBits =
                hn::IfThenElse(labels == allInts(0), materialBits,
                               field_.guests.entriesOf(labels, stored).at.words(rays_.looks->materials.data()));
        const Floats3 material = colourOf(materialBits);
        const Floats length = hn::Sqrt(dot(gradient, gradient));
        const Floats steepness = hn::IfThenZeroElse(isSolid, saturate(length * all(plan_.surfacePerGradient)));
        const Floats3 normal = scaled(gradient, hn::CopySign(all(1) / length, dot(gradient, back)));
        Meeting meeting{{linearOf(tissue.colour), select(length > all(RayPlan::kFlatGradient), normal, back),
                         steepness * steepness * hn::NegMulAdd(steepness, all(2), all(3)),
                         hn::Max(material.x, all(leastRoughness)), material.y},
                        scaled(linearOf(tissue.colour), material.z * all(PathPlan::kFullEmission)),
                        all(0)};
        if (plan_.surfacePerGradient > 0 && (rays_.mask || rays_.labels))
            takeBorder(voxel, back, labels,
                       hn::Or(isSolid, tissue.extinctionPerMm >= all(RayPlan::kLeastFaceExtinction)), meeting.spot);
        if (!rays_.fused.empty()) takeGlow(field_.guests.glowAt(voxel), tissue.extinctionPerMm, meeting);
        const Floats3 voxelsPerMm = transformed(rays_.voxelsFromMm, meeting.spot.normal);
        meeting.liftMm = meeting.spot.surface * all(PathPlan::kLiftVoxels) / hn::Sqrt(dot(voxelsPerMm, voxelsPerMm));
        if (plan_.surfacePerGradient > 0) takeCutFace(pointMm, back, meeting);
        return meeting;
    }

private:
    /// Within 0.01 of the power 2.2.
    HWY_INLINE static Floats3 linearOf(const Floats3& display) {
        return product(product(display, display), mulAdd(display, all(0.25F), all3(glm::vec3(0.75F))));
    }

    HWY_INLINE static Floats3 dimmed(const Floats3& albedo) {
        return scaled(albedo, all(1) / hn::MulAdd(hn::Max(albedo.x, hn::Max(albedo.y, albedo.z)),
                                                  all(PathPlan::kCutDimming), all(1)));
    }

    /// A fused volume shines by its share of the extinction, and scatters nothing.
    HWY_INLINE static void takeGlow(const Glow& glow, Floats ownExtinctionPerMm, Meeting& meeting) {
        const Floats share = glow.extinctionPerMm / hn::Max(glow.extinctionPerMm + ownExtinctionPerMm, all(1e-30F));
        const Floats3 colour = linearOf(scaled(glow.colour, all(1) / hn::Max(glow.extinctionPerMm, all(1e-30F))));
        meeting.emitted = lerp(meeting.emitted, colour, share);
        meeting.spot.albedo = scaled(meeting.spot.albedo, all(1) - share);
        meeting.spot.surface = meeting.spot.surface * (all(1) - share);
    }

    /// A border of the mask or of a segment has no gradient, yet is a surface.
    HWY_INLINE void takeBorder(const Floats3& voxel, const Floats3& back, Ints labels, Mask isDense, Spot& spot) const {
        const auto take = [&](const PlannedField& field, Ints own, const auto& isAcross) TRIVOX_INLINED {
            const Floats3 before = mulAdd(transformed(rays_.voxelsFromMm, back),
                                          all(PathPlan::kBorderVoxels / field.mostVoxelsPerMm), voxel);
            const Mask isFace = hn::And(isDense, isAcross(before));
            if (!any(isFace)) return;
            const Floats3 across = mulAdd(back, all(1e-6F), LabelReader(field).normalAt(voxel, own));
            spot.normal =
                select(isFace, scaled(normalised(across), hn::CopySign(all(1), dot(across, back))), spot.normal);
            spot.surface = hn::IfThenElse(isFace, all(1), spot.surface);
            if (&field == &rays_.mask)
                spot.albedo = select(hn::And(isFace, areEqual(labels, allInts(0))), dimmed(spot.albedo), spot.albedo);
        };
        if (rays_.mask)
            take(rays_.mask, allInts(1), [&](const Floats3& at) TRIVOX_INLINED { return field_.mask.holdsAt(at); });
        if (rays_.labels)
            take(rays_.labels, labels, [&](const Floats3& at) TRIVOX_INLINED {
                return hn::Not(areEqual(field_.guests.labelsAt(at), labels));
            });
    }

    HWY_INLINE Tissue tissueOf(Floats stored, const Floats3& gradient) const {
        Tissue tissue = tissueInTable(rays_, stored);
        if (rays_.usesGradientMagnitude()) applyGradient(rays_, stored, gradient, tissue);
        return tissue;
    }

    /// A cut has no gradient, yet is a surface.
    HWY_INLINE void takeCutFace(const Floats3& pointMm, const Floats3& back, Meeting& meeting) const {
        Floats nearestMm = all(PathPlan::kFaceVoxels * plan_.voxelMm);
        const Floats3 albedo = meeting.spot.albedo;
        const auto offer = [&](const Floats3& outwards, Floats depthMm, bool isCut) TRIVOX_INLINED {
            const Floats facing = dot(outwards, back);
            Mask isFace = hn::And(facing > all(1e-3F), depthMm < nearestMm);
            if (HWY_LIKELY(!any(isFace))) return;
            const Floats3 entryMm = mulAdd(back, hn::IfThenElseZero(isFace, depthMm / facing), pointMm);
            isFace = hn::And(isFace, extinctionAt(voxelAt(entryMm)) > all(PathPlan::kLeastFaceDepth / plan_.voxelMm));
            nearestMm = hn::IfThenElse(isFace, depthMm, nearestMm);
            meeting.spot.normal = select(isFace, outwards, meeting.spot.normal);
            meeting.spot.surface = hn::IfThenElse(isFace, all(1), meeting.spot.surface);
            if (isCut) meeting.spot.albedo = select(isFace, dimmed(albedo), meeting.spot.albedo);
            meeting.liftMm = hn::IfThenElse(isFace, depthMm + all(0.1F * plan_.voxelMm), meeting.liftMm);
        };
        const auto depthIn = [&](const HalfSpace& half)
                                 TRIVOX_INLINED { return dot(all3(half), pointMm) + all(half.w); };
        for (const HalfSpace& half : rays_.box) offer(all3(-half), depthIn(half), false);
        for (const HalfSpace& half : rays_.clip) offer(all3(-half), depthIn(half), true);
        if (rays_.hole.empty()) return;
        const Floats first = depthIn(rays_.hole[0]);
        const Floats second = depthIn(rays_.hole[1]);
        offer(select(first < second, all3(rays_.hole[0]), all3(rays_.hole[1])), hn::Neg(hn::Min(first, second)), true);
    }

    const PathPlan& plan_;
    const RayPlan& rays_;
    const Field field_;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
