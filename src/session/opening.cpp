#include "session/opening.h"

#include "core/text.h"
#include "io/scan.h"
#include "scene/layout/arrangements.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "session/hanging.h"
#include "session/joining.h"
#include "session/objects.h"
#include "study/objects.h"
#include "workflows/first_look.h"
#include "workflows/open.h"

namespace trivox {
namespace {

/// That of the 3D view, which in a PET/CT is the PET's.
const std::string& modalityOf(const Scene& scene) {
    return scene.volumeLayer().displaySet->modality;
}

void applyDefaultLayout(const Settings& settings, Scene& scene) {
    const auto layout = settings.defaultLayoutFor(modalityOf(scene));
    if (layout && canArrange(scene, Arrangement::FourViews)) layout->applyTo(scene);
}

LayerSet readied(LayerSet layerSet, bool choosesLook) {
    return withAllWarnings(choosesLook ? withFirstLook(std::move(layerSet)) : std::move(layerSet));
}

void startWithSeries(Session& session, const LayerSet& layerSet) {
    Scene scene;
    showLayers(scene, layerSet);
    startWith(session, scene, layerSet.warnings);
}

/// `cell` may have gone while the series was read.
void turnToSeries(Session& session, const LayerSet& layerSet, std::optional<std::size_t> cell) {
    session.cancelGestures();
    session.showWarnings(session.loadWarnings = layerSet.warnings);
    session.document.apply("Show series", [&](Scene& scene) {
        if (cell && *cell < scene.screen.cells.size()) {
            showLayersInCell(scene, *cell, layerSet);
            return applyStoredRegistrations(scene, *session.catalogue);
        }
        const std::string modality = modalityOf(scene);
        showLayers(scene, layerSet);
        applyStoredRegistrations(scene, *session.catalogue);
        const bool isAlone = scene.viewports.size() == kFourViews.size() && !scene.active().isStack();
        if (isAlone && modalityOf(scene) != modality) applyDefaultLayout(session.settings(), scene);
    });
}

/// Another patient may stand beside the scene's own, but does not take that one's place.
bool leavesPatient(const Scene& scene, const DisplaySetPtr& displaySet, std::optional<std::size_t> cell) {
    if (scene.isEmpty()) return true;
    return isOfAnotherPatient(scene, displaySet) && (!cell || cell == scene.screen.cellOf(scene.viewports.front().id));
}

BackgroundTasks::Completion prepareHanging(Session& session, const StudyPreparer& preparer, const Catalogue& found,
                                           const Then& then, Job& job,
                                           const std::function<void(const PlannedStage&)>& onPlanned = {}) try {
    return [&session, then, prepared = preparer.prepare(found, {}, job, onPlanned)] {
        showPrepared(session, prepared, then);
    };
} catch (const FileError& error) {
    // The other series can still be chosen from the list.
    if (found.displaySets.size() <= 1) throw;
    return [&session, catalogue = std::make_shared<const Catalogue>(found), message = std::string(error.what())] {
        session.catalogue = catalogue;
        // Its series are another study, which must not be saved over this one's scene.
        session.saved.path.reset();
        session.notify(Notice::Kind::Error, message);
    };
}

/// Null where one slice cannot be read by itself, or would take as long as all. Loading says what is wrong with it.
std::shared_ptr<const Image> firstSliceOf(const PlannedStage& stage, int side, Job& job) try {
    const DisplaySetPtr& displaySet = stage.cells[0].base.displaySet;
    const bool isWorthIt =
        side > 0 && displaySet && displaySet->loadPreview && !displaySet->loadPart && displaySet->geometry.size().z > 1;
    const auto image = isWorthIt ? thumbnailOf(displaySet, side, VolumeStore(), job) : std::nullopt;
    return image ? std::make_shared<const Image>(*image) : nullptr;
} catch (const FileError&) {
    return nullptr;
}

/// Whether all of them belong to the open patient.
bool canJoinAsObjects(const Catalogue& found, const DisplaySetPtr& open) {
    return open && found.displaySets.empty() && std::ranges::none_of(found.objects, [&](const DisplaySetPtr& own) {
               return areOfDifferentPatients(*own, *open);
           });
}

}  // namespace

void startWith(Session& session, Scene scene, const std::vector<std::string>& warnings) {
    session.cancelGestures();
    const Scene& before = session.scene();
    perform(
        [&](Scene& fresh) {
            fresh.display = session.display();
            if (!isArranged(fresh, Arrangement::FourViews)) return;
            for (const Arrangement kept : {Arrangement::OneLarge, Arrangement::Slices}) {
                if (!before.isEmpty() && isArranged(before, kept)) arrange(fresh, kept);
            }
            applyDefaultLayout(session.settings(), fresh);
        },
        scene);
    if (!before.isEmpty() || !warnings.empty()) session.showWarnings(warnings);
    session.loadWarnings = warnings;
    session.saved = {};
    session.cine = {};
    session.document.replace(scene);
    session.keptWork.begin();
}

std::string unreadableFilesText(const Catalogue& catalogue) {
    const auto faults = std::ranges::count_if(catalogue.skipped, &SkippedFile::isFault);
    return faults > 0 ? counted(faults, "file") + " could not be read; File > Import log says why." : "";
}

void openCatalogue(Session& session, const Catalogue& catalogue, const DisplaySetPtr& first, const Then& then) {
    session.tasks.start(
        "open",
        [=, &session, preparer = StudyPreparer(session),
         choosesLook = session.choosesFirstLooks](Job& job) -> BackgroundTasks::Completion {
            if (!first) return prepareHanging(session, preparer, catalogue, then, job);
            return [=, &session,
                    layerSet = readied(loadLayerSet(catalogue, first, false, preparer.store, job), choosesLook)] {
                session.confirmLeaving([=, &session] {
                    session.catalogue = std::make_shared<const Catalogue>(catalogue);
                    startWithSeries(session, layerSet);
                    if (then) then();
                });
            };
        });
}

void openStudy(Session& session, const StudyPaths& given) {
    const Scene& scene = session.scene();
    const DisplaySetPtr open =
        !scene.isEmpty() && !scene.mainLayer().displaySet->isSynthetic ? scene.mainLayer().displaySet : nullptr;
    session.tasks.start(
        "open",
        [&session, given, open, labels = Joiner(session, {Joining::Labels}),
         preparer = StudyPreparer(session)](Job& job) -> BackgroundTasks::Completion {
            // The listing lives only as long as this work, so a failed or cancelled scan leaves the old list in place.
            std::shared_ptr<const Catalogue> partial;
            const auto showPartial = [&](Catalogue found) {
                partial = std::make_shared<const Catalogue>(std::move(found));
                session.tasks.post([&session, weak = std::weak_ptr(partial)] { session.partialCatalogue = weak; });
            };
            const auto slice = std::make_shared<std::shared_ptr<const Image>>();
            const auto showSlice = [&](const PlannedStage& stage) {
                *slice = firstSliceOf(stage, given.firstSliceSide, job);
                session.tasks.post([&session, weak = std::weak_ptr(*slice)] { session.firstSlice = weak; });
            };
            try {
                const Catalogue catalogue = listPaths(given.paths, job, showPartial);
                if (canJoinAsObjects(catalogue, open)) {
                    return [&session, catalogue] {
                        addToList(session, catalogue);
                        session.attempt([&] {
                            openObject(session, *std::ranges::find(session.catalogue->objects,
                                                                   catalogue.objects[0]->source, &DisplaySet::source));
                        });
                    };
                }
                if (std::ranges::none_of(catalogue.objects, [](const DisplaySetPtr& own) { return isDocument(*own); }))
                    requireImages(given.paths, catalogue);
                if (open && !catalogue.displaySets.empty() &&
                    std::ranges::none_of(catalogue.displaySets,
                                         [](const DisplaySetPtr& own) { return own->segments.empty(); }))
                    return labels.prepare(catalogue, job);
                return prepareHanging(
                    session, preparer, catalogue,
                    [slice, then = given.then] {
                        if (then) then();
                    },
                    job, showSlice);
            } catch (const UnknownFormat& error) {
                Then instead = given.onUnknownFormat ? given.onUnknownFormat(error.path()) : Then();
                if (!instead) throw;
                return instead;
            }
        });
}

void openSeries(Session& session, const DisplaySetPtr& displaySet, std::optional<std::size_t> cell) {
    if (!isListed(session, displaySet)) return;
    const Scene& open = session.scene();
    if (cell >= open.screen.cells.size()) cell.reset();
    const ViewportId onto = cell ? open.screen.cells[*cell].viewport : kNoViewport;
    if (!displaySet->segments.empty() && !open.isEmpty() && !isOfAnotherPatient(open, displaySet))
        return joinSeries(session, displaySet, {Joining::Labels, onto});
    if (!cell && !open.isEmpty() && !isOfAnotherPatient(open, displaySet)) cell = open.screen.cellOf(kNoViewport);
    // Series for different cells load side by side; a second one for a cell takes the place of the first.
    const std::string kind = cell && onto != kNoViewport ? fmt::format("cell {}", *cell) : (cell ? "" : "open");
    const bool takesAnyEmptyCell = cell && onto == kNoViewport;
    session.tasks.start(kind, [=, &session, catalogue = session.catalogue, store = session.volumeStore(),
                               choosesLook = session.choosesFirstLooks, mayBePart = session.showsParts](Job& job) {
        const LayerSet layerSet = readied(cell ? loadWithSegments(*catalogue, displaySet, store, job, 0, mayBePart)
                                               : loadLayerSet(*catalogue, displaySet, false, store, job),
                                          choosesLook);
        return [=, &session] {
            const Scene& scene = session.scene();
            if (!isListed(session, displaySet)) return;
            if (leavesPatient(scene, displaySet, cell))
                return session.confirmLeaving([&session, layerSet] { startWithSeries(session, layerSet); });
            const bool isTaken = takesAnyEmptyCell && *cell < scene.screen.cells.size() &&
                                 scene.screen.cells[*cell].viewport != kNoViewport;
            session.attempt(
                [&] { turnToSeries(session, layerSet, isTaken ? scene.screen.cellOf(kNoViewport) : cell); });
        };
    });
}

void turnSeriesToFrame(Session& session, const DisplaySetPtr& displaySet, int frame) {
    session.document.apply("Frame", [&](Scene& scene) {
        forEachLayer(scene, [&](Layer& layer) {
            if (layer.displaySet == displaySet && layer.frame != frame) layer.wantedFrame = frame;
        });
    });
    session.refreshIfDue();
}

void showScene(Session& session, const OpenedScene& opened) {
    session.cancelGestures();
    Scene scene = opened.scene;
    // Whoever has hidden identity is not surprised by it.
    scene.display.showsIdentity = scene.display.showsIdentity && session.display().showsIdentity;
    session.catalogue = std::make_shared<const Catalogue>(Catalogue{opened.displaySets, {}});
    session.cine = {};
    session.showWarnings(session.loadWarnings = opened.warnings);
    session.document.replace(scene);
}

void refuseToLoseWork(const Session& session) {
    if (!session.saved.holdsWorkOf(session.scene()))
        throw FileError(
            "The scene",
            "another patient's series would take its place, and lose " + WorkDone::in(session.scene()).summary(),
            "Make a scene of its own.");
}

void closeStudy(Session& session, const Then& then) {
    session.confirmLeaving([&session, then] {
        session.tasks.cancelAll();
        session.cancelGestures();
        session.catalogue = std::make_shared<const Catalogue>();
        session.saved = {};
        session.cine = {};
        session.showWarnings(session.loadWarnings = {});
        session.setStatus("");
        session.document.replace({});
        if (then) then();
    });
}

void addToList(Session& session, const Catalogue& catalogue) {
    Catalogue both = *session.catalogue;
    std::erase_if(both.displaySets, [&](const DisplaySetPtr& listed) {
        return std::ranges::count(catalogue.displaySets, listed->uid, &DisplaySet::uid) > 0 &&
               !holdsSeries(session.scene(), listed);
    });
    both.displaySets.insert(both.displaySets.end(), catalogue.displaySets.begin(), catalogue.displaySets.end());
    for (const DisplaySetPtr& object : catalogue.objects) {
        if (std::ranges::count(both.objects, object->source, &DisplaySet::source) == 0) both.objects.push_back(object);
    }
    both.folders.insert(both.folders.end(), catalogue.folders.begin(), catalogue.folders.end());
    both.skipped.insert(both.skipped.end(), catalogue.skipped.begin(), catalogue.skipped.end());
    session.catalogue = std::make_shared<const Catalogue>(std::move(both));
    session.refreshSoon();
}

}  // namespace trivox
