#pragma once

#include "render/cpu/backdrop.h"
#include "render/cpu/beam.h"
#include "render/cpu/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

HWY_INLINE void readValues(const RayPlan& plan, const Field& field, StepRun& run) {
    run.read<Reading::Values>();
    if (HWY_UNLIKELY(plan.sampling.interpolation != Interpolation::Linear || plan.mask)) run.finishReading(field);
}

/// Returns the lanes that are still live afterwards.
template <class Mode>
HWY_INLINE Mask takeRun(const RayPlan& plan, const Field& field, Mode& mode, StepRun& run, float number, float stride,
                        Mask isLive) {
    run.moveTo(number, stride);
    if constexpr (requires { mode.accumulate(run, isLive); }) {
        return mode.accumulate(run, isLive);
    } else {
        readValues(plan, field, run);
        forEachStep([&](int index) TRIVOX_INLINED {
            Step step = run.step(index);
            step.isActive = hn::And(step.isActive, isLive);
            isLive = hn::And(isLive, mode.accumulate(step, run.stored[index]));
        });
        return isLive;
    }
}

/// Takes those of `runs` that can change a ray. Returns the lanes that have not ended early.
template <class Mode>
HWY_INLINE Mask march(const RayPlan& plan, const Field& field, const Beam& beam, const RunList& runs, StepRun& run,
                      Mode& mode, Mask isLive) {
    const auto passedLevel = [&]() TRIVOX_INLINED {
        if constexpr (requires { mode.passedLevel(); })
            return lowestOf(hn::IfThenElse(isLive, mode.passedLevel(), all(kFar)));
        return plan.clearLevel;
    };
    float level = passedLevel();
    for (int first = 0; first < runs.count() && runs.number(first) <= run.lastNumber; first += kLanes) {
        const Floats numbers = runs.numbers(first);
        const Mask isInSpan = hn::And(numbers >= all(run.firstNumber), numbers <= all(run.lastNumber));
        const Floats bounds = hn::IfThenElse(isInSpan, runs.cellMaxima(first), all(-kFar));
        if (!any(bounds > all(level))) continue;
        HWY_ALIGN float cellMaxima[kLanes];
        const Beam::Boxes boxes = beam.boxesOf(numbers);
        hn::Store(beam.cellMaximaIn(boxes, bounds), kFloats, cellMaxima);
        for (int lane = 0; lane < kLanes; ++lane) {
            if (cellMaxima[lane] <= level) continue;
            const float number = runs.number(first + lane);
            bool isBusy = false;
            if constexpr (requires { mode.isBusy(); }) isBusy = mode.isBusy();
            const auto mayHoldGuests = [&](int at) { return cellMaxima[at] >= kVisibleCeiling && plan.hasGuests(); };
            run.mayHoldGuests = mayHoldGuests(lane);
            run.ceiling = cellMaxima[lane];
            if (!isBusy && !run.mayHoldGuests && beam.isAtOrBelow(field.sampler, boxes, lane, level)) continue;
            int stride = 1;
            if constexpr (requires { mode.mostStride(0.0F, isLive); }) {
                // Faint runs in a row are taken as one.
                for (float ceiling = cellMaxima[lane];
                     !run.mayHoldGuests && lane + 1 < kLanes && cellMaxima[lane + 1] > level &&
                     runs.number(first + lane + 1) == number + static_cast<float>(stride) && !mayHoldGuests(lane + 1);
                     ++stride, ++lane) {
                    ceiling = std::max(ceiling, cellMaxima[lane + 1]);
                    if (stride >= mode.mostStride(ceiling, isLive)) break;
                }
            }
            isLive = takeRun(plan, field, mode, run, number, static_cast<float>(stride), isLive);
            if (!any(isLive)) return isLive;
            level = passedLevel();
        }
    }
    return isLive;
}

