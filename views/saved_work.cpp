#include "views/saved_work.h"

#include <wx/app.h>

#include <wx/msgdlg.h>

#include "core/files.h"
#include "core/system.h"
#include "core/text.h"
#include "io/measurement_table.h"
#include "views/file_dialogs.h"
#include "views/opening.h"
#include "views/wx_support.h"
#include "workflows/recovery.h"
#include "workflows/scenes.h"

namespace trivox::views {
namespace {

bool isRecoveryCopy(const Path& path) {
    return path.parent_path() == RecoveryFile::folder();
}

void save(Workstation& workstation, bool asksName, const std::function<void()>& then = {});
void saveTo(Workstation& workstation, const Path& path, bool replacesChanges, const std::function<void()>& then);

void askAboutChangedFile(Workstation& workstation, const Path& path, const std::function<void()>& then) {
    wxMessageDialog dialog(wxTheApp->GetTopWindow(),
                           toWx(printable(path.filename().string()) + " has changed since this window read it."),
                           "Scene changed", wxYES_NO | wxCANCEL | wxICON_WARNING);
    dialog.SetExtendedMessage("Another window or program has saved it. Replacing it loses that work.");
    dialog.SetYesNoLabels(toWx("Save &as…"), "&Replace");
    const int answer = dialog.ShowModal();
    if (workstation.document.scene().isEmpty()) return;
    if (answer == wxID_YES) save(workstation, true, then);
    if (answer == wxID_NO) saveTo(workstation, path, true, then);
}

void saveTo(Workstation& workstation, const Path& path, bool replacesChanges, const std::function<void()>& then) {
    const auto stamp = path == workstation.saved.path ? workstation.saved.stamp : std::make_shared<std::string>();
    workstation.tasks.start(
        "save",
        [=, &workstation, scene = workstation.document.scene(),
         picture = ScreenshotOptions{.size = workstation.layoutSize}](Job& job) -> BackgroundTasks::Completion {
            job.beginStage("Saving the scene", 0);
            // An earlier save must not land on top of a later one.
            static std::mutex inTurn;
            const std::lock_guard lock(inTurn);
            job.throwIfCancelled();
            if (std::error_code ignored;
                !replacesChanges && std::filesystem::exists(path, ignored) && stampOf(path) != *stamp)
                return [&workstation, path, then] { askAboutChangedFile(workstation, path, then); };
            saveScene(path, scene, picture);
            *stamp = stampOf(path);
            return [&workstation, then, path, saved = SavedWork{path, WorkDone::in(scene), stamp},
                    displaySet = scene.layerOf(0).displaySet] {
                if (std::ranges::count(workstation.document.scene().layers, displaySet, &Layer::displaySet) > 0)
                    workstation.saved = saved;
                workstation.changeSettings([&](Settings& settings) { settings.addRecent(path); });
                workstation.setStatus("Saved " + printable(path.string()));
                // More may have been measured meanwhile.
                if (then) askBeforeLeaving(workstation, then);
            };
        });
}

void save(Workstation& workstation, bool asksName, const std::function<void()>& then) {
    const std::optional<Path> own = workstation.saved.path;
    if (own && !asksName) return saveTo(workstation, *own, false, then);
    const auto path =
        askSavePath(wxTheApp->GetTopWindow(), workstation, "Save scene",
                    own ? own->filename().string() : "scene.trivox", {{"Trivox scene", {kSceneExtension}}});
    // The dialog has asked before replacing a file.
    if (path && !workstation.document.scene().isEmpty()) saveTo(workstation, *path, true, then);
}

void exportMeasurements(wxWindow* parent, Workstation& workstation) {
    const Scene scene = workstation.document.scene();
    const auto path = askSavePath(parent, workstation, "Export measurements", "measurements.csv",
                                  {{"CSV", {".csv"}}, {"JSON", {".json"}}});
    if (!path) return;
    workstation.tasks.start("", [&workstation, path = *path, scene](Job& job) {
        job.beginStage("Measuring", 0);
        writeWholeFile(path, extensionOf(path) == ".json" ? measurementsAsJson(scene) : measurementsAsCsv(scene));
        return [&workstation, path] { workstation.setStatus("Saved " + printable(path.string())); };
    });
}

void showScene(Workstation& workstation, const Path& path, const std::string& stamp, const OpenedScene& opened) {
    workstation.interactor.cancel();
    workstation.transferEditor.cancel();
    Scene scene = opened.scene;
    // Whoever has hidden identity is not surprised by it.
    scene.display.showsIdentity = scene.display.showsIdentity && workstation.display().showsIdentity;
    workstation.catalogue = std::make_shared<const Catalogue>(Catalogue{opened.displaySets, {}});
    workstation.loadWarnings = opened.warnings;
    showWarnings(workstation, opened.warnings);
    workstation.document.replace(scene);
    workstation.saved =
        isRecoveryCopy(path)
            ? SavedWork{.recoveredFrom = path}
            : SavedWork::of(scene, extensionOf(path) == kSceneExtension ? std::optional(path) : std::nullopt);
    *workstation.saved.stamp = stamp;
    if (!isRecoveryCopy(path)) workstation.changeSettings([&](Settings& settings) { settings.addRecent(path); });
}

void askWhereDataAre(Workstation& workstation, const Path& path, std::vector<Path> places, const MissingData& error) {
    workstation.notify(Notice::Kind::Error, error.what());
    const std::vector<Path> folder =
        askForFolder(wxTheApp->GetTopWindow(), workstation, "Where are the scene's data?", path.parent_path());
    if (folder.empty()) return;
    places.push_back(folder[0]);
    openSceneFile(workstation, path, places);
}

}  // namespace

std::vector<Action> saveActions(wxWindow* parent, Workstation& workstation) {
    const auto hasScene = workstation.hasScene();
    return {
        {"save", "File#save", "Save scene", "Ctrl+S", [&workstation] { save(workstation, false); }, nullptr, hasScene},
        {"save-as", "File#save", "Save scene as…", "Ctrl+Shift+S", [&workstation] { save(workstation, true); }, nullptr,
         hasScene},
        {"export-measurements", "Measure#export", "Export the table…", "Ctrl+E",
         [parent, &workstation] { exportMeasurements(parent, workstation); }, nullptr,
         [&workstation] { return !workstation.document.scene().annotations.empty(); }}};
}

void openSceneFile(Workstation& workstation, const Path& path, const std::vector<Path>& places) {
    const std::vector<DisplaySetPtr> known = workstation.catalogue->displaySets;
    workstation.tasks.start(
        "open",
        [&workstation, path = std::filesystem::absolute(path), places, known,
         store = workstation.volumeStore()](Job& job) -> BackgroundTasks::Completion {
            try {
                const std::string stamp = stampOf(path);
                return [&workstation, path, stamp, opened = openScene(path, places, known, store, job)] {
                    askBeforeLeaving(workstation, [&workstation, path, stamp, opened] {
                        showScene(workstation, path, stamp, opened);
                    });
                };
            } catch (const MissingData& error) {
                return [&workstation, path, places, error] { askWhereDataAre(workstation, path, places, error); };
            }
        });
}

void askBeforeLeaving(Workstation& workstation, const std::function<void()>& leave) {
    if (workstation.saved.holdsWorkOf(workstation.document.scene())) return leave();
    wxMessageDialog dialog(wxTheApp->GetTopWindow(), "Save your work?", "Unsaved work",
                           wxYES_NO | wxCANCEL | wxICON_WARNING);
    dialog.SetExtendedMessage(
        toWx("Unless you save the scene, you lose " + WorkDone::in(workstation.document.scene()).summary() + "."));
    dialog.SetYesNoLabels("&Save", "&Discard");
    const int answer = dialog.ShowModal();
    if (answer == wxID_YES) save(workstation, false, leave);
    if (answer == wxID_NO) leave();
}

}  // namespace trivox::views
