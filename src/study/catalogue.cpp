#include "study/catalogue.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace trivox {

std::size_t PatientIndex::numberOf(const Identity& identity) {
    // From the last, since a patient's files mostly follow each other.
    const auto found = std::find_if(known_.rbegin(), known_.rend(), [&](const Identity& other) {
        const PatientMatch match = matchPatients(identity, other);
        return match == PatientMatch::Same ||
               (match == PatientMatch::Unknown && identity.patientId == other.patientId &&
                identity.patientName == other.patientName);
    });
    if (found == known_.rend()) {
        known_.push_back(identity);
        return known_.size() - 1;
    }
    addWhatIsMissing(*found, identity);
    return known_.rend() - found - 1;
}

std::vector<Patient> Catalogue::patients() const {
    std::vector<DisplaySetPtr> all = displaySets;
    all.insert(all.end(), objects.begin(), objects.end());
    std::ranges::stable_sort(all, {}, [](const DisplaySetPtr& s) {
        return std::tie(s->identity.patientName, s->identity.patientId, s->identity.studyDate, s->studyUid, s->number,
                        s->seriesUid);
    });
    PatientIndex index;
    std::vector<Patient> patients;
    for (const DisplaySetPtr& set : all) {
        const std::size_t number = index.numberOf(set->identity);
        if (number == patients.size()) patients.push_back({set->identity, {}});
        std::vector<Study>& studies = patients[number].studies;
        const auto listed = std::ranges::find(studies, set->studyUid, &Study::uid);
        Study& study =
            listed != studies.end()
                ? *listed
                : studies.emplace_back(Study{set->studyUid, set->identity.studyDate, set->studyDescription, {}});
        if (study.series.empty() || set->seriesUid.empty() || study.series.back().uid != set->seriesUid)
            study.series.push_back({set->seriesUid, set->number, {}});
        study.series.back().displaySets.push_back(set);
    }
    for (Patient& patient : patients) std::ranges::stable_sort(patient.studies, {}, &Study::date);
    return patients;
}

std::size_t Catalogue::namedPatientCount() const {
    return std::ranges::count_if(patients(), [](const Patient& own) {
        return !own.identity.patientId.empty() || !own.identity.patientName.empty();
    });
}

DisplaySetPtr largestDisplaySet(const Catalogue& catalogue) {
    return *std::ranges::max_element(catalogue.displaySets, {}, [](const DisplaySetPtr& set) {
        return std::pair(set->segments.empty(),
                         voxelCount(set->geometry.size()) * (set->isAngledStack() ? set->frameCount : 1));
    });
}

}  // namespace trivox
