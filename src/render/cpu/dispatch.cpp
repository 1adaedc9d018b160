// The kernels are compiled once for each instruction set, into a namespace named after it; see cmake/kernels.cmake.
#include "render/cpu/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/cpu/dispatch.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

namespace trivox::HWY_NAMESPACE {

TileMarcher marcherFor(const RayPlan& plan);
BlockSet interpolateTile(const Frame& sparse, const PixelRect& known, float mostDepthStepMm, const glm::ivec2& tile,
                         Frame& frame);
BlockSet busyBlocksOf(const RayPlan& plan, const glm::ivec2& tile, BlockSet among);
void traceTile(const PathPass& pass, const glm::ivec2& corner, Film& film);
void resliceBand(const Volume& volume, const SlicePlan& plan, int top, const SliceTarget& target);

const char* instructionSetName() {
    return HWY_TARGET == HWY_AVX3 ? "AVX-512" : hwy::TargetName(HWY_TARGET);
}

}  // namespace trivox::HWY_NAMESPACE

#if HWY_ONCE
namespace trivox {

HWY_EXPORT(marcherFor);
HWY_EXPORT(interpolateTile);
HWY_EXPORT(busyBlocksOf);
HWY_EXPORT(traceTile);
HWY_EXPORT(resliceBand);
HWY_EXPORT(instructionSetName);

TileMarcher marcherFor(const RayPlan& plan) {
    return HWY_DYNAMIC_DISPATCH(marcherFor)(plan);
}

BlockSet interpolateTile(const Frame& sparse, const PixelRect& known, float mostDepthStepMm, const glm::ivec2& tile,
                         Frame& frame) {
    return HWY_DYNAMIC_DISPATCH(interpolateTile)(sparse, known, mostDepthStepMm, tile, frame);
}

BlockSet busyBlocksOf(const RayPlan& plan, const glm::ivec2& tile, BlockSet among) {
    return HWY_DYNAMIC_DISPATCH(busyBlocksOf)(plan, tile, among);
}

void traceTile(const PathPass& pass, const glm::ivec2& corner, Film& film) {
    HWY_DYNAMIC_DISPATCH(traceTile)(pass, corner, film);
}

void resliceBand(const Volume& volume, const SlicePlan& plan, int top, const SliceTarget& target) {
    HWY_DYNAMIC_DISPATCH(resliceBand)(volume, plan, top, target);
}

const char* instructionSetName() {
    return HWY_DYNAMIC_DISPATCH(instructionSetName)();
}

}  // namespace trivox
#endif
