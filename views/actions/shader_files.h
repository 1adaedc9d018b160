#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

std::vector<Action> shaderActions(wxWindow* parent, Session& session);

/// Lists it, and makes it the mode of the 3D view.
void chooseShader(Session& session, const ShaderPtr& shader);

/// Lists the user's shaders, and reads each listed one again when it is saved. It lasts as long as `parent`.
void watchShaders(wxWindow* parent, Session& session);

}  // namespace trivox::views
