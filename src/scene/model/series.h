#pragma once

#include "scene/model/scene.h"

namespace trivox {

// The series of a scene's content, and the layers that copy them.

bool holdsSeries(const Content& content, const DisplaySetPtr& displaySet);
/// At the frame that the active viewport shows, or else another. The scene must hold it.
const LoadedSeries& seriesOf(const Content& content, const DisplaySetPtr& displaySet);
/// Makes the layer's series part of the content, unless it is. Throws FileError past kMaxSeries.
void addSeries(Scene& scene, const Layer& layer);
/// Changes it, if the scene holds it, and its layers with it.
void changeSeries(Scene& scene, const DisplaySetPtr& displaySet, const std::function<void(LoadedSeries&)>& change);
void forEachLayer(Workspace& workspace, const std::function<void(Layer&)>& change);
/// Works out every placement anew, and hands each layer its copy.
void refreshLayers(Scene& scene);
/// Also drops the series that no viewport shows and that hold no work.
void settleSeries(Scene& scene);

/// How a viewport shows it, or did; for a slice if there is the choice.
Layer layerShowing(const Scene& scene, const DisplaySetPtr& displaySet);
/// The bases of some viewports, and what they show fused; each series once.
std::vector<const Layer*> layersIn(const Scene& scene, const std::vector<ViewportId>& views);

/// Whether it is a volume with depth, and so has other planes and a 3D picture.
bool canReformat(const DisplaySet& displaySet);
/// Whether its images lie somewhere in the patient, unlike a radiograph or a rotating projection.
bool hasPlace(const DisplaySet& displaySet);
/// Whether planes through it must be interpolated across missing or uneven slices, or it was itself.
bool isAcrossGaps(const LoadedSeries& series);
/// Whether slices of some series are yet to be read.
bool holdsPart(const Content& content);

/// As far as both name their patient.
bool areOfDifferentPatients(const DisplaySet& a, const DisplaySet& b);
/// Whether turning to it leaves the scene's patient, and so all its work, behind.
bool isOfAnotherPatient(const Scene& scene, const DisplaySetPtr& displaySet);

}  // namespace trivox
