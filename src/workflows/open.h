#pragma once

#include "io/scan.h"
#include "scene/scene.h"

namespace trivox {

/// A layer with the window, transfer function and step length that suit the volume.
Layer layerOf(const DisplaySetPtr& displaySet, int frame, const LoadedFrame& loaded);

/// Swaps in another frame. The look stays, unless the frame is in other units.
void showFrame(Layer& layer, int frame, const LoadedFrame& loaded);

/// The middle slice, in the window that it opens with. Nothing when that would take reading a large volume.
std::optional<Image> thumbnailOf(const DisplaySet& displaySet, int side, Job& job);

/// Every series with its warnings and files, then every skipped file; as rows of kind, subject and detail.
std::vector<std::vector<std::string>> loadReportOf(const Catalogue& catalogue);

}  // namespace trivox
