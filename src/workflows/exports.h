#pragma once

#include "io/movie_file.h"
#include "scene/model/scene.h"
#include "workflows/screenshot.h"

namespace trivox {

// Series of pictures and voxels from a scene's active view. They throw FileError and Cancelled.

/// Unless a curved viewport is active, makes a 3D one so; a new one if need be.
void activateTurningView(Scene& scene, bool keepsLayout);
/// Makes a slice viewport active in place of a 3D one.
void activateSlicingView(Scene& scene);

/// One turn about the upright of a 3D view, or about the curve of a curved one.
void writeTurntable(Scene scene, const ScreenshotOptions& options, int frames, FrameSink& writer,
                    const RenderFunction& render, Job& job);

/// The usual distance between the pictures of a sweep: half the slab, or else a voxel.
double usualGapMm(const Scene& scene);
/// Through the whole volume, or along the whole curve. Without a gap, a view on acquired slices shows each of them.
void writeSweep(Scene scene, const ScreenshotOptions& options, const std::optional<double>& gapMm, FrameSink& writer,
                const RenderFunction& render, Job& job);
/// Evenly spread pictures of that sweep, or of a 3D view's turn, in rows. `options.size` is that of the whole sheet.
Image contactSheetOf(Scene scene, ScreenshotOptions options, PixelSize cells, const RenderFunction& render, Job& job);

/// The view's series on a grid along the view's axes, through its slab. For a curve, the stack of its cross-sections,
/// which has no place in the patient. Errors name `path`.
VolumePtr reformatted(const Path& path, const Scene& scene, const std::optional<double>& pixelMm,
                      const std::optional<double>& gapMm, Job& job);
/// What a stack of this layer cannot hold, or had to make up.
std::vector<std::string> stackWarningsOf(const Layer& layer);
/// The same as NIfTI or NRRD. Returns what the user should know.
std::vector<std::string> writeReformatted(const Path& path, const Scene& scene, const std::optional<double>& pixelMm,
                                          const std::optional<double>& gapMm, Job& job);

}  // namespace trivox
