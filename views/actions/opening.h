#pragma once

#include "session/opening.h"
#include "workflows/surfaces.h"

namespace trivox::views {

/// By the kind of file: opens a scene, or a study. Presets, shaders and surfaces among the paths are then added to what
/// is open.
void openPaths(Session& session, const std::vector<Path>& given);
/// The last part of a path, for a list of recent ones.
std::string shortNameOf(const Path& path);
/// Asks how a headerless file is laid out, with a preview, and opens it.
void askAboutRawFile(Session& session, const Path& path);

void loadSurface(Session& session, const Path& path);
/// Adds what `make` returns to the 3D view, unless that has gone over to another series meanwhile.
void addSurfaceSoon(Session& session, const std::function<NewSurface(Job&)>& make);

}  // namespace trivox::views
