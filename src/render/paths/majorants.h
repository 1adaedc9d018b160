#pragma once

#include "render/paths/path_plan.h"

namespace trivox {

/// Adding this to a code, and shifting it left by kMajorantShift, gives the bits of a float: a share of the plan's most
/// extinction. That makes four codes to the octave, and 255 is 1.
inline constexpr int kMajorantBias = 253;
inline constexpr int kMajorantShift = 21;

/// Per cell, a reach in cells in the high byte; and in the low one, the code of a bound on the extinction within that
/// reach. The reach is the one that should cost a ray the least work, so clear and faint space are both crossed in
/// leaps. One spare entry follows.
std::vector<std::uint16_t> majorantMap(const PathPlan& plan, const TransferFunction& function);

}  // namespace trivox
