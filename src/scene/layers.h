#pragma once

#include "scene/scene.h"

namespace trivox {

// How a scene's layers stand to each other.

/// The layer that the slices show a series with, or else its first. There must be one.
const Layer& layerOfDisplaySet(const Scene& scene, const DisplaySetPtr& displaySet);
/// Alignment, weight and mask belong to the series, and so to all its layers.
void changeDisplaySet(Scene& scene, const DisplaySetPtr& displaySet, const std::function<void(Layer&)>& change);
/// Adds a layer that is fused onto nothing, and returns its index.
std::size_t addLayer(Scene& scene, Layer layer);
/// Keeps those that a view shows, that are fused onto those, or that hold the user's work.
void dropUnusedLayers(Scene& scene);

/// Whether planes through it must be interpolated across missing or uneven slices, or it was itself.
bool isAcrossGaps(const Layer& layer);
/// The main views' layer, when this one was registered to it or aligned with it by a landmark; else null.
const Layer* registeredTo(const Scene& scene, const Layer& layer);
/// Those of some views, and what is fused onto them.
std::vector<const Layer*> layersInViews(const Scene& scene, const std::vector<std::size_t>& views);

bool isEmission(const DisplaySet& displaySet);
/// With the typed weight, if there is one.
std::optional<double> suvFactorOf(const Layer& layer);
/// From a layer's values to those that the user reads, and their units: SUV where there is one.
double shownScaleOf(const Layer& layer);
std::string shownUnitsOf(const Layer& layer);
/// Windows keep their SUVs; a series that had none opens at the usual ones.
void setTypedWeight(Scene& scene, const DisplaySetPtr& displaySet, const std::optional<double>& kg);
inline constexpr double kUsualTopSuv = 5;
/// Sets the slices' window, and the 3D projection's, from SUV 0 up. Without an SUV it does nothing.
void showSuvUpTo(Layer& layer, double suv);

/// Whether one crosshair can serve both: they must be of one patient and share a frame of reference.
bool canShareScene(const DisplaySet& a, const DisplaySet& b);
/// As far as both name their patient.
bool areOfDifferentPatients(const DisplaySet& a, const DisplaySet& b);
/// Whether showing it in the main views leaves the scene's patient, and so all its work, behind.
bool isOfAnotherPatient(const Scene& scene, const DisplaySetPtr& displaySet);
/// Whether the scene's crosshair has a place in the layer, be it by a rough alignment.
bool isAligned(const Scene& scene, const Layer& layer);
/// From the patient space of one layer to that of another.
Rigid motionBetween(const Layer& from, const Layer& to);
/// Moves a series, and with it those that are fused onto it or came in one frame of reference with it.
void alignDisplaySet(Scene& scene, const DisplaySetPtr& displaySet, const Alignment& alignment);
/// Gives a layer that is not aligned a first place by `base`: by the files' coordinates, or else centre on centre.
void alignRoughly(Scene& scene, const DisplaySetPtr& displaySet, const Layer& base);

/// Those that are switched on, label maps last.
std::vector<const Layer*> fusedOnto(const Scene& scene, const Layer& base);
/// Whether a view draws the annotations of a series: its own, and those of what is fused with it.
bool showsAnnotationsOf(const Scene& scene, std::size_t view, const DisplaySetPtr& displaySet);
/// Lays `layer` over the series of `view`.
void fuse(Scene& scene, std::size_t view, Layer layer);
/// Takes a layer off its base, with its 3D view.
void unfuse(Scene& scene, std::size_t layer);
/// Of the volumes that a view of `base` shows, in its space.
std::vector<Grid> gridsShownWith(const Scene& scene, const Layer& base);
/// What a view of `base` is fitted to: its own grid, unless a fused volume is much larger.
Grid extentOf(const Scene& scene, const Layer& base);

}  // namespace trivox
