#include "workflows/presentation_export.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "core/text.h"
#include "interaction/text/measurement_text.h"
#include "io/dicom/writing/objects.h"
#include "scene/layout/key_images.h"
#include "scene/measurement/measured.h"
#include "scene/model/document.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/presenting.h"
#include "scene/presentation/slicing.h"
#include "workflows/open.h"
#include "workflows/pictures_for_pacs.h"

namespace trivox {
namespace {

/// Also for the kinds that the window draws at a size of its own.
std::vector<std::vector<PatientPoint>> linesOfMark(const Annotation& annotation, const Grid& grid) {
    std::vector<std::vector<PatientPoint>> lines = annotation.strokes();
    const PatientPoint& first = annotation.points[0];
    const Vec3 normal = grid.normalOf(2);
    if (annotation.kind == AnnotationKind::Point) lines = {{first}};
    if (annotation.kind == AnnotationKind::Arrow) {
        const Vec3 barb = (annotation.points[1] - first) * 0.2;
        lines.push_back({first + rotated(barb, normal, 0.4), first, first + rotated(barb, normal, -0.4)});
    }
    if (annotation.kind == AnnotationKind::Sphere) {
        constexpr int kCorners = 64;
        const Vec3 radius = glm::normalize(grid.patientFromVoxel.linear[0]) * annotation.radiusMm();
        lines = {{}};
        for (int corner = 0; corner <= kCorners; ++corner)
            lines[0].push_back(first + rotated(radius, normal, 2 * std::numbers::pi * (corner % kCorners) / kCorners));
    }
    return lines;
}

/// Returns false for one that does not lie in a slice.
bool addMark(const Scene& scene, const Annotation& annotation, bool withLabel, dicom::StateContent& content) {
    const Geometry& geometry = content.layer.volume->geometry();
    const double slice = std::round(geometry.voxelFromPatient(annotation.points[0]).z);
    bool isInSlice = slice >= 0 && slice < geometry.size().z;
    const auto pixelOfPoint = [&](const PatientPoint& point) {
        const Vec3 voxel = geometry.voxelFromPatient(point).vec();
        isInSlice = isInSlice && std::abs(voxel.z - slice) <= 0.5;
        return glm::clamp(Vec2(voxel) + 0.5, Vec2(0), Vec2(geometry.size()));
    };
    std::vector<ImageGraphic> graphics;
    for (const std::vector<PatientPoint>& line : linesOfMark(annotation, geometry.grid()))
        std::ranges::transform(line, std::back_inserter(graphics.emplace_back().points), pixelOfPoint);
    const bool standsAtRim = annotation.isClosed() || annotation.kind == AnnotationKind::Sphere;
    const Vec2 anchor = standsAtRim ? std::ranges::max(graphics[0].points, {}, [](const Vec2& own) { return own.x; })
                                    : pixelOfPoint(annotation.points.back());
    if (!isInSlice) return false;
    std::vector<std::string> lines = measurementLinesOf(scene, annotation, true);
    if (withLabel && !annotation.label.empty()) lines.insert(lines.begin(), annotation.label);
    if (graphics.empty() && lines.empty()) return true;
    PresentedImage& marks = content.marks[static_cast<int>(slice)];
    marks.graphics.insert(marks.graphics.end(), graphics.begin(), graphics.end());
    if (!lines.empty()) marks.texts.push_back({.text = fmt::format("{}", fmt::join(lines, "\n")), .anchor = anchor});
    return true;
}

void addMarks(const Scene& scene, dicom::StateContent& content, dicom::Export& into) {
    const Layer& layer = scene.activeLayer();
    for (int slice = 0; layer.presentationState && slice < std::ssize(*layer.slices); ++slice) {
        const auto image = layer.presentationState->images.find((*layer.slices)[slice].image);
        if (image == layer.presentationState->images.end()) continue;
        PresentedImage marks = image->second;
        if (into.deidentifies()) marks.texts.clear();
        if (!marks.graphics.empty() || !marks.texts.empty()) content.marks[slice] = marks;
    }
    for (const Annotation& annotation : scene.annotations) {
        if (annotation.displaySet != layer.displaySet || otherFrameOf(annotation, layer) != nullptr) continue;
        if (!addMark(scene, annotation, !into.deidentifies(), content))
            into.warn("A measurement that does not lie in one acquired image is left out of the presentation state.");
    }
}

void addFraming(const Scene& scene, PixelSize size, dicom::StateContent& content) {
    const SliceFrame frame = sliceFrameOf(scene, scene.activeViewport, size.vec());
    const Geometry& geometry = content.layer.volume->geometry();
    for (int choice = 0; choice < 8; ++choice) {
        const SliceAxes steps = pixelStepsOf(geometry.grid(), choice / 2, choice % 2 == 1);
        if (glm::dot(glm::normalize(steps.right), frame.axes.right) > 0.8 &&
            glm::dot(glm::normalize(steps.down), frame.axes.down) > 0.8)
            std::tie(content.quarterTurns, content.isMirrored) = std::pair(choice / 2, choice % 2 == 1);
    }
    const auto pixelAt = [&](const Vec2& position) {
        return glm::clamp(Vec2(geometry.voxelFromPatient(frame.pointAt(position)).vec()) + 0.5, Vec2(0),
                          Vec2(geometry.size()));
    };
    content.area = {glm::min(pixelAt({0, 0}), pixelAt(frame.size)), glm::max(pixelAt({0, 0}), pixelAt(frame.size))};
    const PresentedImage* presented = presentedImageOf(scene, scene.activeViewport);
    if (presented != nullptr && presented->area) content.area.stretch = presented->area->stretch;
}

/// Null unless the active viewport shows an acquired DICOM image by itself.
const SliceSource* plainImageOf(const Scene& scene) {
    const SliceSource* image = imageOnShow(scene, scene.activeViewport);
    return image != nullptr && scene.active().slice()->slab.thicknessMm == 0 ? image : nullptr;
}

bool looksAsInState(const Scene& scene) {
    const SlicePresentation& shown = scene.activeLayer().slicePresentation;
    return scene.active().fused().empty() && shown.colourMap == ColourMap::Grey && !shown.isSharpened;
}

void writeState(const Scene& scene, PixelSize size, bool isForOneImage, dicom::Export& into, Job& job) {
    const Layer& layer = scene.activeLayer();
    dicom::StateContent content{layer, sliceNumberOf(scene, scene.activeViewport)->index, isForOneImage,
                                isForOneImage ? "Key image" : "As shown in Trivox", drawnPresentationOf(layer)};
    addFraming(scene, size, content);
    const PresentedImage* presented = presentedImageOf(scene, scene.activeViewport);
    if (!layer.volume->graphics().empty()) content.planes = layer.volume->graphics()[content.slice];
    if (presented != nullptr && presented->planes) content.planes = *presented->planes;
    if (!scene.display.showsShutters) content.planes.shuttered.clear();
    // Overlay planes may spell a name.
    if (!scene.display.showsOverlayPlanes || into.deidentifies()) content.planes.overlay.clear();
    if (scene.display.showsAnnotations) addMarks(scene, content, into);
    dicom::writePresentationState(content, into, job);
}

}  // namespace

Scene sceneAtKeyImage(Scene scene, std::size_t index, Job& job) {
    perform([&](Scene& changed) { goToKeyImage(changed, index); }, scene);
    perform(
        [&](Scene& changed) {
            for (Layer& layer : changed.active().layers) {
                if (const auto frame = layer.wantedFrame) showFrame(layer, *frame, layer.displaySet->load(*frame, job));
            }
        },
        scene);
    scene.display.showsCrosshair = scene.display.showsReferenceLines = false;
    return scene;
}

void writeStateOfView(const Scene& scene, const ExportRequest& request, dicom::Export& into, Job& job) {
    if (plainImageOf(scene) == nullptr)
        throw FileError(into.destination(),
                        "a presentation state needs acquired DICOM images, and the active viewport shows none",
                        "Choose a thin slice in the acquired plane, or export a screenshot as DICOM.");
    if (!looksAsInState(scene)) into.warn("A presentation state holds no fusion, colours or sharpening.");
    writeState(scene, request.picture.size, false, into, job);
}

void writeKeyImages(const Scene& scene, const ExportRequest& request, const RenderFunction& render, dicom::Export& into,
                    Job& job) {
    std::map<std::string, std::pair<LoadedSeries, std::vector<dicom::KeyObject>>> byStudy;
    for (std::size_t index = 0; index < scene.keyImages.size(); ++index) {
        if (!scene.keyImages[index].isOwn) continue;
        const Scene shown = sceneAtKeyImage(scene, index, job);
        const Layer& layer = shown.activeLayer();
        const DisplaySet& displaySet = *layer.displaySet;
        auto& [origin, keys] = byStudy[joined(
            {displaySet.studyUid, displaySet.identity.patientId, displaySet.identity.patientName}, "\n")];
        origin = layer;
        // A de-identified object could not be matched with the images that it names.
        const SliceSource* image = plainImageOf(shown);
        if (image != nullptr && !request.deidentifies && looksAsInState(shown) && dicom::canHaveState(*image)) {
            writeState(shown, request.picture.size, true, into, job);
            keys.push_back({dicom::storedObjectOf(layer, *image, into), into.lastAdded()});
            continue;
        }
        ExportRequest picture = request;
        picture.product = Product::Picture;
        picture.picture.isWholeLayout = false;
        picture.picture.hasOverlays = true;
        writePictures(shown, picture, render, into, job);
        keys.push_back({into.lastAdded()});
    }
    if (byStudy.empty()) throw FileError(into.destination(), "the scene has no key image of yours", "Mark one first.");
    for (const auto& [study, own] : byStudy) dicom::writeKeyObjects(own.first, own.second, into);
}

}  // namespace trivox
