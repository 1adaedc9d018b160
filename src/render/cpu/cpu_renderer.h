#pragma once

#include "render/renderer.h"

namespace trivox {

/// Renders with SIMD on all cores.
std::unique_ptr<Renderer> makeCpuRenderer();

/// The values of a slice or slab through a regular volume, row by row, on this thread alone.
void resliceValues(const SliceRequest& request, double outside, float* values);

}  // namespace trivox
