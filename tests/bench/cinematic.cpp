// Holds cinematic pictures after some seconds against a converged one. Usage: trivox-bench-cinematic VOLUME [PRESET...]
#include <fmt/core.h>

#include <chrono>

#include "io/presets/library.h"
#include "render/paths/tone_mapping.h"
#include "render/plan/scene_request.h"
#include "scene/layout/viewports.h"
#include "scene/presentation/defaults.h"
#include "workflows/backend.h"
#include "workflows/open.h"

namespace trivox {
namespace {

constexpr PixelSize kSize{800, 600};
constexpr int kConvergedSamples = 2048;

/// RMS over the channels of the pixels that the volume covers by 1% or more, over the reference's mean there.
double errorOf(const Image& picture, const HdrBuffer& reference) {
    Image converged(kSize);
    toneMap(reference, {}, converged);
    double squares = 0;
    double total = 0;
    double count = 0;
    for (std::size_t index = 0; index < reference.size(); ++index) {
        if (reference[index].a < 0.01F) continue;
        const Colour wanted = colourOfPixel(converged.pixels[index]);
        squares += std::pow(glm::length(colourOfPixel(picture.pixels[index]) - wanted), 2);
        total += wanted.r + wanted.g + wanted.b;
        count += 3;
    }
    return std::sqrt(squares * count) / total;
}

struct Timed {
    Image picture;
    double seconds;
};

/// From a renderer that has seen neither the function nor the lights.
Timed timed(VolumeRequest request, int samples, bool isDenoised) {
    request.presentation.cinematic.samples = samples;
    request.presentation.cinematic.isDenoised = isDenoised;
    const auto started = std::chrono::steady_clock::now();
    Image picture = makeRenderer(Backend::Cpu)->render(request).image;
    return {std::move(picture), std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count()};
}

HdrBuffer referenceFor(VolumeRequest request) {
    request.presentation.cinematic = {.samples = kConvergedSamples, .seed = 1};
    Film film(kSize);
    RenderControl control;
    makeRenderer(Backend::Cpu)->tracePaths(request, {}, film, control);
    return resolved(film);
}

void printErrors(const VolumeRequest& request, const std::string& name) {
    const HdrBuffer reference = referenceFor(request);
    int samples = 2;
    for (const double limit : {1.0, 3.0, 10.0}) {
        Timed run = timed(request, samples, true);
        const auto rescale = [&] {
            samples = std::max(1, static_cast<int>(samples * limit / run.seconds));
            run = timed(request, samples, true);
        };
        rescale();
        for (rescale(); run.seconds > limit && samples > 1;) rescale();
        fmt::print("| `{}` | {:.2f} | {} | {:.1f}% | {:.1f}% |\n", name, run.seconds, samples,
                   100 * errorOf(run.picture, reference),
                   100 * errorOf(timed(request, samples, false).picture, reference));
        std::fflush(stdout);
    }
}

}  // namespace
}  // namespace trivox

int main(int argc, char** argv) try {
    using namespace trivox;
    if (argc < 2) return 2;
    Job job;
    const DisplaySetPtr displaySet = largestDisplaySet(scanPaths({argv[1]}, job));
    Scene scene = sceneOf(layerOf(displaySet, 0, displaySet->load(0, job)));
    fmt::print("| Preset | Seconds | Samples | Error | Without the denoiser |\n|---|---|---|---|---|\n");
    for (const std::string& name :
         argc > 2 ? std::vector<std::string>(argv + 2, argv + argc)
                  : std::vector<std::string>{"ct-cinematic-bone", "ct-cinematic-muscle", "ct-cinematic-skin"}) {
        const Preset* preset = findBuiltInPreset(name);
        if (preset == nullptr) throw std::runtime_error("there is no preset " + name);
        applyPreset(scene.volumeLayer(), *preset);
        chooseMode(scene.volumeLayer(), RenderMode::Cinematic);
        printErrors(std::get<VolumeRequest>(requestFor(scene, scene.volumeInUse(), kSize)), name);
    }
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
