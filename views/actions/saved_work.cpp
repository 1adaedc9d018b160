#include "views/actions/saved_work.h"

#include <wx/app.h>

#include <wx/msgdlg.h>

#include "core/files.h"
#include "core/system.h"
#include "core/text.h"
#include "io/measurement_table.h"
#include "session/opening.h"
#include "views/actions/opening.h"
#include "views/dialogs/file_dialogs.h"
#include "views/widgets/wx_support.h"
#include "workflows/recovery.h"
#include "workflows/scenes.h"

namespace trivox::views {
namespace {

bool isRecoveryCopy(const Path& path) {
    return path.parent_path() == RecoveryFile::folder();
}

void save(Session& session, bool asksName, const std::function<void()>& then = {});
void saveTo(Session& session, const Path& path, bool replacesChanges, const std::function<void()>& then);

void askAboutChangedFile(Session& session, const Path& path, const std::function<void()>& then) {
    wxMessageDialog dialog(wxTheApp->GetTopWindow(),
                           toWx(printable(path.filename().string()) + " has changed since this window read it."),
                           "Scene changed", wxYES_NO | wxCANCEL | wxICON_WARNING);
    dialog.SetExtendedMessage("Another window or program has saved it. Replacing it loses that work.");
    dialog.SetYesNoLabels(toWx("Save &as…"), "&Replace");
    const int answer = dialog.ShowModal();
    if (session.scene().isEmpty()) return;
    if (answer == wxID_YES) save(session, true, then);
    if (answer == wxID_NO) saveTo(session, path, true, then);
}

void saveTo(Session& session, const Path& path, bool replacesChanges, const std::function<void()>& then) {
    // It is another one by then if a study has been opened meanwhile.
    const auto opened = session.saved.stamp;
    const auto stamp = path == session.saved.path ? session.saved.stamp : std::make_shared<std::string>();
    session.tasks.start(
        "save",
        [=, &session, scene = session.scene(),
         picture = ScreenshotOptions{.size = session.layoutSize()}](Job& job) -> BackgroundTasks::Completion {
            job.beginStage("Saving the scene", 0);
            // An earlier save must not land on top of a later one.
            static std::mutex inTurn;
            const std::lock_guard lock(inTurn);
            job.throwIfCancelled();
            if (std::error_code ignored;
                !replacesChanges && std::filesystem::exists(path, ignored) && stampOf(path) != *stamp)
                return [&session, path, then] { askAboutChangedFile(session, path, then); };
            saveScene(path, scene, picture);
            *stamp = stampOf(path);
            return [&session, then, path, opened, saved = SavedWork{path, WorkDone::in(scene), stamp}] {
                if (opened == session.saved.stamp) session.saved = saved;
                session.changeSettings([&](Settings& settings) { settings.addRecent(path); });
                session.setStatus("Saved " + printable(path.string()));
                // More may have been measured meanwhile.
                if (then) askBeforeLeaving(session, then);
            };
        });
}

void save(Session& session, bool asksName, const std::function<void()>& then) {
    const std::optional<Path> own = session.saved.path;
    if (own && !asksName) return saveTo(session, *own, false, then);
    const auto path =
        askSavePath(wxTheApp->GetTopWindow(), session, "Save scene", own ? own->filename().string() : "scene.trivox",
                    {{"Trivox scene", {kSceneExtension}}});
    // The dialog has asked before replacing a file.
    if (path && !session.scene().isEmpty()) saveTo(session, *path, true, then);
}

void exportMeasurements(wxWindow* parent, Session& session) {
    const Scene scene = session.scene();
    const auto path = askSavePath(parent, session, "Export measurements", "measurements.csv",
                                  {{"CSV", {".csv"}}, {"JSON", {".json"}}});
    if (!path) return;
    session.tasks.start("", [&session, path = *path, scene](Job& job) {
        job.beginStage("Measuring", 0);
        writeWholeFile(path, extensionOf(path) == ".json" ? measurementsAsJson(scene) : measurementsAsCsv(scene));
        return [&session, path] { session.setStatus("Saved " + printable(path.string())); };
    });
}

void showSceneFile(Session& session, const Path& path, const std::string& stamp, const OpenedScene& opened) {
    showScene(session, opened);
    const Scene& scene = session.scene();
    session.saved =
        isRecoveryCopy(path)
            ? SavedWork{.recoveredFrom = path}
            : SavedWork::of(scene, extensionOf(path) == kSceneExtension ? std::optional(path) : std::nullopt);
    *session.saved.stamp = stamp;
    if (!isRecoveryCopy(path)) session.changeSettings([&](Settings& settings) { settings.addRecent(path); });
}

void askWhereDataAre(Session& session, const Path& path, std::vector<Path> places, const MissingData& error) {
    session.notify(Notice::Kind::Error, error.what());
    const std::vector<Path> folder =
        askForFolder(wxTheApp->GetTopWindow(), session, "Where are the scene's data?", path.parent_path());
    if (folder.empty()) return;
    places.push_back(folder[0]);
    openSceneFile(session, path, places);
}

void askAboutUnsavedWork(Session& session, const std::function<void()>& leave) {
    wxMessageDialog dialog(wxTheApp->GetTopWindow(), "Save your work?", "Unsaved work",
                           wxYES_NO | wxCANCEL | wxICON_WARNING);
    dialog.SetExtendedMessage(
        session.keptWork.coversScene()
            ? "It is kept with the study, but the scene that you saved lacks some of it."
            : toWx("Unless you save the scene, you lose " + WorkDone::in(session.scene()).summary() + "."));
    dialog.SetYesNoLabels("&Save", "&Discard");
    const int answer = dialog.ShowModal();
    if (answer == wxID_YES) save(session, false, leave);
    if (answer == wxID_NO) leave();
}

}  // namespace

std::vector<Action> saveActions(wxWindow* parent, Session& session) {
    const auto hasScene = session.hasScene();
    return {{"save", "File#save", "Save scene", "Ctrl+S", [&session] { save(session, false); }, nullptr, hasScene},
            {"save-as", "File#save", "Save scene as…", "Ctrl+Shift+S", [&session] { save(session, true); }, nullptr,
             hasScene},
            {"export-measurements", "Measure#export", "Export the table…", "Ctrl+E",
             [parent, &session] { exportMeasurements(parent, session); }, nullptr,
             [&session] {
                 return !session.scene().annotations.empty() ||
                        std::ranges::any_of(session.scene().series,
                                            [](const LoadedSeries& own) { return own.segmentation != nullptr; });
             }}};
}

void openSceneFile(Session& session, const Path& path, const std::vector<Path>& places) {
    const std::vector<DisplaySetPtr> known = session.catalogue->displaySets;
    session.tasks.start(
        "open",
        [&session, path = std::filesystem::absolute(path), places, known,
         store = session.volumeStore()](Job& job) -> BackgroundTasks::Completion {
            try {
                const std::string stamp = stampOf(path);
                return [&session, path, stamp, opened = openScene(path, places, known, store, job)] {
                    askBeforeLeaving(session,
                                     [&session, path, stamp, opened] { showSceneFile(session, path, stamp, opened); });
                };
            } catch (const MissingData& error) {
                return [&session, path, places, error] { askWhereDataAre(session, path, places, error); };
            }
        });
}

void askBeforeLeaving(Session& session, const std::function<void()>& leave) {
    session.keptWork.whenSettled([&session, leave] {
        // Whoever has saved a scene expects the work in that too.
        const bool isKept = session.keptWork.coversScene() && !session.saved.path;
        isKept || session.saved.holdsWorkOf(session.scene()) ? leave() : askAboutUnsavedWork(session, leave);
    });
}

}  // namespace trivox::views
