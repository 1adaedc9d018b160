#include "workflows/dicom_export.h"

#include "core/scratch_folder.h"
#include "interaction/study_text.h"
#include "io/dicom/writing/objects.h"
#include "scene/comparison.h"
#include "scene/curved.h"
#include "scene/layers.h"
#include "workflows/scenes.h"

namespace trivox {
namespace {

/// A 3D view may show a PET whose own study is the same; the layout's pictures go with the main views.
const Layer& picturedLayerOf(const Scene& scene, const ExportRequest& request) {
    if (request.picture.isWholeLayout) return scene.layerOf(0);
    const bool turnsVolume = request.product == Product::Turntable && !scene.views[scene.activeView].isCurved();
    return turnsVolume ? scene.volumeLayer() : scene.activeLayer();
}

void writeMasks(const Scene& scene, dicom::Export& into, Job& job) {
    bool hasAny = false;
    for (const Layer* layer : maskedLayersOf(scene)) {
        const std::vector<Mask> masks = masksOf(scene, *layer, job);
        if (!masks.empty()) dicom::writeSegmentation(*layer, masks, into, job);
        hasAny = hasAny || !masks.empty();
    }
    if (!hasAny)
        throw FileError(into.destination(), "the scene has no mask",
                        "Cut something, draw a region or add a label map first.");
}

void writePictures(const Scene& scene, ExportRequest request, const RenderFunction& render, dicom::Export& into,
                   Job& job) {
    if (mixesPatients(scene))
        throw FileError(into.destination(), "the scene shows different patients, so its picture belongs in no study",
                        "Close the other patient's series.");
    ScreenshotOptions& options = request.picture;
    options.showsIdentity = options.showsIdentity && options.hasOverlays && !request.deidentifies;
    if (request.deidentifies && options.hasOverlays)
        into.warn(
            "The pictures have burned-in text: descriptions, and your own labels. Read them before you share the "
            "export.");
    const char* description = std::array{"Screenshot", "Turntable", "Slice sweep",
                                         "Contact sheet"}[static_cast<std::size_t>(request.product)];
    const auto displaySet =
        dicom::makePictureSeries(picturedLayerOf(scene, request), description, options.showsIdentity, into);
    if (request.product == Product::Turntable)
        return writeTurntable(scene, options, request.frames, *displaySet, render, job);
    if (request.product == Product::Sweep) return writeSweep(scene, options, request.gapMm, *displaySet, render, job);
    job.beginStage("Rendering the picture", 0);
    displaySet->write(request.product == Product::Sheet ? contactSheetOf(scene, options, request.cells, render, job)
                                                    : takeScreenshot(scene, options, render));
}

}  // namespace

DicomExport exportDicom(const Path& destination, const Scene& scene, const ExportRequest& request,
                        const RenderFunction& render, Job& job) {
    refuseToOverwriteSources(destination, scene);
    dicom::Export into(destination, request.deidentifies);
    const Layer& layer = scene.activeLayer();
    if (request.product == Product::Stack) {
        const bool isPlaced = !scene.views[scene.activeView].belongsToCurve();
        const VolumePtr volume = reformatted(destination, scene, request.pixelMm, request.gapMm, job);
        dicom::writeReformat(layer, {volume, isPlaced, isPlaced ? activeSlabOf(scene) : Slab{}}, into, job);
        if (layer.displaySet->isColour) into.warn(kColourStackWarning);
    } else if (request.product == Product::Report) {
        dicom::writeReports(scene, into, job);
    } else if (request.product == Product::Segmentation) {
        writeMasks(scene, into, job);
    } else {
        writePictures(scene, request, render, into, job);
    }
    job.throwIfCancelled();
    return {into.commit(), into.warnings()};
}

DicomExport exportDicom(const pacs::Server& server, const Scene& scene, const ExportRequest& request,
                        const RenderFunction& render, Job& job) {
    const ScratchFolder scratch(server.label());
    try {
        DicomExport written = exportDicom(scratch.path(), scene, request, render, job);
        pacs::send(server, written.files, job).throwFaults();
        return written;
    } catch (const FileError& error) {
        if (!error.path().native().starts_with(scratch.path().native())) throw;
        server.fail(error.cause(), error.remedy());
    }
}

}  // namespace trivox
