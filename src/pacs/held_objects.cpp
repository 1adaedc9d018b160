#include "pacs/held_objects.h"

#include "core/files.h"
#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/data_set.h"
#include "io/dicom/header.h"
#include "pacs/series_folder.h"

namespace trivox::pacs {
namespace {

std::optional<HeldObject> heldObjectAt(const Path& path, const std::string& studyUid) try {
    const auto file = dicom::openFile(path);
    const dicom::Attributes data(file->getDataset());
    const DisplaySet names = dicom::namesOf(data);
    HeldObject held{path,
                    data.text(DCM_SOPInstanceUID),
                    data.text(DCM_SeriesInstanceUID),
                    names.identity,
                    dicom::decodeText(data.text(DCM_AccessionNumber), data.text(DCM_SpecificCharacterSet)),
                    names.studyDescription};
    const bool isOwn = data.text(DCM_StudyInstanceUID) == studyUid && path.stem() == fileNameOf(held.instanceUid) &&
                       path.parent_path().filename() == fileNameOf(held.seriesUid);
    return isOwn ? std::optional(held) : std::nullopt;
} catch (const FileError&) {
    return std::nullopt;
}

}  // namespace

bool HeldObject::contradicts(const RemoteStudy& study) const {
    // A server that leaves an attribute out says nothing about it.
    const auto differs = [](const std::string& listed, const std::string& own) {
        return !listed.empty() && trimmed(listed) != trimmed(own);
    };
    Identity known = identity;
    return matchPatients(identity, study.identity) == PatientMatch::Different ||
           addWhatIsMissing(known, study.identity) || differs(study.identity.patientId, identity.patientId) ||
           differs(study.identity.studyDate, identity.studyDate) || differs(study.accession, accession) ||
           differs(study.description, studyDescription);
}

std::vector<HeldObject> heldObjectsIn(const Path& seriesFolder, const std::string& studyUid, Job& job,
                                      std::size_t most) {
    std::vector<HeldObject> all;
    for (const Path& path : filesEndingIn(seriesFolder, ".dcm")) {
        job.throwIfCancelled();
        if (all.size() == most) break;
        if (auto held = heldObjectAt(path, studyUid)) all.push_back(std::move(*held));
    }
    return all;
}

}  // namespace trivox::pacs
