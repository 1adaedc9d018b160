#pragma once

#include <string_view>

#include "core/files.h"
#include "io/dicom/charset.h"
#include "io/dicom/mosaic.h"
#include "io/dicom/objects/state_reader.h"
#include "io/dicom/objects/structure_set.h"
#include "io/dicom/objects/tracked_findings.h"
#include "io/formats/formats.h"
#include "io/formats/netcdf_size.h"
#include "io/mesh_file.h"
#include "io/panorama_file.h"
#include "io/presets/exchange.h"
#include "io/protocol_file.h"
#include "io/scan.h"
#include "io/scenes/scene_file.h"
#include "io/tool_file.h"
#include "pacs/web/multipart.h"
#include "remote/controls.h"
#include "scene/measurement/measurements.h"
#include "scene/presentation/slicing.h"
#include "workflows/documents/documents.h"

namespace trivox::test {

// Whatever the bytes, each of these returns: a refusal is fine, and anything else that goes wrong is a fault.

inline void readAsObject(const DisplaySetPtr& object, Job& job) {
    if (object->kind == DisplaySetKind::StructureSet) {
        for (const Segment& segment : dicom::readStructureSet(*object, "", 1, job).segments)
            segment.contours->on(Geometry(Grid{Index3(16), {Mat3(9), Vec3(-70)}}), job);
    } else if (object->kind == DisplaySetKind::PresentationState) {
        // A series of the images that it names.
        DisplaySet images;
        images.geometry = Geometry(Grid{{64, 48, 1}, {}});
        std::vector<SliceSource> sources;
        for (const ImageReference& image : dicom::imagesOfState(*object)) {
            if (sources.empty()) sources.push_back({"", {image.instanceUid, std::max(image.frameInFile, 0)}});
        }
        if (sources.empty()) return;
        images.instances = {{sources[0].image.instanceUid, "", ""}};
        images.sourcesOf = [&](int) { return sources; };
        dicom::readPresentationState(object, images, job);
    } else if (object->kind == DisplaySetKind::StructuredReport || object->kind == DisplaySetKind::KeyObjects) {
        pagesOfReport(dicom::Report::read(*object, true), object->identity);
        for (const dicom::TrackedFindings::Entry& entry : dicom::TrackedFindings::read(*object).entries)
            entry.annotationOn(object, Geometry(Grid{Index3(16), {}}));
    }
}

/// Formats are recognised by content, so the seeds decide which parser this exercises.
inline void readAsVolume(std::string_view bytes, const Path& scratchFile) try {
    constexpr std::uint64_t kMostVoxels = 1 << 20;
    if (looksLikeMinc(bytes)) return;  // That parser is libminc's.
    OutputFile file(scratchFile);
    file.write(bytes);
    file.commit();
    Job job;
    const Catalogue catalogue = listPaths({scratchFile}, job);
    for (const DisplaySetPtr& object : catalogue.objects) readAsObject(object, job);
    for (const DisplaySetPtr& displaySet : catalogue.displaySets) {
        if (voxelCount(displaySet->geometry.size()) * displaySet->frameCount <= kMostVoxels)
            displaySet->load(displaySet->frameCount - 1, job).volume->cellRanges();
    }
} catch (const FileError&) {
    return;
}

/// On a tiny volume; then what a window would work out from it.
inline void readAsScene(std::string_view bytes, Job& job) {
    const auto makeLayer = [&](std::size_t) {
        Layer layer;
        layer.displaySet = std::make_shared<const DisplaySet>();
        layer.volume = std::make_shared<const Volume>(Voxels(VoxelType::UInt8, Index3(3)),
                                                      Geometry(Grid{Index3(3), {}}), Rescale{1, 1});
        return layer;
    };
    const auto makeFrame = [&](std::size_t source, int frame) {
        const Layer layer = makeLayer(source);
        return HeldFrame{layer.displaySet, frame, layer.volume, {}};
    };
    const Scene scene =
        StoredScene(bytes, "fuzz").restore({makeLayer, makeFrame, {}, [](Scene&, const LabelFile&) {}}, job);
    for (const Annotation& annotation : scene.annotations) measurementsOf(scene, annotation);
    for (const Tile& tile : scene.tiles({64, 64}, 1, 0)) {
        if (scene.viewport(tile.view).slice() != nullptr) sliceFrameOf(scene, tile.view, tile.size.vec());
    }
}

/// The parsers that take bytes rather than a file.
inline void readAsText(std::string_view bytes) try {
    const std::size_t lineEnd = std::min(bytes.find('\n'), bytes.size());
    dicom::decodeText(bytes.substr(lineEnd), bytes.substr(0, lineEnd));
    dicom::parseCsaHeader(bytes);
    netcdfFileBytes(bytes);
    pacs::MultipartReader(
        "b", [](std::string_view) {}, [] {})
        .read(bytes);
    Job job;
    if (bytes.find("trivox-scene") != std::string_view::npos) return readAsScene(bytes, job);
    if (bytes.find("trivox-protocol") != std::string_view::npos)
        return void(textOfProtocol(protocolOfText(bytes, "fuzz")));
    if (bytes.find("trivox-tool") != std::string_view::npos) return void(toolOfText(bytes, "fuzz"));
    if (bytes.starts_with("{\"type\"")) return void(remote::Controls().read(bytes, nullptr));
    if (bytes.starts_with("#?")) return void(parsePanorama(bytes, "fuzz", job));
    try {
        parseStl(bytes, "fuzz", job);
    } catch (const FileError&) {
        parseAnyPresets(bytes, "fuzz");
    }
} catch (const FileError&) {
    return;
}

}  // namespace trivox::test
