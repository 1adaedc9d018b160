#pragma once

#include "render/renderer.h"

namespace trivox {

/// Renders with OpenGL 3.3 in a context of its own. Throws BackendError when there is none to be had, or when
/// `needsHardware` and the driver renders in software.
std::unique_ptr<Renderer> makeGlRenderer(bool needsHardware, const std::string& card = {});
/// What `card` may name.
std::vector<std::string> graphicsCards();

}  // namespace trivox
