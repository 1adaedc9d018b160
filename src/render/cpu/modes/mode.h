#pragma once

#include "render/cpu/field.h"
#include "render/cpu/kernels.h"
#include "render/cpu/run.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

// A mode is a class that the ray loop makes once per packet of rays, from the plan, the field and the rays:
//
//   Mask   accumulate(step, stored)  returns the lanes that later steps can still change
//   Result finishRay(backdrop)
//
// It may also have:
//
//   Mask   accumulate(run, isLive)   instead, to take a whole run and read it itself
//   Floats passedLevel()             cells with a ceiling up to this cannot change the ray now
//   bool   isBusy()                  whether the last run counted, so that the next is taken without a closer look
//   int    mostStride(ceiling, isLive)  how many runs up to this ceiling may be taken as one, in longer steps
//   Mask   addGlowsAlone(run, isLive)   takes a run in which only fused volumes show
//   void   preview(run)              a run in which the neighbouring rays found their result
//
// shaders/modes/ has the same modes for GL.

/// Each mode's file defines its own; marchers.cpp asks for one for each row of `kModes`.
template <Kernel kKernel>
TileMarcher marcherOf();

/// What lies behind the samples: the background, or something solid (a slice plane, a cut face or a mesh).
struct Backdrop {
    Floats3 colour;
    Mask isSolid;
    Mask isBehindVolume;  ///< The ray crossed some of the volume that clipping leaves.
    Floats depthMm;
};

struct Result {
    Floats3 colour;
    Floats opacity;  ///< How much of what lies behind `depthMm` is hidden.
    Floats depthMm;
};

/// How far depth cueing has faded what lies at this depth.
HWY_INLINE Floats fadeAt(const RayPlan& plan, Floats depthMm) {
    return saturate(mapped(plan.cueFromDepth, depthMm)) * all(static_cast<float>(plan.lighting.depthCue));
}

/// The stored number at which the projection window has this grey.
HWY_INLINE float storedOfGrey(const RayPlan& plan, float grey) {
    return plan.greyFromStored.inputOf(grey);
}

/// The highest of the samples that it is shown, and its depth.
struct Peak {
    Floats stored;
    Floats depthMm = all(kFar);

    HWY_INLINE void raise(Mask counts, Floats sample, Floats atMm) {
        const Mask isHigher = hn::And(counts, sample > stored);
        stored = hn::IfThenElse(isHigher, sample, stored);
        depthMm = hn::IfThenElse(isHigher, atMm, depthMm);
    }
};

/// Ends a ray that comes down to one brightness. Something solid behind it shows where it is the brighter.
HWY_INLINE Result projected(const RayPlan& plan, Floats brightness, Floats depthMm, const Backdrop& backdrop) {
    const bool isInverted = plan.isProjectionInverted;
    const Floats grey = isInverted ? all(1) - brightness : brightness;
    const Floats3 own = scaled(all3(plan.tint), grey);
    const auto stronger = [=](Floats a, Floats b) HWY_ATTR { return isInverted ? hn::Min(a, b) : hn::Max(a, b); };
    const Floats3& solid = backdrop.colour;
    const Floats3 both{stronger(own.x, solid.x), stronger(own.y, solid.y), stronger(own.z, solid.z)};
    const Mask solidWins =
        hn::And(backdrop.isSolid, stronger(grey, stronger(solid.x, stronger(solid.y, solid.z))) != grey);
    return {select(backdrop.isBehindVolume, select(backdrop.isSolid, both, own), solid),
            hn::IfThenElseZero(backdrop.isSolid, all(1)),
            hn::IfThenElse(hn::Or(solidWins, hn::Not(backdrop.isBehindVolume)), backdrop.depthMm, depthMm)};
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
