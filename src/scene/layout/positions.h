#pragma once

#include "scene/model/scene.h"

namespace trivox {

// Each viewport has a position in its own series. Setting one moves those that are linked to it.

/// Its position; for a curve's section, the curve's point there.
PatientPoint crosshairOf(const Scene& scene, ViewportId view);
/// For a point: every linked viewport turns to it.
void setCrosshair(Scene& scene, ViewportId view, const PatientPoint& point);
/// For a step from slice to slice: a stack in another plane keeps its image.
void scrollTo(Scene& scene, ViewportId view, const PatientPoint& point);
/// To `point`, or to the nearest place that the viewport has.
void moveCrosshair(Scene& scene, ViewportId view, const PatientPoint& point);
/// The same in every viewport whose series is aligned, linked or not. Stacks mark it.
void findPoint(Scene& scene, ViewportId view, const PatientPoint& point);
PatientPoint nearestInside(const Viewport& viewport, const PatientPoint& point);

/// Whether any slice viewport follows this one's position.
bool sharesCrosshair(const Scene& scene, ViewportId view);

Vec3 offsetMmOf(const Scene& scene, const DisplaySetPtr& displaySet);
/// From the space of one viewport to that of another, with their offsets; as it holds at the position of the first.
Rigid linkBetween(const Scene& scene, const Viewport& from, const Viewport& to);
/// For two that have just come into one group: both stay on their slices, and so far apart from now on.
void linkWhereTheyAre(Scene& scene, ViewportId view, ViewportId leader);
/// After registrations or offsets have changed, brings the series that were moved to the places of the others.
void realignPositions(Scene& scene);

}  // namespace trivox
