#include "workflows/dicom_export.h"

#include "core/scratch_folder.h"
#include "interaction/text/value_text.h"
#include "io/dicom/writing/objects.h"
#include "scene/layout/comparison.h"
#include "scene/layout/curved.h"
#include "workflows/documents/reading_report.h"
#include "workflows/pictures_for_pacs.h"
#include "workflows/presentation_export.h"
#include "workflows/scenes.h"

#include "workflows/free_text.h"

namespace trivox {
namespace {

void writeMasks(const Scene& scene, bool asContours, dicom::Export& into, Job& job) {
    bool hasAny = false;
    for (const LoadedSeries& layer : maskedLayersOf(scene)) {
        const std::vector<Segment> masks = masksOf(scene, layer, job);
        if (!masks.empty()) (asContours ? dicom::writeStructureSet : dicom::writeSegmentation)(layer, masks, into, job);
        hasAny = hasAny || !masks.empty();
    }
    if (!hasAny)
        throw FileError(into.destination(), "the scene has no mask",
                        "Make a segment, cut something or draw a region first.");
}

void writeStack(const Scene& scene, const ExportRequest& request, dicom::Export& into, Job& job) {
    const Layer& layer = scene.activeLayer();
    const Mat3& own = layer.grid().patientFromVoxel.linear;
    // A map goes out on its own voxels.
    if (layer.displaySet->map && scene.active().isStack() && activeSlabOf(scene)->thicknessMm == 0 &&
        layer.volume->geometry().isRegular() &&
        std::abs(glm::dot(glm::normalize(own[0]), glm::normalize(own[1]))) < 1e-4)
        return dicom::writeReformat(layer, {layer.volume}, into, job);
    dicom::Reformat reformat{reformatted(into.destination(), scene, request.pixelMm, request.gapMm, job),
                             !scene.active().belongsToCurve()};
    if (reformat.isPlaced) {
        reformat.slab = *activeSlabOf(scene);
        reformat.registeredTo = registeredTo(scene, layer);
        const Mat3& edges = reformat.volume->geometry().grid().patientFromVoxel.linear;
        const std::string right = lettersTowards(*layer.displaySet, glm::normalize(edges[0]));
        const std::string down = lettersTowards(*layer.displaySet, glm::normalize(edges[1]));
        if (!right.empty() && !down.empty()) reformat.orientation = right + "\\" + down;
    }
    dicom::writeReformat(layer, reformat, into, job);
    for (const std::string& warning : stackWarningsOf(layer)) into.warn(warning);
}

}  // namespace

DicomExport exportDicom(const Path& destination, const Scene& scene, const ExportRequest& request,
                        const RenderFunction& render, Job& job) {
    refuseToOverwriteSources(destination, scene);
    dicom::Export into(destination, request.deidentifies);
    for (const LoadedSeries& layer : scene.series) {
        if (layer.typedWeightKg) into.typedWeightsKg[layer.displaySet->studyUid] = *layer.typedWeightKg;
    }
    if (request.product == Product::Stack) {
        writeStack(scene, request, into, job);
    } else if (request.product == Product::Report) {
        dicom::writeReports(scene, into, job);
    } else if (request.product == Product::Segmentation || request.product == Product::StructureSet) {
        writeMasks(scene, request.product == Product::StructureSet, into, job);
    } else if (request.product == Product::Pdf) {
        dicom::writeEncapsulatedPdf(
            scene.mainLayer(),
            ReadingReport::of(request.deidentifies ? withoutFreeText(scene) : scene, !request.deidentifies, render, job)
                .pdf(),
            into);
    } else if (request.product == Product::State) {
        writeStateOfView(scene, request, into, job);
    } else if (request.product == Product::KeyImages) {
        writeKeyImages(scene, request, render, into, job);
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
        const pacs::Sent sent = pacs::send(server, written.files, job);
        sent.throwFaults();
        written.warnings.insert(written.warnings.begin(), sent.warnings.begin(), sent.warnings.end());
        return written;
    } catch (const FileError& error) {
        if (!error.path().native().starts_with(scratch.path().native())) throw;
        server.fail(error.cause(), error.remedy());
    }
}

}  // namespace trivox
