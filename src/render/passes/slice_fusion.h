#pragma once

#include "render/plan/request.h"

namespace trivox {

// What is laid over a slice's grey picture, on both back ends.

void applyColourMap(ColourMap map, Image& image);
/// `grey` is the other volume through its window. Its lowest values fade out, so that they darken nothing.
void blendFused(const Image& grey, ColourMap map, double opacity, Image& image);
/// Where the request's own volume ends there is nothing to blend with, so `grey` gets the very colours of its bar.
void fillOutside(const SliceRequest& request, const Image& grey, ColourMap map, Image& image);
/// By the nearest voxel on the middle plane, whatever the slab.
void paintLabels(const SliceRequest& request, const FusedLabels& fused, Image& image);

}  // namespace trivox
