// Times segments and a fused volume against the plain volume, as the window shows them.
// Usage: trivox-bench-guests VOLUME [LABELS]

#include <fmt/core.h>

#include <chrono>

#include "io/presets/library.h"
#include "render/cpu/cpu_renderer.h"
#include "render/plan/scene_request.h"
#include "scene/layout/viewports.h"
#include "scene/model/document.h"
#include "scene/model/fusing.h"
#include "scene/model/segments.h"
#include "workflows/layer_set.h"
#include "workflows/open.h"
#include "workflows/segment_files.h"

namespace trivox::test {
namespace {

/// The mean over six sides of the best of three, and what the first frame takes beyond that.
Vec2 guestFrameMs(VolumeRequest request) {
    const auto renderer = makeCpuRenderer();
    Vec2 ms(0);
    for (int side = 0; side < 6; ++side) {
        std::array<double, 3> times{};
        for (double& time : times) {
            const auto started = std::chrono::steady_clock::now();
            renderer->render(request);
            time = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - started).count();
        }
        ms += Vec2(std::ranges::min(times) / 6, side == 0 ? times[0] - std::ranges::min(times) : 0);
        request.camera = request.camera.orbited(request.camera.up, std::numbers::pi / 3);
    }
    return ms;
}

void printGuests(const Path& path, const std::optional<Path>& labels) {
    Job job;
    const Catalogue catalogue = scanPaths({path}, job);
    LayerSet layers = loadLayerSet(catalogue, firstDisplaySetOf(catalogue), false, VolumeStore(), job);
    if (labels) {
        const ReadSegments read = readSegments(listSegmentPaths({*labels}, job), layers.base, job);
        changeSegments(layers.base, [&](Segmentation& all) { addSegments(all, read.segments); });
    }
    Scene scene = sceneOf(layers.base);
    for (const Layer& fused : layers.fused) fuse(scene, scene.activeViewport, fused);
    perform([](Scene&) {}, scene);
    fmt::print(
        "| Preset | Plain, ms | With {} segments and {} fused, ms | Ratio | First frame, ms more | Table hidden, ms "
        "|\n|---|---|---|---|---|---|\n",
        layers.base.segments().size(), layers.fused.size());
    for (const char* id : {"ct-bone", "ct-angio", "ct-skin-bone"}) {
        applyPreset(scene.volumeLayer(), *findBuiltInPreset(id));
        const auto whole = std::get<VolumeRequest>(requestFor(scene, scene.volumeInUse(), {1024, 1024}));
        VolumeRequest plain = whole;
        plain.fused.clear();
        plain.segments.clear();
        const double plainMs = guestFrameMs(plain)[0];
        const Vec2 wholeMs = guestFrameMs(whole);
        plain.anatomy = {AnatomyUse{}};
        fmt::print("| `{}` | {:.0f} | {:.0f} | {:.2f} | {:.0f} | {:.0f} |\n", id, plainMs, wholeMs[0],
                   wholeMs[0] / plainMs, wholeMs[1], guestFrameMs(plain)[0]);
    }
}

}  // namespace
}  // namespace trivox::test

int main(int argc, char** argv) try {
    if (argc < 2) return 2;
    trivox::test::printGuests(argv[1], argc > 2 ? std::optional<trivox::Path>(argv[2]) : std::nullopt);
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
