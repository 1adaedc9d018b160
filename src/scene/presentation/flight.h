#pragma once

#include "scene/model/scene.h"

namespace trivox {

// A 3D view that flies has its eye inside the volume, at the crosshair. `view` is always a 3D view.

inline constexpr double kFlightFovDegrees = 80;

/// Puts the eye at the crosshair, looking the same way as before.
void beginFlight(Scene& scene, ViewportId view);
/// Brings back the camera from before. Does nothing to a view that is not flying.
void endFlight(Scene& scene, ViewportId view);
/// By the transfer function, whatever is clipped.
bool isInOpaqueTissue(const Layer& layer, const PatientPoint& point);
/// Along the line of sight, in steps that suit the volume's size. Unless something is clipped, it stops before a wall.
void flyAhead(Scene& scene, ViewportId view, double steps);
/// Moves the crosshair with an eye that has moved, and the eye with a crosshair that has.
void settleFlights(const Scene& before, Scene& scene);

/// The camera `share` of the way from its own eye through all of `stops`, looking ahead along that path.
Camera cameraAlong(Camera camera, const std::vector<PatientPoint>& stops, double share);

}  // namespace trivox
