#pragma once

#include "scene/model/scene.h"

namespace trivox {

// Curved MPR. `view` is a curved viewport, or one of its sections.

inline constexpr std::size_t kCurveSections = 3;

const CurvedView& curvedViewOf(const Scene& scene, ViewportId view);
CurvedView& curvedViewOf(Scene& scene, ViewportId view);
const Annotation& curveOf(const Scene& scene, ViewportId view);
/// Brings the crosshair to a place on the curve.
void moveAlongCurve(Scene& scene, ViewportId view, double alongMm);
/// Where on it the crosshair is nearest.
double crosshairAlongMm(const Scene& scene, ViewportId view, const Curve& curve);

/// The curve that any viewport would show if it were curved: the selected one of its series, or else the last. May be
/// null.
const Annotation* curveFor(const Scene& scene, ViewportId view);
/// Like `model`, and in its groups; not in the scene yet.
Viewport curvedViewportOf(const Scene& scene, const Annotation& curve, const Viewport& model);
/// In the curved viewport in use, or a new one; with its sections beside it.
void showCurve(Scene& scene, int id);

/// `kNoViewport` when there is none.
ViewportId sectionOf(const Scene& scene, ViewportId curved, int step);
void completeSections(Scene& scene, ViewportId curved);
/// Returns whether any of them had a cell.
bool closeCurvesLinkedWith(Scene& scene, ViewportId view);

// These follow up any command.
void closeViewsOfLostCurves(Scene& scene);
void aimCurveSections(Scene& scene);

}  // namespace trivox
