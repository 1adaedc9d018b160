#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// Any picture of the patient but a curved one.
bool canBeKeyImage(const Viewport& viewport);
/// The viewport as it is now, under the name of its image.
KeyImage keyImageOf(const Scene& scene, ViewportId view);
/// Unless the scene has it. Throws FileError past kMaxKeyImages.
void addKeyImage(Scene& scene, const KeyImage& keyImage);
/// Restores its view: in a viewport of that series and kind, or else in an empty cell or the active one.
void goToKeyImage(Scene& scene, std::size_t index);

}  // namespace trivox
