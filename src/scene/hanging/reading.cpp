#include "scene/hanging/reading.h"

#include <algorithm>

#include "scene/model/registrations.h"

namespace trivox {
namespace {

using StudySets = std::vector<DisplaySetPtr>;

std::string momentOf(const DisplaySet& displaySet) {
    return displaySet.identity.studyDate + displaySet.acquisition.studyTime;
}

/// The PET and the CT of one session may be filed as two studies.
std::vector<StudySets> studiesOf(const Patient& patient) {
    std::vector<StudySets> studies;
    for (const Study& study : patient.studies) {
        // An anonymiser may have given one UID to the studies of several days.
        std::map<std::string, StudySets> byDate;
        for (const Series& series : study.series) {
            for (const DisplaySetPtr& own : series.displaySets)
                byDate[own->load ? own->identity.studyDate : study.date].push_back(own);
        }
        for (const auto& entry : byDate) {
            const StudySets& sets = entry.second;
            const auto isSameSession = [&](const DisplaySetPtr& other) {
                return std::ranges::any_of(sets, [&](const DisplaySetPtr& own) {
                    return own->identity.studyDate == other->identity.studyDate && own->modality != other->modality &&
                           shareFrameOfReference(*own, *other);
                });
            };
            const auto session = std::ranges::find_if(
                studies, [&](const StudySets& other) { return std::ranges::any_of(other, isSameSession); });
            StudySets& into = session != studies.end() ? *session : studies.emplace_back();
            into.insert(into.end(), sets.begin(), sets.end());
        }
    }
    return studies;
}

/// Images outrank documents and label maps, however new those are.
auto rankOfStudy(const StudySets& study) {
    bool hasImages = false;
    std::uint64_t mostVoxels = 0;
    for (const DisplaySetPtr& own : study) {
        hasImages = hasImages || (own->load && own->segments.empty() && !own->isScout);
        if (own->load) mostVoxels = std::max(mostVoxels, voxelCount(own->geometry.size()));
    }
    return std::tuple(hasImages, mostVoxels > 0, momentOf(*study[0]), mostVoxels);
}

bool areComparable(const Candidate& a, const Candidate& b) {
    const auto disagree = [&](std::string_view trait) {
        return a[trait] != b[trait] && a[trait] != kUnknownTrait && b[trait] != kUnknownTrait;
    };
    return modalityFamilyOf(a["modality"]) == modalityFamilyOf(b["modality"]) && a["kind"] != "document" &&
           areRelatedBodyParts(a["body-part"], b["body-part"]) && !disagree("laterality");
}

}  // namespace

Reading Reading::of(const Catalogue& catalogue, const DisplaySetPtr& member) {
    std::vector<StudySets> studies;
    for (const Patient& patient : catalogue.patients())
        std::ranges::move(studiesOf(patient), std::back_inserter(studies));
    std::ranges::stable_sort(studies, std::greater{}, rankOfStudy);
    // A retrieval may have put a newer copy of a series into the list.
    const auto isMember = [&](const DisplaySetPtr& own) {
        return own->uid == member->uid && own->studyUid == member->studyUid && momentOf(*own) == momentOf(*member) &&
               matchPatients(own->identity, member->identity) != PatientMatch::Different;
    };
    const auto current = std::ranges::find_if(
        studies, [&](const StudySets& study) { return !member || std::ranges::any_of(study, isMember); });
    if (current == studies.end()) return {};

    Reading reading{candidatesOf(*current), {}};
    const DisplaySet& now = *current->front();
    for (const StudySets& study : studies) {
        const DisplaySet& then = *study[0];
        if (then.identity.studyDate.empty() || momentOf(then) >= momentOf(now) || !std::get<0>(rankOfStudy(study)) ||
            matchPatients(then.identity, now.identity) != PatientMatch::Same)
            continue;
        std::vector<Candidate> prior = candidatesOf(study);
        const auto hasCounterpart = [&](const Candidate& own) { return counterpartIn(prior, &own, {}, {}) != nullptr; };
        if (std::ranges::any_of(reading.current, hasCounterpart)) reading.priors.push_back(std::move(prior));
    }
    return reading;
}

const Candidate* counterpartIn(const std::vector<Candidate>& prior, const Candidate* own,
                               const std::vector<Rule>& rules, const std::vector<const Candidate*>& taken) {
    Ranked best{nullptr, -1};
    for (Ranked ranked : rankedBy(rules, prior)) {
        const Candidate& other = *ranked.candidate;
        if (std::ranges::count(taken, &other) > 0) continue;
        if (own != nullptr) {
            const auto agree = [&](std::string_view trait) { return (*own)[trait] == other[trait]; };
            const bool isSameView = agree("view") || (*own)["view"] == kUnknownTrait ||
                                    other["view"] == kUnknownTrait ||
                                    (agree("projection") && other["projection"] != kUnknownTrait);
            const bool isSamePlane =
                agree("plane") || other["modality"] == "mg" || (agree("slices") && other["slices"] == "thin");
            if (!areComparable(*own, other) || !agree("weighting") || !isSameView || !isSamePlane) continue;
            for (const std::string_view trait :
                 {"description", "plane", "contrast", "kernel", "slices", "view", "laterality", "kind"})
                ranked.score += agree(trait) ? 4 : 0;
        }
        if (ranked.score > best.score) best = ranked;
    }
    return best.candidate;
}

}  // namespace trivox
