#include "cli/pictures.h"
#include "cli/source.h"
#include "interaction/overlays/colour_bars.h"
#include "interaction/overlays/slice_overlay.h"
#include "io/source_guard.h"
#include "render/painter.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/positions.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"

namespace trivox::cli {
namespace {

SliceAxes axesArgument(const Arguments& arguments) {
    const auto plane = arguments.choice("--plane", {kOrientationNames.begin(), kOrientationNames.end()});
    const auto right = arguments.direction("--right");
    const auto down = arguments.direction("--down");
    if (!right && !down) return SliceAxes::of(static_cast<Orientation>(plane.value_or(0)));
    if (!right || !down || plane) throw UsageError("give either --plane, or both --right and --down");
    if (std::abs(glm::dot(*right, *down)) > 0.01) throw UsageError("--right and --down must be at right angles");
    return {*right, *down};
}

void drawOverlays(const Arguments& arguments, const Source& source, const SliceRequest& request, const Window& window,
                  Image& image) {
    Layer layer;
    layer.displaySet = source.displaySet;
    layer.frame = source.frame;
    layer.volume = source.loaded.volume;
    layer.slices = std::make_shared<const std::vector<SliceSource>>(source.loaded.slices);
    layer.slicePresentation = request.presentation;
    layer.slicePresentation.window = window;
    Scene scene = sceneOf(layer);
    const double scale = prepareOverlays(arguments, image.size, scene).overlayScale;
    SliceFrame frame = request.frame;
    const ViewportId view = completeFourViews(scene)[static_cast<std::size_t>(orientationOf(frame.axes.normal()))];
    setCrosshair(scene, view, frame.centre);
    scene.viewport(view).slice()->axes = frame.axes;
    scene.viewport(view).slice()->slab = request.slab;
    frame.size /= scale;
    frame.pixelMm *= scale;
    Overlay overlay = sliceOverlay(scene, view, frame, {}, scale);
    drawColourBars(scene, view, frame.size, overlay);
    burnIn(image, overlay, scale);
}

void slice(const Arguments& arguments) {
    PictureWriter writer(arguments, "--repeat");
    SliceRequest request;
    request.frame.axes = axesArgument(arguments);
    request.frame.size = arguments.size("--size").value_or(PixelSize{1024, 1024}).vec();
    request.slab = slabArgument(arguments);
    request.presentation.interpolation =
        static_cast<Interpolation>(arguments.choice("--interpolation", {"nearest", "linear"}).value_or(1));
    const auto at = arguments.triple("--at");
    const auto pixelMm = arguments.number("--pixel-mm", 1e-12, 1e6);
    const auto advanceMm = arguments.number("--advance-mm", -1e6, 1e6);
    const auto window = windowArgument(arguments);
    const auto renderer = rendererArgument(arguments);

    const Source source = loadSource(arguments);
    refuseToOverwrite(arguments.text("--output"), *source.displaySet);
    const Geometry& geometry = source.loaded.volume->geometry();
    request.volume = source.loaded.volume;
    const SlicePresentation own =
        window ? SlicePresentation{*window} : defaultPresentation(*source.displaySet, source.frame, *request.volume);
    request.presentation.window = window.value_or(rampOf(*source.displaySet, source.frame, own.window));
    request.showsOverlayPlanes = wantsOverlays(arguments);
    request.presentation.curve = own.curve;
    request.presentation.isInverted = source.displaySet->isShownInverted != arguments.has("--invert");
    request.frame.pixelMm = pixelMm.value_or(fittingPixelMm(geometry.grid(), request.frame.axes, request.frame.size));
    const Vec3 normal = request.frame.axes.normal();
    const Plane middleSlice{geometry.patientFromVoxel(VoxelPoint::at(geometry.size() / 2)), normal};
    const PatientPoint first = at ? PatientPoint::at(*at) : middleSlice.nearestTo(geometry.grid().centre());
    for (int index = 0; index < writer.count(); ++index) {
        request.frame.centre = first + normal * (index * advanceMm.value_or(geometry.grid().smallestSpacingMm()));
        Image image = renderer->render(request).image;
        image.dotsPerInch = arguments.integer("--dpi", 10, 9600).value_or(0);
        if (wantsOverlays(arguments)) drawOverlays(arguments, source, request, own.window, image);
        writer.frames().write(std::move(image));
    }
    writer.frames().finish();
}

}  // namespace

Subcommand sliceCommand() {
    return {"slice", "Write a picture of any plane, or a stack of them",
            "Pictures are in radiological convention, and black outside the volume.\n\n"
            "Example:\n  trivox-cli slice phantom:head --plane coronal --window 400,40 -o coronal.png",
            sourceOptions() + pictureOptions() +
                Options{{"--plane", "axial|coronal|sagittal", "Which standard plane [axial]"},
                        {"--right", "X,Y,Z", "For any other plane: the direction of the picture's rows"},
                        {"--down", "X,Y,Z", "... and of its columns"},
                        {"--at", "X,Y,Z", "The picture's centre [the volume's]"},
                        {"--pixel-mm", "P", "The size of a pixel [so that the volume fits]"},
                        {"--interpolation", "nearest|linear", "Between voxels [linear]"},
                        {"--invert", "", "Swap black and white"},
                        {"--slab-mm", "T", "Project through this thickness, centred on the plane"},
                        {"--slab", "mip|minip|mean", "How to project [mip]"},
                        {"--repeat", "N", "Write N pictures to a pattern such as s%03d.png"},
                        {"--advance-mm", "D", "Their distance along right x down [the smallest spacing]"}},
            slice};
}

}  // namespace trivox::cli
