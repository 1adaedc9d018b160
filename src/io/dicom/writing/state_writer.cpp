#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/format.h>

#include "core/text.h"
#include "io/dicom/header.h"
#include "io/dicom/writing/objects.h"
#include "io/dicom/writing/origin.h"

namespace trivox::dicom {
namespace {

constexpr const char* kGraphicLayer = "TRIVOX";

/// An acquired image, and how its stored numbers became values.
struct StateImage {
    Reference reference;
    Rescale valueFromStored;
    PixelFormat format;
};

bool isPlainGrey(const File& file) {
    const PixelFormat& format = file.format;
    return !file.instance.uid.empty() && !format.isColour() && !format.isFloat &&
           file.images[0].size == glm::ivec2(format.columns, format.rows) && !file.images[0].values.ranges;
}

StateImage stateImageOf(const SliceSource& source, const Export& into) {
    const FilePtr file = readHeader(source.file);
    const ImageHeader& image = *std::ranges::find(file->images, source.image.frameInFile, &ImageHeader::frameInFile);
    if (!isPlainGrey(*file))
        throw FileError(into.destination(),
                        "a presentation state cannot describe colour images, mosaics or values that a table maps",
                        "Export a screenshot as DICOM instead.");
    const std::string frame = file->images.size() > 1 ? std::to_string(source.image.frameInFile + 1) : "";
    return {{file->instance.sopClassUid, into.uidFor(file->instance.uid), frame}, image.values.rescale, file->format};
}

void putTable(const Item& item, int firstInput, const std::vector<std::uint16_t>& outputs, int bits) {
    const auto count = static_cast<std::int16_t>(outputs.size());
    if (firstInput < 0) item.put(DcmTag(DCM_LUTDescriptor, EVR_SS), fmt::format("{}\\{}\\{}", count, firstInput, bits));
    if (firstInput >= 0)
        item.put(DcmTag(DCM_LUTDescriptor, EVR_US),
                 fmt::format("{}\\{}\\{}", outputs.size() % 65536, firstInput, bits));
    item.putWords(DcmTag(DCM_LUTData, EVR_OW), outputs);
}

/// A window is written over Trivox's values, to which the state's own rescale leads. A curve takes whole numbers, and
/// so is written over the stored ones.
void putGreys(const Item& item, const StateContent& content, const StateImage& image, const Attributes& header) {
    const SlicePresentation& shown = content.presentation;
    item.put(DCM_PresentationLUTShape, shown.isInverted ? "INVERSE" : "IDENTITY");
    const Attributes own = header.firstItem(DCM_ModalityLUTSequence);
    if (const auto table = LookupTable::of(own, DCM_LUTDescriptor, own.bytes(DCM_LUTData), image.format.isSigned);
        table && image.format.hasModalityLut) {
        const Item copy = item.add(DCM_ModalityLUTSequence);
        putTable(copy, table->firstInput, table->outputs, table->bits > 8 ? 16 : 8);
        copy.put(DCM_ModalityLUTType, "US");
    } else if (!shown.curve) {
        item.putNumbers(DCM_RescaleSlope, {image.valueFromStored.slope});
        item.putNumbers(DCM_RescaleIntercept, {image.valueFromStored.intercept});
        item.put(DCM_RescaleType, content.layer.displaySet->units == "HU" ? "HU" : "US");
    }
    const Item voi = item.add(DCM_SoftcopyVOILUTSequence);
    if (!shown.curve) {
        // The inverse of PS3.3 C.11.2.1.2.1.
        voi.putNumbers(DCM_WindowCenter, {shown.window.level + 0.5});
        return voi.putNumbers(DCM_WindowWidth, {shown.window.width + 1});
    }
    const Window span{shown.window.width * shown.curve->span, shown.window.level};
    const double lowest = image.format.isSigned && !image.format.hasModalityLut ? -32768 : 0;
    const auto [low, high] =
        std::minmax({image.valueFromStored.storedOf(span.low()), image.valueFromStored.storedOf(span.high())});
    const auto first = static_cast<int>(std::clamp(std::floor(low), lowest, lowest + 65534));
    std::vector<std::uint16_t> outputs;
    for (int stored = first; stored <= std::clamp(std::ceil(high), first + 1.0, lowest + 65535); ++stored) {
        const float grey =
            shown.curve
                ->greys[std::lround(span.greyOf(image.valueFromStored.valueOf(stored)) * (GreyCurve::kEntries - 1))];
        outputs.push_back(static_cast<std::uint16_t>(std::lround(65535 * std::clamp(grey, 0.0F, 1.0F))));
    }
    putTable(voi.add(DCM_VOILUTSequence), first, outputs, 16);
}

void putSpatial(const Item& item, const StateContent& content) {
    item.put(DCM_ImageRotation, std::to_string(90 * content.quarterTurns));
    item.put(DCM_ImageHorizontalFlip, content.isMirrored ? "Y" : "N");
    // The corners are named by where they end up on the screen.
    const SliceAxes shown = SliceAxes{}.shown(content.quarterTurns, content.isMirrored);
    glm::ivec2 first(glm::round(content.area.low) + 1.0);
    glm::ivec2 last = glm::max(glm::ivec2(glm::round(content.area.high)), first);
    for (const int axis : {0, 1}) {
        if ((shown.right + shown.down)[axis] < 0) std::swap(first[axis], last[axis]);
    }
    const Item area = item.add(DCM_DisplayedAreaSelectionSequence);
    area.put(DCM_DisplayedAreaTopLeftHandCorner, fmt::format("{}\\{}", first.x, first.y));
    area.put(DCM_DisplayedAreaBottomRightHandCorner, fmt::format("{}\\{}", last.x, last.y));
    area.put(DCM_PresentationSizeMode, "SCALE TO FIT");
    const Vec3 spacingMm = content.layer.volume->geometry().spacingMm();
    const long tall = std::lround(10000 * content.area.stretch * spacingMm.y / spacingMm.x);
    area.put(DCM_PresentationPixelAspectRatio, tall == 10000 ? "1\\1" : fmt::format("{}\\10000", tall));
}

void putPlane(const Item& item, Uint16 group, const std::vector<bool>& pixels, const Index3& size) {
    for (const auto& [element, value] : {std::pair<Uint16, std::string>{0x0010, std::to_string(size.y)},
                                         {0x0011, std::to_string(size.x)},
                                         {0x0040, "G"},
                                         {0x0050, "1\\1"},
                                         {0x0100, "1"},
                                         {0x0102, "0"}})
        item.put(DcmTag(group, element), value);
    std::vector<std::uint16_t> words((pixels.size() + 15) / 16);
    for (std::size_t index = 0; index < pixels.size(); ++index)
        words[index / 16] |= pixels[index] ? 1U << index % 16 : 0;
    item.putWords(DcmTag(group, 0x3000, EVR_OW), words);
}

void putPlanes(const Item& item, const SliceGraphics& planes, const Index3& size) {
    if (!planes.shuttered.empty()) {
        putPlane(item, 0x6000, planes.shuttered, size);
        item.put(DCM_ShutterShape, "BITMAP");
        item.put(DCM_ShutterOverlayGroup, std::to_string(0x6000));
        item.put(DCM_ShutterPresentationValue, std::to_string(257 * (planes.shutterPixel >> 8 & 255)));
    }
    if (planes.overlay.empty()) return;
    putPlane(item, 0x6002, planes.overlay, size);
    item.put(DcmTag(0x6002, 0x1001), kGraphicLayer);
}

void putMarks(const Item& annotation, const PresentedImage& marks) {
    annotation.put(DCM_GraphicLayer, kGraphicLayer);
    for (const ImageGraphic& graphic : marks.graphics) {
        const Item item = annotation.add(DCM_GraphicObjectSequence);
        std::vector<double> numbers;
        for (const Vec2& point : graphic.points) numbers.insert(numbers.end(), {point.x, point.y});
        item.put(DCM_GraphicAnnotationUnits, "PIXEL");
        item.put(DCM_GraphicDimensions, "2");
        item.put(DCM_NumberOfGraphicPoints, std::to_string(graphic.points.size()));
        item.putNumbers(DCM_GraphicData, numbers);
        item.put(DCM_GraphicType, graphic.points.size() == 1 ? "POINT" : "POLYLINE");
        if (graphic.points.size() > 1 && graphic.points.front() == graphic.points.back())
            item.put(DCM_GraphicFilled, graphic.isFilled ? "Y" : "N");
    }
    for (const ImageText& text : marks.texts) {
        const Item item = annotation.add(DCM_TextObjectSequence);
        item.putText(DCM_UnformattedTextValue, fmt::format("{}", fmt::join(split(text.text, '\n'), "\r\n")));
        if (text.box) {
            item.put(DCM_BoundingBoxAnnotationUnits, "PIXEL");
            item.putNumbers(DCM_BoundingBoxTopLeftHandCorner, {(*text.box)[0].x, (*text.box)[0].y});
            item.putNumbers(DCM_BoundingBoxBottomRightHandCorner, {(*text.box)[1].x, (*text.box)[1].y});
            item.put(DCM_BoundingBoxTextHorizontalJustification,
                     std::array{"LEFT", "CENTER", "RIGHT"}[std::lround(2 * text.justification)]);
        }
        if (!text.anchor) continue;
        item.put(DCM_AnchorPointAnnotationUnits, "PIXEL");
        item.putNumbers(DCM_AnchorPoint, {text.anchor->x, text.anchor->y});
        item.put(DCM_AnchorPointVisibility, text.pointsAtAnchor ? "Y" : "N");
    }
}

/// All of the frame's slices, if one window, rescale and shutter can stand for them; else the one on show.
std::map<int, StateImage> coveredImagesOf(const StateContent& content, const Export& into, Job& job) {
    const std::vector<SliceSource>& slices = *content.layer.slices;
    const StateImage shown = stateImageOf(slices[content.slice], into);
    std::map<int, StateImage> all;
    const bool hasPlanes = !content.planes.shuttered.empty() || !content.planes.overlay.empty();
    for (int slice = 0; slice < std::ssize(slices) && !content.isForOneImage && !hasPlanes; ++slice) {
        job.throwIfCancelled();
        // Frames of one file are alike, and reading its header for each would take quadratic time.
        const bool isInSameFile = slice > 0 && slices[slice].file == slices[slice - 1].file &&
                                  content.layer.volume->voxels().type() != VoxelType::Float32;
        StateImage& image = all[slice] = isInSameFile ? all[slice - 1] : stateImageOf(slices[slice], into);
        if (isInSameFile) image.reference.frames = std::to_string(slices[slice].image.frameInFile + 1);
        if (image.valueFromStored != shown.valueFromStored) return {{content.slice, shown}};
    }
    all.emplace(content.slice, shown);
    return all;
}

}  // namespace

bool canHaveState(const SliceSource& source) {
    return isPlainGrey(*readHeader(source.file));
}

void writePresentationState(const StateContent& content, Export& into, Job& job) {
    const Origin origin(content.layer, into);
    const std::map<int, StateImage> images = coveredImagesOf(content, into, job);
    NewSeries series(origin, into, "state", "PR", "Presentation state");
    const Item item = series.begin(UID_GrayscaleSoftcopyPresentationStateStorage);
    const std::string& side = origin.displaySet().laterality;
    item.put(DCM_Laterality, side == "R" || side == "L" ? side : "");
    item.put(DCM_PresentationCreationDate, series.date());
    item.put(DCM_PresentationCreationTime, series.time());
    item.put(DCM_ContentLabel, "TRIVOX");
    item.putText(DCM_ContentDescription, content.description);
    item.put(DCM_ContentCreatorName, "");

    const Item referenced = item.add(DCM_ReferencedSeriesSequence);
    referenced.put(DCM_SeriesInstanceUID, origin.seriesUid());
    std::vector<Reference> files;
    for (const auto& [slice, image] : images) {
        const bool isNew = files.empty() || files.back().instanceUid != image.reference.instanceUid;
        isNew ? files.push_back(image.reference) : void(files.back().frames += "\\" + image.reference.frames);
    }
    for (const Reference& file : files) file.putInto(referenced.add(DCM_ReferencedImageSequence), true);

    putGreys(item, content, images.at(content.slice), origin.header());
    putSpatial(item, content);
    putPlanes(item, content.planes, content.layer.volume->geometry().size());
    bool needsLayer = !content.planes.overlay.empty();
    for (const auto& [slice, marks] : content.marks) {
        if (!images.contains(slice)) {
            if (!content.isForOneImage)
                into.warn("The state is for the image on show alone, so marks on other images are left out.");
            continue;
        }
        const Item annotation = item.add(DCM_GraphicAnnotationSequence);
        images.at(slice).reference.putInto(annotation.add(DCM_ReferencedImageSequence), true);
        putMarks(annotation, marks);
        needsLayer = true;
    }
    if (needsLayer) {
        const Item layer = item.add(DCM_GraphicLayerSequence);
        layer.put(DCM_GraphicLayer, kGraphicLayer);
        layer.put(DCM_GraphicLayerOrder, "1");
    }
    series.end();
}

}  // namespace trivox::dicom
