// Highway includes this file once per instruction set.
#if defined(TRIVOX_RAY_LOOP_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRIVOX_RAY_LOOP_H
#undef TRIVOX_RAY_LOOP_H
#else
#define TRIVOX_RAY_LOOP_H
#endif

#include "render/cpu/backdrop.h"
#include "render/cpu/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

inline constexpr int kStepsPerRun = 4;
/// Inside tissue, a look at the skip map seldom finds anything, so this many runs pass until the next.
inline constexpr int kRunsWhileBusy = 4;

HWY_INLINE Floats3 cellAt(const Sampler& sampler, const Floats3& voxel) {
    const Floats3 inCells = scaled(sampler.clamped(voxel), all(1.0F / CellRanges::kVoxelsPerCell));
    return {hn::Floor(inCells.x), hn::Floor(inCells.y), hn::Floor(inCells.z)};
}

HWY_INLINE Ints indexOf(const RayPlan& plan, const Floats3& cell) {
    return truncated(hn::MulAdd(cell.z, all(static_cast<float>(plan.cellCount.y)), cell.y)) *
               allInts(plan.cellCount.x) +
           truncated(cell.x);
}

inline constexpr glm::ivec2 kBeamPixels(kTileSide / kPacketWidth, kTileSide / kPacketHeight);

