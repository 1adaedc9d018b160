#pragma once

#include "scene/model/scene.h"

namespace trivox {

// A sync group is the viewports that have one number for a property. Being in one is not always enough: positions
// need a common space, windows like series, and orientation and zoom the same anatomical plane.

bool shareGroup(const Viewport& a, const Viewport& b, Sync property);
/// Whether a group could tie this property of theirs, if need be after an alignment by hand.
bool canSync(const Viewport& a, const Viewport& b, Sync property);
/// Whether a change of it in one goes over to the other.
bool areSynced(const Viewport& a, const Viewport& b, Sync property);
/// The lowest number that no viewport has.
int freeGroup(const Scene& scene, Sync property);
/// A viewport's group; a new one if it had none.
int groupToJoin(Scene& scene, ViewportId view, Sync property);

/// Whether the same window means the same in both: values in one unit, or else the same sequence.
bool areLikeSeries(const LoadedSeries& a, const LoadedSeries& b);

/// The MPR viewports whose planes make the crosshair of a viewport, by their kind; `kNoViewport` for those it lacks.
std::array<ViewportId, 3> planesOf(const Scene& scene, ViewportId view);
/// Itself, and the planes, 3D and curved views of its series that go with it.
std::vector<ViewportId> linkedViewsOf(const Scene& scene, ViewportId view);

// The switches, which are about the viewports in sight.
bool canSwitchSync(const Scene& scene, ViewportId view, Sync property);
bool isSyncOn(const Scene& scene, ViewportId view, Sync property);
void switchSync(Scene& scene, ViewportId view, Sync property, bool isOn);
/// For position and orientation, its linked views come along. It takes the group's values; but for position, both stay
/// where they are, and so far apart from then on.
void joinGroup(Scene& scene, ViewportId view, Sync property, int group);

/// Follows up any command: hands what it changed in one viewport on to the groups of that.
void settleSync(const Scene& before, Scene& scene);

}  // namespace trivox
