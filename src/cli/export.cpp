#include "cli/composition.h"
#include "cli/pictures.h"
#include "cli/progress.h"
#include "cli/source.h"
#include "core/files.h"
#include "io/header_fields.h"
#include "io/image_file.h"
#include "io/volume_file.h"
#include "scene/presentation/scale.h"
#include "workflows/dicom_export.h"
#include "workflows/exports.h"

namespace trivox::cli {
namespace {

bool isDicom(const Arguments& arguments, Product product) {
    return arguments.has("--dicom") || product >= Product::Report || extensionOf(arguments.text("--output")) == ".dcm";
}

void checkOutput(const Arguments& arguments, Product product) {
    const Path path = arguments.text("--output");
    if (isDicom(arguments, product)) {
        if (path.empty() || isImageFileName(path) || isMovieFileName(path) || isVolumeFileName(path))
            arguments.reject("--output", "a folder, or a name that ends in .dcm");
        if (arguments.has("--deidentify") && arguments.has("--identity"))
            throw UsageError("--deidentify and --identity exclude each other");
        if (arguments.has("--embed-scene")) throw UsageError("--embed-scene needs a .png file");
        return;
    }
    if (arguments.has("--deidentify"))
        throw UsageError("--deidentify is for DICOM; other exports hold no identity unless asked to");
    if (product == Product::Stack) {
        if (!isVolumeFileName(path)) arguments.reject("--output", "a name that ends in .nii, .nii.gz or .nrrd");
    } else if (product == Product::Turntable || product == Product::Sweep) {
        if (!isMovieFileName(path) && !(isImageFileName(path) && FrameWriter::hasPattern(path)))
            arguments.reject("--output", "an .mp4 file, or a pattern such as f%03d.png");
    } else if (!isImageFileName(path)) {
        arguments.reject("--output", "a name that ends in .png, .jpg, .tif or .ppm");
    }
}

void exportScene(const Arguments& arguments) {
    const Path path = arguments.text("--output");
    const Product product =
        arguments.choiceOr("--as", kProductNames, isVolumeFileName(path) ? Product::Stack : Product::Picture);
    checkOutput(arguments, product);
    const auto gapMm = arguments.number("--gap-mm", 1e-12, 1e6);
    const auto pixelMm = arguments.number("--pixel-mm", 1e-12, 1e6);
    const int frames = arguments.integer("--frames", 1, FrameWriter::kMaxFrames).value_or(72);
    const PixelSize cells = arguments.size("--cells").value_or(PixelSize{5, 4});
    FrameWriter writer(path, true, arguments.number("--fps", 0.1, 240).value_or(24));
    const auto renderer = rendererArgument(arguments);
    const RenderFunction render = strictly(*renderer);

    OpenedScene composed = composedScene(arguments);
    Scene& scene = composed.scene;
    refuseToOverwriteSources(path, scene);
    composed.picture.isWholeLayout = composed.picture.isWholeLayout && product == Product::Picture;
    composed.picture.hasOverlays = false;
    ScreenshotOptions options = pictureArguments(arguments, composed.picture, scene);
    if (product == Product::Picture && !isSceneArgument(arguments)) {
        const bool wasMaximised = std::exchange(scene.isMaximised, scene.isMaximised || !options.isWholeLayout);
        holdFixedScales(scene, std::array{Monitor{options.size, 2}});
        scene.isMaximised = wasMaximised;
    }
    // Only a saved picture has proportions to keep.
    const Vec2 cellSize = options.size.vec() / (product == Product::Sheet ? cells.vec() : Vec2(1));
    if (product != Product::Picture || !(isSceneArgument(arguments) || arguments.has("--template")))
        options.overlayScale = std::max(1.0, std::min(cellSize.x, cellSize.y) / 700);
    applyOverlayArguments(arguments, scene, options);
    if ((product == Product::Sweep || product == Product::Stack) && scene.active().isVolume()) {
        if (arguments.has("--view")) arguments.reject("--view", "a slice or a curve, for a sweep or a stack");
        activateSlicingView(scene);
    }
    // The renderer belongs to this thread.
    Job job;
    if (isDicom(arguments, product)) {
        const DicomExport written = exportDicom(
            path, scene, {product, options, frames, cells, pixelMm, gapMm, arguments.has("--deidentify")}, render, job);
        return printWarnings(written.warnings);
    }
    switch (product) {
        case Product::Picture:
            return writePicture(arguments, scene, options, render);
        case Product::Turntable:
            return writeTurntable(scene, options, frames, writer, render, job);
        case Product::Sweep:
            return writeSweep(scene, options, gapMm, writer, render, job);
        case Product::Sheet:
            return writeImageFile(path, contactSheetOf(scene, options, cells, render, job));
        default:
            return printWarnings(
                withProgress([&](Job& own) { return writeReformatted(path, scene, pixelMm, gapMm, own); }));
    }
}

}  // namespace

Subcommand exportCommand() {
    return {"export", "Write a scene's picture, film, sheet, reformatted stack, report or masks",
            "It takes the options of 'scene' too, and so needs no scene file.\n\n"
            "Example:\n  trivox-cli export phantom:head --view coronal --slab-mm 8 --as sheet --overlays -o sheet.png",
            sourceOptions() + pictureOptions() + scenePictureOptions() +
                Options{{"--as", "KIND",
                         "picture, turntable, sweep, sheet, stack, report, segmentation, structure-set, "
                         "presentation-state, encapsulated-pdf or "
                         "key-images [stack for .nii and .nrrd, "
                         "else picture]"},
                        {"--dicom", "",
                         "Write DICOM that joins the source's study, into the folder or the .dcm file of -o"},
                        {"--deidentify", "", "Without identity, by the basic profile of DICOM PS3.15"},
                        {"--frames", "N", "Of a turntable [72]"},
                        {"--gap-mm", "D", "Between the slices of a sweep or a stack [half the slab, or a voxel]"},
                        {"--pixel-mm", "P", "Of a stack [the smallest spacing]"},
                        {"--cells", "CxR", "The columns and rows of a sheet [5x4]"}} +
                compositionOptions(),
            exportScene};
}

}  // namespace trivox::cli
