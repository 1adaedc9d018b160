#pragma once

#include "scene/model/scene.h"

namespace trivox {

/// Lays `layer` over the base of a viewport, and of those that share base and window with it.
void fuse(Scene& scene, ViewportId view, Layer layer);
/// Takes it off the same viewports. When none is left, regions no longer measure it.
void unfuse(Scene& scene, ViewportId view, const FusedPair& pair);
/// Takes off what no longer belongs over a viewport's base.
void dropUnfusedLayers(const Scene& scene, Viewport& viewport);

/// The volumes that belong over a series.
std::vector<const LoadedSeries*> volumesFusedOnto(const Content& content, const DisplaySetPtr& base);
/// Whether a viewport draws the annotations of a series: its own, and those of what is fused with it.
bool showsAnnotationsOf(const Scene& scene, ViewportId view, const DisplaySetPtr& displaySet);

/// A diverging map also centres the window on 0.
void chooseFusedColours(Layer& layer, ColourMap map);

}  // namespace trivox