/// The same beside fused volumes. Runs in which the volume itself is clear are not read, and take their long steps.
template <class Mode>
HWY_INLINE Mask marchWithGlows(const RayPlan& plan, const Field& field, const Beam& beam, const RunList& runs,
                               StepRun& run, Mode& mode, Mask isLive, bool isInOwnBox) {
    const float level = plan.clearLevel;
    for (int first = 0; first < runs.count() && runs.number(first) <= run.lastNumber; first += kLanes) {
        const Floats numbers = runs.numbers(first);
        const Mask isInSpan = hn::And(numbers >= all(run.firstNumber), numbers <= all(run.lastNumber));
        Floats bounds = hn::IfThenElse(isInSpan, runs.cellMaxima(first), all(-kFar));
        if (!any(bounds > all(level))) continue;
        const Beam::Boxes boxes = beam.boxesOf(numbers);
        bounds = beam.cellMaximaIn(boxes, bounds);
        if (!any(bounds > all(level))) continue;
        HWY_ALIGN float cellMaxima[kLanes];
        HWY_ALIGN float ownMaxima[kLanes];
        hn::Store(bounds, kFloats, cellMaxima);
        const bool mayGlow = any(bounds >= all(kVisibleCeiling));
        hn::Store(
            !isInOwnBox ? all(-kFar) : (mayGlow ? beam.cellMaximaIn(plan.ownCellMaxima.get(), boxes, bounds) : bounds),
            kFloats, ownMaxima);
        const auto glowsAt = [&](int lane) { return cellMaxima[lane] >= kVisibleCeiling; };
        const auto showsOwnAt = [&](int lane) TRIVOX_INLINED {
            if (ownMaxima[lane] > level && !mode.isBusy() && beam.isAtOrBelow(field.sampler, boxes, lane, level))
                ownMaxima[lane] = level;
            return ownMaxima[lane] > level;
        };
        for (int lane = 0; lane < kLanes; ++lane) {
            const bool showsOwn = showsOwnAt(lane);
            if (!showsOwn && !glowsAt(lane)) continue;
            const float number = runs.number(first + lane);
            run.mayHoldGuests = glowsAt(lane);
            int stride = 1;
            for (float ceiling = ownMaxima[lane];
                 lane + 1 < kLanes && runs.number(first + lane + 1) == number + static_cast<float>(stride) &&
                 glowsAt(lane + 1) == run.mayHoldGuests && (!run.mayHoldGuests || stride < plan.stepsPerGlow);
                 ++stride, ++lane) {
                ceiling = std::max(ceiling, ownMaxima[lane + 1]);
                if (showsOwn ? ownMaxima[lane + 1] <= level || stride >= mode.mostStride(ceiling, isLive)
                             : showsOwnAt(lane + 1))
                    break;
            }
            run.moveTo(number, static_cast<float>(stride));
            isLive = showsOwn ? mode.accumulate(run, isLive) : mode.addGlowsAlone(run, isLive);
            if (!any(isLive)) return isLive;
        }
    }
    return isLive;
}

/// In front of the volume's own box, within it, and behind it.
template <class Mode>
HWY_NOINLINE HWY_FLATTEN Mask marchAroundOwnBox(const RayPlan& plan, const Field& field, const Beam& beam,
                                                const RunList& runs, const RayPacket& rays, const Span& span,
                                                Mode& mode, Mask isLive) {
    Span own = rays.narrowed(span, plan.ownBox);
    const Mask meetsOwn = plan.showsGlowAlone ? hn::Not(everyLane()) : own.isFilled();
    own = {hn::IfThenElse(meetsOwn, own.nearMm, span.farMm), hn::IfThenElse(meetsOwn, own.farMm, span.farMm)};
    const std::array<Span, 3> parts{{{span.nearMm, own.nearMm}, own, {own.farMm, span.farMm}}};
#pragma GCC unroll 1
    for (int index = 0; index < 3; ++index) {
        const Mask enters = hn::And(isLive, parts[index].isFilled());
        if (!any(enters)) continue;
        StepRun run(plan, field.sampler, rays, parts[index], index != 1);
        isLive =
            hn::Or(hn::AndNot(enters, isLive), marchWithGlows(plan, field, beam, runs, run, mode, enters, index == 1));
    }
    return isLive;
}

/// Shows a mode the first few runs in which the neighbouring packet's rays found their result.
template <class Mode>
HWY_INLINE void preview(const RayPlan& plan, const Field& field, StepRun& run, Mode& mode, Floats neighbourDepthMm) {
    constexpr int kMostRuns = 3;
    Floats numbers = hn::Floor(neighbourDepthMm * all(1 / (kStepsPerRun * plan.stepMm)));
    for (int count = 0; count < kMostRuns; ++count) {
        const float number = lowestOf(numbers);
        if (number > run.lastNumber) return;
        run.moveTo(number);
        readValues(plan, field, run);
        mode.preview(run);
        numbers = hn::IfThenElse(numbers > all(number), numbers, all(kFar));
    }
}

