#pragma once

#include "scene/model/scene.h"

namespace trivox {

// Commands on the clip planes of the 3D view's layer.

/// Through the crosshair. The first faces the 3D camera and removes the near half; later ones take other directions.
void addClipPlane(Scene& scene);
/// Switching it on adds the planes that a wedge lacks.
void toggleWedge(Scene& scene);
void flipClipPlane(Scene& scene, std::size_t index);
void removeClipPlane(Scene& scene, std::size_t index);
/// Makes the plane follow a slice view, keeping the side that faces the camera cut away; or frees it where it is.
void tieClipPlane(Scene& scene, std::size_t index, std::optional<Orientation> plane);

/// Crops to an eighth of the volume round the crosshair, along the axis that the 3D view looks down.
void cropToSlab(Scene& scene);

}  // namespace trivox
