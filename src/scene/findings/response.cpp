#include "scene/findings/response.h"

#include <fmt/core.h>

#include "core/text.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

using FindingRole = FindingTag::Role;

std::vector<const DisplaySet*> studiesOf(const Scene& scene, const std::vector<Finding>& findings) {
    const DisplaySet& main = *scene.mainLayer().displaySet;
    std::vector<const DisplaySet*> studies{&main};
    for (const Finding& finding : findings) {
        for (const Observation& own : finding.observations) {
            const auto isSame = [&](const DisplaySet* other) { return areOfOneStudy(*other, own.displaySet()); };
            if (isEarlierStudy(scene, own.displaySet(), main) && std::ranges::none_of(studies, isSame))
                studies.push_back(&own.displaySet());
        }
    }
    std::ranges::sort(studies, [&](const DisplaySet* a, const DisplaySet* b) { return isEarlierStudy(scene, *a, *b); });
    return studies;
}

/// What the numbers alone do not tell.
std::vector<std::string> doubtsAbout(const Scene& scene, const std::vector<Finding>& findings,
                                     const std::vector<const DisplaySet*>& studies) {
    std::vector<std::string> doubts;
    if (std::ranges::any_of(studies, [](const DisplaySet* own) { return own->identity.studyDate.empty(); }) &&
        studies.size() > 1)
        doubts.emplace_back("A study has no date, so their order is unknown.");
    for (const Finding& finding : findings) {
        int earlier = 0;
        bool lacksOne = false;
        for (const Observation& own : finding.observations) {
            if (own.isConfirmed()) lacksOne = lacksOne || own.tag()->earlierCount > earlier++;
        }
        if (lacksOne) doubts.push_back(finding.tag().name + " was observed in an earlier study that is not open.");
        const Observation* now = finding.in(*scene.mainLayer().displaySet);
        if (finding.tag().role == FindingRole::NewLesion && now != nullptr && !now->isConfirmed())
            doubts.push_back(finding.tag().name + " is not confirmed.");
    }
    return doubts;
}

}  // namespace

std::optional<Response> Response::of(const Scene& scene, Wait wait) {
    std::vector<Finding> findings = findingsOf(scene);
    std::erase_if(findings, [&](const Finding& own) {
        const DisplaySet& first = own.observations[0].displaySet();
        const DisplaySet& main = *scene.mainLayer().displaySet;
        return own.tag().role == FindingRole::Other || own.tag().role == FindingRole::LiverReference ||
               areOfDifferentPatients(first, main) || isEarlierStudy(scene, main, first);
    });
    if (std::ranges::all_of(findings, [](const Finding& own) { return own.tag().role == FindingRole::NewLesion; }))
        return Response{};
    Response response{studiesOf(scene, findings), {}};
    std::vector<recist::Lesion> lesions;
    for (const Finding& finding : findings) {
        recist::Lesion& lesion = lesions.emplace_back(recist::Lesion{finding.tag(), {}});
        for (const DisplaySet* study : response.studies) {
            std::optional<recist::Reading>& reading = lesion.readings.emplace_back();
            const Observation* own = finding.in(*study);
            if (own == nullptr || !own->isConfirmed()) continue;
            const auto figures = Figures::of(scene, *own, wait);
            if (!figures) return std::nullopt;
            reading = {own->tag()->status, lesion.tag.isNode ? figures->shortMm : figures->longMm};
        }
    }
    std::vector<std::string> names;
    names.reserve(response.studies.size());
    for (const DisplaySet* study : response.studies) names.push_back(studyNameOf(scene, *study));
    response.assessments = recist::assess(lesions, names);
    const std::vector<std::string> doubts = doubtsAbout(scene, findings, response.studies);
    for (recist::Assessment& own : response.assessments) {
        own.obstacles.insert(own.obstacles.begin(), doubts.begin(), doubts.end());
        if (!doubts.empty()) own = {.sumMm = own.sumMm, .obstacles = own.obstacles};
    }
    return response;
}

std::string studyNameOf(const Scene& scene, const DisplaySet& study) {
    const DisplaySet& main = *scene.mainLayer().displaySet;
    if (scene.display.showsIdentity && !study.identity.studyDate.empty()) return study.identity.studyDate;
    if (areOfOneStudy(study, main)) return "this study";
    const auto days = daysBetween(study, main);
    return days ? fmt::format("{} {}", counted(std::abs(*days), "day"), *days < 0 ? "later" : "before")
                : "the compared study";
}

}  // namespace trivox
