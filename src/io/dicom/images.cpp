#include "io/dicom/images.h"

#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/data_set.h"
#include "io/dicom/mosaic.h"

namespace trivox::dicom {
namespace {

/// Where a frame's attributes are: in its own functional groups, the shared ones, or the data set itself.
struct FrameSource {
    Attributes own, shared, top;

    Attributes group(const DcmTagKey& sequence) const {
        for (const Attributes& groups : {own, shared}) {
            if (const Attributes item = groups.firstItem(sequence); item.exists()) return item;
        }
        return top;
    }
};

std::optional<Placement> placementOf(const std::vector<double>& position, const std::vector<double>& cosines) {
    if (position.size() != 3 || cosines.size() != 6) return std::nullopt;
    const Vec3 alongRow(cosines[0], cosines[1], cosines[2]);
    const Vec3 alongColumn(cosines[3], cosines[4], cosines[5]);
    const Vec3 origin(position[0], position[1], position[2]);
    if (!(std::abs(glm::length(glm::cross(alongRow, alongColumn)) - 1) < 0.05) || glm::length(origin) > 1e9)
        return std::nullopt;
    return Placement{PatientPoint::at(origin), glm::normalize(alongRow), glm::normalize(alongColumn)};
}

/// DICOM gives the distance between rows first.
std::optional<Vec2> spacingOf(const Attributes& data, const DcmTagKey& tag) {
    const std::vector<double> spacing = data.numbers(tag);
    if (spacing.size() != 2 || spacing[0] <= 0 || spacing[1] <= 0) return std::nullopt;
    return Vec2(spacing[1], spacing[0]);
}

std::vector<StoredWindow> windowsOf(const Attributes& voi, const File& file, const Rescale& rescale,
                                    const std::string& characterSet) {
    std::vector<StoredWindow> windows;
    const bool isInputSigned = !file.format.hasModalityLut && (file.format.isSigned || rescale.intercept < 0);
    for (const Attributes& item : voi.items(DCM_VOILUTSequence)) {
        const auto table = LookupTable::of(item, DCM_LUTDescriptor, item.bytes(DCM_LUTData), isInputSigned);
        if (!table || table->outputs.size() < 2 || windows.size() == 16) continue;
        auto curve = std::make_shared<GreyCurve>(1, [&](double x) {
            return table->at(table->firstInput + 0.5 + x * static_cast<double>(table->outputs.size() - 1)) /
                   (std::exp2(table->bits) - 1);
        });
        windows.push_back(
            {Window::between(table->firstInput, table->firstInput + static_cast<double>(table->outputs.size() - 1)),
             decodeText(item.text(DCM_LUTExplanation), characterSet), curve});
    }
    const std::vector<double> widths = voi.numbers(DCM_WindowWidth);
    const std::vector<double> levels = voi.numbers(DCM_WindowCenter);
    const std::string explanations = decodeText(voi.text(DCM_WindowCenterWidthExplanation), characterSet);
    const std::vector<std::string_view> names = split(explanations, '\\');
    for (std::size_t index = 0; index < std::min({widths.size(), levels.size(), std::size_t{16}}); ++index) {
        if (widths[index] <= 0 || widths[index] > 1e15 || std::abs(levels[index]) > 1e15) continue;
        windows.push_back({{widths[index], levels[index]},
                           std::string(index < names.size() ? trimmed(names[index]) : ""),
                           voi.text(DCM_VOILUTFunction) == "SIGMOID" ? GreyCurve::sigmoid() : nullptr});
    }
    return windows;
}

std::string unitsOf(const Attributes& transform, const File& file, const Attributes& top) {
    static const std::map<std::string, std::string> petUnits{
        {"BQML", "Bq/ml"}, {"GML", "g/ml"}, {"CM2ML", "cm²/ml"}, {"CNTS", "counts"}, {"CPS", "counts/s"}};
    if (file.pet) return petUnits.contains(file.pet->units) ? petUnits.at(file.pet->units) : "";
    const std::string type = printable(transform.text(DCM_RescaleType));
    if (type.empty()) {
        const bool isHounsfield = file.displaySet.modality == "CT" && transform.has(DCM_RescaleIntercept) &&
                                  !file.format.isColour() &&
                                  top.text(DCM_ImageType).find("LOCALIZER") == std::string::npos;
        return isHounsfield ? "HU" : "";
    }
    return type == "US" || lowerCase(type) == "normalized" || type.size() > 16 ? "" : type;
}

/// Magnitude images come first.
double componentOf(const std::string& imageType) {
    for (const std::string_view value : split(imageType, '\\')) {
        if (value == "R" || value == "REAL") return 1;
        if (value == "I" || value == "IMAGINARY") return 2;
        if (value == "P" || value == "PHASE") return 3;
    }
    return 0;
}

Image imageOf(const FrameSource& source, int frame, const File& file) {
    const Attributes& top = source.top;
    Image image;
    image.frameInFile = frame;
    image.size = {file.format.columns, file.format.rows};
    image.placement = placementOf(source.group(DCM_PlanePositionSequence).numbers(DCM_ImagePositionPatient),
                                  source.group(DCM_PlaneOrientationSequence).numbers(DCM_ImageOrientationPatient));
    const Attributes measures = source.group(DCM_PixelMeasuresSequence);
    image.spacingMm = spacingOf(measures, DCM_PixelSpacing);
    if (measures.number(DCM_SliceThickness) > 0) image.thicknessMm = measures.number(DCM_SliceThickness);

    const Attributes transform = source.group(DCM_PixelValueTransformationSequence);
    const double slope = transform.number(DCM_RescaleSlope).value_or(top.number(DCM_DoseGridScaling).value_or(1));
    image.rescale = {slope != 0 ? slope : 1, transform.number(DCM_RescaleIntercept).value_or(0)};
    if (!(std::abs(image.rescale.slope) > 1e-30 && std::abs(image.rescale.slope) < 1e30 &&
          std::abs(image.rescale.intercept) < 1e30)) {
        throw FileError(file.path, "its rescale slope or intercept is out of all range", kCopyAgain);
    }
    image.units = unitsOf(transform, file, top);
    const Attributes voi = source.group(DCM_FrameVOILUTSequence);
    // Frames that share the data set's tables share the first frame's copy.
    const bool sharesWindows = frame > 0 && !source.own.has(DCM_FrameVOILUTSequence);
    if (!file.format.isColour())
        image.windows = sharesWindows ? file.images[0].windows
                                      : windowsOf(voi, file, image.rescale, top.text(DCM_SpecificCharacterSet));

    const Attributes content = source.group(DCM_FrameContentSequence);
    const Attributes frameType = source.group(DCM_MRImageFrameTypeSequence);
    const auto either = [&](const Attributes& group, const DcmTagKey& enhanced, const DcmTagKey& classic) {
        return group.number(enhanced).value_or(top.number(classic).value_or(0));
    };
    image.frameKeys = {
        componentOf(frameType.has(DCM_FrameType)
                        ? frameType.text(DCM_ComplexImageComponent) +
                              (frameType.text(DCM_FrameType).find("MAP") != std::string::npos ? "\\P" : "")
                        : top.text(DCM_ImageType)),
        either(source.group(DCM_MREchoSequence), DCM_EffectiveEchoTime, DCM_EchoTime),
        either(content, DCM_TemporalPositionIndex, DCM_TemporalPositionIdentifier),
        file.pet ? top.number(DCM_FrameReferenceTime).value_or(0)
                 : either(source.group(DCM_CardiacSynchronizationSequence), DCM_NominalCardiacTriggerDelayTime,
                          DCM_TriggerTime),
        top.number(DCM_AcquisitionNumber).value_or(0),
        top.number(DCM_InstanceNumber).value_or(0),
        1.0 * frame};
    image.bValue = source.group(DCM_MRDiffusionSequence).number(DCM_DiffusionBValue);
    image.segmentNumber = source.group(DCM_SegmentIdentificationSequence).integer(DCM_ReferencedSegmentNumber);
    image.isScout = top.text(DCM_ImageType).find("LOCALIZER") != std::string::npos;
    return image;
}

/// Frames without functional groups: the data set's position is the first frame's at most.
void placeClassicFrames(const Attributes& data, File& file) {
    const Attributes detector = data.firstItem(DCM_DetectorInformationSequence);
    auto first = placementOf(detector.numbers(DCM_ImagePositionPatient), detector.numbers(DCM_ImageOrientationPatient));
    if (!first) first = file.images[0].placement;
    const std::vector<double> offsetsMm = data.numbers(DCM_GridFrameOffsetVector);
    const std::vector<double> sliceNumbers = data.numbers(DCM_SliceVector);
    const double gapMm = data.number(DCM_SpacingBetweenSlices).value_or(0);
    const bool isTimeSeries = data.has(DCM_FrameTime) || data.has(DCM_FrameTimeVector);
    const bool isProjections = file.displaySet.modality == "NM" &&
                               data.text(DCM_ImageType).find("RECON") == std::string::npos && sliceNumbers.empty() &&
                               gapMm == 0;
    for (std::size_t frame = 0; frame < file.images.size(); ++frame) {
        std::optional<Placement>& placement = file.images[frame].placement;
        placement = isProjections ? std::nullopt : first;
        if (!placement || isTimeSeries) continue;
        // The spacing is signed here (PS3.3 C.8.4.15).
        const double slice =
            sliceNumbers.size() == file.images.size() ? sliceNumbers[frame] - 1 : static_cast<double>(frame);
        const double offsetMm =
            offsetsMm.size() == file.images.size() ? offsetsMm[frame] - offsetsMm[0] : slice * gapMm;
        placement->origin = placement->origin + placement->normal() * std::clamp(offsetMm, -1e9, 1e9);
    }
    if (first && !isProjections && !isTimeSeries && offsetsMm.empty() && gapMm == 0 && file.images.size() > 1) {
        file.displaySet.warnings.emplace_back(
            "The file does not say how far apart its images lie, so they are shown as frames.");
    }
}

/// The pixel size of an ultrasound image's tissue regions (PS3.3 C.8.5.5), if they all have one.
std::optional<Vec2> regionSpacingOf(const Attributes& data, DisplaySet& displaySet) {
    constexpr int kCentimetres = 3;
    std::optional<Vec2> common;
    bool hasOthers = false;
    for (const Attributes& region : data.items(DCM_SequenceOfUltrasoundRegions)) {
        const Vec2 spacingMm = 10.0 * glm::abs(Vec2(region.number(DCM_PhysicalDeltaX).value_or(0),
                                                    region.number(DCM_PhysicalDeltaY).value_or(0)));
        if (region.integer(DCM_PhysicalUnitsXDirection) != kCentimetres ||
            region.integer(DCM_PhysicalUnitsYDirection) != kCentimetres || spacingMm.x * spacingMm.y == 0) {
            hasOthers = true;
        } else if (common && glm::length(*common / spacingMm - 1.0) > 1e-3) {
            displaySet.warnings.emplace_back("The regions of the ultrasound image have different scales, so none is used.");
            return std::nullopt;
        } else {
            common = spacingMm;
        }
    }
    if (common && hasOthers) displaySet.spacingCaveat = "Scale of the 2D region only";
    return common;
}

/// Projections and ultrasound have pixel sizes of their own kinds (PS3.3 10.7.1).
void calibrate(const Attributes& data, File& file) {
    auto spacingMm = file.images[0].spacingMm;
    const auto atDetector = spacingOf(data, DCM_ImagerPixelSpacing);
    const bool isRadiograph =
        std::string("|CR|DX|MG|XA|RF|IO|PX|").find("|" + file.displaySet.modality + "|") != std::string::npos;
    const bool isCalibrated =
        data.has(DCM_PixelSpacingCalibrationType) || (spacingMm && atDetector && spacingMm != atDetector);
    if (!spacingMm) spacingMm = atDetector ? atDetector : spacingOf(data, DCM_NominalScannedPixelSpacing);
    if (spacingMm && !isCalibrated && (isRadiograph || !file.images[0].spacingMm)) {
        file.displaySet.spacingCaveat = "Scale at the detector";
        file.displaySet.warnings.emplace_back(
            "Distances are those at the detector; the anatomy is smaller by an unknown magnification.");
    }
    if (!spacingMm) spacingMm = regionSpacingOf(data, file.displaySet);
    for (Image& image : file.images) {
        if (!image.spacingMm) image.spacingMm = spacingMm;
    }
    if (const auto aspect = spacingOf(data, DCM_PixelAspectRatio)) file.pixelAspect = aspect->y / aspect->x;
}

}  // namespace

void describeImages(const Attributes& data, int frameCount, File& file) {
    const Attributes shared = data.firstItem(DCM_SharedFunctionalGroupsSequence);
    std::vector<Attributes> perFrame = data.items(DCM_PerFrameFunctionalGroupsSequence);
    const bool isEnhanced = !perFrame.empty();
    if (isEnhanced && std::ssize(perFrame) < frameCount)
        throw FileError(file.path, "it describes fewer frames than it holds", kCopyAgain);
    perFrame.resize(frameCount);
    for (int frame = 0; frame < frameCount; ++frame)
        file.images.push_back(imageOf({perFrame[frame], shared, data}, frame, file));
    if (!isEnhanced && (frameCount > 1 || file.displaySet.modality == "NM")) placeClassicFrames(data, file);
    calibrate(data, file);
    if (frameCount == 1 && data.text(DCM_ImageType).find("MOSAIC") != std::string::npos)
        file.images = tilesOfMosaic(file.path, data, file.images[0]);
}

}  // namespace trivox::dicom
