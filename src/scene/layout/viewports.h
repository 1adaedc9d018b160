#pragma once

#include "scene/model/scene.h"

namespace trivox {

// Opening, changing and closing viewports. None of this touches the user's work.

/// What a cell can be turned into. The planes are in the order of their kinds.
enum class ViewportKind { Axial, Coronal, Sagittal, Volume, Stack, Curved };
inline constexpr std::array<std::string_view, 6> kViewportKindNames{"axial", "coronal", "sagittal",
                                                                    "3d",    "stack",   "curved"};
ViewportKind kindOf(const Viewport& viewport);

/// Three planes and a 3D view of a volume, linked, with the crosshair at its centre; for anything else, one stack.
Scene sceneOf(const Layer& layer);

/// A viewport of these layers: as one of that series and kind was left, or else afresh. It is in no scene yet, but its
/// series is. `kind` is not Curved.
Viewport makeViewport(Scene& scene, std::vector<Layer> layers, ViewportKind kind);
/// Without a cell. Throws FileError past kMaxViewports.
ViewportId addViewport(Scene& scene, Viewport viewport);
/// With its cell, if it has one. The last viewport in sight stays.
void closeViewport(Scene& scene, ViewportId view);
/// The newcomer takes the id, and so the cell.
void replaceViewport(Scene& scene, ViewportId view, Viewport newcomer);

/// Leaves a scene that needs a viewport again before the edit ends.
void closeAllViewports(Scene& scene);
/// Brings a newcomer to the place of those that it is linked to, as far as it reaches.
void takePlace(Scene& scene, ViewportId view, const std::vector<ViewportId>& newcomers);
/// With a parallel viewport of about its size, so that both show the same field.
void syncZoomIfAlike(Scene& scene, ViewportId view);
/// An empty one, or else the active one.
std::size_t spareCellOf(const Scene& scene);
/// In place of what is there. It becomes the active one.
ViewportId putInCell(Scene& scene, std::size_t cell, Viewport newcomer);
/// As a stack, in its own window. It scrolls with the viewports that are aligned with it. Returns the viewport.
ViewportId showInCell(Scene& scene, std::size_t cell, const Layer& layer);
/// What a click in the list does: fills an empty cell, or else takes the place of the active viewport's series, in all
/// its linked views. Returns one of them that is a slice.
ViewportId showSeries(Scene& scene, const Layer& layer);

bool canBecome(const Scene& scene, ViewportId view, ViewportKind kind);
void changeKind(Scene& scene, ViewportId view, ViewportKind kind);
/// Halves its cell along an axis, for a copy with a window of its own.
void splitViewport(Scene& scene, ViewportId view, int axis);

/// Follows up any command, so that the scene's invariants hold again.
void settleScene(const Scene& before, Scene& scene);

}  // namespace trivox
