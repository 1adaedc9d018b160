#include "session/hanging.h"

#include <algorithm>

#include "core/text.h"
#include "interaction/edits/async_edits.h"
#include "interaction/edits/registration_edits.h"
#include "scene/hanging/keeping.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/sync.h"
#include "scene/model/series.h"
#include "session/session.h"
#include "workflows/priors.h"

namespace trivox {
namespace {

constexpr const char* kHangLabel = "Hang";

/// A prior that only stands centre on centre is of little use. What the user or a colleague has registered stays.
void registerPriors(Session& session) {
    const Scene& scene = session.scene();
    const auto needsIt = [&](const LoadedSeries& own) {
        const DisplaySetPtr& fixed = own.placement.fixed;
        return own.placement.kind == RegistrationKind::Centred && canReformat(*own.displaySet) && canReformat(*fixed) &&
               std::ranges::count(scene.registrations, own.displaySet, &Registration::moving) > 0;
    };
    const auto moving = std::ranges::find_if(scene.series, needsIt);
    if (moving == scene.series.end() || !session.registersPriors) return;
    const AsyncEdit edit = registrationEdit(seriesOf(scene, moving->placement.fixed), *moving, Registering::AsFits);
    session.tasks.start(
        "register", [&session, edit, displaySet = moving->displaySet](Job& job) -> BackgroundTasks::Completion {
            try {
                return [&session, displaySet, outcome = edit.run(job)] {
                    const Scene& now = session.scene();
                    if (!holdsSeries(now, displaySet) ||
                        seriesOf(now, displaySet).placement.kind != RegistrationKind::Centred)
                        return;
                    if (!outcome.warning.empty()) session.notify(Notice::Kind::Warning, outcome.warning);
                    session.document.endGesture();
                    const bool wasAsHung = isAsHung(session);
                    session.document.apply(wasAsHung ? kHangLabel : "Register", outcome.edit);
                    // Nobody asked for it, so nobody is asked about losing it.
                    std::ranges::copy_if(now.registrations, std::back_inserter(session.saved.work.registrations),
                                         [&](const Registration& own) { return own.moving == displaySet; });
                };
            } catch (const std::runtime_error& error) {
                return [&session, text = std::string(error.what())] { session.notify(Notice::Kind::Warning, text); };
            }
        });
}

void followUpHanging(Session& session, const LoadedHanging& loaded) {
    const Scene& scene = session.scene();
    session.cine = {};
    for (const ViewportId view : scene.screen.viewports()) {
        if (loaded.stage.plays && scene.layerOf(view).displaySet->kind == DisplaySetKind::Clip)
            session.cine.play(scene, view, true);
    }
    session.keptWork.whenSettled([&session] { registerPriors(session); });
}

}  // namespace

StudyPreparer::StudyPreparer(const Session& session)
    : protocols(session.protocols),
      monitors(session.monitors),
      list(session.studyList()),
      store(session.volumeStore()),
      mayHoldParts(session.showsParts) {}

PreparedStudy StudyPreparer::prepare(Catalogue catalogue, const Hanging& wish, Job& job,
                                     const std::function<void(const PlannedStage&)>& onPlanned) const {
    std::vector<std::string> warnings =
        list ? addListedPriors(*list, wish.study, catalogue, job) : std::vector<std::string>{};
    if (const std::string faults = unreadableFilesText(catalogue); !faults.empty())
        warnings.insert(warnings.begin(), faults);
    const PlannedHanging planned = PlannedHanging::of(catalogue, *protocols, wish, monitors);
    if (onPlanned) onPlanned(planned.stage);
    LoadedHanging loaded = LoadedHanging::of(planned, catalogue, store, job, mayHoldParts);
    loaded.warnings.insert(loaded.warnings.begin(), warnings.begin(), warnings.end());
    return {std::make_shared<const Catalogue>(std::move(catalogue)), std::move(loaded)};
}

PreparedStudy StudyPreparer::prepareListed(const std::string& key, Job& job) const {
    return prepare(list->catalogueOf(key, job), {}, job);
}

void showPrepared(Session& session, const PreparedStudy& prepared, const Then& then) {
    session.confirmLeaving([&session, prepared, then] {
        Scene scene;
        scene.display = session.display();
        perform([&](Scene& fresh) { prepared.loaded.showIn(fresh, *prepared.catalogue); }, scene);
        session.catalogue = prepared.catalogue;
        startWith(session, scene, prepared.loaded.warnings);
        followUpHanging(session, prepared.loaded);
        if (then) then();
    });
}

void hang(Session& session, const Hanging& wish, const Then& then) {
    if (session.scene().isEmpty() || (wish.study && isOfAnotherPatient(session.scene(), wish.study))) {
        return session.tasks.start(
            "open", [=, &session, preparer = StudyPreparer(session), catalogue = session.catalogue](Job& job) {
                return [&session, then, prepared = preparer.prepare(*catalogue, wish, job)] {
                    showPrepared(session, prepared, then);
                };
            });
    }
    // A retrieval may have listed a series again. The copy that holds the work is the one to show.
    Catalogue catalogue = *session.catalogue;
    std::erase_if(catalogue.displaySets, [&scene = session.scene()](const DisplaySetPtr& own) {
        return own->pages ||
               (!holdsSeries(scene, own) && std::ranges::any_of(scene.series, [&](const LoadedSeries& held) {
                   return held.displaySet->uid == own->uid && held.displaySet->files == own->files;
               }));
    });
    session.tasks.start(
        "hang", [=, &session, preparer = StudyPreparer(session), generation = session.document.generation()](Job& job) {
            const PlannedHanging planned = PlannedHanging::of(catalogue, *preparer.protocols, wish, preparer.monitors);
            return [=, &session,
                    loaded = LoadedHanging::of(planned, catalogue, preparer.store, job, preparer.mayHoldParts)] {
                if (generation != session.document.generation()) return;
                session.cancelGestures();
                session.attempt([&] {
                    session.document.apply(kHangLabel, [&](Scene& scene) { loaded.showIn(scene, catalogue); });
                    session.showWarnings(session.loadWarnings = loaded.warnings);
                    followUpHanging(session, loaded);
                    if (then) then();
                });
            };
        });
}

Hanging hangingOf(const Scene& scene) {
    return scene.hanging.value_or(Hanging{scene.mainLayer().displaySet, ""});
}

bool isAsHung(const Session& session) {
    const std::string last = session.document.undoLabel();
    return session.scene().hanging && (last.empty() || last == kHangLabel) && !session.document.isInGesture();
}

void keepScreenAsProtocol(Session& session, const std::string& name) {
    const Scene& scene = session.scene();
    const Hanging now = hangingOf(scene);
    const Reading reading = Reading::of(*session.catalogue, now.study);
    const Protocol kept =
        protocolOfScreen(scene, reading, name, session.protocols->named(now.protocol), now.sourceStage);
    session.saveProtocol(kept);
    Hanging wish = now;
    wish.protocol = name;
    if (!now.sourceStage) wish = {now.study, name};
    const Hanging hanging = PlannedHanging::of(*session.catalogue, *session.protocols, wish, session.monitors).hanging;
    session.document.apply("", [&](Scene& changed) { changed.hanging = hanging; });
}

}  // namespace trivox
