#include "workflows/pictures_for_pacs.h"

#include <numbers>

#include "interaction/text/study_text.h"
#include "interaction/text/value_text.h"
#include "io/dicom/writing/objects.h"
#include "scene/findings/findings.h"
#include "scene/model/series.h"
#include "scene/presentation/presenting.h"
#include "scene/presentation/slicing.h"
#include "workflows/free_text.h"

namespace trivox {
namespace {

bool isMirrored(const Scene& scene, ViewportId view) {
    const SliceView* slice = scene.viewport(view).slice();
    if (slice == nullptr) return false;
    const Vec3 normal = sliceFrameOf(scene, view, Vec2(100)).axes.normal();
    return slice->isMirrored || slice->quarterTurns != 0 ||
           glm::dot(normal, SliceAxes::of(orientationOf(normal)).normal()) < 0;
}

/// As Patient Orientation; empty where the picture faces no one way. A 3D view has made this share of a turn.
std::string patientOrientationOf(const Scene& scene, ViewportId view, double turns) {
    if (scene.viewport(view).isCurved()) return "";
    SliceAxes axes;
    if (const VolumeView* volume = scene.viewport(view).volume()) {
        const Camera camera = volume->camera.orbited(volume->camera.screenUp(), 2 * std::numbers::pi * turns);
        axes = {camera.screenRight(), -camera.screenUp()};
    } else {
        axes = sliceFrameOf(scene, view, Vec2(100)).axes;
    }
    const DisplaySet& displaySet = *scene.layerOf(view).displaySet;
    const std::string right = lettersTowards(displaySet, axes.right);
    const std::string down = lettersTowards(displaySet, axes.down);
    return right.empty() || down.empty() ? "" : right + "\\" + down;
}

}  // namespace

void writePictures(Scene scene, ExportRequest request, const RenderFunction& render, dicom::Export& into, Job& job) {
    if (mixesPatients(scene))
        throw FileError(into.destination(), "the scene shows different patients, so its picture belongs in no study",
                        "Close the other patient's series.");
    ScreenshotOptions& options = request.picture;
    const Product product = request.product;
    if (product == Product::Turntable) activateTurningView(scene, options.isWholeLayout);
    options.isWholeLayout = options.isWholeLayout && product != Product::Sheet;
    options.showsIdentity = options.showsIdentity && options.hasOverlays && !request.deidentifies;
    if (request.deidentifies) scene = withoutFreeText(scene);
    const std::vector<ViewportId> views = picturedViewsOf(scene, options);
    // Few viewers show a Secondary Capture's Patient Orientation, so even a bare picture says that it is mirrored.
    if (!options.hasOverlays && std::ranges::any_of(views, [&](ViewportId view) { return isMirrored(scene, view); })) {
        options.hasOverlays = true;
        Display& display = scene.display;
        display.text = TextLevel::None;
        display.showsCrosshair = display.showsAnnotations = display.showsReferenceLines = display.showsOverlayPlanes =
            false;
    }

    dicom::Pictures pictures{
        std::array{"Screenshot", "Turntable", "Slice sweep", "Contact sheet"}[static_cast<std::size_t>(product)],
        layersIn(scene, views),
        options.showsIdentity,
        {}};
    const auto hasLabel = [](const Annotation& annotation) { return !annotation.label.empty(); };
    if (options.hasOverlays && scene.display.showsAnnotations &&
        (std::ranges::any_of(scene.annotations, hasLabel) || !findingsOf(scene).empty()))
        pictures.hasFreeText = true;
    for (const ViewportId view : views) {
        const PresentedImage* image = presentedImageOf(scene, view);
        if ((options.hasOverlays && image != nullptr && !image->texts.empty()) ||
            (options.showsIdentity && scene.viewport(view).isDocument()))
            pictures.hasFreeText = true;
    }
    pictures.orientationOf = [&](int index) {
        const bool changesWithin = product == Product::Sheet ? scene.viewport(views[0]).volume() != nullptr : false;
        if (views.size() > 1 || changesWithin ||
            (product == Product::Sweep && scene.viewport(views[0]).belongsToCurve()))
            return std::string();
        return patientOrientationOf(scene, views[0], product == Product::Turntable ? 1.0 * index / request.frames : 0);
    };
    // A 3D view may show a PET whose own study is the same; the layout's pictures go with the main series.
    const auto sink =
        dicom::makePictureSeries(options.isWholeLayout ? scene.mainLayer() : scene.activeLayer(), pictures, into);
    if (product == Product::Turntable) return writeTurntable(scene, options, request.frames, *sink, render, job);
    if (product == Product::Sweep) return writeSweep(scene, options, request.gapMm, *sink, render, job);
    job.beginStage("Rendering the picture", 0);
    sink->write(product == Product::Sheet ? contactSheetOf(scene, options, request.cells, render, job)
                                          : takeScreenshot(scene, options, render));
}

}  // namespace trivox
