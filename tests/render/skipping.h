#pragma once

#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {

/// Checks that pixels and depths are the same with skipping and without. Returns the picture without.
inline Image checkThatSkippingChangesNothing(Renderer& renderer, VolumeRequest request) {
    request.takesShortcuts = false;
    const Frame skipped = renderer.render(request);
    request.skipsEmptySpace = false;
    const Frame full = renderer.render(request);
    CHECK(differenceOf(skipped.image, full.image, 0).largest == 0);
    CHECK(std::ranges::equal(skipped.depthMm, full.depthMm));
    return full.image;
}

}  // namespace trivox::test
