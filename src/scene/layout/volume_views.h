#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// Adds a 3D viewport of `layer` that looks the same way as the one in use. It becomes the active one, among all 3D
/// viewports side by side, or else in an empty cell.
ViewportId addVolumeView(Scene& scene, const Layer& layer);
/// The same with a compared series of the kind in use; or else with a copy of that layer, in a mode that none has.
void addContrastingView(Scene& scene);
/// Closes the 3D viewport in use. Where that leaves one alone on the screen, the four views come back.
void closeVolumeView(Scene& scene);

}  // namespace trivox
