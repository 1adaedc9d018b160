#include <fmt/core.h>

#include <numbers>

#include "cli/pictures.h"
#include "cli/progress.h"
#include "cli/source.h"
#include "cli/volume_property.h"
#include "core/files.h"
#include "core/text.h"
#include "interaction/editor/transfer_editor.h"
#include "interaction/edits/property_edits.h"
#include "io/presets/exchange.h"
#include "io/presets/library.h"
#include "render/passes/stereo.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/volume_views.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/flight.h"
#include "workflows/exports.h"
#include "workflows/open.h"
#include "workflows/screenshot.h"
#include "workflows/surfaces.h"

namespace trivox::cli {
namespace {

constexpr std::size_t kMaxVolumeViews = 4;

Clipping clipArgument(const Arguments& arguments) {
    Clipping clipping;
    for (const std::vector<double>& n : arguments.lists("--crop", 6)) {
        const CropBox& box = clipping.cropBox = {{n[0], n[1], n[2]}, {n[3], n[4], n[5]}};
        if (box.low != glm::max(box.low, 0.0) || box.high != glm::min(box.high, 1.0) ||
            glm::any(glm::lessThanEqual(box.high, box.low)))
            arguments.reject("--crop", "a low and a high corner, in shares from 0 to 1");
        clipping.isCropped = true;
    }
    clipping.isWedge = arguments.has("--wedge");
    clipping.showsCutFaces = arguments.has("--cut-faces");
    std::vector<ClipPlane>& planes = clipping.planes;
    for (const std::vector<double>& n : arguments.lists("--clip", 6)) {
        const Vec3 normal(n[3], n[4], n[5]);
        if (glm::length(normal) < 1e-12) arguments.reject("--clip", "a normal that is not zero");
        planes.push_back({{{n[0], n[1], n[2]}, glm::normalize(normal)}, true, std::nullopt});
    }
    if (planes.size() > kMaxClipPlanes)
        throw UsageError(fmt::format("--clip may be given {} times at most", kMaxClipPlanes));
    if (arguments.has("--wedge") && planes.size() < 2) throw UsageError("--wedge needs two --clip planes");
    return clipping;
}

Camera cameraArgument(const Arguments& arguments, const Grid& grid, PixelSize size) {
    Camera camera;
    camera.fovDegrees =
        arguments.number("--fov", 0.1, 170).value_or(arguments.has("--fly-to") ? kFlightFovDegrees : camera.fovDegrees);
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
    if (const auto stops = arguments.lists("--fly-to", 3); !stops.empty())
        camera.lookAt = {stops[0][0], stops[0][1], stops[0][2]};
    if (camera.distanceMm() < 1e-12) throw UsageError("--eye and what it looks at must differ");
    const auto isAlongSight = [&] { return glm::length(glm::cross(camera.up, camera.forward())) < 1e-6; };
    if (isAlongSight()) camera.up = directionOf(camera.up.z == 0 ? Side::Head : Side::Anterior);
    camera.up = arguments.direction("--up").value_or(camera.up);
    if (isAlongSight()) throw UsageError("--up must not lie along the line of sight");
    return camera;
}

void applyLens(const Arguments& arguments, Layer& layer) {
    for (const std::vector<double>& n : arguments.lists("--lens", 4)) {
        if (n[3] <= 0) arguments.reject("--lens", "a radius above 0");
        layer.lens = {true, {n[0], n[1], n[2]}, n[3]};
    }
    layer.lens.cutsAway = arguments.onOff("--lens-cuts").value_or(!arguments.has("--lens-shows"));
    if (!arguments.has("--lens-shows")) return;
    switchLens(layer, layer.grid().centre(), true);
    const auto mode = named<RenderMode>(kModeNames, arguments.text("--lens-shows"));
    mode ? showInLens(layer, *mode) : showInLens(layer, presetNamed(arguments.text("--lens-shows")));
}

void addMeshes(const Arguments& arguments, Layer& layer) {
    for (const std::string& path : arguments.all("--mesh")) {
        const NewSurface imported = withProgress([&](Job& job) { return importSurface(path, layer.grid(), job); });
        printWarnings(imported.warnings);
        addSurface(layer, imported.surface);
    }
    layer.showsVolume = arguments.onOff("--volume").value_or(true);
}

/// The first layer in another mode or preset, or another volume.
Layer layerBeside(const Arguments& arguments, const std::string& what, Layer layer) {
    if (const auto mode = named<RenderMode>(kModeNames, what)) {
        chooseMode(layer, *mode);
    } else if (isPresetFileName(what) || findBuiltInPreset(what) != nullptr ||
               findPreset(UserPresets::in(userPresetFolder()).presets, what) != nullptr) {
        applyPreset(layer, presetNamed(what));
    } else {
        const Source source = loadOtherSource(arguments, what);
        return layerOf(source.displaySet, source.frame, source.loaded);
    }
    return layer;
}

/// The camera of frame `index`.
Camera movedCamera(const Arguments& arguments, const Camera& camera, int index, int count) {
    std::vector<PatientPoint> stops;
    for (const std::vector<double>& n : arguments.lists("--fly-to", 3)) stops.push_back({n[0], n[1], n[2]});
    if (stops.empty()) return camera.orbited(camera.up, 2 * std::numbers::pi * index / count);
    return cameraAlong(camera, stops, count == 1 ? 0 : index / (count - 1.0));
}

void applyStereo(const Arguments& arguments, Scene& scene) {
    for (Viewport& view : scene.viewports) {
        if (view.volume() != nullptr)
            view.volume()->stereo = arguments.choiceOr("--stereo", kStereoNames, view.volume()->stereo);
    }
}

void checkCall(const Arguments& arguments) {
    if (arguments.has("--embed-scene") && (arguments.has("--turntable") || arguments.has("--frames")))
        throw UsageError("--embed-scene goes with a single picture");
    if (arguments.has("--fly-to") && !arguments.has("--eye"))
        throw UsageError("--fly-to needs --eye, where the flight starts");
    if (arguments.has("--fly-to") ? arguments.has("--turntable") : arguments.has("--frames"))
        throw UsageError("--frames goes with --fly-to, and --turntable without it");
    if (arguments.all("--beside").size() >= kMaxVolumeViews)
        throw UsageError(fmt::format("--beside may be given {} times at most", kMaxVolumeViews - 1));
}

Options viewOptions() {
    return {
        {"--from", "SIDE", "anterior, posterior, left, right, head or feet [anterior]"},
        {"--eye", "X,Y,Z", "Where the camera is [so that the volume fits]"},
        {"--look-at", "X,Y,Z", "What it looks at [the volume's centre]"},
        {"--up", "X,Y,Z", "What is up in the picture [the head]"},
        {"--fov", "DEGREES", "The vertical field of view [30; in flight 80]"},
        {"--orthographic", "", "Parallel rays, with the same scale at --look-at"},
        {"--stereo", "side-by-side|anaglyph",
         "Both eyes in one picture of --size; the left one is on the left, or red"},
        {"--background", "R,G,B", "From 0 to 1 [0,0,0]"},
        {"--clip", "PX,PY,PZ,NX,NY,NZ", "Keep the side of the point that the normal points to; up to 6",
         Option::Count::Repeated},
        {"--wedge", "", "The first two planes remove only what both would remove"},
        {"--crop", "I,J,K,I,J,K", "Keep a box: two corners, in shares of the volume's own axes"},
        {"--cut-faces", "", "Show the cut faces as slices, through --window"},
        {"--lens", "X,Y,Z,RADIUS", "A magic lens, through which this ball is seen"},
        {"--lens-shows", "MODE_OR_PRESET", "What the lens shows instead"},
        {"--lens-cuts", "on|off", "Remove what lies before its centre [on, without --lens-shows]"},
        {"--mesh", "FILE", "An STL surface to show in the volume; repeatable", Option::Count::Repeated},
        {"--volume", "on|off", "Off shows the surfaces alone [on]"},
        {"--beside", "MODE_PRESET_OR_PATH", "Another 3D view, with a linked camera; up to 3", Option::Count::Repeated},
        {"--fly-to", "X,Y,Z", "Fly from --eye through these points; repeatable", Option::Count::Repeated},
        {"--frames", "N", "Write N frames of that flight, to a pattern such as f%03d.png"},
        {"--turntable", "N", "Write N frames of one turn about --up, to a pattern such as f%03d.png"}};
}

/// A scene is rendered as it was saved. Only its 3D view's look, and the picture's size and views, can be changed.
void renderScene(const Arguments& arguments) {
    for (const Option& option : viewOptions()) {
        if (option.name != "--turntable" && option.name != "--stereo" && arguments.has(option.name))
            throw UsageError(option.name + " does not go with a scene");
    }
    PictureWriter writer(arguments, "--turntable");
    const PropertyArguments presentation(arguments);
    const auto renderer = rendererArgument(arguments);
    const RenderFunction render = strictly(*renderer);
    OpenedScene opened = openSceneArgument(arguments);
    presentation.applyTo(opened.scene.volumeLayer());
    applyStereo(arguments, opened.scene);
    refuseToOverwriteSources(arguments.text("--output"), opened.scene);
    // A picture comes out as it was. Otherwise pictures are bare unless asked, as everywhere.
    if (extensionOf(arguments.text("PATH")) == kSceneExtension) opened.picture.hasOverlays = false;
    if (arguments.has("--turntable")) opened.picture.isWholeLayout = false;
    const ScreenshotOptions options = pictureArguments(arguments, opened.picture, opened.scene);
    if (!arguments.has("--turntable")) return writePicture(arguments, opened.scene, options, render);
    Job job;
    writeTurntable(opened.scene, options, writer.count(), writer.frames(), render, job);
}

void render(const Arguments& arguments) {
    checkCall(arguments);
    if (isSceneArgument(arguments)) return renderScene(arguments);
    if (arguments.has("--view")) throw UsageError("--view needs a scene");
    PictureWriter writer(arguments, arguments.has("--fly-to") ? "--frames" : "--turntable");
    const PixelSize size = arguments.size("--size").value_or(PixelSize{1024, 1024});
    const auto background = arguments.colour("--background");
    const Clipping clipping = clipArgument(arguments);
    const PropertyArguments presentation(arguments);
    const auto renderer = rendererArgument(arguments);

    const Source source = loadSource(arguments);
    Layer layer = layerOf(source.displaySet, source.frame, source.loaded);
    layer.clipping = clipping;
    presentation.applyTo(layer);
    if (!layer.volumeProperty.info().uses(ModeInfo::Window))
        layer.slicePresentation.window = windowArgument(arguments).value_or(layer.slicePresentation.window);
    addMeshes(arguments, layer);
    Scene scene = sceneOf(layer);
    const ViewportId view = completeFourViews(scene)[3];
    scene.layerOf(view) = layer;
    refreshLayers(scene);
    applyLens(arguments, scene.layerOf(view));
    scene.activeViewport = view;
    arrange(scene, Arrangement::Single);
    for (const std::string& what : arguments.all("--beside")) addVolumeView(scene, layerBeside(arguments, what, layer));
    refuseToOverwriteSources(arguments.text("--output"), scene);
    for (Viewport& own : scene.viewports) {
        const bool isNegative = own.base().volumeProperty.isNegative();
        if (background && own.volume() != nullptr)
            own.volume()->background = isNegative ? 1.0 - *background : *background;
    }
    applyStereo(arguments, scene);
    const ScreenshotOptions options = prepareOverlays(arguments, size, scene);
    const RenderFunction renderView = strictly(*renderer);
    const Camera camera =
        cameraArgument(arguments, layer.grid(),
                       eyeSizeOf(scene.volumeView().stereo, scene.tiles(size, 0, scene.activeMonitor())[0].size));
    for (int index = 0; index < writer.count(); ++index) {
        perform(
            [&](Scene& s) {
                s.viewport(view).volume()->camera = movedCamera(arguments, camera, index, writer.count());
            },
            scene);
        if (arguments.has("--embed-scene")) return writePicture(arguments, scene, options, renderView);
        writer.frames().write(takeScreenshot(scene, options, renderView));
    }
    writer.frames().finish();
}

}  // namespace

Subcommand renderCommand() {
    return {"render", "Write a 3D picture, or a turntable of them",
            "Always at full quality. A scene, or a PNG with one in it, is rendered as it was saved.\n\nExample:\n  "
            "trivox-cli render phantom:head --tf ct-bone --from left -o skull.png",
            sourceOptions() + pictureOptions() + propertyOptions() + scenePictureOptions() + viewOptions(), render};
}

}  // namespace trivox::cli
