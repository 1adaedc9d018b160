#pragma once

#include "views/workstation.h"

class wxWindow;

namespace trivox::views {

std::vector<Action> shaderActions(wxWindow* parent, Workstation& workstation);

/// Lists it, and makes it the mode of the 3D view.
void chooseShader(Workstation& workstation, const ShaderPtr& shader);

/// Lists the user's shaders, and reads each listed one again when it is saved. It lasts as long as `parent`.
void watchShaders(wxWindow* parent, Workstation& workstation);

}  // namespace trivox::views
