#pragma once

#include "render/renderer.h"

namespace trivox {

/// Renders with SIMD on all cores.
std::unique_ptr<Renderer> makeCpuRenderer();

}  // namespace trivox
