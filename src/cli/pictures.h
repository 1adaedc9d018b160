#pragma once

#include "cli/subcommand.h"
#include "core/error.h"
#include "io/movie_file.h"
#include "render/renderer.h"
#include "workflows/backend.h"
#include "workflows/screenshot.h"

namespace trivox::cli {

/// What `slice` and `render` have in common.
Options pictureOptions();

std::optional<Window> windowArgument(const Arguments& arguments);
Option backendOption();
Option cardOption();
Backend backendArgument(const Arguments& arguments);
std::unique_ptr<Renderer> rendererArgument(const Arguments& arguments);

/// Throws FileError for a custom shader that does not compile.
RenderFunction strictly(Renderer& renderer);
Slab slabArgument(const Arguments& arguments);

/// What `render` and `export` have in common for a scene.
Options scenePictureOptions();
/// The scene's own picture, changed as the call says. Makes the view that --view names the active one.
ScreenshotOptions pictureArguments(const Arguments& arguments, const ScreenshotOptions& stored, Scene& scene);
void writePicture(const Arguments& arguments, const Scene& scene, const ScreenshotOptions& options,
                  const RenderFunction& render);

/// Sets what a picture from the command line shows over itself, and returns how to draw that.
ScreenshotOptions prepareOverlays(const Arguments& arguments, PixelSize size, Scene& scene);
bool wantsOverlays(const Arguments& arguments);
/// --overlay, --no-overlay, --font-pt and --dpi.
void applyOverlayArguments(const Arguments& arguments, Scene& scene, ScreenshotOptions& options);

/// Writes the picture, the numbered pictures or the film that -o names.
class PictureWriter {
public:
    /// With `countOption` given in the call, -o is a pattern such as f%03d.png.
    PictureWriter(const Arguments& arguments, const std::string& countOption);

    int count() const { return count_; }
    FrameWriter& frames() { return frames_; }

private:
    int count_;
    FrameWriter frames_;
};

}  // namespace trivox::cli
