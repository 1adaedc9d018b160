#include "views/pacs/retrieving.h"

#include "core/files.h"
#include "pacs/study_store.h"
#include "views/actions/opening.h"
#include "workflows/recovery.h"

namespace trivox::views {
namespace {

/// Shows the series of one retrieval, on the window's thread.
class Arrivals : public std::enable_shared_from_this<Arrivals> {
public:
    Arrivals(Session& session, bool compares) : session_(session), compares_(compares) {}

    void take(const Catalogue& catalogue) {
        if (std::exchange(hasFirst_, true)) {
            waiting_.push_back(catalogue);
            return listWaiting();
        }
        const auto then = [self = shared_from_this()](const auto&...) { self->listWaiting(); };
        if (compares_) return joinCatalogue(session_, catalogue, {.how = Joining::Compared, .then = then});
        openCatalogue(session_, catalogue, nullptr, then);
    }

    bool hasFirst() const { return hasFirst_; }

private:
    /// Not before the first is on show, nor after the user has gone on to another study.
    void listWaiting() {
        if (waiting_.empty() ||
            std::ranges::count(session_.catalogue->displaySets, waiting_[0].displaySets[0]->studyUid,
                               &DisplaySet::studyUid) == 0 ||
            session_.tasks.isRunning("open"))
            return;
        for (const Catalogue& catalogue : std::exchange(waiting_, {})) addToList(session_, catalogue);
    }

    Session& session_;
    bool compares_;
    bool hasFirst_ = false;
    std::vector<Catalogue> waiting_;
};

std::optional<Catalogue> imagesIn(const Path& folder) try {
    Job job;
    return scanPaths({folder}, job);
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
    session.tasks.start("", [=, &session, kept = storedStudiesInUse(session)](Job& job) mutable {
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
        noteChange();
        return [&session, arrivals, corrections] {
            if (!corrections.empty()) session.setStatus(corrections[0]);
            if (!arrivals->hasFirst())
                session.notify(Notice::Kind::Warning, "What was retrieved holds no image that Trivox can show.");
        };
    });
}

}  // namespace trivox::views
