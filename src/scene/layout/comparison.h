#pragma once

#include "scene/model/scene.h"

namespace trivox {

// A compared viewport shows another series in the plane of its leader: an older viewport of its orientation group.

/// The oldest slice viewport of its orientation group and plane; itself when there is no other.
ViewportId leaderOf(const Scene& scene, ViewportId view);
/// That of the plane in use; `kNoViewport` when the scene has no plane.
ViewportId comparisonLeader(const Scene& scene);
/// Those that follow it, or one of the planes that go with it.
std::vector<ViewportId> comparedViews(const Scene& scene);
/// The same that is active, or was last; `kNoViewport` when there is none.
ViewportId comparedInUse(const Scene& scene);

/// Shows a series beside the plane in use, in sync with it. Returns its viewport, which is not aligned yet.
ViewportId addComparedView(Scene& scene, const Layer& layer);
/// Gives it a first registration to its leader, if both have a place in the patient, and brings it there.
void alignComparedView(Scene& scene, ViewportId view);
/// Turns them to their leader's plane: on their acquired slices, where those are of that kind.
void turnComparedViews(Scene& scene);

struct RegistrationPair {
    ViewportId fixed = kNoViewport;
    ViewportId moving = kNoViewport;
};
/// Two volumes in sight: the compared one and its leader; or else the active one and one of another frame of
/// reference, of which the newer viewport's moves.
std::optional<RegistrationPair> registrationPairOf(const Scene& scene);
/// Puts the linked views of one series into the position group of another, and brings them there.
void linkPositions(Scene& scene, const DisplaySetPtr& moving, const DisplaySetPtr& fixed);

/// Shifts the series of `moving`, so that its point lies at the point in `fixed`, and links their positions.
void alignByLandmark(Scene& scene, ViewportId moving, const PatientPoint& inMoving, ViewportId fixed,
                     const PatientPoint& inFixed);

/// The series that the controls of registration act on: those of `registrationPairOf`, or else the last that is fused
/// onto the plane in use. They point into the scene.
struct MovedPair {
    ViewportId view = kNoViewport;  ///< Of the fixed one.
    const LoadedSeries* fixed = nullptr;
    const LoadedSeries* moving = nullptr;
};
std::optional<MovedPair> movedPairOf(const Scene& scene);
/// Lays the moving series over the fixed one in that way. With colours, one that is also compared is taken off again.
void showBlend(Scene& scene, Blend blend);
Blend blendOnShow(const Scene& scene);

}  // namespace trivox
