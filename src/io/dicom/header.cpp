#include "io/dicom/header.h"

#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include "core/text.h"
#include "io/dicom/acquisition.h"
#include "io/dicom/charset.h"
#include "io/dicom/data_set.h"
#include "io/dicom/graphics.h"
#include "io/dicom/images.h"
#include "io/dicom/objects/facts.h"
#include "io/dicom/pixels.h"
#include "io/dicom/segmentation.h"
#include "io/header_fields.h"
#include "io/volume_builder.h"

namespace trivox::dicom {
namespace {

std::optional<Vec2> paddingOf(const Attributes& data, bool isSigned) {
    const auto value = data.word(DCM_PixelPaddingValue, isSigned);
    if (!value) return std::nullopt;
    const double limit = data.word(DCM_PixelPaddingRangeLimit, isSigned).value_or(*value);
    return Vec2(std::min(*value, limit), std::max(*value, limit));
}

PixelFormat formatOf(const Path& path, const Attributes& data) {
    PixelFormat format;
    const Index3 size = checkedSize(path, data.integer(DCM_Columns), data.integer(DCM_Rows), 1);
    format.columns = size.x;
    format.rows = size.y;
    format.samplesPerPixel = data.integer(DCM_SamplesPerPixel, 1);
    format.bitsAllocated = data.integer(DCM_BitsAllocated);
    format.isFloat = data.find(DCM_PixelData) == nullptr;
    format.bitsStored = format.isFloat ? format.bitsAllocated : data.integer(DCM_BitsStored, format.bitsAllocated);
    format.highBit = format.isFloat ? format.bitsStored - 1 : data.integer(DCM_HighBit, format.bitsStored - 1);
    if (format.highBit + 1 < format.bitsStored || format.highBit >= format.bitsAllocated)
        format.highBit = format.bitsStored - 1;
    format.isSigned = data.integer(DCM_PixelRepresentation) == 1;
    format.isPlanar = data.integer(DCM_PlanarConfiguration) == 1;
    format.photometric = data.text(DCM_PhotometricInterpretation);
    format.hasModalityLut = data.firstItem(DCM_ModalityLUTSequence).has(DCM_LUTData);
    format.paddingRange = paddingOf(data, format.isSigned);
    const int bits = format.bitsAllocated;
    const bool isKnownWidth = format.isFloat
                                  ? (bits == 32 || bits == 64) && !format.isColour()
                                  : bits == 8 || bits == 16 || ((bits == 1 || bits == 32) && !format.isColour());
    if (!isKnownWidth || format.bitsStored < 1 || format.bitsStored > bits ||
        (format.samplesPerPixel != 1 && format.samplesPerPixel != 3)) {
        throw FileError(path,
                        fmt::format("pixels of {} × {} bits, stored in {}, are not supported", format.samplesPerPixel,
                                    format.bitsStored, bits),
                        kCopyAgain);
    }
    return format;
}

/// A black image for overlay planes to lie on.
PixelFormat blankFormatOf(const Path& path, const Attributes& data, const glm::ivec2& overlaySize) {
    const Index3 size =
        checkedSize(path, data.integer(DCM_Columns, overlaySize.x), data.integer(DCM_Rows, overlaySize.y), 1);
    PixelFormat format;
    format.columns = size.x;
    format.rows = size.y;
    format.bitsAllocated = format.bitsStored = 8;
    format.highBit = 7;
    format.isBlank = true;
    return format;
}

/// Returns whether it is an object that needs no pixels. Throws for an image that has lost them.
bool describeObject(const Attributes& data, File& file) {
    const std::string& sopClass = file.instance.sopClassUid;
    if (sopClass == UID_MediaStorageDirectoryStorage)
        throw NotAnImage(file.path(), "a DICOM directory, whose files are listed by themselves", "Open its folder.");
    const DisplaySetKind kind = kindOfObject(sopClass);
    if (kind != DisplaySetKind::PresentationState && overlaySizeOf(data) && !data.has(DCM_ImagePositionPatient))
        return false;
    if (sopClass.empty() || dcmIsImageStorageSOPClassUID(sopClass.c_str()))
        throw FileError(file.path(), "the DICOM image has no pixel data", kCopyAgain);
    file.displaySet.kind = kind;
    addFactsOfObject(data, sopClass, file.displaySet);
    return true;
}

}  // namespace

std::string dateOf(const std::string& digits) {
    return digits.size() == 8 ? printable(digits.substr(0, 4) + "-" + digits.substr(4, 2) + "-" + digits.substr(6))
                              : digits;
}

DisplaySet namesOf(const Attributes& data) {
    const std::string characterSet = data.text(DCM_SpecificCharacterSet);
    const auto text = [&](const DcmTagKey& tag) { return decodeText(data.text(tag), characterSet); };
    DisplaySet displaySet;
    displaySet.uid = displaySet.seriesUid = text(DCM_SeriesInstanceUID);
    displaySet.studyUid = text(DCM_StudyInstanceUID);
    displaySet.frameOfReferenceUid = text(DCM_FrameOfReferenceUID);
    displaySet.number = data.integer(DCM_SeriesNumber);
    displaySet.modality = text(DCM_Modality);
    displaySet.description = text(DCM_SeriesDescription);
    if (displaySet.description.empty())
        displaySet.description = trimmed(displaySet.modality + " series " + text(DCM_SeriesNumber));
    displaySet.studyDescription = text(DCM_StudyDescription);
    displaySet.identity = {text(DCM_PatientName),      text(DCM_PatientID),       dateOf(text(DCM_PatientBirthDate)),
                           text(DCM_PatientSex),       text(DCM_InstitutionName), dateOf(text(DCM_StudyDate)),
                           text(DCM_IssuerOfPatientID)};
    displaySet.isShownInverted =
        text(DCM_PhotometricInterpretation) == "MONOCHROME1" || text(DCM_PresentationLUTShape) == "INVERSE";
    displaySet.isLossy = text(DCM_LossyImageCompression) == "01";
    displaySet.isInterpolated = data.text(DCM_DerivationDescription).starts_with(kInterpolatedDerivation);
    displaySet.framesPerSecond = frameRateOf(data).value_or(displaySet.framesPerSecond);
    displaySet.acquisition = acquisitionOf(FunctionalGroups::ofFirstFrame(data));

    const std::string sides = text(DCM_PatientOrientation);
    const std::vector<std::string_view> letters = split(sides, '\\');
    const auto isLetters = [](std::string_view l) {
        return !l.empty() && l.size() <= 3 && l.find_first_not_of("RLAPHF") == std::string_view::npos;
    };
    if (letters.size() == 2 && std::ranges::all_of(letters, isLetters) &&
        text(DCM_AnatomicalOrientationType) != "QUADRUPED") {
        displaySet.edgeLetters = {std::string(letters[0]), std::string(letters[1])};
    }
    return displaySet;
}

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
    const Attributes data = Attributes::indexed(*parsed->getDataset());
    auto file = std::make_shared<File>();
    file->instance = {printable(data.text(DCM_SOPInstanceUID)), data.text(DCM_SOPClassUID), path};
    if (file->instance.sopClassUid.empty())
        file->instance.sopClassUid = Attributes(parsed->getMetaInfo()).text(DCM_MediaStorageSOPClassUID);
    file->seriesTime = data.text(DCM_SeriesTime);
    file->displaySet = namesOf(data);
    file->displaySet.instances = {file->instance};
    // Some planning systems give a structure set an empty image.
    const bool isEmpty =
        data.integer(DCM_Rows) == 0 && kindOfObject(file->instance.sopClassUid) != DisplaySetKind::Other;
    const bool hasPixels = pixelElementOf(data) != nullptr && !isEmpty;
    if (!hasPixels && describeObject(data, *file)) return file;

