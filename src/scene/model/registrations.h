#pragma once

#include "scene/model/scene.h"
#include "study/catalogue.h"

namespace trivox {

// Registrations make a forest, so that there is at most one way from a series to another.

/// They must be of one patient too.
bool shareFrameOfReference(const DisplaySet& a, const DisplaySet& b);
Placement placementOf(const Content& content, const DisplaySetPtr& displaySet);
/// Whether a place in one is a place in the other, be it by a rough registration.
bool areAligned(const LoadedSeries& a, const LoadedSeries& b);
/// The same, but centre on centre does not count.
bool areTrulyAligned(const Content& content, const LoadedSeries& a, const LoadedSeries& b);
/// From the patient space of one to that of another; no motion unless they are aligned.
Rigid motionBetween(const LoadedSeries& from, const LoadedSeries& to);
/// What is left to do after that motion, in the space of `to`.
Warp warpBetween(const LoadedSeries& from, const LoadedSeries& to);
PatientPoint samePlaceIn(const LoadedSeries& from, const LoadedSeries& to, const PatientPoint& point);
/// The rigid motion that holds near a point of `from`.
Rigid motionNear(const LoadedSeries& from, const LoadedSeries& to, const PatientPoint& point);
/// The registration that joins the two directly; may be null.
const Registration* registrationBetween(const Content& content, const LoadedSeries& moving, const LoadedSeries& fixed);
/// Turns the moving series about `pivot`, about x, y and then z of the fixed one, and shifts it.
void nudge(Scene& scene, DisplaySetPtr moving, DisplaySetPtr fixed, const PatientPoint& pivot, const Vec3& shiftMm,
           const Vec3& turnDegrees);
/// The series that it was registered to, automatically or by a landmark; else null.
const LoadedSeries* registeredTo(const Content& content, const LoadedSeries& series);

/// Replaces what placed the moving series, and any registration that would close a ring. All series of its frame of
/// reference move with it, unless the fixed one is among them.
void addRegistration(Scene& scene, Registration added);
/// Joins the scene's series as the catalogue's registration objects say, where nothing better joins them yet.
void applyStoredRegistrations(Scene& scene, const Catalogue& catalogue);
/// Gives two series that are not aligned a first registration: by the files' coordinates, or else centre on centre.
/// Each comes with the grid that it is shown to.
void alignRoughly(Scene& scene, const Layer& moving, const Grid& movingExtent, const Viewport& fixed);

}  // namespace trivox
