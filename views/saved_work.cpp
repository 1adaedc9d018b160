#include "views/saved_work.h"

#include <wx/app.h>
#include <wx/dirdlg.h>
#include <wx/msgdlg.h>

#include "core/files.h"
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

void save(Workstation& workstation, bool asksName, const std::function<void()>& then = {}) {
    const std::optional<Path> own = workstation.saved.path;
    const Scene scene = workstation.document.scene();
    const auto path = own && !asksName ? own
                                       : askSavePath(wxTheApp->GetTopWindow(), "Save scene",
                                                     own ? own->filename().string() : "scene.trivox",
                                                     {{"Trivox scene", {kSceneExtension}}});
    if (!path) return;
    workstation.tasks.start("save", [&workstation, then, path = *path, scene,
                                     picture = ScreenshotOptions{.size = workstation.layoutSize}](Job& job) {
        job.beginStage("Saving the scene", 0);
        // An earlier save must not land on top of a later one.
        static std::mutex inTurn;
        const std::lock_guard lock(inTurn);
        job.throwIfCancelled();
        saveScene(path, scene, picture);
        return [&workstation, then, path, saved = SavedWork::of(scene, path), displaySet = scene.layerOf(0).displaySet] {
            if (std::ranges::count(workstation.document.scene().layers, displaySet, &Layer::displaySet) > 0)
                workstation.saved = saved;
            workstation.changeSettings([&](Settings& settings) { settings.addRecent(path); });
            workstation.setStatus("Saved " + printable(path.string()));
            // More may have been measured meanwhile.
            if (then) askBeforeLeaving(workstation, then);
        };
    });
}

void exportMeasurements(wxWindow* parent, Workstation& workstation) {
    const Scene scene = workstation.document.scene();
    const auto path =
        askSavePath(parent, "Export measurements", "measurements.csv", {{"CSV", {".csv"}}, {"JSON", {".json"}}});
    if (!path) return;
    workstation.tasks.start("", [&workstation, path = *path, scene](Job& job) {
        job.beginStage("Measuring", 0);
        refuseToOverwriteSources(path, scene);
        writeWholeFile(path, extensionOf(path) == ".json" ? measurementsAsJson(scene) : measurementsAsCsv(scene));
        return [&workstation, path] { workstation.setStatus("Saved " + printable(path.string())); };
    });
}

void showScene(Workstation& workstation, const Path& path, const OpenedScene& opened) {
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
    if (!isRecoveryCopy(path)) workstation.changeSettings([&](Settings& settings) { settings.addRecent(path); });
}

void askWhereDataAre(Workstation& workstation, const Path& path, std::vector<Path> places, const MissingData& error) {
    workstation.notify(Notice::Kind::Error, error.what());
    wxDirDialog dialog(wxTheApp->GetTopWindow(), "Where are the scene's data?", toWx(path.parent_path().string()),
                       wxDD_DEFAULT_STYLE | wxDD_DIR_MUST_EXIST);
    if (dialog.ShowModal() != wxID_OK) return;
    places.push_back(pathFromWx(dialog.GetPath()));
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
         cache = workstation.frameCache()](Job& job) -> BackgroundTasks::Completion {
            try {
                return [&workstation, path, opened = openScene(path, places, known, cache, job)] {
                    askBeforeLeaving(workstation,
                                     [&workstation, path, opened] { showScene(workstation, path, opened); });
                };
            } catch (const MissingData& error) {
                return [&workstation, path, places, error] { askWhereDataAre(workstation, path, places, error); };
            }
        });
}

void askBeforeLeaving(Workstation& workstation, const std::function<void()>& leave) {
    if (workstation.saved.holdsWorkOf(workstation.document.scene())) return leave();
    wxMessageDialog dialog(wxTheApp->GetTopWindow(), "Save the measurements and cuts?", "Unsaved work",
                           wxYES_NO | wxCANCEL | wxICON_WARNING);
    dialog.SetExtendedMessage("Unless you save the scene, they are lost.");
    dialog.SetYesNoLabels("&Save", "&Discard");
    const int answer = dialog.ShowModal();
    if (answer == wxID_YES) save(workstation, false, leave);
    if (answer == wxID_NO) leave();
}

}  // namespace trivox::views
