#pragma once

#include "scene/model/scene.h"

// Viewports that show a presentation state.
namespace trivox {

/// The acquired DICOM image that a viewport shows; null for any other picture.
const SliceSource* imageOnShow(const Scene& scene, ViewportId view);
/// Null unless the viewport has a state that speaks of that image.
const PresentedImage* presentedImageOf(const Scene& scene, ViewportId view);
/// Of a position in the pixels of one slice, counted from the outer corner of the first.
PatientPoint pointOfPixel(const Geometry& geometry, int slice, const Vec2& position);
/// The directions of a grid's rows and columns after a clockwise turn, and then a flip. They are one pixel long.
SliceAxes pixelStepsOf(const Grid& grid, int quarterTurns, bool isMirrored);

/// For a stack. It takes the state's turn and flip, and the window and area of the image on show.
void applyPresentationState(Scene& scene, ViewportId view, const PresentationStatePtr& state);
/// Back to the image as it opens.
void removePresentationState(Scene& scene, ViewportId view);
/// Follows up any command: another image may have another window or area.
void settlePresentationStates(const Scene& before, Scene& scene);

}  // namespace trivox
