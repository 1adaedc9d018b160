#pragma once

#include "scene/model/scene.h"
#include "scene/model/screenshot_options.h"

namespace trivox {

/// What a picture of a scene can be asked to show. The first four are in the order of the four views.
enum class PicturedView { Axial, Coronal, Sagittal, Volume, Compared, Curved, Section, All, Active };
inline constexpr std::array<std::string_view, 9> kPicturedViewNames{
    "axial", "coronal", "sagittal", "3d", "compared", "curved", "section", "all", "active"};

/// Makes it the active one, and adds it if need be. Returns false when the scene cannot have it.
bool choosePicturedView(PicturedView view, Scene& scene, ScreenshotOptions& options);

}  // namespace trivox
