#pragma once

#include "scene/presentation/preset.h"

namespace trivox {

// Edits of a layer's 3D look that the window and the command line share.

/// Tells added widgets, regions and surfaces apart.
Colour paletteColour(std::size_t index);

/// Goes back to volume rendering, unless the mode draws on the transfer function.
void useFunction(Layer& layer);

/// Lays a widget over the function that shows, or hides, the values along a path in a plane.
void markTissue(Layer& layer, const std::vector<PatientPoint>& path, const Vec3& planeNormal, bool hides);
void applyProposedFunction(Layer& layer);
/// A translucent one below the lowest: skin in CT.
void addIsosurface(Layer& layer);

/// When it is first switched on, the lens stands at `centre`.
void switchLens(Layer& layer, const PatientPoint& centre, bool isOn);
void showInLens(Layer& layer, RenderMode mode);
void showInLens(Layer& layer, const Preset& preset);
/// Changes places, so that the panels edit what the lens showed.
void swapWithLens(Layer& layer);

/// Replaces the function, and the window of MIP, by ones for a vessel as bright as the voxels round `point`. Returns
/// false when they do not stand out from soft tissue.
bool fitPropertyTo(Layer& layer, const PatientPoint& point);

}  // namespace trivox
