#pragma once

#include "io/scan.h"
#include "scene/model/scene.h"
#include "workflows/volume_store.h"

namespace trivox {

/// A layer with the window, transfer function and step length that suit the volume.
Layer layerOf(const DisplaySetPtr& displaySet, int frame, const LoadedFrame& loaded);

/// The same, but a PET is inverted, from SUV 0 to 5, and a MIP in 3D.
Layer readingLayerOf(const DisplaySetPtr& displaySet, int frame, const LoadedFrame& loaded);
/// Swaps in another frame. The look stays, unless the frame is in other units; a window of the file's own becomes the
/// new frame's.
void showFrame(Layer& layer, int frame, const LoadedFrame& loaded);

/// The middle slice, in the window that it opens with. Nothing when that would take reading a large volume.
std::optional<Image> thumbnailOf(const DisplaySetPtr& shown, int side, const VolumeStore& store, Job& job);

/// Every series with its warnings and files, then every skipped file; as rows of kind, subject and detail.
std::vector<std::vector<std::string>> importLogOf(const Catalogue& catalogue);

}  // namespace trivox
