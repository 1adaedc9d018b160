#pragma once

#include "scene/model/screenshot_options.h"
#include "views/shell/workstation.h"

class wxWindow;

namespace trivox::views {

/// Films, contact sheets and reformatted stacks of the active view. Dialogs go over `parent`.
std::vector<Action> exportActions(wxWindow* parent, Workstation& workstation);

class Questions;

/// With a slice view active in place of a 3D one.
Scene sceneOnPlane(const Workstation& workstation);
void addPictureQuestions(Questions& questions, ScreenshotOptions& options);
/// Sets both numbers to the usual ones first.
void addStackQuestions(Questions& questions, const Scene& scene, double& pixelMm, double& gapMm);

inline constexpr int kUsualSmoothingRounds = 10;
std::optional<Path> askSurfacePath(wxWindow* parent, Workstation& workstation);

}  // namespace trivox::views
