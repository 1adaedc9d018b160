#include "io/dicom/objects/state_reader.h"

#include <dcmtk/dcmdata/dcdeftag.h>

#include "io/dicom/images.h"
#include "io/dicom/objects/facts.h"
#include "io/dicom/objects/state_graphics.h"
#include "io/dicom/objects/state_greys.h"
#include "io/dicom/overlay_planes.h"
#include "io/dicom/pixels.h"
#include "io/dicom/shutter.h"

namespace trivox::dicom {
namespace {

/// The items of one sequence, by the images that they are for.
class ScopedItems {
public:
    explicit ScopedItems(std::vector<Attributes> items) : items_(std::move(items)) {
        for (std::size_t index = 0; index < items_.size(); ++index) {
            const std::vector<Attributes> named = items_[index].items(DCM_ReferencedImageSequence);
            if (named.empty()) indices_[{"", -1}].insert(index);
            for (const Attributes& item : named) {
                for (const ImageReference& image : imagesNamedIn(item)) indices_[image].insert(index);
            }
        }
    }

    /// Those that name the frame come first, and those for all images last.
    std::vector<std::size_t> indicesFor(const ImageReference& image) const {
        std::vector<std::size_t> all;
        for (const ImageReference& scope : {image, {image.instanceUid, -1}, {"", -1}}) {
            if (indices_.contains(scope)) all.insert(all.end(), indices_.at(scope).begin(), indices_.at(scope).end());
        }
        return all;
    }
    std::size_t firstFor(const ImageReference& image) const {
        const std::vector<std::size_t> all = indicesFor(image);
        return all.empty() ? items_.size() : all[0];
    }
    /// Empty past the end.
    Attributes operator[](std::size_t index) const { return index < items_.size() ? items_[index] : Attributes(); }

private:
    std::vector<Attributes> items_;
    std::map<ImageReference, std::set<std::size_t>> indices_;
};

DisplayedArea displayedAreaOf(const Attributes& item, const DisplaySet& displaySet) {
    DisplayedArea area{Vec2(0), Vec2(displaySet.geometry.size())};
    const std::vector<double> first = item.numbers(DCM_DisplayedAreaTopLeftHandCorner);
    const std::vector<double> last = item.numbers(DCM_DisplayedAreaBottomRightHandCorner);
    if (first.size() == 2 && last.size() == 2) {
        area.low = glm::clamp(glm::min(Vec2(first[0], first[1]), Vec2(last[0], last[1])), -1e6, 1e6) - 1.0;
        area.high = glm::clamp(glm::max(Vec2(first[0], first[1]), Vec2(last[0], last[1])), -1e6, 1e6);
    }
    const Vec2 ownMm(displaySet.geometry.spacingMm());
    const auto spacingMm = spacingOf(item.numbers(DCM_PresentationPixelSpacing));
    const Vec2 shape = spacingMm.value_or(spacingOf(item.numbers(DCM_PresentationPixelAspectRatio)).value_or(ownMm));
    // Spacings are rounded.
    if (const double stretch = shape.y / shape.x / (ownMm.y / ownMm.x); std::abs(stretch - 1) > 0.005)
        area.stretch = std::clamp(stretch, 0.01, 100.0);
    const std::string mode = item.text(DCM_PresentationSizeMode);
    const double ratio = item.number(DCM_PresentationPixelMagnificationRatio).value_or(0);
    if (mode == "TRUE SIZE" && spacingMm) area.scale = FixedScale{true, std::clamp(spacingMm->x / ownMm.x, 1e-3, 1e3)};
    if (mode == "MAGNIFY" && ratio > 0) area.scale = FixedScale{false, std::clamp(ratio, 1e-2, 1e2)};
    return area;
}

class StateReader {
public:
    StateReader(const Attributes& data, const DisplaySet& displaySet, PresentationState& state)
        : data_(data),
          displaySet_(displaySet),
          state_(state),
          windows_(data.items(DCM_SoftcopyVOILUTSequence)),
          areas_(data.items(DCM_DisplayedAreaSelectionSequence)),
          annotations_(data.items(DCM_GraphicAnnotationSequence)) {
        state.quarterTurns = (data.integer(DCM_ImageRotation) / 90 % 4 + 4) % 4;
        state.isMirrored = data.text(DCM_ImageHorizontalFlip) == "Y";
        if (data.has(DCM_RedPaletteColorLookupTableDescriptor)) note("the state's colours");
        if (data.has(DCM_MaskSubtractionSequence)) note("mask subtraction");
    }

