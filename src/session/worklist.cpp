#include "session/worklist.h"

#include <algorithm>
#include <thread>

#include "core/system.h"
#include "io/file_finder.h"
#include "pacs/study_store.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "session/hanging.h"
#include "session/session.h"
#include "workflows/forgetting.h"

namespace trivox {

struct Worklist::Ahead {
    std::string key;
    std::string stamp;
    StudyPreparer preparer;
    PreparedStudy prepared;
};

namespace {

/// The one below the open study in the list, or else the first. Studies whose files have gone are passed over.
std::optional<std::string> nextDueKey(const library::StudyList& list, const pacs::Query& query,
                                      const std::vector<std::string>& openKeys) {
    std::vector<library::ListedStudy> due = list.find(query, true);
    std::erase_if(due, [&](const library::ListedStudy& own) { return std::ranges::count(openKeys, own.key) > 0; });
    const std::vector<library::ListedStudy> all = openKeys.empty() ? due : list.find(query);
    const auto open = std::ranges::find_first_of(all, openKeys, {}, &library::ListedStudy::key);
    if (open != all.end()) {
        const auto isAbove = [&](const library::ListedStudy& own) { return std::find(all.begin(), open, own) != open; };
        std::ranges::rotate(due, std::ranges::find_if_not(due, isAbove));
    }
    const auto next = std::ranges::find_if(
        due, [&](const library::ListedStudy& own) { return !list.recordOf(own.key).pathsToScan().empty(); });
    return next == due.end() ? std::nullopt : std::optional(next->key);
}

/// Changes with any of the study's files, and with the patient's other studies.
std::string stampOfStudy(const library::StudyList& list, const std::string& key, Job& job) {
    const library::StudyRecord record = list.recordOf(key);
    std::vector<SkippedFile> skipped;
    FileFinder finder(skipped, job);
    for (const Path& path : record.pathsToScan()) finder.add(path);
    std::string stamp;
    for (const Path& file : finder.files()) stamp += stampOf(file);
    for (const library::ListedStudy& other : list.timelineOf(record.study.identity))
        stamp += other.key + std::to_string(other.imageCount);
    return stamp;
}

}  // namespace

Worklist::Worklist(Session& session, const Post& post)
    : session_(session),
      pauseTicks_(post ? 50 : 0),
      updates_(
          post, [&session] { session.refreshSoon(); },
          [&session](const std::string& message) { session.notify(Notice::Kind::Warning, message); }),
      // Opening the study says what is wrong with it.
      loadsAhead_(
          post, [] {}, [](const std::string&) {}) {}

void Worklist::update() {
    if (!session_.studyList() || isUpdating()) return;
    std::vector<Path> folders = session_.settings().watchedFolders;
    folders.push_back(pacs::StudyStore::usualRoot());
    updates_.start("", [this, folders, list = *session_.studyList()](Job& job) {
        bool hasChanged = list.reconcile(job);
        for (const Path& folder : folders) hasChanged = list.watch(folder, job) || hasChanged;
        return [this, hasChanged] { session_.listGeneration += hasChanged ? 1 : 0; };
    });
}

void Worklist::follow() {
    if (!session_.studyList() || session_.scene().isEmpty()) {
        if (loadsAhead_.current() != nullptr) loadsAhead_.cancelAll();
        ahead_ = nullptr;
    }
    if (!session_.studyList() || session_.tasks.current() != nullptr || session_.keptWork.isBusy() || isUpdating())
        return;
    if (std::exchange(storeGeneration_, session_.storeGeneration) != session_.storeGeneration) return update();
    const std::pair now(session_.document.generation(), session_.listGeneration);
    if (std::exchange(loadedAheadAt_, now) != now && !openKeys().empty()) loadAhead();
}

void Worklist::loadAhead() {
    loadsAhead_.start("ahead",
                      [this, preparer = StudyPreparer(session_), wanted = query, open = openKeys(),
                       old = ahead_](Job& job) -> BackgroundTasks::Completion {
                          // The open study's pictures come first.
                          for (int tick = 0; tick < pauseTicks_; ++tick, job.throwIfCancelled())
                              std::this_thread::sleep_for(std::chrono::milliseconds(20));
                          const std::optional<std::string> key = nextDueKey(*preparer.list, wanted, open);
                          if (!key) return [this] { ahead_ = nullptr; };
                          const std::string stamp = stampOfStudy(*preparer.list, *key, job);
                          if (old && old->key == key && old->stamp == stamp) return {};
                          return [this, ahead = std::make_shared<const Ahead>(
                                            Ahead{*key, stamp, preparer, preparer.prepareListed(*key, job)})] {
                              ahead_ = ahead;
                          };
                      });
}

std::vector<std::string> Worklist::openKeys() const {
    const Scene& scene = session_.scene();
    if (scene.isEmpty() || !session_.studyList()) return {};
    const DisplaySet& study = *hangingOf(scene).study;
    std::vector<std::string> keys{library::keyOf(study)};
    // The PET and the CT of one session may be two studies.
    for (const LoadedSeries& series : scene.series) {
        const DisplaySet& own = *series.displaySet;
        if (own.identity.studyDate == study.identity.studyDate && shareFrameOfReference(own, study))
            keys.push_back(library::keyOf(own));
    }
    std::erase(keys, "");
    return keys;
}

void Worklist::open(const std::string& key) {
    session_.tasks.start("open", [this, key, preparer = StudyPreparer(session_)](Job& job) {
        return [this, prepared = preparer.prepareListed(key, job)] { showPrepared(session_, prepared); };
    });
}

void Worklist::compare(const std::string& key) {
    const auto isOfIt = [&](const DisplaySetPtr& own) { return library::keyOf(*own) == key; };
    Catalogue listed;
    std::ranges::copy_if(session_.catalogue->displaySets, std::back_inserter(listed.displaySets), isOfIt);
    session_.tasks.start("open", [this, key, listed, list = *session_.studyList(),
                                  generation = session_.document.generation()](Job& job) {
        return [this, generation, isNew = listed.displaySets.empty(),
                found = listed.displaySets.empty() ? list.catalogueOf(key, job) : listed] {
            if (generation != session_.document.generation()) return;
            if (isNew) addToList(session_, found);
            if (found.displaySets.empty()) return;
            Hanging wish = hangingOf(session_.scene());
            const Reading reading = Reading::of(*session_.catalogue, wish.study);
            const auto prior = std::ranges::find_if(reading.priors, [&](const std::vector<Candidate>& own) {
                return std::ranges::count(found.displaySets, own[0].displaySet) > 0;
            });
            if (prior == reading.priors.end() || !wouldShowPrior(*session_.protocols, reading))
                return joinSeries(session_, firstDisplaySetOf(found), {Joining::Compared});
            if (wish.priorCount == 0) wish = {wish.study, ""};
            wish.prior = static_cast<int>(prior - reading.priors.begin());
            wish.showsPrior = true;
            hang(session_, wish);
        };
    });
}

void Worklist::openNext() {
    if (loadsAhead_.current() != nullptr) loadsAhead_.cancelAll();
    session_.tasks.start(
        "open",
        [this, preparer = StudyPreparer(session_), wanted = query, open = openKeys(),
         ahead = ahead_](Job& job) -> BackgroundTasks::Completion {
            const std::optional<std::string> key = nextDueKey(*preparer.list, wanted, open);
            if (!key) {
                return [this, open] {
                    markRead(open, true);
                    session_.notify(Notice::Kind::Warning, "No other study is waiting to be read.");
                };
            }
            const bool isReady = ahead && ahead->key == key && ahead->preparer.protocols == preparer.protocols &&
                                 ahead->preparer.monitors.size() == preparer.monitors.size() &&
                                 ahead->stamp == stampOfStudy(*preparer.list, *key, job);
            return [this, open, prepared = isReady ? ahead->prepared : preparer.prepareListed(*key, job)] {
                // Not before: the user may yet choose to stay.
                showPrepared(session_, prepared, [this, open] {
                    ahead_ = nullptr;
                    markRead(open, true);
                });
            };
        });
}

void Worklist::markRead(const std::vector<std::string>& keys, bool isRead) {
    updates_.start("", [this, keys, isRead, list = *session_.studyList()](Job&) {
        list.markRead(keys, isRead);
        return [this] { ++session_.listGeneration; };
    });
}

void Worklist::forgetPatientOf(const std::string& key) {
    const library::StudyList list = *session_.studyList();
    const auto forget = [this, list, key] {
        loadsAhead_.cancelAll();
        ahead_ = nullptr;
        // This lets go of a retrieved study that was open.
        session_.refreshIfDue();
        session_.tasks.start("", [this, list, key, settingsFile = session_.settingsFile()](Job& job) {
            job.beginStage("Removing the patient", 0);
            forgetPatient(list, key, settingsFile);
            return [this] {
                session_.changeSettings([](Settings&) {});
                ++session_.listGeneration;
                ++session_.storeGeneration;
            };
        });
    };
    const Identity patient = list.recordOf(key).study.identity;
    const bool isOpen = std::ranges::any_of(session_.catalogue->displaySets, [&](const DisplaySetPtr& own) {
        return library::keyOf(*own) == key || matchPatients(own->identity, patient) == PatientMatch::Same;
    });
    isOpen ? closeStudy(session_, forget) : forget();
}

}  // namespace trivox
