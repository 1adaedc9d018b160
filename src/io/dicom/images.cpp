#include "io/dicom/images.h"

#include "io/dicom/graphics.h"
#include "io/dicom/mosaic.h"
#include "io/dicom/projection.h"
#include "io/dicom/windows.h"

namespace trivox::dicom {
namespace {

std::optional<Placement> framePlacementOf(const FunctionalGroups& groups, File& file) {
    if (auto inPatient = placementOf(groups.numbers(DCM_PlanePositionSequence, DCM_ImagePositionPatient),
                                     groups.numbers(DCM_PlaneOrientationSequence, DCM_ImageOrientationPatient)))
        return inPatient;
    // An ultrasound volume lies in a space of its own (PS3.3 C.7.6.16.2.21), which says nothing of the patient's sides.
    auto inVolume = placementOf(groups.numbers(DCM_PlanePositionVolumeSequence, DCM_ImagePositionVolume),
                                groups.numbers(DCM_PlaneOrientationVolumeSequence, DCM_ImageOrientationVolume));
    if (inVolume) file.displaySet.hasOrientation = false;
    return inVolume;
}

ImageHeader imageOf(const FunctionalGroups& groups, const FrameKeyReader& keys, int frame, File& file) {
    ImageHeader image;
    image.frameInFile = frame;
    image.size = {file.format.columns, file.format.rows};
    image.placement = framePlacementOf(groups, file);
    image.spacingMm = spacingOf(groups.numbers(DCM_PixelMeasuresSequence, DCM_PixelSpacing));
    if (const auto thicknessMm = groups.number(DCM_PixelMeasuresSequence, DCM_SliceThickness); thicknessMm > 0)
        image.thicknessMm = thicknessMm;
    // Frames that share the data set's tables share the first frame's copy.
    const auto shares = [&](const DcmTagKey& macro) {
        return frame > 0 && !groups.own.has(macro) && !FunctionalGroups::ofFirstFrame(groups.top).own.has(macro);
    };
    const bool sharesValues = shares(DCM_PixelValueTransformationSequence) && shares(DCM_RealWorldValueMappingSequence);
    image.values = sharesValues ? file.images[0].values : pixelValuesOf(groups, file);
    const bool sharesWindows =
        shares(DCM_FrameVOILUTSequence) && image.values.valueFromModality == file.images[0].values.valueFromModality;
    image.windows = sharesWindows ? file.images[0].windows : windowsOf(groups, image.values, file);
    image.keys = keys.keysOf(groups, frame, image.values.units);
    image.isScout = groups.top.text(DCM_ImageType).find("LOCALIZER") != std::string::npos;
    return image;
}

/// How far apart the frames of a file without functional groups lie; signed (PS3.3 C.8.4.15), and 0 when unknown.
double classicGapMmOf(const Attributes& data, File& file) {
    const double statedMm = data.number(DCM_SpacingBetweenSlices).value_or(0);
    const auto thicknessMm = file.images[0].thicknessMm;
    if (statedMm != 0 || file.displaySet.modality != "CT" || !thicknessMm) return statedMm;
    file.displaySet.warnings.emplace_back(
        "The file gives only its first slice's position; the others are taken to follow it a slice thickness apart, "
        "along its normal.");
    return *thicknessMm;
}

/// Frames without functional groups: the data set's position is the first frame's at most.
void placeClassicFrames(const Attributes& data, File& file) {
    const Attributes detector = data.firstItem(DCM_DetectorInformationSequence);
    auto first = placementOf(detector.numbers(DCM_ImagePositionPatient), detector.numbers(DCM_ImageOrientationPatient));
    if (!first) first = file.images[0].placement;
    const std::vector<double> offsetsMm = data.numbers(DCM_GridFrameOffsetVector);
    const std::vector<double> sliceNumbers = data.numbers(DCM_SliceVector);
    const bool isTimeSeries = data.has(DCM_FrameTime) || data.has(DCM_FrameTimeVector);
    const double gapMm = isTimeSeries ? 0 : classicGapMmOf(data, file);
    if (!first && gapMm != 0 && file.displaySet.modality == "CT") {
        first = Placement{};
        file.displaySet.hasOrientation = false;
    }
    const bool isProjections = file.displaySet.modality == "NM" &&
                               data.text(DCM_ImageType).find("RECON") == std::string::npos && sliceNumbers.empty() &&
                               gapMm == 0;
    for (std::size_t frame = 0; frame < file.images.size(); ++frame) {
        std::optional<Placement>& placement = file.images[frame].placement;
        placement = isProjections ? std::nullopt : first;
        if (!placement || isTimeSeries) continue;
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

}  // namespace

std::optional<Placement> placementOf(const std::vector<double>& position, const std::vector<double>& cosines) {
    if (position.size() != 3 || cosines.size() != 6) return std::nullopt;
    const Vec3 alongRow(cosines[0], cosines[1], cosines[2]);
    const Vec3 alongColumn(cosines[3], cosines[4], cosines[5]);
    const Vec3 origin(position[0], position[1], position[2]);
    if (!(std::abs(glm::length(glm::cross(alongRow, alongColumn)) - 1) < 0.05) || glm::length(origin) > 1e9)
        return std::nullopt;
    return Placement{PatientPoint::at(origin), glm::normalize(alongRow), glm::normalize(alongColumn)};
}

std::optional<Vec2> spacingOf(const std::vector<double>& pair) {
    if (pair.size() != 2 || pair[0] <= 0 || pair[1] <= 0) return std::nullopt;
    return Vec2(pair[1], pair[0]);
}

void describeImages(const Attributes& data, int frameCount, File& file) {
    const Attributes shared = data.firstItem(DCM_SharedFunctionalGroupsSequence);
    std::vector<Attributes> perFrame = data.items(DCM_PerFrameFunctionalGroupsSequence);
    const bool isEnhanced = !perFrame.empty();
    if (isEnhanced && std::ssize(perFrame) < frameCount)
        throw FileError(file.path(), "it describes fewer frames than it holds", kCopyAgain);
    perFrame.resize(frameCount);
    const FrameKeyReader keys(data);
    for (int frame = 0; frame < frameCount; ++frame)
        file.images.push_back(imageOf({perFrame[frame], shared, data}, keys, frame, file));
    if (!isEnhanced && (frameCount > 1 || file.displaySet.modality == "NM")) placeClassicFrames(data, file);
    calibrate({perFrame[0], shared, data}, file);
    readSideAndView({perFrame[0], shared, data}, file.displaySet);
    if (frameCount == 1) file.images = tilesOf(file.path(), data, file.images[0]);
    surveyGraphics(data, file);
}

}  // namespace trivox::dicom
