#include "views/pacs/retrieving.h"

#include <fmt/format.h>
#include "core/files.h"
#include "pacs/study_store.h"
#include "session/hanging.h"
#include "views/actions/opening.h"
#include "workflows/priors.h"
#include "workflows/recovery.h"

namespace trivox::views {
namespace {

/// Shows the series of one retrieval, on the window's thread.
class Arrivals : public std::enable_shared_from_this<Arrivals> {
public:
    Arrivals(Session& session, bool compares) : session_(session), compares_(compares) {}

    void take(const Catalogue& catalogue) {
        if (!studyUid_.empty() || catalogue.displaySets.empty()) {
            waiting_.push_back(catalogue);
            return listWaiting();
        }
        studyUid_ = catalogue.displaySets[0]->studyUid;
        const auto then = [self = shared_from_this()](const auto&...) {
            self->generation_ = self->session_.document.generation();
            self->listWaiting();
        };
        if (compares_) return joinCatalogue(session_, catalogue, {.how = Joining::Compared, .then = then});
        openCatalogue(session_, catalogue, nullptr, then);
    }

    /// `then` runs once all are listed, and gets whether more than the first came.
    void end(const std::function<void(bool)>& then) {
        onListed_ = then;
        listWaiting();
    }

    bool hasFirst() const { return !studyUid_.empty(); }

private:
    /// Not before the first is on show, nor after the user has gone on to another study.
    void listWaiting() {
        if (generation_ != session_.document.generation()) return;
        for (const Catalogue& catalogue : std::exchange(waiting_, {})) {
            addToList(session_, catalogue);
            hasMore_ = true;
        }
        if (onListed_) std::exchange(onListed_, {})(hasMore_);
    }

