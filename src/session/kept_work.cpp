#include "session/kept_work.h"

#include <algorithm>

#include "io/scenes/scene_file.h"
#include "scene/model/series.h"
#include "scene/model/series_work.h"
#include "session/opening.h"
#include "session/session.h"
#include "workflows/scenes.h"

namespace trivox {

struct KeptWork::Restored {
    struct File {
        DisplaySetPtr displaySet;
        Path path;
        OpenedScene opened;
    };

    std::vector<File> files;
    std::vector<std::string> warnings;
};

namespace {

bool canKeepWorkOn(const DisplaySet& displaySet) {
    return !library::keyOf(displaySet).empty() && !displaySet.pages;
}

}  // namespace

KeptWork::KeptWork(Session& session, const Post& post)
    : session_(session),
      tasks_(
          post, [&session] { session.refreshSoon(); },
          [this](const std::string& message) {
              if (!std::exchange(hasFailed_, true))
                  session_.notify(Notice::Kind::Warning, "Work cannot be kept with its study. " + message);
          }) {}

void KeptWork::begin() {
    generation_ = session_.document.generation();
    kept_.clear();
    listed_.reset();
    compared_ = WorkDone{};
    hasFailed_ = false;
}

bool KeptWork::isOn() const {
    return generation_ == session_.document.generation() && session_.studyList();
}

bool KeptWork::coversScene() const {
    const Scene& scene = session_.scene();
    const auto isKept = [](const DisplaySetPtr& own) { return canKeepWorkOn(*own); };
    const auto isOfOnePatient = [](const Registration& own) {
        return !own.isWork() || !areOfDifferentPatients(*own.moving, *own.fixed);
    };
    return isOn() && !hasFailed_ && std::ranges::all_of(seriesWithWork(scene), isKept) &&
           std::ranges::all_of(scene.registrations, isOfOnePatient);
}

void KeptWork::whenSettled(const std::function<void()>& then) {
    waiting_.push_back(then);
    // A disk that was full may have room by now.
    if (std::exchange(hasFailed_, false)) compared_.reset();
    follow();
}

void KeptWork::follow() {
    if (generation_ != session_.document.generation()) kept_.clear();
    while (!isBusy() && isOn() && (restoreNewSeries() || saveChanges())) continue;
    if (isBusy()) return;
    for (const auto& then : std::exchange(waiting_, {})) then();
}

bool KeptWork::restoreNewSeries() {
    const Scene& scene = session_.scene();
    const auto isNew = [&](const DisplaySetPtr& own) { return canKeepWorkOn(*own) && !kept_.contains(own); };
    const bool isListNew = listed_.lock() != session_.catalogue;
    std::vector<DisplaySetPtr> known;
    known.reserve(scene.series.size());
    for (const LoadedSeries& series : scene.series) known.push_back(series.displaySet);
    if (!isListNew && std::ranges::none_of(known, isNew)) return false;

    listed_ = session_.catalogue;
    const DisplaySet& main = *scene.mainLayer().displaySet;
    std::ranges::copy_if(session_.catalogue->displaySets, std::back_inserter(known), [&](const DisplaySetPtr& own) {
        const auto isCopy = [&](const LoadedSeries& held) {
            return held.displaySet->uid == own->uid && library::keyOf(*held.displaySet) == library::keyOf(*own);
        };
        return !areOfDifferentPatients(*own, main) && std::ranges::none_of(scene.series, isCopy);
    });
    std::vector<DisplaySetPtr> fresh;
    std::ranges::copy_if(known, std::back_inserter(fresh), isNew);
    for (const DisplaySetPtr& own : fresh) kept_[own];

    tasks_.start("", [=, this, list = *session_.studyList(), catalogue = session_.catalogue,
                      store = session_.volumeStore(), generation = generation_](Job& job) {
        const bool hasAdded = isListNew && list.add(*catalogue);
        Restored restored;
        for (const DisplaySetPtr& own : fresh) {
            // Anonymisers reuse the UIDs of series too.
            std::vector<DisplaySetPtr> offered{own};
            std::ranges::copy_if(known, std::back_inserter(offered),
                                 [&](const DisplaySetPtr& other) { return !areOfDifferentPatients(*own, *other); });
            for (const Path& path : list.workFilesOf(*own)) {
                try {
                    restored.files.push_back({own, path, openScene(path, {}, offered, store, job, true)});
                } catch (const FileError& error) {
                    restored.warnings.push_back(
                        std::string("Earlier work on this patient cannot be shown, and stays as it is. ") +
                        error.what());
                }
            }
        }
        return [=, this] {
            if (hasAdded) ++session_.listGeneration;
            if (generation == session_.document.generation()) takeIn(restored);
        };
    });
    return true;
}

void KeptWork::takeIn(const Restored& restored) {
    std::vector<std::string> warnings = restored.warnings;
    Catalogue unlisted;
    for (const auto& [displaySet, path, opened] : restored.files) {
        Kept& kept = kept_[displaySet];
        const bool isAlone = kept.files.empty() && workOnSeries(session_.scene(), displaySet).isEmpty();
        try {
            session_.document.applyToHistory([&work = opened.scene](Scene& scene) { addWork(scene, work); });
        } catch (const FileError& error) {
            warnings.push_back(std::string("Earlier work on this patient cannot be shown, and stays as it is. ") +
                               error.what());
            continue;
        }
        kept.files.push_back(path);
        kept.work = isAlone ? std::optional(WorkDone::in(workOnSeries(session_.scene(), displaySet))) : std::nullopt;
        std::ranges::copy_if(opened.warnings, std::back_inserter(warnings), [&](const std::string& text) {
            return std::ranges::count(session_.loadWarnings, text) == 0;
        });
        std::ranges::copy_if(
            opened.displaySets, std::back_inserter(unlisted.displaySets), [&](const DisplaySetPtr& own) {
                return std::ranges::count(session_.catalogue->displaySets, own->uid, &DisplaySet::uid) +
                           std::ranges::count(unlisted.displaySets, own->uid, &DisplaySet::uid) ==
                       0;
            });
        compared_.reset();
    }
    if (!unlisted.displaySets.empty()) addToList(session_, unlisted);
    if (!warnings.empty()) session_.showWarnings(warnings);
}

bool KeptWork::saveChanges() {
    const Scene& scene = session_.scene();
    if (session_.document.isInGesture()) return false;
    const WorkDone all = WorkDone::in(scene);
    if (std::exchange(compared_, all) == all) return false;
    for (const auto& [displaySet, kept] : kept_) {
        const Scene work = workOnSeries(scene, displaySet);
        if (kept.work == WorkDone::in(work)) continue;
        tasks_.start("", [this, work, displaySet = displaySet, superseded = kept.files,
                          list = *session_.studyList()](Job&) {
            const std::string text = work.isEmpty() ? "" : sceneText(work, list.workFolderOf(*displaySet), {});
            return [this, displaySet, saved = Kept{list.keepWork(*displaySet, text, superseded), WorkDone::in(work)}] {
                if (kept_.contains(displaySet)) kept_[displaySet] = saved;
                hasFailed_ = false;
                // Other series may have changed too.
                compared_.reset();
                session_.refreshSoon();
            };
        });
        return true;
    }
    return false;
}

}  // namespace trivox
