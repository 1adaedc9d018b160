#pragma once

#include "io/formats/raw.h"
#include "views/workstation.h"
#include "workflows/surfaces.h"

class wxWindow;

namespace trivox::views {

// All of these work in the background. The open study stays until the new one is whole.

/// Lists what the paths hold, and shows the largest series. Presets, shaders and surfaces among them are then
/// added to what is open.
void openPaths(Workstation& workstation, const std::vector<Path>& given);
/// Shows a listed series in all views, or in one if it can share their crosshair.
void openSeries(Workstation& workstation, const SeriesPtr& series, std::optional<std::size_t> view = std::nullopt);
void openRaw(Workstation& workstation, const Path& path, const RawLayout& layout);

/// Asks how a headerless file is laid out, with a preview, and opens it.
void askAboutRawFile(Workstation& workstation, const Path& path);

/// Shows the largest series at the paths in a 3D view of its own.
void openBeside(Workstation& workstation, const std::vector<Path>& paths);

void loadSurface(Workstation& workstation, const Path& path);
/// Adds what `make` returns to the 3D view, unless that has gone over to another series meanwhile.
void addSurfaceSoon(Workstation& workstation, const std::function<NewSurface(Job&)>& make);

}  // namespace trivox::views
