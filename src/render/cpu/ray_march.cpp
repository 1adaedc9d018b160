#include "render/cpu/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/cpu/ray_march.cpp"
#include <hwy/foreach_target.h>

#include "render/cpu/modes/dvr.h"
#include "render/cpu/modes/mip.h"
#include "render/cpu/ray_packet.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {
namespace {

constexpr int kStepsPerRun = 4;
/// Inside tissue, a look at the skip map seldom finds anything, so this many runs pass until the next.
constexpr int kRunsWhileBusy = 4;

HWY_INLINE Floats3 cellAt(const Sampler& sampler, const Floats3& voxel) {
    const Floats3 inCells = scaled(sampler.clamped(voxel), all(1.0F / CellRanges::kVoxelsPerCell));
    return {hn::Floor(inCells.x), hn::Floor(inCells.y), hn::Floor(inCells.z)};
}

HWY_INLINE Ints indexOf(const RayPlan& plan, const Floats3& cell) {
    return truncated(hn::MulAdd(cell.z, all(static_cast<float>(plan.cellCount.y)), cell.y)) *
               allInts(plan.cellCount.x) +
           truncated(cell.x);
}

constexpr glm::ivec2 kBeamPixels(kTileSide / kPacketWidth, kTileSide / kPacketHeight);

/// Cuts a tile into one beam per lane, and finds how far all rays of each are clear. One search thus serves several
/// packets.
template <class Mode>
HWY_INLINE Floats clearDepthsOfBeams(const RayPlan& plan, const Sampler& sampler, int left, int top) {
    const Mode mode(plan, sampler);
    if (!mode.canSkip()) return all(-kFar);
    const RayPacket beams(plan, left, top, kBeamPixels);
    const float spread = glm::length(plan.perColumn) * glm::length(glm::vec2(kBeamPixels)) / 2;
    const float radiusMm = plan.isOrthographic ? spread : spread * plan.depthRangeMm[1];
    Floats depthMm = all(plan.depthRangeMm[0]);
    for (;;) {
        const Floats clearCells = mode.clearCells(indexOf(plan, cellAt(sampler, beams.voxelAt(depthMm))));
        const Floats leapMm = hn::MulSub(clearCells - all(1), all(plan.leastCellMm), all(radiusMm));
        const Mask leaps = hn::And(leapMm > all(plan.leastCellMm / 4), depthMm < all(plan.depthRangeMm[1]));
        if (!any(leaps)) return depthMm;
        depthMm = depthMm + hn::IfThenElseZero(leaps, leapMm);
    }
}

/// Moves each lane on, by itself, to its next step that can matter. Lanes thus gather at the surfaces that they will
/// sample, however much their depths differ.
template <class Mode>
HWY_INLINE Floats skipClearCells(const RayPlan& plan, const Sampler& sampler, const RayPacket& rays, const Mode& mode,
                                 const Span& span, Mask isLive, Floats number) {
    for (;;) {
        const Step step = rays.stepAt(number, span, isLive);
        const Floats3 cell = cellAt(sampler, step.voxel);
        const Floats clearCells = mode.clearCells(indexOf(plan, cell));
        const Mask leaps = hn::And(step.isActive, clearCells > all(0));
        if (!any(leaps)) return number;
        number = hn::IfThenElse(leaps, hn::Max(number + all(1), rays.firstStepPast(cell, clearCells)), number);
    }
}

/// Returns the lanes that have not ended early.
template <class Mode>
HWY_INLINE Mask march(const RayPlan& plan, const Sampler& sampler, const RayPacket& rays, Mode& mode, const Span& span,
                      Mask isLive) {
    Floats number = rays.stepNumberAt(span.nearMm);
    for (int runsUntilLook = 0;; --runsUntilLook) {
        if (mode.canSkip() && runsUntilLook <= 0) {
            const Floats before = number;
            number = skipClearCells(plan, sampler, rays, mode, span, isLive, number);
            runsUntilLook = any(number > before) || !mode.isBusy() ? 1 : kRunsWhileBusy;
        }
        // Stage by stage: one step is a long chain of dependent instructions, and the processor overlaps several only
        // when they stand close together.
        Step steps[kStepsPerRun];
        Sample samples[kStepsPerRun];
        typename Mode::Material materials[kStepsPerRun];
        for (Step& step : steps) {
            step = rays.stepAt(number, span, isLive);
            number = number + all(1);
        }
        if (!any(steps[0].isActive)) return isLive;
        for (int index = 0; index < kStepsPerRun; ++index) sampler.locate(steps[index].voxel, samples[index]);
        if (sampler.outgrowsCache()) sampler.prefetchAhead(steps[0].voxel, steps[1].voxel, 3 * kStepsPerRun);
        for (Sample& sample : samples) sampler.fetch(sample);
        for (int index = 0; index < kStepsPerRun; ++index)
            materials[index] = mode.classify(steps[index], samples[index]);
        for (int index = 0; index < kStepsPerRun; ++index) {
            steps[index].isActive = hn::And(steps[index].isActive, isLive);
            isLive = hn::And(isLive, mode.accumulate(steps[index], samples[index], materials[index]));
        }
    }
}

/// A mode with a tail ends its rays twice: once at the plan's steps, and for good at longer ones.
template <class Mode>
HWY_INLINE Mask marchInPhases(const RayPlan& plan, const Sampler& sampler, RayPacket rays, Mode& mode, Span span,
                              Mask isLive) {
    constexpr bool kHasTail = requires { mode.beginPhase(true); };
    for (int phase = 0; phase < (kHasTail ? 2 : 1); ++phase) {
        if constexpr (kHasTail) {
            isLive = mode.beginPhase(phase == 1);
            if (phase == 1) {
                span.nearMm = clamp(mode.reachedMm(), span.nearMm, span.farMm);
                rays.lengthenSteps(RayPlan::kTailStepFactor);
            }
            if (!any(hn::And(isLive, span.isFilled()))) continue;
        }
        isLive = march(plan, sampler, rays, mode, span, isLive);
    }
    if constexpr (kHasTail) return mode.isUnfinished();
    return isLive;
}

HWY_INLINE Backdrop backdropOf(const RayPlan& plan, const Sampler& sampler, const RayPacket& rays, const Span& inBox) {
    Floats nearestMm = all(kFar);
    for (const HalfSpace& plane : plan.slicePlanes) {
        const Floats depthMm = rays.depthOf(plane);
        nearestMm = hn::IfThenElse(hn::And(depthMm >= inBox.nearMm, depthMm <= inBox.farMm),
                                   hn::Min(nearestMm, depthMm), nearestMm);
    }
    const Mask isPlane = nearestMm < all(kFar);
    Backdrop backdrop{all3(plan.background), isPlane, isPlane, nearestMm};
    if (any(isPlane)) {
        const Floats3 voxel = rays.voxelAt(hn::IfThenElseZero(isPlane, nearestMm));
        const Floats grey = saturate(mapped(
            plan.planeGreyFromStored, plan.arePlanesNearest ? sampler.nearest(voxel) : sampler.linear(voxel).stored));
        backdrop.colour = select(isPlane, {grey, grey, grey}, backdrop.colour);
    }
    return backdrop;
}

template <class Mode>
HWY_INLINE Result cast(const RayPlan& plan, const Sampler& sampler, const RayPacket& rays, float clearMm,
                       Floats neighbourDepthMm) {
    const Span inBox = rays.narrowed(rays.wholeRay(), plan.box);
    Backdrop backdrop = backdropOf(plan, sampler, rays, inBox);
    Span kept = rays.narrowed(inBox, plan.clip);
    kept.farMm = hn::Min(kept.farMm, backdrop.depthMm);

    // A hole leaves a part before it and a part behind.
    Span hole{all(kFar), all(kFar)};
    if (!plan.hole.empty()) {
        const Span cut = rays.narrowed(kept, plan.hole);
        hole = {hn::IfThenElse(cut.isFilled(), cut.nearMm, hole.nearMm),
                hn::IfThenElse(cut.isFilled(), cut.farMm, hole.farMm)};
    }
    const Span parts[] = {{kept.nearMm, hn::Min(kept.farMm, hole.nearMm)}, {hole.farMm, kept.farMm}};
    backdrop.isBehindVolume = hn::Or(parts[0].isFilled(), parts[1].isFilled());

    Mode mode(plan, sampler);
    Mask isLive = backdrop.isBehindVolume;
    for (const Span& part : parts) {
        // A whole step short, so that the one that is cut here lies wholly in clear space, also in the tail.
        const Span ahead{hn::Max(part.nearMm, all(clearMm - RayPlan::kTailStepFactor * plan.stepMm)), part.farMm};
        if (!any(hn::And(isLive, ahead.isFilled()))) continue;
        // Empty lanes get a tidy span, since their depths may be too large to calculate with.
        const Span span{hn::IfThenElseZero(ahead.isFilled(), ahead.nearMm),
                        hn::IfThenElseZero(ahead.isFilled(), ahead.farMm)};
        if constexpr (requires { mode.preview(Step{}); }) {
            if (mode.canSkip())
                mode.preview(
                    rays.stepAt(rays.stepNumberAt(clamp(neighbourDepthMm, span.nearMm, span.farMm)), span, isLive));
        }
        isLive = marchInPhases(plan, sampler, rays, mode, span, isLive);
    }
    return mode.finishRay(backdrop);
}

HWY_INLINE void store(const Result& result, int left, int top, Frame& frame) {
    HWY_ALIGN std::int32_t pixels[kLanes];
    HWY_ALIGN float depthsMm[kLanes];
    hn::Store(packedPixels(result.colour, result.opacity), kInts, pixels);
    hn::Store(result.depthMm, kFloats, depthsMm);
    const int columns = std::min(kPacketWidth, frame.image.size.width - left);
    for (int row = 0; row < std::min(kPacketHeight, frame.image.size.height - top); ++row) {
        const std::size_t first = frame.image.indexOf(left, top + row);
        const auto copy = [&](int count) {
            std::memcpy(&frame.image.pixels[first], &pixels[row * kPacketWidth], count * sizeof pixels[0]);
            std::memcpy(&frame.depthMm[first], &depthsMm[row * kPacketWidth], count * sizeof depthsMm[0]);
        };
        // With a constant count, the copy is one instruction.
        columns == kPacketWidth ? copy(kPacketWidth) : copy(columns);
    }
}

template <class Mode>
HWY_NOINLINE HWY_FLATTEN void marchTileWith(const RayPlan& plan, int left, int top, Frame& frame) {
    const Sampler sampler(*plan.volume);
    const int columns = (std::min(kTileSide, plan.size.width - left) + kPacketWidth - 1) / kPacketWidth;
    HWY_ALIGN float clearMm[kLanes];
    hn::Store(clearDepthsOfBeams<Mode>(plan, sampler, left, top), kFloats, clearMm);
    Floats depthMm = all(kFar);
    // To and fro, so that each packet is a neighbour of the one before.
    for (int row = 0, y = top; y < std::min(top + kTileSide, plan.size.height); ++row, y += kPacketHeight) {
        for (int column = 0; column < columns; ++column) {
            const int x = left + kPacketWidth * (row % 2 == 0 ? column : columns - 1 - column);
            const int beam = (y - top) / kBeamPixels.y * kPacketWidth + (x - left) / kBeamPixels.x;
            const Result result = cast<Mode>(plan, sampler, RayPacket(plan, x, y), clearMm[beam], depthMm);
            store(result, x, y, frame);
            depthMm = result.depthMm;
        }
    }
}

}  // namespace

void marchTile(const RayPlan& plan, int left, int top, Frame& frame) {
    switch (plan.mode) {
        case RenderMode::Dvr:
            return marchTileWith<Dvr>(plan, left, top, frame);
        case RenderMode::Mip:
            return marchTileWith<Mip>(plan, left, top, frame);
    }
}

const char* instructionSetName() {
    return hwy::TargetName(HWY_TARGET);
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace trivox {

HWY_EXPORT(marchTile);
HWY_EXPORT(instructionSetName);

void marchTile(const RayPlan& plan, int left, int top, Frame& frame) {
    HWY_DYNAMIC_DISPATCH(marchTile)(plan, left, top, frame);
}

const char* instructionSetName() {
    const char* name = HWY_DYNAMIC_DISPATCH(instructionSetName)();
    return std::string_view(name) == "AVX3" ? "AVX-512" : name;
}

}  // namespace trivox
#endif
