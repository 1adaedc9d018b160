#include "io/dicom/header.h"

#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include "core/text.h"
#include "io/dicom/data_set.h"
#include "io/samples.h"

namespace trivox::dicom {
namespace {

std::string dateOf(const std::string& digits) {
    return printable(digits.size() == 8 ? digits.substr(0, 4) + "-" + digits.substr(4, 2) + "-" + digits.substr(6)
                                        : digits);
}

Series namesOf(const Attributes& data) {
    const auto text = [&](const DcmTagKey& tag) { return printable(data.text(tag)); };
    Series series;
    series.uid = text(DCM_SeriesInstanceUID);
    series.modality = text(DCM_Modality);
    series.description = text(DCM_SeriesDescription);
    if (series.description.empty()) series.description = trimmed(series.modality + " series " + text(DCM_SeriesNumber));
    series.studyDescription = text(DCM_StudyDescription);
    series.identity = {text(DCM_PatientName), text(DCM_PatientID),       dateOf(text(DCM_PatientBirthDate)),
                       text(DCM_PatientSex),  text(DCM_InstitutionName), dateOf(text(DCM_StudyDate))};
    const std::string rescaleType = text(DCM_RescaleType);
    const bool isHounsfield =
        rescaleType == "HU" || (series.modality == "CT" && rescaleType.empty() && data.has(DCM_RescaleIntercept));
    if (isHounsfield) series.units = "HU";
    series.isShownInverted = text(DCM_PhotometricInterpretation) == "MONOCHROME1";
    series.isLossy = text(DCM_LossyImageCompression) == "01";
    return series;
}

PixelFormat formatOf(const Path& path, const Attributes& data) {
    PixelFormat format;
    format.columns = data.integer(DCM_Columns);
    format.rows = data.integer(DCM_Rows);
    format.bitsAllocated = data.integer(DCM_BitsAllocated);
    format.bitsStored = data.integer(DCM_BitsStored, format.bitsAllocated);
    format.highBit = data.integer(DCM_HighBit, format.bitsStored - 1);
    format.isSigned = data.integer(DCM_PixelRepresentation) == 1;
    if (data.integer(DCM_SamplesPerPixel, 1) != 1 || data.integer(DCM_NumberOfFrames, 1) != 1) {
        throw FileError(path, "colour and multi-frame images are not supported",
                        "Export the series as single grey images.");
    }
    const bool isWholeBytes = format.bitsAllocated == 8 || format.bitsAllocated == 16 || format.bitsAllocated == 32;
    if (!isWholeBytes || format.bitsStored < 1 || format.highBit >= format.bitsAllocated ||
        format.highBit + 1 < format.bitsStored) {
        throw FileError(path,
                        fmt::format("pixels of {} bits in {}, with high bit {}, are not valid", format.bitsStored,
                                    format.bitsAllocated, format.highBit),
                        kCopyAgain);
    }
    return format;
}

std::optional<Placement> placementOf(const std::vector<double>& position, const std::vector<double>& cosines) {
    if (position.size() != 3 || cosines.size() != 6) return std::nullopt;
    const Vec3 alongRow(cosines[0], cosines[1], cosines[2]);
    const Vec3 alongColumn(cosines[3], cosines[4], cosines[5]);
    if (std::abs(glm::length(glm::cross(alongRow, alongColumn)) - 1) > 0.05) return std::nullopt;
    return Placement{{position[0], position[1], position[2]}, glm::normalize(alongRow), glm::normalize(alongColumn)};
}

Image imageOf(const Attributes& data) {
    Image image;
    image.placement = placementOf(data.numbers(DCM_ImagePositionPatient), data.numbers(DCM_ImageOrientationPatient));
    // DICOM gives the distance between rows first.
    const std::vector<double> spacing = data.numbers(DCM_PixelSpacing);
    if (spacing.size() == 2 && spacing[0] > 0 && spacing[1] > 0) image.spacingMm = Vec2(spacing[1], spacing[0]);
    if (data.number(DCM_SliceThickness) > 0) image.thicknessMm = data.number(DCM_SliceThickness);
    const double slope = data.number(DCM_RescaleSlope).value_or(1);
    image.rescale = {slope != 0 ? slope : 1, data.number(DCM_RescaleIntercept).value_or(0)};
    const std::vector<double> widths = data.numbers(DCM_WindowWidth);
    const std::vector<double> levels = data.numbers(DCM_WindowCenter);
    for (std::size_t index = 0; index < std::min(widths.size(), levels.size()); ++index) {
        if (widths[index] > 0) image.windows.push_back({widths[index], levels[index]});
    }
    for (const DcmTagKey& tag :
         {DCM_EchoTime, DCM_TemporalPositionIdentifier, DCM_TriggerTime, DCM_AcquisitionNumber, DCM_InstanceNumber}) {
        image.frameOrder.push_back(data.number(tag).value_or(0));
    }
    return image;
}

}  // namespace

bool hasPreamble(std::string_view head) {
    return head.size() >= 132 && head.substr(128, 4) == "DICM";
}

bool looksLikeBareDataSet(std::string_view head) {
    if (head.size() < 16) return false;
    const bool hasExplicitType = head[4] >= 'A' && head[4] <= 'Z' && head[5] >= 'A' && head[5] <= 'Z';
    return std::ranges::any_of(std::array{std::endian::little, std::endian::big}, [&](std::endian order) {
        const auto group = loadSample<std::uint16_t>(head.data(), order);
        const auto element = loadSample<std::uint16_t>(head.data() + 2, order);
        return (group == 2 || group == 8) && element <= 0x70 &&
               (hasExplicitType || loadSample<std::uint32_t>(head.data() + 4, order) < 256);
    });
}

FilePtr readHeader(const Path& path) {
    const auto parsed = openFile(path);
    DcmDataset& dataSet = *parsed->getDataset();
    // Text that cannot be converted is shown with replacement marks; it never costs the image.
    dataSet.convertToUTF8();
    const Attributes data(&dataSet);
    if (!dataSet.tagExists(DCM_PixelData)) {
        const std::string sopClass = data.text(DCM_SOPClassUID);
        if (data.has(DCM_Rows) || dcmIsImageStorageSOPClassUID(sopClass.c_str())) {
            throw FileError(path, "the DICOM image has no pixel data", kCopyAgain);
        }
        throw NotAnImage(
            path,
            fmt::format("a DICOM object without an image ({})", dcmFindNameOfUID(sopClass.c_str(), "of unknown kind")),
            "Choose an image series.");
    }

    auto file = std::make_shared<File>();
    file->path = path;
    file->instanceUid = data.text(DCM_SOPInstanceUID);
    file->instanceNumber = data.integer(DCM_InstanceNumber);
    file->format = formatOf(path, data);
    file->images = {imageOf(data)};
    file->series = namesOf(data);
    file->series.isLossy = file->series.isLossy || DcmXfer(dataSet.getOriginalXfer()).isLossy();
    return file;
}

}  // namespace trivox::dicom