    file->format = hasPixels ? formatOf(path, data) : blankFormatOf(path, data, *overlaySizeOf(data));
    if (!hasPixels) {
        file->displaySet.isShownInverted = false;
        file->displaySet.storedWindows = {{Window::between(0, 255)}};
        file->displaySet.warnings.emplace_back("The file has overlay planes and no pixel data.");
    }
    // Without a UID, nothing but the folder and the names says which files belong together.
    if (file->displaySet.uid.empty())
        file->displaySet.uid = printable(
            fmt::format("{}/{}-{}", path.parent_path().string(), file->displaySet.studyUid, file->displaySet.number));
    if (file->displaySet.modality == "PT") file->pet = PetFacts::of(data);
    const int frameCount = checkedFrameCount(path, std::max(data.integer(DCM_NumberOfFrames, 1), 1));
    file->displaySet.isLossy = (hasPixels && checkPixelData(*parsed, *file, frameCount)) || file->displaySet.isLossy;
    file->isCompressed = hasPixels && pixelElementOf(data)->getLengthField() == DCM_UndefinedLength;
    describeImages(data, frameCount, *file);
    if (data.has(DCM_SegmentationType) || file->displaySet.modality == "SEG") describeSegments(data, *file);
    return file;
}

}  // namespace trivox::dicom
