#pragma once

#include "scene/model/scene.h"

// The user's work, taken apart by series so that it can be kept with each.
namespace trivox {

/// A scene of what was drawn, cut, marked and typed on one series, with what is registered to it or laid over it.
/// Other patients' series are left out. It is empty when there is no such work.
Scene workOnSeries(const Scene& scene, const DisplaySetPtr& displaySet);
/// Adds what the scene lacks of such a scene's work. Throws FileError past the scene's limits.
void addWork(Scene& scene, const Scene& work);

}  // namespace trivox
