#include "io/dicom/writing/origin.h"

#include <fmt/chrono.h>

#include <set>

#include "core/crypto.h"
#include "io/dicom/header.h"

namespace trivox::dicom {
namespace {

/// The frames of a file that lie at `origin`.
std::string framesAt(const File& file, const PatientPoint& origin) {
    std::string frames;
    if (file.images.back().frameInFile == 0) return frames;
    for (const Image& image : file.images) {
        if (image.placement && glm::length(image.placement->origin - origin) < 0.05)
            frames += fmt::format("{}{}", frames.empty() ? "" : "\\", image.frameInFile + 1);
    }
    return frames;
}

/// Scanners of these kinds draw no text into their slices.
bool mayHoldText(const Attributes& header) {
    const std::string modality = header.text(DCM_Modality);
    const bool isScannerSlice =
        (modality == "CT" || modality == "MR" || modality == "PT") && !header.has(DCM_ConversionType);
    return header.has(DCM_BurnedInAnnotation) ? header.text(DCM_BurnedInAnnotation) != "NO" : !isScannerSlice;
}

}  // namespace

void Reference::putInto(const Item& item, bool withFrames) const {
    item.put(DCM_ReferencedSOPClassUID, sopClass);
    item.put(DCM_ReferencedSOPInstanceUID, instanceUid);
    if (withFrames && !frames.empty()) item.put(DCM_ReferencedFrameNumber, frames);
}

Origin::Origin(const Layer& layer, Export& into) : layer_(layer), export_(into) {
    if (layer.slices && !layer.slices->empty()) file_ = openFile(layer.slices->at(layer.slices->size() / 2).file);
    if (!isDicom()) into.warn("The source is not DICOM, so the export is a study of its own, and names no patient.");
    if (displaySet().isIncomplete)
        throw FileError(into.destination(), "the series is incomplete", "Retrieve the rest of it first.");
    if (!displaySet().spacingCaveat.empty()) into.warn("Distances have a caveat: " + displaySet().spacingCaveat + ".");
    if (!into.deidentifies()) return;
    into.warn(isDicom() && mayHoldText(header()) ? "The source's pixels may hold burned-in text, which "
                                                   "de-identification leaves. Look at every image before you share it."
                                                 : "De-identification leaves the pixels as they are. Check them for "
                                                   "burned-in text and for a recognisable face.");
}

std::string Origin::uidOf(const DcmTagKey& tag) const {
    if (header().has(tag)) return export_.uidFor(header().text(tag));
    // Exports of one file, made one after the other, still belong together.
    const Index3 size = displaySet().geometry.size();
    return export_.uidFor(uidFrom(
        fmt::format("{} {} {} {}", tag.toString().c_str(), displaySet().uid, voxelCount(size), layer_.volume->checksum())));
}

std::vector<Reference> Origin::references(Job& job) const {
    if (!isDicom()) return {};
    std::vector<Reference> all;
    FilePtr file;
    std::string sopClass;
    for (const SliceSource& slice : *layer_.slices) {
        job.throwIfCancelled();
        if (!file || file->path != slice.file) {
            file = readHeader(slice.file);
            sopClass = Attributes(openFile(slice.file)->getDataset()).text(DCM_SOPClassUID);
        }
        if (file->instanceUid.empty() || sopClass.empty()) return {};
        const PatientPoint origin = layer_.volume->geometry().patientFromVoxel({0, 0, static_cast<double>(all.size())});
        all.push_back({sopClass, export_.uidFor(file->instanceUid), framesAt(*file, origin)});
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
    if (!export_.deidentifies()) return;

    const Identity& patient = displaySet().identity;
    const std::string pseudonym = export_.pseudonymFor(
        patient.patientId.empty() ? studyUid() : header().text(DCM_IssuerOfPatientID) + "\\" + patient.patientId);
    item.put(DCM_PatientName, "Anonymous^" + pseudonym);
    item.put(DCM_PatientID, pseudonym);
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

void NewSeries::putImageModules(const Item& item, const std::string& imageType, bool hasBurnedInIdentity) const {
    const Attributes source = origin_.header();
    item.put(DCM_ImageType, imageType);
    if (modality_ != "SEG") item.copy(DCM_Laterality, source, true);
    if (hasBurnedInIdentity) {
        item.put(DCM_BurnedInAnnotation, "YES");
    } else {
        item.copy(DCM_BurnedInAnnotation, source, false);
    }
    item.put(DCM_LossyImageCompression, origin_.displaySet().isLossy ? "01" : "00");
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
