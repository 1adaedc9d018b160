#include "io/dicom/writing/origin.h"

#include <fmt/chrono.h>

#include <set>

#include "core/crypto.h"
#include "io/dicom/header.h"
#include "io/dicom/writing/pseudonyms.h"

namespace trivox::dicom {
namespace {

/// The frames of a file that lie at `origin`.
std::string framesAt(const File& file, const PatientPoint& origin) {
    std::string frames;
    if (file.images.back().frameInFile == 0) return frames;
    for (const ImageHeader& image : file.images) {
        if (image.placement && glm::length(image.placement->origin - origin) < 0.05)
            frames += fmt::format("{}{}", frames.empty() ? "" : "\\", image.frameInFile + 1);
    }
    return frames;
}

void putView(const Item& item, const DisplaySet& displaySet, const Attributes& source) {
    const std::string view = displaySet.viewPosition.substr(0, displaySet.viewPosition.find(','));
    const bool isTerm =
        view.size() <= 16 && view.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_ ") == std::string::npos;
    if (!view.empty() && isTerm) item.put(DCM_ViewPosition, view);
    const auto copyCode = [](const Item& into, const Attributes& code) {
        for (const DcmTagKey& tag : {DCM_CodeValue, DCM_CodingSchemeDesignator, DCM_CodeMeaning})
            into.copy(tag, code, false);
    };
    const Attributes code = source.firstItem(DCM_ViewCodeSequence);
    if (!code.exists()) return;
    const Item own = item.add(DCM_ViewCodeSequence);
    copyCode(own, code);
    for (const Attributes& modifier : code.items(DCM_ViewModifierCodeSequence))
        copyCode(own.add(DCM_ViewModifierCodeSequence), modifier);
}

}  // namespace

void Reference::putInto(const Item& item, bool withFrames) const {
    item.put(DCM_ReferencedSOPClassUID, sopClass);
    item.put(DCM_ReferencedSOPInstanceUID, instanceUid);
    if (withFrames && !frames.empty()) item.put(DCM_ReferencedFrameNumber, frames);
}

Origin::Origin(LoadedSeries layer, Export& into) : layer_(std::move(layer)), export_(into) {
    if (layer_.slices && !layer_.slices->empty()) file_ = openFile(layer_.slices->at(layer_.slices->size() / 2).file);
    if (!isDicom()) into.warn("The source is not DICOM, so the export is a study of its own, and names no patient.");
    if (displaySet().isIncomplete)
        throw FileError(into.destination(), "the series is incomplete", "Retrieve the rest of it first.");
    if (const std::string caveat = displaySet().calibration.caveat(); !caveat.empty())
        into.warn("Distances have a caveat: " + caveat + ".");
    if (!into.deidentifies()) return;
    const Identity& patient = displaySet().identity;
    pseudonym_ = pseudonymOf(
        patient.patientId.empty() ? studyUid() : header().text(DCM_IssuerOfPatientID) + "\\" + patient.patientId,
        patient);
    into.warn(mayHoldText() ? "The source's pixels may hold burned-in text, which "
                              "de-identification leaves. Look at every image before you share it."
                            : "De-identification leaves the pixels as they are. Check them for "
                              "burned-in text and for a recognisable face.");
}

bool Origin::mayHoldText() const {
    if (header().has(DCM_BurnedInAnnotation)) return header().text(DCM_BurnedInAnnotation) != "NO";
    if (!isDicom()) return displaySet().geometry.size().z == 1;
    // Scanners of these kinds draw no text into their slices.
    const std::string& modality = displaySet().modality;
    return (modality != "CT" && modality != "MR" && modality != "PT") || header().has(DCM_ConversionType);
}

std::string Origin::uidOf(const DcmTagKey& tag) const {
    if (header().has(tag)) return export_.uidFor(header().text(tag));
    // Exports of one file, made one after the other, still belong together.
    const Index3 size = displaySet().geometry.size();
    return export_.uidFor(uidFrom(fmt::format("{} {} {} {}", tag.toString().c_str(), displaySet().uid, voxelCount(size),
                                              layer_.volume->checksum())));
}

std::vector<Reference> Origin::references(Job& job) const {
    if (!isDicom()) return {};
    std::vector<Reference> all;
    FilePtr file;
    std::string sopClass;
    for (const SliceSource& slice : *layer_.slices) {
        job.throwIfCancelled();
        if (!file || file->path() != slice.file) {
            file = readHeader(slice.file);
            sopClass = Attributes(openFile(slice.file)->getDataset()).text(DCM_SOPClassUID);
        }
        if (file->instance.uid.empty() || sopClass.empty()) return {};
        const PatientPoint origin = layer_.volume->geometry().patientFromVoxel({0, 0, static_cast<double>(all.size())});
        all.push_back({sopClass, export_.uidFor(file->instance.uid), framesAt(*file, origin)});
    }
    return all;
}

void Origin::putPatientAndStudy(const Item& item) const {
    const Attributes source = export_.deidentifies() ? Attributes() : header();
    for (const DcmTagKey& tag : {DCM_PatientName, DCM_PatientID, DCM_PatientBirthDate, DCM_PatientSex, DCM_StudyDate,
                                 DCM_StudyTime, DCM_ReferringPhysicianName, DCM_StudyID, DCM_AccessionNumber})
        item.copy(tag, source, true);
    for (const DcmTagKey& tag :
         {DCM_IssuerOfPatientID, DCM_StudyDescription, DCM_PatientAge, DCM_PatientSize, DCM_PatientWeight})
        item.copy(tag, source, false);
    item.put(DCM_StudyInstanceUID, studyUid());
    if (!export_.deidentifies()) {
        if (const auto typed = export_.typedWeightsKg.find(displaySet().studyUid);
            typed != export_.typedWeightsKg.end())
            item.putNumbers(DCM_PatientWeight, {typed->second});
        return;
    }
    item.put(DCM_PatientName, "Anonymous^" + pseudonym_);
    item.put(DCM_PatientID, pseudonym_);
    item.put(DCM_PatientIdentityRemoved, "YES");
    item.put(DCM_LongitudinalTemporalInformationModified, "REMOVED");
    item.addCode(DCM_DeidentificationMethodCodeSequence,
                 {"113100", "DCM", "Basic Application Confidentiality Profile"});
}

void addInstances(const Item& seriesItem, const DcmTag& sequence, const std::vector<Reference>& references) {
    std::set<std::string> listed;
    for (const Reference& reference : references) {
        if (listed.insert(reference.instanceUid).second) reference.putInto(seriesItem.add(sequence), false);
    }
}

NewSeries::NewSeries(const Origin& origin, Export& into, std::string kind, std::string modality,
                     std::string description)
    : origin_(origin),
      export_(into),
      kind_(std::move(kind)),
      modality_(std::move(modality)),
      description_(std::move(description)) {
    // The day of an export tells much about the day of the scan.
    const std::tm now = fmt::localtime(std::time(nullptr));
    date_ = into.deidentifies() ? "19000101" : fmt::format("{:%Y%m%d}", now);
    time_ = into.deidentifies() ? "000000" : fmt::format("{:%H%M%S}", now);
}

Item NewSeries::begin(const char* sopClass) {
    object_ = std::make_unique<DcmFileFormat>();
    const Item item(*object_->getDataset());
    origin_.putPatientAndStudy(item);
    item.put(DCM_SpecificCharacterSet, "ISO_IR 192");
    item.put(DCM_SOPClassUID, sopClass);
    item.put(DCM_SOPInstanceUID, newUid());
    item.put(DCM_InstanceNumber, std::to_string(++count_));
    item.put(DCM_Modality, modality_);
    item.put(DCM_SeriesInstanceUID, uid_);
    // After the scanner's series.
    item.put(DCM_SeriesNumber, std::to_string(9000 + std::abs(origin_.displaySet().number)));
    if (!export_.deidentifies()) item.putText(DCM_SeriesDescription, description_);
    for (const DcmTagKey& tag : {DCM_SeriesDate, DCM_ContentDate}) item.put(tag, date_);
    for (const DcmTagKey& tag : {DCM_SeriesTime, DCM_ContentTime}) item.put(tag, time_);
    for (const DcmTagKey& tag : {DCM_Manufacturer, DCM_ManufacturerModelName}) item.put(tag, "Trivox");
    item.put(DCM_SoftwareVersions, TRIVOX_VERSION);
    return item;
}

void NewSeries::putImageModules(const Item& item, const std::string& imageType) const {
    const Attributes source = origin_.header();
    item.put(DCM_ImageType, imageType);
    const DisplaySet& own = origin_.displaySet();
    if (modality_ != "SEG") {
        // The series' attribute must not stand beside the image's.
        const bool isOfSeries = own.laterality.empty() ||
                                (source.text(DCM_Laterality) == own.laterality && !source.has(DCM_ImageLaterality));
        item.put(isOfSeries ? DCM_Laterality : DCM_ImageLaterality, own.laterality);
        putView(item, own, source);
    }
    item.put(DCM_LossyImageCompression, origin_.displaySet().isLossy ? "01" : "00");
}

void NewSeries::putBurnedIn(const Item& item, std::span<const Origin> shown, bool hasFreeText) const {
    const bool mayHoldText = hasFreeText || std::ranges::any_of(shown, &Origin::mayHoldText);
    if (hasFreeText || std::ranges::any_of(shown, &Origin::saysItHoldsText)) item.put(DCM_BurnedInAnnotation, "YES");
    if (!mayHoldText) item.put(DCM_BurnedInAnnotation, "NO");
    if (mayHoldText && export_.deidentifies()) item.put(DCM_PatientIdentityRemoved, "NO");
}

void NewSeries::putFrameOfReference(const Item& item) const {
    item.put(DCM_FrameOfReferenceUID, origin_.frameOfReferenceUid());
    item.put(DCM_PositionReferenceIndicator, "");
}

void NewSeries::end() {
    export_.add(*object_, fmt::format("{}-{}-{:04}.dcm", kind_, hexDigestOf(uid_, 8), count_));
    object_.reset();
}

}  // namespace trivox::dicom
