#include "cli/pictures.h"

#include <fmt/core.h>

#include "core/text.h"
#include "io/image_file.h"
#include "workflows/backend.h"

namespace trivox::cli {

Options pictureOptions() {
    return {{"-o,--output", "FILE", "The picture: .png, .jpg, .tif or .ppm", Option::Count::Required},
            {"--size", "WxH", "In pixels, up to 8192x8192 [1024x1024]"},
            {"--window", "WIDTH,LEVEL", "The values from black to white [as the volume opens]"},
            {"--overlays", "", "Draw text, orientation and scale on the picture"},
            {"--identity", "", "Let the overlays name the patient"},
            {"--backend", "auto|cpu|gl", "gl fails rather than falls back [auto]"}};
}

std::optional<Window> windowArgument(const Arguments& arguments) {
    if (!arguments.has("--window")) return std::nullopt;
    const std::vector<double> numbers = arguments.lists("--window", 2).back();
    if (numbers[0] < 1e-15) arguments.reject("--window", "a width above 0");
    return Window{numbers[0], numbers[1]};
}

std::unique_ptr<Renderer> rendererArgument(const Arguments& arguments) {
    try {
        return makeRenderer(static_cast<Backend>(arguments.choice("--backend", {"auto", "cpu", "gl"}).value_or(0)));
    } catch (const BackendError& error) {
        throw BackendError(std::string(error.what()) + ". Use --backend cpu.");
    }
}

double prepareOverlays(const Arguments& arguments, PixelSize size, Scene& scene) {
    scene.display.showsIdentity = arguments.has("--identity");
    scene.display.showsCrosshair = false;
    scene.display.showsClipHandles = false;
    return std::max(1.0, std::min(size.width, size.height) / 700.0);
}

PictureWriter::PictureWriter(const Arguments& arguments, const std::string& countOption)
    : before_(arguments.text("--output")), count_(arguments.integer(countOption, 1, 100'000).value_or(1)) {
    if (!isImageFileName(before_)) arguments.reject("--output", "a name that ends in .png, .jpg, .tif or .ppm");
    if (!arguments.has(countOption)) return;
    // The pattern is taken apart here; a user's text never reaches printf.
    const std::size_t start = before_.rfind('%');
    const std::size_t end = before_.find_first_not_of("0123456789", start + 1);
    if (start == std::string::npos || end == std::string::npos || before_[end] != 'd' || end - start > 3) {
        if (count_ > 1) arguments.reject("--output", "a pattern such as f%03d.png, with " + countOption);
        return;
    }
    digits_ = static_cast<int>(parseNumber(before_.substr(start + 1, end - start - 1)).value_or(1));
    after_ = before_.substr(end + 1);
    before_.erase(start);
}

void PictureWriter::write(int index, Image image) {
    finish();
    const Path path = digits_ ? fmt::format("{}{:0{}}{}", before_, index, *digits_, after_) : before_;
    writing_ = std::async(std::launch::async, [path, image = std::move(image)] { writeImageFile(path, image); });
}

void PictureWriter::finish() {
    if (writing_.valid()) writing_.get();
}

}  // namespace trivox::cli
