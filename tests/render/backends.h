#pragma once

#include <hwy/targets.h>

#include <string>
#include <vector>

#include "workflows/backend.h"

namespace trivox::test {

/// Calls `test` with the CPU on every instruction set that was built and that this processor has.
template <class Test>
void forEachCpuRenderer(const Test& test) {
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        test(*makeRenderer(Backend::Cpu));
    }
    hwy::SetSupportedTargetsForTest(0);
}

/// The same, after OpenGL.
template <class Test>
void forEachRenderer(const Test& test) {
    static const std::unique_ptr<Renderer> gl = makeRenderer(Backend::Gl);
    test(*gl);
    forEachCpuRenderer(test);
}

}  // namespace trivox::test
