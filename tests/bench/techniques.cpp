// Times the OpenGL techniques at equal sampling. Usage: trivox-bench-techniques VOLUME
#include <fmt/core.h>

#include <chrono>

#include "io/presets/library.h"
#include "render/plan/scene_request.h"
#include "scene/layout/viewports.h"
#include "scene/presentation/defaults.h"
#include "workflows/backend.h"
#include "workflows/open.h"

namespace trivox {
namespace {

/// Over three sides, after a frame that compiles and uploads.
double frameMs(Renderer& renderer, VolumeRequest request) {
    constexpr int kFrames = 3;
    VolumeRequest tiny = request;
    tiny.size = {16, 16};
    renderer.render(tiny);
    const auto started = std::chrono::steady_clock::now();
    for (int frame = 0; frame < kFrames; ++frame) {
        request.camera = request.camera.orbited({0, 0, 1}, 0.6);
        renderer.render(request);
    }
    return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - started).count() / kFrames;
}

void printTimes(const Path& path) {
    Job job;
    const DisplaySetPtr displaySet = largestDisplaySet(scanPaths({path}, job));
    Scene scene = sceneOf(layerOf(displaySet, 0, displaySet->load(0, job)));
    const auto renderer = makeRenderer(Backend::Gl);
    fmt::print("{}\n\n| Scene | single-pass | two-pass | object-slices | view-slices |\n|---|---|---|---|---|\n",
               renderer->name());
    for (const auto& [preset, mode] :
         {std::pair{"ct-bone", RenderMode::Dvr}, {"ct-skin-bone", RenderMode::Dvr}, {"ct-bone", RenderMode::Mip}}) {
        applyPreset(scene.volumeLayer(), *findBuiltInPreset(preset));
        chooseMode(scene.volumeLayer(), mode);
        auto request = std::get<VolumeRequest>(requestFor(scene, scene.volumeInUse(), {384, 384}));
        request.presentation.stepMm = 1;
        fmt::print("| {} |", mode == RenderMode::Mip ? "MIP" : preset);
        double singlePassMs = 0;
        for (std::size_t technique = 0; technique < kTechniqueNames.size(); ++technique) {
            request.presentation.sampling.technique = static_cast<Technique>(technique);
            const double ms = frameMs(*renderer, request);
            if (technique == 0) singlePassMs = ms;
            fmt::print(" {:.0f}{} |", ms, technique == 0 ? "" : fmt::format(" ({:.1f}×)", ms / singlePassMs));
        }
        fmt::print("\n");
    }
}

}  // namespace
}  // namespace trivox

int main(int argc, char** argv) try {
    if (argc != 2) return 2;
    trivox::printTimes(argv[1]);
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