/// Cuts a tile into one beam per lane, and finds how far all rays of each are clear. One search thus serves several
/// packets.
template <class Mode>
HWY_INLINE Floats clearDepthsOfBeams(const RayPlan& plan, const Field& field, int left, int top) {
    const RayPacket beams(plan, left, top, kBeamPixels);
    const Mode mode(plan, field, beams);
    if (!mode.canSkip()) return all(-kFar);
    const float spread = glm::length(plan.perColumn) * glm::length(glm::vec2(kBeamPixels)) / 2;
    const float radiusMm = plan.isOrthographic ? spread : spread * plan.depthRangeMm[1];
    Floats depthMm = all(plan.depthRangeMm[0]);
    for (;;) {
        const Floats clearCells = mode.clearCells(indexOf(plan, cellAt(field.sampler, beams.voxelAt(depthMm))));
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

/// Returns the lanes that are still live after a run of steps.
template <class Mode>
HWY_INLINE Mask takeRun(const Field& field, Mode& mode, Step (&steps)[kStepsPerRun], Mask isLive) {
    const auto accumulate = [&](Step& step, const auto&... more) HWY_ATTR {
        step.isActive = hn::And(step.isActive, isLive);
        isLive = hn::And(isLive, mode.accumulate(step, more...));
    };
    const Sampler& sampler = field.sampler;
    const auto prefetch = [&]() HWY_ATTR {
        if (sampler.outgrowsCache()) sampler.prefetchAhead(steps[0].voxel, steps[1].voxel, 3 * kStepsPerRun);
    };
    if constexpr (requires { mode.accumulate(steps[0]); }) {
        prefetch();
        for (Step& step : steps) {
            if (any(hn::And(step.isActive, isLive))) accumulate(step);
        }
    } else {
        // Stage by stage: one step is a long chain of dependent instructions, and the processor overlaps several only
        // when they stand close together.
        Sample samples[kStepsPerRun];
        for (int index = 0; index < kStepsPerRun; ++index) sampler.locate(steps[index].voxel, samples[index]);
        prefetch();
        for (Sample& sample : samples) sampler.fetch(sample);
        if constexpr (requires { typename Mode::Material; }) {
            typename Mode::Material materials[kStepsPerRun];
            for (int index = 0; index < kStepsPerRun; ++index)
                materials[index] = mode.classify(steps[index], samples[index]);
            for (int index = 0; index < kStepsPerRun; ++index)
                accumulate(steps[index], samples[index], materials[index]);
        } else {
            for (int index = 0; index < kStepsPerRun; ++index) accumulate(steps[index], samples[index]);
        }
    }
    return isLive;
}

/// Returns the lanes that have not ended early.
template <class Mode>
HWY_INLINE Mask march(const RayPlan& plan, const Field& field, const RayPacket& rays, Mode& mode, const Span& span,
                      Mask isLive) {
    Floats number = rays.stepNumberAt(span.nearMm);
    for (int runsUntilLook = 0;; --runsUntilLook) {
        if (mode.canSkip() && runsUntilLook <= 0) {
            const Floats before = number;
            number = skipClearCells(plan, field.sampler, rays, mode, span, isLive, number);
            if constexpr (requires { mode.isBusy(); })
                runsUntilLook = any(number > before) || !mode.isBusy() ? 1 : kRunsWhileBusy;
        }
        Step steps[kStepsPerRun];
        for (Step& step : steps) {
            step = rays.stepAt(number, span, isLive);
            number = number + all(1);
        }
        if (!any(steps[0].isActive)) return isLive;
        isLive = takeRun(field, mode, steps, isLive);
    }
}

/// A mode with a tail ends its rays twice: once at the plan's steps, and for good at longer ones.
template <class Mode>
HWY_INLINE Mask marchInPhases(const RayPlan& plan, const Field& field, RayPacket rays, Mode& mode, Span span,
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
        isLive = march(plan, field, rays, mode, span, isLive);
    }
    if constexpr (kHasTail) return mode.isUnfinished();
    return isLive;
}

template <class Mode>
HWY_INLINE Result cast(const RayPlan& plan, const Field& field, const glm::ivec2& corner, float clearMm,
                       Floats neighbourDepthMm) {
    const RayPacket rays(plan, corner.x, corner.y);
    Passage passage(plan, rays);
    const Mask none = hn::Not(everyLane());
    Backdrop backdrop{all3(plan.background), none, none, all(kFar)};
    if (HWY_UNLIKELY(plan.hasBackdrops())) backdrop = withSolids(plan, field.sampler, rays, passage, corner, backdrop);
    for (Span& part : passage.parts) part.farMm = hn::Min(part.farMm, backdrop.depthMm);
    backdrop.isBehindVolume = hn::Or(passage.parts[0].isFilled(), passage.parts[1].isFilled());

    Mode mode(plan, field, rays);
    Mask isLive = backdrop.isBehindVolume;
    for (const Span& part : passage.parts) {
        // A whole step short, so that the one that is cut here lies wholly in clear space, also in the tail.
        const Span ahead{hn::Max(part.nearMm, all(clearMm - RayPlan::kTailStepFactor * plan.stepMm)), part.farMm};
        if (!any(hn::And(isLive, ahead.isFilled()))) continue;
        // Empty lanes get a tidy span, since their depths may be too large to calculate with.
        const Span span{hn::IfThenElseZero(ahead.isFilled(), ahead.nearMm),
                        hn::IfThenElseZero(ahead.isFilled(), ahead.farMm)};
        if constexpr (requires { mode.preview(Step{}); }) {
            // Reversed, the neighbouring packet's other side comes to lie next to each ray.
            for (const Floats depthMm : {neighbourDepthMm, hn::Reverse(kFloats, neighbourDepthMm)}) {
                if (mode.canSkip())
                    mode.preview(rays.stepAt(rays.stepNumberAt(clamp(depthMm, span.nearMm, span.farMm)), span, isLive));
            }
        }
        isLive = marchInPhases(plan, field, rays, mode, span, isLive);
    }
    return mode.finishRay(backdrop);
}

inline HWY_NOINLINE Floats3 toned(const RayPlan& plan, Floats3 colour) {
    const auto curved = [&](Floats value)
                            HWY_ATTR { return exp2OfNegated(negatedLog2(saturate(value)) * all(plan.toneExponent)); };
    colour = product(colour, all3(plan.toneGain));
    return {curved(colour.x), curved(colour.y), curved(colour.z)};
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

/// A mode that is handed trilinear samples, with the plan's interpolation instead. As a class of its own, it leaves
/// the trilinear loop free of calls.
template <class Mode>
class Resampled : public Mode {
public:
    HWY_INLINE Resampled(const RayPlan& plan, const Field& field, const RayPacket& rays)
        : Mode(plan, field, rays), field_(field) {}

    HWY_INLINE Mask accumulate(const Step& step) { return Mode::accumulate(step, field_.sampleAt(step.voxel)); }
    void preview() = delete;

private:
    const Field& field_;
};

template <class Mode>
HWY_NOINLINE HWY_FLATTEN void marchTileWith(const RayPlan& plan, int left, int top, Frame& frame) {
    const Field field(plan);
    const int columns = (std::min(kTileSide, plan.size.width - left) + kPacketWidth - 1) / kPacketWidth;
    HWY_ALIGN float clearMm[kLanes];
    hn::Store(clearDepthsOfBeams<Mode>(plan, field, left, top), kFloats, clearMm);
    Floats depthMm = all(kFar);
    // To and fro, so that each packet is a neighbour of the one before.
    for (int row = 0, y = top; y < std::min(top + kTileSide, plan.size.height); ++row, y += kPacketHeight) {
        for (int column = 0; column < columns; ++column) {
            const int x = left + kPacketWidth * (row % 2 == 0 ? column : columns - 1 - column);
            const int beam = (y - top) / kBeamPixels.y * kPacketWidth + (x - left) / kBeamPixels.x;
            Result result = cast<Mode>(plan, field, {x, y}, clearMm[beam], depthMm);
            if (HWY_UNLIKELY(plan.isToned)) result.colour = toned(plan, result.colour);
            store(result, x, y, frame);
            depthMm = result.depthMm;
        }
    }
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
