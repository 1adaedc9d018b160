#pragma once

#include "scene/scene.h"

namespace trivox {

// A scene's views: the three main slices, the first 3D view, any further 3D and compared views, and those of a curve.

/// Returns its index.
std::size_t insertView(Scene& scene, const View& view);
void removeView(Scene& scene, std::size_t view);
/// Also leaves a layout whose views are gone.
void keepViewIndicesValid(Scene& scene);

/// Follows up any command, so that linked and derived views agree with what it changed.
void settleViews(const Scene& before, Scene& scene);

/// Shows `layer` in one view, and drops the layers that nothing needs any more.
void showInView(Scene& scene, std::size_t view, const Layer& layer);
/// Shows `layer` in the four main views. The user's annotations and masks stay, also those of other series.
void showInMainViews(Scene& scene, const Layer& layer);
/// Selects an annotation, and brings the slices to it.
void goToAnnotation(Scene& scene, int id);

}  // namespace trivox
