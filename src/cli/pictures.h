#pragma once

#include <future>

#include "cli/command.h"
#include "core/error.h"
#include "render/renderer.h"

namespace trivox::cli {

/// What `slice` and `render` have in common.
Options pictureOptions();

std::optional<Window> windowArgument(const Arguments& arguments);
std::unique_ptr<Renderer> rendererArgument(const Arguments& arguments);

/// Sets what a picture from the command line shows over itself, and returns the scale to draw that at.
double prepareOverlays(const Arguments& arguments, PixelSize size, Scene& scene);

/// Writes the picture, or the numbered pictures, that -o names.
class PictureWriter {
public:
    /// With `countOption` given in the call, -o is a pattern such as f%03d.png.
    PictureWriter(const Arguments& arguments, const std::string& countOption);

    int count() const { return count_; }
    /// Encodes and writes while the next picture is rendered.
    void write(int index, Image image);
    void finish();

private:
    std::string before_;
    std::string after_;
    std::optional<int> digits_;
    int count_;
    std::future<void> writing_;
};

}  // namespace trivox::cli
