#pragma once

#include "scene/model/layer.h"

namespace trivox {

/// Whether the values are, or look like, Hounsfield units. It decides only which presets come first.
bool looksLikeCt(const DisplaySet& displaySet, const Volume& volume);

/// From the background to the bright end, leaving out a few extreme voxels.
Window robustRange(const Histogram& histogram);

/// The file's own window, or else one from robust percentiles.
SlicePresentation defaultPresentation(const DisplaySet& displaySet, int frame, const Volume& volume);
/// From black to white. A window of the file's own follows DICOM's formula; any other is just what it says.
Window rampOf(const DisplaySet& displaySet, int frame, const Window& window);
/// The layer's look, with its ramp for a window.
SlicePresentation drawnPresentationOf(const Layer& layer);
Window defaultProjectionWindow(const DisplaySet& displaySet, const Volume& volume, RenderMode mode);
/// With the threshold, isosurface, band and step that suit the volume, but no transfer function yet.
VolumeProperty defaultVolumeProperty(const DisplaySet& displaySet, const Volume& volume);
/// Also brings in the mode's own window.
void chooseMode(Layer& layer, RenderMode mode);
/// The id of the built-in preset that suits the modality.
const char* defaultPresetId(const DisplaySet& displaySet, const Volume& volume);
/// Half a typical voxel.
double defaultStepMm(const Grid& grid);

/// 10 mm, or for a much smaller volume less.
double defaultSlabMm(const Grid& grid);

}  // namespace trivox
