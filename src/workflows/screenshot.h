#pragma once

#include <functional>

#include "render/renderer.h"
#include "scene/model/scene.h"
#include "scene/model/screenshot_options.h"

namespace trivox {

using RenderFunction = std::function<Frame(const Request&)>;

/// Between the pictures of a layout or a sheet.
inline constexpr std::uint32_t kGapPixel = 0x303338;

std::vector<ViewportId> picturedViewsOf(const Scene& scene, const ScreenshotOptions& options);
/// Renders the scene anew at the size asked for. Even a bare picture of two patients says so.
Image takeScreenshot(const Scene& scene, const ScreenshotOptions& options, const RenderFunction& render);
/// `part` must fit.
void paste(const Image& part, const glm::ivec2& corner, Image& whole);

/// The scene for a PNG to carry: without paths, UIDs and identity, and with only those labels that the picture shows.
std::string embeddableSceneText(const Scene& scene, const ScreenshotOptions& options);

}  // namespace trivox
