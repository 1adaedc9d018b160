// Highway includes this file once per instruction set.
#if defined(TRIVOX_MODE_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TRIVOX_MODE_H
#undef TRIVOX_MODE_H
#else
#define TRIVOX_MODE_H
#endif

#include "render/cpu/sampler.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

// A mode is a class that the ray loop makes once per packet of rays, from the plan and the sampler:
//
//   bool     canSkip()                           whether it has a map to skip by
//   bool     isBusy()                            whether the last step counted, so that the next few may too
//   Floats   clearCells(cell)                    0 to sample; else n: nothing within n - 1 cells can matter
//   Material classify(step, sample)              whatever does not depend on earlier steps
//   Mask     accumulate(step, sample, material)  returns the lanes that later steps can still change
//   Result   finishRay(backdrop)
//   Mask     beginPhase(isTail)                  optional, with reachedMm and isUnfinished: see marchInPhases
//   void     preview(step)                       optional: a step at the depth of the neighbouring rays' result
//
// shaders/modes/ has the same functions for GL.

/// One stretch of each ray, sampled at its middle.
struct Step {
    Mask isActive;
    Floats3 voxel;
    Floats3 direction;  ///< Of the ray, in patient space.
    Floats depthMm;
    Floats lengthMm;
};

/// What lies behind the samples: the background, or a slice plane.
struct Backdrop {
    Floats3 colour;
    Mask isPlane;
    Mask isBehindVolume;  ///< The ray crossed some of the volume that clipping leaves.
    Floats depthMm;
};

struct Result {
    Floats3 colour;
    Floats opacity;  ///< How much of what lies behind `depthMm` is hidden.
    Floats depthMm;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