    void add(const SliceSource& source) {
        if (!file_ || file_->path() != source.file) file_ = readHeader(source.file);
        const auto header = std::ranges::find(file_->images, source.image.frameInFile, &ImageHeader::frameInFile);
        if (header == file_->images.end() || header->size != glm::ivec2(file_->format.columns, file_->format.rows) ||
            header->size != glm::ivec2(displaySet_.geometry.size()))
            return note("a state for a mosaic");

        const std::size_t window = windows_.firstFor(source.image);
        const auto [greys, isNew] =
            greys_.try_emplace({window, header->values.rescale.slope, header->values.rescale.intercept});
        if (isNew) note(readGreys(data_, windows_[window], *file_, header->values, greys->second));
        PresentedImage& image = state_.images[source.image] = greys->second;
        image.area = displayedAreaOf(areas_[areas_.firstFor(source.image)], displaySet_);
        image.planes = planesFor(source.image.frameInFile);
        for (const std::size_t index : annotations_.indicesFor(source.image))
            readAnnotation(annotations_[index], data_, state_, image);
    }

private:
    void note(const std::string& what) {
        if (!what.empty() && std::ranges::count(state_.unapplied, what) == 0) state_.unapplied.push_back(what);
    }

    bool isActivated(const OverlayPlane& plane) const { return data_.has({plane.group, 0x1001}); }

    /// The state's own are the same for every image.
    SliceGraphics ownPlanes() {
        SliceGraphics planes;
        const Shutter shutter({Attributes(), Attributes(), data_}, file_->format);
        for (const OverlayPlane& plane : overlayPlanesOf(data_)) {
            const bool isShutter = plane.group == shutter.bitmapGroup();
            if (!plane.hasOwnData || !plane.isReadable(data_, file_->format)) {
                note("the state's overlay plane");
            } else if (isShutter || isActivated(plane)) {
                plane.drawOwnData(isShutter ? planes.shuttered : planes.overlay, data_, file_->format, 0);
            }
        }
        if (shutter.isValid()) shutter.drawInto(planes.shuttered);
        if (shutter.isStated() && !shutter.isValid()) note("the state's shutter");
        planes.shutterPixel = shutter.pixel();
        return planes;
    }

    /// Of an image's overlay planes, only those show that the state switches on.
    std::shared_ptr<const SliceGraphics> planesFor(int frame) {
        if (!shared_) shared_ = std::make_shared<const SliceGraphics>(ownPlanes());
        if (!file_->hasGraphics) return shared_;
        SliceGraphics planes = *shared_;
        PixelReader reader(*file_);
        for (const OverlayPlane& plane : overlayPlanesOf(reader.data())) {
            if (isActivated(plane) && !data_.has({plane.group, 0x3000}) &&
                plane.isReadable(reader.data(), file_->format))
                plane.drawInto(planes.overlay, reader, file_->format, frame);
        }
        return std::make_shared<const SliceGraphics>(std::move(planes));
    }

    Attributes data_;
    const DisplaySet& displaySet_;
    PresentationState& state_;
    ScopedItems windows_, areas_, annotations_;
    FilePtr file_;
    std::map<std::tuple<std::size_t, double, double>, PresentedImage> greys_;
    std::shared_ptr<const SliceGraphics> shared_;
};

std::vector<ImageReference> imagesListedIn(const Attributes& data) {
    std::vector<ImageReference> all;
    for (const Attributes& series : data.items(DCM_ReferencedSeriesSequence)) {
        for (const Attributes& item : series.items(DCM_ReferencedImageSequence))
            std::ranges::move(imagesNamedIn(item), std::back_inserter(all));
    }
    return all;
}

}  // namespace

PresentationStatePtr readPresentationState(const DisplaySetPtr& object, const DisplaySet& displaySet, Job& job) {
    const auto parsed = openFile(object->objectFile());
    const Attributes data(parsed->getDataset());
    const std::vector<ImageReference> listed = imagesListedIn(data);
    const std::set<ImageReference> wanted(listed.begin(), listed.end());
    auto state = std::make_shared<PresentationState>();
    state->object = object;
    StateReader reader(data, displaySet, *state);
    job.beginStage("Reading the presentation state", displaySet.frameCount);
    for (int frame = 0; frame < displaySet.frameCount && displaySet.sourcesOf; ++frame, job.advance()) {
        for (const SliceSource& source : displaySet.sourcesOf(frame)) {
            if (wanted.contains(source.image) || wanted.contains({source.image.instanceUid, -1})) reader.add(source);
        }
    }
    return state;
}

std::vector<ImageReference> imagesOfState(const DisplaySet& object) {
    return imagesListedIn(Attributes(openFile(object.objectFile())->getDataset()));
}

}  // namespace trivox::dicom
