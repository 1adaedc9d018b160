#pragma once

#include "io/formats/raw.h"
#include "views/workstation.h"

class wxWindow;

namespace trivox::views {

// All of these work in the background. The open study stays until the new one is whole.

/// Lists what the paths hold, and shows the largest series. A transfer-function file is applied to the open one.
void openPaths(Workstation& workstation, const std::vector<Path>& paths);
/// Shows a listed series in all views, or in one if it can share their crosshair.
void openSeries(Workstation& workstation, const SeriesPtr& series, std::optional<std::size_t> view = std::nullopt);
void openRaw(Workstation& workstation, const Path& path, const RawLayout& layout);

/// Asks how a headerless file is laid out, with a preview, and opens it.
void askAboutRawFile(Workstation& workstation, const Path& path);

void loadPreset(Workstation& workstation, const Path& path);

}  // namespace trivox::views