    Session& session_;
    bool compares_;
    std::string studyUid_;
    std::optional<int> generation_;
    std::vector<Catalogue> waiting_;
    bool hasMore_ = false;
    std::function<void(bool)> onListed_;
};

/// Returns a sentence for each correction. `kept` are the store's folders that must not make room.
std::vector<std::string> retrieveIntoStore(const pacs::Server& server, double storeGb, pacs::Retrieval retrieval,
                                           std::set<Path> kept, Job& job) {
    const pacs::StudyStore store;
    std::vector<std::string> corrections;
    retrieval.folder = store.folderOf(retrieval.studyUid);
    for (const Path& file : RecoveryFile::neededFiles()) kept.insert(store.folderHolding(file));
    retrieval.room = store.roomFor(retrieval.studyUid, static_cast<std::uint64_t>(storeGb * 1e9), kept);
    const Path marker = madeFolder(retrieval.folder) / kIncompleteMarker;
    const PathLock inUse(retrieval.folder, PathLock::Kind::Shared);
    writeWholeFile(marker, "Series of this study are missing. Retrieve it again.\n");
    retrieval.onCorrection = [&](const std::string& text) { corrections.push_back(text); };
    pacs::retrieve(server, retrieval, job);
    std::error_code ignored;
    std::filesystem::remove(marker, ignored);
    return corrections;
}

void hangWhatHasArrived(Session& session, bool mayInterrupt, const char* what, const Then& then = {}) {
    if (mayInterrupt || isAsHung(session)) return hang(session, {hangingOf(session.scene()).study, ""}, then);
    session.setStatus(fmt::format("{} arrived. Reading > Hang the study afresh shows them.", what));
    if (then) then();
}

std::optional<Catalogue> imagesIn(const Path& folder) try {
    Job job;
    return listPaths({folder}, job);
} catch (const FileError&) {
    return std::nullopt;
}

}  // namespace

std::set<Path> storedStudiesInUse(const Session& session) {
    const pacs::StudyStore store;
    std::set<Path> folders;
    for (const LoadedSeries& layer : session.scene().series)
        folders.insert(store.folderHolding(layer.displaySet->source));
    for (const DisplaySetPtr& series : session.catalogue->displaySets)
        folders.insert(store.folderHolding(series->source));
    return folders;
}

void holdOpenStudies(Session& session) {
    struct Held {
        std::vector<const void*> subjects;
        std::map<Path, PathLock> locks;
    };
    session.onRefresh([&session, held = std::make_shared<Held>()] {
        std::vector<const void*> subjects{session.catalogue.get()};
        for (const LoadedSeries& layer : session.scene().series) subjects.push_back(layer.displaySet.get());
        if (std::exchange(held->subjects, subjects) == subjects) return;
        const std::set<Path> folders = storedStudiesInUse(session);
        std::erase_if(held->locks, [&](const auto& entry) { return !folders.contains(entry.first); });
        for (const Path& folder : folders) held->locks.try_emplace(folder, folder, PathLock::Kind::Shared);
    });
}

void retrieveAndShow(Session& session, const pacs::Server& server, double storeGb, pacs::Retrieval retrieval,
                     bool compares) {
    const auto arrivals = std::make_shared<Arrivals>(session, compares);
    const auto noteChange = [&session] { session.tasks.post([&session] { ++session.storeGeneration; }); };
    retrieval.onSeries = [&session, arrivals, noteChange](const pacs::Fetched& fetched) {
        noteChange();
        if (const auto catalogue = fetched.isComplete ? imagesIn(fetched.folder) : std::nullopt)
            session.tasks.post([arrivals, catalogue] { arrivals->take(*catalogue); });
    };
    session.notify(Notice::Kind::None, "");
    const auto fetchPriors = [=, &session] {
        const Reading reading = Reading::of(*session.catalogue, hangingOf(session.scene()).study);
        if (session.settings().fetchesPriors && wouldShowPrior(*session.protocols, reading) &&
            !reading.current[0].displaySet->identity.patientId.empty())
            retrievePriors(session, server, storeGb, false);
    };
    // Whoever has chosen series, or which comes first, gets just that.
    const bool hangs = !compares && retrieval.firstSeriesUid.empty();
    const auto finish = [=, &session, isWhole = retrieval.seriesUids.empty()](bool hasMore) {
        const Then then = isWhole && hangs ? Then(fetchPriors) : Then();
        if (hangs && hasMore) return hangWhatHasArrived(session, false, "More series have", then);
        if (then) then();
    };
    session.tasks.start("", [=, &session, kept = storedStudiesInUse(session)](Job& job) {
        const std::vector<std::string> corrections = retrieveIntoStore(server, storeGb, retrieval, kept, job);
        noteChange();
        return [&session, arrivals, corrections, finish] {
            if (!corrections.empty()) session.setStatus(corrections[0]);
            if (!arrivals->hasFirst())
                session.notify(Notice::Kind::Warning, "What was retrieved holds no image that Trivox can show.");
            arrivals->end(finish);
        };
    });
}

void retrievePriors(Session& session, const pacs::Server& server, double storeGb, bool isAsked) {
    session.tasks.start("priors", [=, &session, kept = storedStudiesInUse(session), listed = session.catalogue,
                                   study = hangingOf(session.scene()).study,
                                   generation = session.document.generation()](Job& job) mutable {
        const std::vector<pacs::RemoteStudy> priors = priorsOnServer(server, Reading::of(*listed, study), job);
        std::vector<Catalogue> fetched;
        for (const pacs::RemoteStudy& prior : priors) {
            if (std::ranges::count(listed->displaySets, prior.uid, &DisplaySet::studyUid) > 0) continue;
            retrieveIntoStore(server, storeGb, {prior.uid}, kept, job);
            const Path folder = *kept.insert(pacs::StudyStore().folderOf(prior.uid)).first;
            if (const auto catalogue = imagesIn(folder)) fetched.push_back(*catalogue);
        }
        return [=, &session] {
            ++session.storeGeneration;
            if (generation != session.document.generation()) return;
            for (const Catalogue& catalogue : fetched) addToList(session, catalogue);
            if (!fetched.empty() || (isAsked && !priors.empty()))
                return hangWhatHasArrived(session, isAsked, "Priors have");
            if (isAsked)
                session.notify(
                    Notice::Kind::Warning,
                    server.name + " has no earlier study of this kind. PACS > Find priors lists all the patient's.");
        };
    });
}

}  // namespace trivox::views
