#pragma once

#include "scene/model/scene.h"

// The segments of a scene's series.
namespace trivox {

/// Changes them, if the scene holds the series, and its layers with them.
void changeSegments(Scene& scene, const DisplaySetPtr& displaySet, const std::function<void(Segmentation&)>& change);
/// The same for a series that no scene holds yet.
void changeSegments(LoadedSeries& series, const std::function<void(Segmentation&)>& change);
/// Leaves out those whose origin it has. Returns the id of the first, new or not.
int addSegments(Segmentation& segmentation, const std::vector<Segment>& segments);
/// An empty one on its acquired voxels.
Segment blankSegmentOf(const LoadedSeries& series);

/// The series whose segments a viewport can show: its layers, and those with segments that share its frame of
/// reference.
std::vector<const LoadedSeries*> segmentedSeriesIn(const Scene& scene, ViewportId view);
/// Of one of those, the ones that lie in the picture, whether or not they are shown.
std::vector<const Segment*> segmentsIn(const Scene& scene, ViewportId view, const LoadedSeries& series);
/// Null when a slab of the series is whole.
RegionPtr removedFromSlab(const LoadedSeries& series, const Slab& slab);

/// The one that the editor has chosen, if the active viewport shows it; else that viewport's base.
const LoadedSeries& editedSeriesOf(const Scene& scene);
/// Null when there is none.
const Segment* selectedSegmentOf(const Scene& scene);
void selectSegment(Scene& scene, DisplaySetPtr series, int id);
/// Adds an empty one to the edited series, and selects it. Without a name it gets a number.
void addSegment(Scene& scene, const std::string& name);
/// Throws FileError when none is selected.
void changeSelectedSegment(Scene& scene, const std::function<void(Segment&)>& change);
/// In the series' own units.
Vec2 editedRangeOf(const Scene& scene);
/// On the selected segment, or else on a new one, within the editor's mask. Throws FileError.
void editSelectedSegment(Scene& scene, const SegmentEdit& edit);

}  // namespace trivox
