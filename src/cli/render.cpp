#include <fmt/core.h>

#include <numbers>

#include "cli/pictures.h"
#include "cli/source.h"
#include "interaction/volume_overlay.h"
#include "io/presets/preset_file.h"
#include "render/painter.h"
#include "scene/defaults.h"
#include "workflows/open.h"

namespace trivox::cli {
namespace {

std::optional<Preset> presetArgument(const Arguments& arguments) {
    if (!arguments.has("--tf")) return std::nullopt;
    const std::string name = arguments.text("--tf");
    if (const Preset* builtIn = findBuiltInPreset(name)) return *builtIn;
    std::error_code ignored;
    if (!std::filesystem::exists(name, ignored))
        throw FileError(name, "neither a built-in preset nor a file", "List the presets with trivox-cli tf list.");
    return readPresetFile(name);
}

std::vector<ClipPlane> clipArgument(const Arguments& arguments) {
    std::vector<ClipPlane> planes;
    for (const std::vector<double>& n : arguments.lists("--clip", 6)) {
        const Vec3 normal(n[3], n[4], n[5]);
        if (glm::length(normal) < 1e-12) arguments.reject("--clip", "a normal that is not zero");
        planes.push_back({{{n[0], n[1], n[2]}, glm::normalize(normal)}, true, std::nullopt});
    }
    if (planes.size() > kMaxClipPlanes)
        throw UsageError(fmt::format("--clip may be given {} times at most", kMaxClipPlanes));
    if (arguments.has("--wedge") && planes.size() < 2) throw UsageError("--wedge needs two --clip planes");
    return planes;
}

Camera cameraArgument(const Arguments& arguments, const Grid& grid, PixelSize size) {
    Camera camera;
    camera.fovDegrees = arguments.number("--fov", 0.1, 170).value_or(camera.fovDegrees);
    camera.isOrthographic = arguments.has("--orthographic");
    camera = camera.framing(
        grid, static_cast<Side>(
                  arguments.choice("--from", {"anterior", "posterior", "left", "right", "head", "feet"}).value_or(0)));
    // --fov is vertical whatever the shape, so a narrow picture is fitted by stepping back.
    camera = camera.zoomed(camera.tanHalfFov() / camera.fittedTo(size.vec()).tanHalfFov());
    camera.framedAspect = 0;
    const Vec3 towardsEye = camera.eye - camera.lookAt;
    camera.lookAt = PatientPoint::at(arguments.triple("--look-at").value_or(camera.lookAt.vec()));
    camera.eye = PatientPoint::at(arguments.triple("--eye").value_or(camera.lookAt.vec() + towardsEye));
    if (camera.distanceMm() < 1e-12) throw UsageError("--eye and --look-at must differ");
    const auto isAlongSight = [&] { return glm::length(glm::cross(camera.up, camera.forward())) < 1e-6; };
    if (isAlongSight()) camera.up = directionOf(camera.up.z == 0 ? Side::Head : Side::Anterior);
    camera.up = arguments.direction("--up").value_or(camera.up);
    if (isAlongSight()) throw UsageError("--up must not lie along the line of sight");
    return camera;
}

void applyLook(const Arguments& arguments, VolumeLook& look) {
    look.mode = static_cast<RenderMode>(
        arguments.choice("--mode", {"dvr", "mip"}).value_or(static_cast<std::size_t>(look.mode)));
    look.projectionWindow = windowArgument(arguments).value_or(look.projectionWindow);
    look.isProjectionInverted = arguments.has("--invert");
    look.stepMm = arguments.number("--step-mm", 1e-12, 1e6).value_or(look.stepMm);
    look.lighting.isOn = arguments.onOff("--shade").value_or(look.lighting.isOn);
    look.isJittered = arguments.onOff("--jitter").value_or(look.isJittered);
}

void render(const Arguments& arguments) {
    PictureWriter writer(arguments, "--turntable");
    const PixelSize size = arguments.size("--size").value_or(PixelSize{1024, 1024});
    const auto background = arguments.triple("--background");
    if (background && *background != glm::clamp(*background, 0.0, 1.0))
        arguments.reject("--background", "numbers from 0 to 1");
    const std::vector<ClipPlane> clipPlanes = clipArgument(arguments);
    VolumeLook checkedBeforeLoading;
    applyLook(arguments, checkedBeforeLoading);
    const auto preset = presetArgument(arguments);
    const auto renderer = rendererArgument(arguments);

    const Source source = loadSource(arguments);
    Scene scene = sceneOf(layerOf(source.series, source.frame, source.loaded));
    Layer& layer = scene.activeLayer();
    if (preset) applyPreset(layer, *preset);
    applyLook(arguments, layer.volumeLook);
    layer.clipping.planes = clipPlanes;
    layer.clipping.isWedge = arguments.has("--wedge");
    const double overlayScale = prepareOverlays(arguments, size, scene);

    const Camera camera = cameraArgument(arguments, layer.grid(), size);
    for (int index = 0; index < writer.count(); ++index) {
        scene.volumeView().camera = camera.orbited(camera.up, 2 * std::numbers::pi * index / writer.count());
        auto request = std::get<VolumeRequest>(requestFor(scene, scene.volumeViewIndex(), size));
        request.background = background.value_or(request.background);
        Frame frame = renderer->render(request);
        if (arguments.has("--overlays"))
            burnIn(frame.image, volumeOverlay(scene, scene.volumeViewIndex(), size.vec() / overlayScale, &frame),
                   overlayScale);
        writer.write(index, std::move(frame.image));
    }
    writer.finish();
}

}  // namespace

Command renderCommand() {
    return {
        "render", "Write a 3D picture, or a turntable of them",
        "Always at full quality.\n\nExample:\n  trivox-cli render phantom:head --tf ct-bone --from left -o skull.png",
        sourceOptions() + pictureOptions() +
            Options{{"--mode", "dvr|mip", "Composite through --tf, or show the maximum through --window [dvr]"},
                    {"--tf", "PRESET_OR_FILE", "A preset from 'tf list', or a *.tf.json file [by modality]"},
                    {"--invert", "", "In mip, swap black and white"},
                    {"--from", "SIDE", "anterior, posterior, left, right, head or feet [anterior]"},
                    {"--eye", "X,Y,Z", "Where the camera is [so that the volume fits]"},
                    {"--look-at", "X,Y,Z", "What it looks at [the volume's centre]"},
                    {"--up", "X,Y,Z", "What is up in the picture [the head]"},
                    {"--fov", "DEGREES", "The vertical field of view [30]"},
                    {"--orthographic", "", "Parallel rays, with the same scale at --look-at"},
                    {"--step-mm", "S", "The distance between samples [half a voxel]"},
                    {"--shade", "on|off", "Blinn-Phong lighting from the camera [as the preset says]"},
                    {"--jitter", "on|off", "Offset the rays by blue noise, against banding [on]"},
                    {"--background", "R,G,B", "From 0 to 1 [0,0,0]"},
                    {"--clip", "PX,PY,PZ,NX,NY,NZ", "Keep the side of the point that the normal points to; up to 6",
                     Option::Count::Repeated},
                    {"--wedge", "", "The first two planes remove only what both would remove"},
                    {"--turntable", "N", "Write N frames of one turn about --up, to a pattern such as f%03d.png"}},
        render};
}

}  // namespace trivox::cli
