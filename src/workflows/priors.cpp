#include "workflows/priors.h"

#include <algorithm>

#include "workflows/hangings.h"

namespace trivox {

std::vector<std::string> addListedPriors(const library::StudyList& list, const DisplaySetPtr& member,
                                         Catalogue& catalogue, Job& job) try {
    const Reading reading = Reading::of(catalogue, member);
    if (reading.current.empty()) return {};
    std::vector<std::string> warnings;
    std::size_t count = 0;
    for (const library::ListedStudy& study : list.timelineOf(reading.current[0].displaySet->identity)) {
        if (!mayBePriorOf(reading, study.identity, study.time, study.modalities, study.bodyPart) ||
            ++count > kMostPriorsUnasked)
            continue;
        if (std::ranges::any_of(catalogue.displaySets,
                                [&](const DisplaySetPtr& own) { return library::keyOf(*own) == study.key; }))
            continue;
        try {
            const Catalogue prior = list.catalogueOf(study.key, job);
            std::ranges::copy(prior.displaySets, std::back_inserter(catalogue.displaySets));
            std::ranges::copy(prior.objects, std::back_inserter(catalogue.objects));
            std::ranges::copy_if(prior.skipped, std::back_inserter(catalogue.skipped), &SkippedFile::isFault);
        } catch (const FileError& error) {
            warnings.push_back(std::string("A prior in the study list cannot be opened. ") + error.what());
        }
    }
    return warnings;
} catch (const FileError& error) {
    return {std::string("Priors could not be looked up. ") + error.what()};
}

std::vector<pacs::RemoteStudy> priorsOnServer(const pacs::Server& server, const Reading& reading, Job& job) {
    if (reading.current.empty()) return {};
    std::vector<pacs::RemoteStudy> studies = pacs::findPriors(server, *reading.current[0].displaySet, job).studies;
    std::erase_if(studies, [&](const pacs::RemoteStudy& study) {
        return !mayBePriorOf(reading, study.identity, study.time, study.modalities, bodyPartNamedIn(study.description));
    });
    studies.resize(std::min(studies.size(), kMostPriorsUnasked));
    return studies;
}

}  // namespace trivox
