#pragma once

#include "render/cpu/modes/mode.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// The stretches of a packet's rays that clipping leaves. A hole leaves a part before it and a part behind.
struct Passage {
    Span inBox;
    std::array<Span, 2> parts;

    HWY_INLINE Passage(const RayPlan& plan, const RayPacket& rays) : inBox(rays.inBox()) {
        const Span kept = rays.narrowed(inBox, plan.clip);
        Span hole{all(kFar), all(kFar)};
        if (!plan.hole.empty()) {
            const Span cut = rays.narrowed(kept, plan.hole);
            hole = {hn::IfThenElse(cut.isFilled(), cut.nearMm, hole.nearMm),
                    hn::IfThenElse(cut.isFilled(), cut.farMm, hole.farMm)};
        }
        parts = {{{kept.nearMm, hn::Min(kept.farMm, hole.nearMm)}, {hole.farMm, kept.farMm}}};
    }
};

HWY_INLINE void placeInFront(Mask isThere, const Floats3& colour, Floats depthMm, Backdrop& backdrop) {
    const Mask isNearer = hn::And(isThere, depthMm < backdrop.depthMm);
    backdrop.colour = select(isNearer, colour, backdrop.colour);
    backdrop.depthMm = hn::IfThenElse(isNearer, depthMm, backdrop.depthMm);
    backdrop.isSolid = hn::Or(backdrop.isSolid, isNearer);
}

HWY_INLINE void placeMeshes(const Frame& meshes, const glm::ivec2& corner, Backdrop& backdrop) {
    HWY_ALIGN std::int32_t pixels[kLanes];
    HWY_ALIGN float depthsMm[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) {
        const std::size_t index =
            meshes.image.indexOf(std::min(corner.x + lane % kPacketWidth, meshes.image.size.width - 1),
                                 std::min(corner.y + lane / kPacketWidth, meshes.image.size.height - 1));
        pixels[lane] = static_cast<std::int32_t>(meshes.image.pixels[index]);
        depthsMm[lane] = meshes.depthMm[index];
    }
    const Floats3 reversed = scaled(unpacked3<8>(hn::Load(kInts, pixels)), all(1.0F / 255));
    const Floats depthMm = hn::Load(kFloats, depthsMm);
    placeInFront(depthMm < all(kFar), {reversed.z, reversed.y, reversed.x}, depthMm, backdrop);
}

/// Puts the nearest slice plane, cut face or mesh before `backdrop`. The arguments are copies, so that the ray loop's
/// own can stay in registers.
inline HWY_NOINLINE HWY_FLATTEN Backdrop withSolids(const RayPlan& plan, const Field& field, RayPacket rays,
                                                    Passage passage, glm::ivec2 corner, Backdrop backdrop) {
    const auto placeSlice = [&](Mask isThere, Floats depthMm, bool isBlackClear) HWY_ATTR {
        if (!any(isThere)) return;
        const Floats3 voxel = rays.voxelAt(hn::IfThenElseZero(isThere, depthMm));
        const Floats stored = plan.arePlanesNearest ? field.sampler.nearest(voxel) : field.sampler.linear(voxel).stored;
        const Floats grey = saturate(mapped(plan.planeGreyFromStored, field.unlessRemoved(voxel, stored)));
        if (plan.reachesOutside) isThere = hn::And(isThere, field.sampler.contains(voxel));
        if (isBlackClear)
            isThere = hn::And(isThere, plan.planeGreyFromStored.scale > 0 ? grey > all(0) : grey < all(1));
        placeInFront(isThere, {grey, grey, grey}, depthMm, backdrop);
    };
    Floats nearestMm = all(kFar);
    for (const HalfSpace& plane : plan.slicePlanes) {
        const Floats depthMm = rays.depthOf(plane);
        nearestMm = hn::IfThenElse(hn::And(depthMm >= passage.inBox.nearMm, depthMm <= passage.inBox.farMm),
                                   hn::Min(nearestMm, depthMm), nearestMm);
    }
    placeSlice(nearestMm < all(kFar), nearestMm, false);
    for (const Span& part : passage.parts) {
        if (plan.showsCutFaces)
            placeSlice(hn::And(part.isFilled(), part.nearMm > passage.inBox.nearMm), part.nearMm, true);
    }
    if (plan.meshes) placeMeshes(*plan.meshes, corner, backdrop);
    return backdrop;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
