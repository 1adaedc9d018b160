#include "cli/pictures.h"

#include <fmt/core.h>

#include "core/files.h"
#include "core/system.h"
#include "core/text.h"
#include "io/header_fields.h"
#include "io/image_file.h"

#include "workflows/backend.h"
#include "workflows/pictured_view.h"

namespace trivox::cli {

namespace {

/// On a terminal only.
class ProgressLine final : public RenderControl {
public:
    void report(double share) override {
        if (isErrorStreamATerminal())
            fmt::print(stderr, "\r\033[K{}", share < 1 ? fmt::format("Tracing paths {:.0f}%", 100 * share) : "");
    }
};

}  // namespace

Options pictureOptions() {
    return {{"-o,--output", "FILE", "The picture: .png, .jpg, .tif or .ppm; for several, a pattern or .mp4",
             Option::Count::Required},
            {"--size", "WxH", "In pixels, up to 8192x8192 [1024x1024]"},
            {"--window", "WIDTH,LEVEL", "The values from black to white [as the volume opens]"},
            {"--overlays", "", "Draw text, orientation and scale on the picture"},
            {"--overlay", "LIST", "Only these overlays: colour-bar, scale, letters, text, crosshair"},
            {"--no-overlay", "LIST", "The usual overlays but these"},
            {"--font-pt", "POINTS", "The size of their text [in proportion to the picture]"},
            {"--dpi", "N", "Dots per inch, for the file and for --font-pt [96]"},
            {"--identity", "", "Let the overlays name the patient"},
            {"--fps", "N", "Frames a second of an .mp4 [24]"},
            backendOption(),
            cardOption()};
}

std::optional<Window> windowArgument(const Arguments& arguments) {
    if (!arguments.has("--window")) return std::nullopt;
    const std::vector<double> numbers = arguments.lists("--window", 2).back();
    if (numbers[0] < 1e-15) arguments.reject("--window", "a width above 0");
    return Window{numbers[0], numbers[1]};
}

Option cardOption() {
    return {"--card", "NAME", "Of several graphics cards, one whose name holds this [the first]"};
}

Option backendOption() {
    return {"--backend", "auto|cpu|gl", "gl fails rather than falls back [auto]"};
}

Backend backendArgument(const Arguments& arguments) {
    return arguments.choiceOr("--backend", kBackendNames, Backend::Auto);
}

std::unique_ptr<Renderer> rendererArgument(const Arguments& arguments) {
    try {
        return makeRenderer(backendArgument(arguments), arguments.text("--card"));
    } catch (const BackendError& error) {
        throw BackendError(std::string(error.what()) + ". Use --backend cpu.");
    }
}

bool wantsOverlays(const Arguments& arguments) {
    return arguments.has("--overlays") || arguments.has("--overlay") || arguments.has("--no-overlay");
}

void applyOverlayArguments(const Arguments& arguments, Scene& scene, ScreenshotOptions& options) {
    Display& display = scene.display;
    if (arguments.has("--overlay"))
        std::tie(display.switches, display.showsCrosshair) =
            std::pair(OverlaySwitches{false, false, false, false}, false);
    for (const auto& [flag, isOn] : {std::pair("--overlay", true), {"--no-overlay", false}}) {
        const std::string list = arguments.has(flag) ? arguments.text(flag) : "";
        for (const std::string_view name : split(list, ',')) {
            const auto* known =
                std::ranges::find_if(kOverlaySwitches, [&](const auto& own) { return own.first == name; });
            if (known != kOverlaySwitches.end()) {
                display.switches.*known->second = isOn;
            } else if (name == "crosshair") {
                display.showsCrosshair = display.showsReferenceLines = isOn;
            } else if (arguments.has(flag)) {
                arguments.reject(flag, "some of colour-bar, scale, letters, text and crosshair, between commas");
            }
        }
    }
    options.dotsPerInch = arguments.integer("--dpi", 10, 9600).value_or(options.dotsPerInch);
    if (const auto points = arguments.number("--font-pt", 2, 200)) options.setFontPoints(*points);
}

ScreenshotOptions prepareOverlays(const Arguments& arguments, PixelSize size, Scene& scene) {
    scene.display.showsIdentity = arguments.has("--identity");
    scene.display.showsCrosshair = false;
    scene.display.showsClipHandles = false;
    ScreenshotOptions options{true, size, std::max(1.0, std::min(size.width, size.height) / 700.0),
                              wantsOverlays(arguments), scene.display.showsIdentity};
    applyOverlayArguments(arguments, scene, options);
    return options;
}

RenderFunction strictly(Renderer& renderer) {
    return [&renderer](const Request& request) {
        ProgressLine progress;
        Frame frame = renderer.render(request, progress);
        if (frame.shaderError.empty()) return frame;
        const auto& shader = std::get<VolumeRequest>(request).presentation.shader;
        throw FileError(shader ? shader->path : "The shader", frame.shaderError, "Correct it in a text editor.");
    };
}

Slab slabArgument(const Arguments& arguments) {
    if (arguments.has("--slab") && !arguments.has("--slab-mm"))
        throw UsageError("--slab needs a thickness from --slab-mm");
    return {arguments.number("--slab-mm", 0, 1e6).value_or(0),
            arguments.choiceOr("--slab", kSlabModeNames, SlabMode::Maximum)};
}

Options scenePictureOptions() {
    return {{"--view", "NAME",
             "Of a scene: all, active, axial, coronal, sagittal, 3d, compared, curved or section [as saved]"},
            {"--embed-scene", "", "Put the scene into the PNG, without identity or paths"}};
}

ScreenshotOptions pictureArguments(const Arguments& arguments, const ScreenshotOptions& stored, Scene& scene) {
    ScreenshotOptions options = stored.resized(arguments.size("--size").value_or(stored.size));
    options.hasOverlays = stored.hasOverlays || wantsOverlays(arguments);
    applyOverlayArguments(arguments, scene, options);
    options.showsIdentity = arguments.has("--identity");
    const auto name = arguments.choice("--view", {kPicturedViewNames.begin(), kPicturedViewNames.end()});
    if (name && !choosePicturedView(static_cast<PicturedView>(*name), scene, options))
        arguments.reject("--view", "one that the scene has");
    return options;
}

void writePicture(const Arguments& arguments, const Scene& scene, const ScreenshotOptions& options,
                  const RenderFunction& render) {
    const Path path = arguments.text("--output");
    const bool embeds = arguments.has("--embed-scene");
    if (embeds && extensionOf(path) != ".png") throw UsageError("--embed-scene needs a .png file");
    writeImageFile(path, takeScreenshot(scene, options, render), embeds ? embeddableSceneText(scene, options) : "");
}

PictureWriter::PictureWriter(const Arguments& arguments, const std::string& countOption)
    : count_(arguments.integer(countOption, 1, FrameWriter::kMaxFrames).value_or(1)),
      frames_(arguments.text("--output"),
              arguments.has(countOption) && FrameWriter::hasPattern(arguments.text("--output")),
              arguments.number("--fps", 0.1, 240).value_or(24)) {
    const Path path = arguments.text("--output");
    if (isMovieFileName(path) && arguments.has(countOption)) return;
    if (!isImageFileName(path)) arguments.reject("--output", "a name that ends in .png, .jpg, .tif or .ppm");
    if (count_ > 1 && !FrameWriter::hasPattern(path))
        arguments.reject("--output", "a pattern such as f%03d.png, or an .mp4 file, with " + countOption);
}

}  // namespace trivox::cli
