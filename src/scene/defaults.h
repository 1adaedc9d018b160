#pragma once

#include "scene/scene.h"

namespace trivox {

/// Whether the values are, or look like, Hounsfield units. It decides only which presets come first.
bool looksLikeCt(const Series& series, const Volume& volume);

/// The file's own window, or else one from robust percentiles.
SliceLook ownLook(const Series& series, int frame, const Volume& volume);
Window defaultProjectionWindow(const Series& series, const Volume& volume);
/// The id of the built-in preset that suits the modality.
const char* defaultPresetId(const Series& series, const Volume& volume);
/// Half a typical voxel.
double defaultStepMm(const Grid& grid);

/// The preset's function in the volume's units.
TransferFunction functionFor(const Preset& preset, const Volume& volume);
void applyPreset(Layer& layer, const Preset& preset);

/// Axial, coronal, sagittal and 3D views of one layer, with the crosshair at its centre.
Scene sceneOf(const Layer& layer);
/// Turns the nearest view onto the acquired slices, or back onto the patient's axes.
void alignViews(Scene& scene, bool toAcquiredSlices);
bool isOnAcquiredSlices(const Scene& scene);
/// Undoes pan, zoom and rotation.
void resetView(Scene& scene, std::size_t view);

}  // namespace trivox
