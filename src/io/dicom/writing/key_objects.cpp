#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcuid.h>

#include "io/dicom/header.h"
#include "io/dicom/writing/content.h"
#include "io/dicom/writing/objects.h"
#include "io/dicom/writing/origin.h"

namespace trivox::dicom {

StoredObject storedObjectOf(const LoadedSeries& layer, const SliceSource& source, Export& into) {
    const FilePtr file = readHeader(source.file);
    return {Origin(layer, into).seriesUid(), file->instance.sopClassUid, into.uidFor(file->instance.uid),
            file->images.back().frameInFile > 0 ? std::to_string(source.image.frameInFile + 1) : ""};
}

void writeKeyObjects(const LoadedSeries& layer, const std::vector<KeyObject>& keys, Export& into) {
    const Origin origin(layer, into);
    NewSeries series(origin, into, "keys", "KO", "Key images");
    const Content root(series.begin(UID_KeyObjectSelectionDocumentStorage));
    root.putEmptySequence(DCM_ReferencedPerformedProcedureStepSequence);
    root.makeContainer({"113000", "DCM", "Of Interest"}, "2010");

    std::map<std::string, std::vector<Reference>> bySeries;
    const auto put = [&](const StoredObject& object, const Item& item) {
        bySeries[object.seriesUid]
            .emplace_back(Reference{object.sopClass, object.instanceUid, object.frames})
            .putInto(item, true);
    };
    for (const KeyObject& key : keys) {
        const Item image = root.add(DCM_ContentSequence);
        image.put(DCM_RelationshipType, "CONTAINS");
        image.put(DCM_ValueType, "IMAGE");
        const Item named = image.add(DCM_ReferencedSOPSequence);
        put(key.image, named);
        if (key.state) put(*key.state, named.add(DCM_ReferencedSOPSequence));
    }
    const Item study = root.add(DCM_CurrentRequestedProcedureEvidenceSequence);
    study.put(DCM_StudyInstanceUID, origin.studyUid());
    for (const auto& [uid, references] : bySeries) {
        const Item item = study.add(DCM_ReferencedSeriesSequence);
        item.put(DCM_SeriesInstanceUID, uid);
        addInstances(item, DCM_ReferencedSOPSequence, references);
    }
    series.end();
}

}  // namespace trivox::dicom