template <class Mode>
HWY_INLINE Result cast(const RayPlan& plan, const Field& field, const RunList& runs, const glm::ivec2& corner,
                       Floats neighbourDepthMm) {
    const RayPacket rays(plan, corner);
    Passage passage(plan, rays);
    const Mask none = hn::Not(everyLane());
    Backdrop backdrop{all3(plan.background), none, none, all(kFar)};
    if (HWY_UNLIKELY(plan.hasBackdrops())) backdrop = withSolids(plan, field, rays, passage, corner, backdrop);
    for (Span& part : passage.parts) part.farMm = hn::Min(part.farMm, backdrop.depthMm);
    backdrop.isBehindVolume = hn::Or(passage.parts[0].isFilled(), passage.parts[1].isFilled());

    Mode mode(plan, field, rays);
    if (runs.count() == 0) return mode.finishRay(backdrop);
    const Beam beam(plan, corner, {kPacketWidth, kPacketHeight});
    Mask isLive = backdrop.isBehindVolume;
#pragma GCC unroll 1
    for (const Span& part : passage.parts) {
        const Mask enters = hn::And(isLive, part.isFilled());
        if (!any(enters)) continue;
        isLive = hn::AndNot(enters, isLive);
        if constexpr (requires(StepRun& run) { mode.addGlowsAlone(run, enters); }) {
            if (HWY_UNLIKELY(plan.ownCellMaxima != nullptr)) {
                isLive = hn::Or(isLive, marchAroundOwnBox(plan, field, beam, runs, rays, part, mode, enters));
                continue;
            }
        }
        StepRun run(plan, field.sampler, rays, part, plan.reachesOutside);
        if constexpr (requires { mode.preview(run); }) {
            if (plan.cellMaxima) preview(plan, field, run, mode, neighbourDepthMm);
        }
        isLive = hn::Or(isLive, march(plan, field, beam, runs, run, mode, enters));
    }
    return mode.finishRay(backdrop);
}

inline HWY_NOINLINE Floats3 toned(const RayPlan& plan, Floats3 colour) {
    const auto curved = [&](Floats value) TRIVOX_INLINED {
        return exp2OfNegated(negatedLog2(saturate(value)) * all(plan.toneExponent));
    };
    colour = product(colour, all3(plan.toneGain));
    return {curved(colour.x), curved(colour.y), curved(colour.z)};
}

/// Ever narrower beams weed out the runs: the tile's, a patch's, and then each packet's own.
template <class Mode>
HWY_NOINLINE HWY_FLATTEN void marchTileWith(const RayPlan& plan, const glm::ivec2& tile, BlockSet blocks,
                                            Frame& frame) {
    constexpr int kPatchSide = 8;
    const Field field(plan);
    RunList ofTile(plan);
    RunList ofPatch(plan);
    ofPatch.fill();
    Beam(plan, tile, glm::ivec2(kTileSide)).narrow(ofPatch, ofTile);
    const auto blocksFrom = [&](const glm::ivec2& pixel) {
        const glm::ivec2 block = (pixel - tile) / kBlockSide;
        return blocks >> (8 * block.y + block.x);
    };
    Floats depthMm = all(kFar);
    forEachPart(plan.size, tile, glm::ivec2(kTileSide), glm::ivec2(kPatchSide),
                [&](const glm::ivec2& patch) TRIVOX_INLINED {
                    if ((blocksFrom(patch) & 0x303) == 0) return;
                    Beam(plan, patch, glm::ivec2(kPatchSide)).narrow(ofTile, ofPatch);
                    forEachPart(plan.size, patch, glm::ivec2(kPatchSide), {kPacketWidth, kPacketHeight},
                                [&](const glm::ivec2& corner) TRIVOX_INLINED {
                                    if ((blocksFrom(corner) & 1) == 0) return;
                                    Result result = cast<Mode>(plan, field, ofPatch, corner, depthMm);
                                    if (HWY_UNLIKELY(plan.isToned)) result.colour = toned(plan, result.colour);
                                    storePacket(kInts, packedPixels(result.colour, result.opacity), corner, plan.size,
                                                frame.image.pixels.data());
                                    storePacket(kFloats, result.depthMm, corner, plan.size, frame.depthMm.data());
                                    depthMm = result.depthMm;
                                });
                });
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
