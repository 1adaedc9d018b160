#include "io/dicom/objects/facts.h"
#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcuid.h>
#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/objects/report.h"
#include "io/dicom/objects/spatial_registration.h"
#include "io/dicom/objects/structure_set.h"

namespace trivox::dicom {

namespace {

/// Those whose pictures are one image's, in grey or in colour.
bool isPlainState(const std::string& sopClassUid) {
    return sopClassUid == UID_GrayscaleSoftcopyPresentationStateStorage ||
           sopClassUid == UID_ColorSoftcopyPresentationStateStorage ||
           sopClassUid == UID_PseudoColorSoftcopyPresentationStateStorage ||
           sopClassUid == UID_XAXRFGrayscaleSoftcopyPresentationStateStorage;
}

void addFactsOfState(const Attributes& data, const std::string& sopClassUid, ObjectFacts& facts) {
    for (const Attributes& series : data.items(DCM_ReferencedSeriesSequence)) {
        for (const Attributes& image : series.items(DCM_ReferencedImageSequence))
            facts.imageUids.insert(printable(image.text(DCM_ReferencedSOPInstanceUID)));
    }
    if (facts.imageUids.empty()) facts.obstacle = "It names no image";
    if (!isPlainState(sopClassUid)) facts.obstacle = "Blending and 3D states are not shown";
}

}  // namespace

std::vector<ImageReference> imagesNamedIn(const Attributes& item) {
    const std::string uid = printable(item.text(DCM_ReferencedSOPInstanceUID));
    std::vector<ImageReference> images;
    for (const double frame : item.numbers(DCM_ReferencedFrameNumber))
        images.push_back({uid, static_cast<int>(std::clamp(frame, 1.0, 1e9)) - 1});
    if (images.empty()) images.push_back({uid, -1});
    return images;
}

void addFactsOfObject(const Attributes& data, const std::string& sopClassUid, DisplaySet& object) {
    const auto text = [&](const DcmTagKey& tag) {
        return decodeText(data.text(tag), data.text(DCM_SpecificCharacterSet));
    };
    ObjectFacts& facts = object.object;
    std::string name = joined({text(DCM_ContentLabel), text(DCM_ContentDescription)}, ": ");
    if (object.kind == DisplaySetKind::PresentationState) {
        addFactsOfState(data, sopClassUid, facts);
    } else if (object.kind == DisplaySetKind::StructuredReport || object.kind == DisplaySetKind::KeyObjects) {
        const Report report = Report::of(data, false);
        name = report.title;
        for (const Report::Mark& mark : report.marks) {
            if (mark.image) facts.imageUids.insert(mark.image->instanceUid);
            if (!mark.image) facts.frames.emplace(mark.frameOfReferenceUid, Rigid{});
        }
        if (object.kind == DisplaySetKind::KeyObjects) {
            for (const Report::Image& image : report.images) facts.imageUids.insert(image.reference.instanceUid);
            if (facts.imageUids.empty()) facts.obstacle = "It names no image";
        }
    } else if (object.kind == DisplaySetKind::Document) {
        name = text(DCM_DocumentTitle);
        if (sopClassUid != UID_EncapsulatedPDFStorage) facts.obstacle = "Only PDF documents are shown";
        if (!data.has(DCM_EncapsulatedDocument)) facts.obstacle = "It is empty";
    } else if (object.kind == DisplaySetKind::Registration) {
        readSpatialRegistration(data, facts);
    } else if (object.kind == DisplaySetKind::StructureSet) {
        name = text(DCM_StructureSetLabel);
        addFactsOfStructureSet(data, facts);
    } else {
        facts.obstacle = "This kind is not shown";
    }
    if (!name.empty()) object.description = name;
}

DisplaySetKind kindOfObject(const std::string& sopClassUid) {
    using enum DisplaySetKind;
    // The ends of the storage classes' UIDs (PS3.4 B.5); one with a final dot stands for a family.
    constexpr std::array<std::pair<std::string_view, DisplaySetKind>, 10> kKinds{{{"88.59", KeyObjects},
                                                                                  {"88.", StructuredReport},
                                                                                  {"11.", PresentationState},
                                                                                  {"104.", Document},
                                                                                  {"9.", Waveform},
                                                                                  {"481.3", StructureSet},
                                                                                  {"481.5", TreatmentPlan},
                                                                                  {"481.8", TreatmentPlan},
                                                                                  {"66.1", Registration},
                                                                                  {"66.3", Registration}}};
    for (const auto& [end, kind] : kKinds) {
        const std::string uid = "1.2.840.10008.5.1.4.1.1." + std::string(end);
        if (end.ends_with('.') ? sopClassUid.starts_with(uid) : sopClassUid == uid) return kind;
    }
    return Other;
}

}  // namespace trivox::dicom
