#pragma once

#include <string>

#include "render/plan/plan.h"

namespace trivox::gl {

/// The GLSL of a plan's mode and all that it builds on, without a `main`. The plan's choices are constants in it, so
/// that the compiler drops what is not used.
std::string modeText(const RayPlan& plan);
/// The whole shader of the path tracer.
std::string pathText(const RayPlan& plan);

/// Whether the mode may leave out all that the plan's clearances call clear.
bool isBoundByClearances(const RayPlan& plan);

}  // namespace trivox::gl
