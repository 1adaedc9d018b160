#pragma once

#include "io/formats/raw.h"
#include "views/workstation.h"
#include "workflows/surfaces.h"

class wxWindow;

namespace trivox::views {

// All of these work in the background. The open study stays until the new one is whole.

/// Opens a scene; or lists what the paths hold, and shows their first series. Presets, shaders and surfaces among them
/// are then added to what is open.
void openPaths(Workstation& workstation, const std::vector<Path>& given);
/// Shows a listed series in all views, or in one if it can share their crosshair, or else beside them. Measurements
/// stay.
void openSeries(Workstation& workstation, const DisplaySetPtr& displaySet,
                std::optional<std::size_t> view = std::nullopt);
/// The last part of a path, for a list of recent ones.
std::string shortNameOf(const Path& path);
/// Asks first while work is unsaved.
void closeStudy(Workstation& workstation);

void openRaw(Workstation& workstation, const Path& path, const RawLayout& layout);

/// Asks how a headerless file is laid out, with a preview, and opens it.
void askAboutRawFile(Workstation& workstation, const Path& path);

/// How a series joins the open scene.
enum class Joining { Fused, Labels, Compared, In3dView };
void joinSeries(Workstation& workstation, const DisplaySetPtr& displaySet, Joining how);
/// The same for the first series at the paths. All of theirs are listed.
void joinPaths(Workstation& workstation, const std::vector<Path>& paths, Joining how);
/// Opens the first series of a scan, or compares with it. `then` runs once it is on show.
void openCatalogue(Workstation& workstation, const Catalogue& catalogue, bool compares,
                   const std::function<void()>& then);
/// Its series replace those of the same UIDs that are not on show.
void addToList(Workstation& workstation, const Catalogue& catalogue);

/// In the banner, as far as it has room. None clears it.
void showWarnings(Workstation& workstation, const std::vector<std::string>& warnings);

void loadSurface(Workstation& workstation, const Path& path);
/// Adds what `make` returns to the 3D view, unless that has gone over to another series meanwhile.
void addSurfaceSoon(Workstation& workstation, const std::function<NewSurface(Job&)>& make);

}  // namespace trivox::views
