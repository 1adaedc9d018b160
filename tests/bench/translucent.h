#pragma once

#include "scene/presentation/defaults.h"

namespace trivox::test {

/// The hard case for a ray caster: nearly all of a body shows faintly, so there is little to skip and few rays end.
inline TransferFunction translucentFunctionOf(const Volume& volume) {
    const Window range = robustRange(volume.histogram());
    const auto at = [&](double share) { return range.low() + share * range.width; };
    return TransferFunction(
        {{at(0.25), {0.8, 0.6, 0.45}, 0}, {at(0.7), {0.75, 0.25, 0.2}, 0.03}, {at(1), {1, 0.95, 0.85}, 0.6}});
}

}  // namespace trivox::test
