#include "io/dicom/objects.h"

namespace trivox::dicom {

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
