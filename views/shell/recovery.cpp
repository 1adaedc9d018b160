#include <wx/msgdlg.h>
#include <wx/timer.h>

#include "views/actions/saved_work.h"
#include "views/widgets/wx_support.h"
#include "workflows/recovery.h"

namespace trivox::views {
namespace {

class Autosaver {
public:
    explicit Autosaver(Session& session)
        : session_(session),
          tasks_(
              postToWindow, [] {},
              [this](const std::string& message) {
                  if (!std::exchange(hasComplained_, true))
                      session_.notify(Notice::Kind::Warning, "Work cannot be saved automatically. " + message);
              }) {
        timer_.Bind(wxEVT_TIMER, [this](wxTimerEvent&) { save(); });
    }
    ~Autosaver() { discard(); }
    Autosaver(const Autosaver&) = delete;
    Autosaver& operator=(const Autosaver&) = delete;

    void noteChange() {
        constexpr int kDelayMs = 1500;
        if (!timer_.IsRunning()) timer_.StartOnce(kDelayMs);
    }

private:
    void discard() {
        tasks_.cancelAll();
        file_.discard();
        if (!session_.saved.recoveredFrom.empty()) RecoveryFile::removeOrphan(session_.saved.recoveredFrom);
    }

    void save() {
        const Document& document = session_.document;
        const bool hasWork = !document.undoLabel().empty() || !session_.saved.holdsWorkOf(document.scene());
        const bool isKept = session_.keptWork.coversScene() && !session_.saved.path;
        if (!hasWork || isKept || !session_.settings().savesAutomatically) {
            tasks_.cancelAll();
            return file_.discard();
        }
        if (tasks_.current() != nullptr || document.isInGesture()) return noteChange();
        tasks_.start("", [this, scene = document.scene(), orphan = session_.saved.recoveredFrom](Job& job) {
            file_.save(scene, job);
            if (!orphan.empty()) RecoveryFile::removeOrphan(orphan);
            return BackgroundTasks::Completion();
        });
    }

    Session& session_;
    RecoveryFile file_;
    wxTimer timer_;
    bool hasComplained_ = false;
    BackgroundTasks tasks_;
};

}  // namespace

void saveAutomatically(wxWindow* owner, Session& session) {
    const auto saver = std::make_shared<Autosaver>(session);
    // The handler is what keeps it alive.
    owner->Bind(wxEVT_DESTROY, [saver](wxWindowDestroyEvent& event) { event.Skip(); });
    session.document.onChange([weak = std::weak_ptr(saver)] {
        if (const auto own = weak.lock()) own->noteChange();
    });
}

void offerRecovery(wxWindow* parent, Session& session) {
    for (const Path& orphan : RecoveryFile::orphans()) {
        std::error_code ignored;
        const auto written = std::chrono::file_clock::to_sys(std::filesystem::last_write_time(orphan, ignored));
        const wxDateTime time(std::chrono::system_clock::to_time_t(
            std::chrono::time_point_cast<std::chrono::system_clock::duration>(written)));
        wxMessageDialog dialog(parent, "Trivox did not close normally. Go on with that work?", "Recover work",
                               wxYES_NO | wxCANCEL | wxICON_QUESTION);
        dialog.SetExtendedMessage(toWx(RecoveryFile::describe(orphan, session.display().showsIdentity)) +
                                  "\nIt was saved automatically on " + time.Format("%Y-%m-%d at %H:%M") + ".");
        dialog.SetYesNoCancelLabels("&Recover", "&Discard", "&Later");
        const int answer = dialog.ShowModal();
        if (answer == wxID_CANCEL) break;
        if (answer == wxID_YES) return openSceneFile(session, orphan);
        RecoveryFile::removeOrphan(orphan);
    }
}

}  // namespace trivox::views
