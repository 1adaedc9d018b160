// Times every ray-cast preset and mode that suits a volume, and compares its moving picture with its still one.
// Usage: trivox-bench-presets VOLUME

#include <fmt/core.h>

#include <chrono>

#include "io/presets/library.h"
#include "render/cpu/cpu_renderer.h"
#include "render/painter.h"
#include "render/plan/scene_request.h"
#include "render/service/preview_quality.h"
#include "scene/layout/viewports.h"
#include "scene/presentation/defaults.h"
#include "tests/support/phantoms.h"
#include "workflows/open.h"

namespace trivox::test {
namespace {

/// The 3D view, maximised in a window of 1920 × 1080.
constexpr PixelSize kMaximisedView{1522, 992};

void printPresetRow(std::string_view name, const Scene& scene) {
    const auto renderer = makeCpuRenderer();
    Image image;
    const auto msOf = [&](const VolumeRequest& request) {
        const auto started = std::chrono::steady_clock::now();
        image = renderer->render(request).image;
        return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - started).count();
    };
    auto request = std::get<VolumeRequest>(requestFor(scene, scene.volumeInUse(), {1024, 1024}));
    msOf(request);
    double stillMs = 0;
    for (int side = 0; side < 6; ++side) {
        request.camera = request.camera.orbited(request.camera.up, std::numbers::pi / 3);
        stillMs += msOf(request) / 6;
    }

    request.size = kMaximisedView;
    PreviewQuality quality;
    constexpr int kSettling = 20;
    constexpr int kTimed = 10;
    double movingMs = 0;
    for (int frame = 0; frame < kSettling + kTimed; ++frame) {
        request.camera = request.camera.orbited(request.camera.up, 0.02);
        const VolumeRequest preview = quality.reduced(request);
        const double spentMs = msOf(preview);
        quality.learn(preview, spentMs);
        if (frame >= kSettling) movingMs += spentMs / kTimed;
    }
    Image moving(kMaximisedView);
    drawInto(moving, [&](cairo_t* cairo) { paintImage(cairo, image, kMaximisedView.vec()); });
    const double share = 1.0 * image.size.width / kMaximisedView.width;
    msOf(request);
    fmt::print("| `{}` | {:.0f} | {:.0f} | {:.2f} | {:.1f} |\n", name, stillMs, movingMs, share,
               differenceOf(moving, image, 0).decibels());
    std::fflush(stdout);
}

void printPresets(const Path& path) {
    Job job;
    const DisplaySetPtr displaySet = largestDisplaySet(scanPaths({path}, job));
    const Scene opened = sceneOf(layerOf(displaySet, 0, displaySet->load(0, job)));
    fmt::print("| Preset or mode | Still, ms | Moving, ms | Resolution | dB |\n|---|---|---|---|---|\n");
    for (const Preset& preset : builtInPresets()) {
        Scene scene = opened;
        if (!suits(preset, scene.volumeLayer()) || preset.mode == RenderMode::Cinematic) continue;
        applyPreset(scene.volumeLayer(), preset);
        printPresetRow(preset.id, scene);
    }
    for (const ModeInfo& mode : std::span(kModes).first(static_cast<std::size_t>(RenderMode::Cinematic))) {
        Scene scene = opened;
        chooseMode(scene.volumeLayer(), mode.mode);
        printPresetRow(mode.id, scene);
    }
}

}  // namespace
}  // namespace trivox::test

int main(int argc, char** argv) try {
    if (argc != 2) return 2;
    trivox::test::printPresets(argv[1]);
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
