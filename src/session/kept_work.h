#pragma once

#include <map>

#include "scene/model/work_done.h"
#include "session/background_tasks.h"
#include "study/catalogue.h"

namespace trivox {

class Session;

/// Keeps the work on each series with its study in the study list, and brings it back when the series is listed
/// again. It also puts the listed studies into that list. A scene that came from a file is left alone.
class KeptWork {
public:
    KeptWork(Session& session, const Post& post);

    /// For the document as it has just started afresh, from a study.
    void begin();
    /// After any change.
    void follow();

    /// Whether all the scene's work is kept, or will be in a moment.
    bool coversScene() const;
    bool isBusy() const { return tasks_.current() != nullptr; }
    /// Runs `then` once nothing is left to bring back or to save, or saving has failed.
    void whenSettled(const std::function<void()>& then);

private:
    struct Kept {
        std::vector<Path> files = {};               ///< Those whose work the scene has.
        std::optional<WorkDone> work = WorkDone{};  ///< Unknown when the scene may have more.
    };
    struct Restored;

    bool isOn() const;
    bool restoreNewSeries();
    void takeIn(const Restored& restored);
    bool saveChanges();

    Session& session_;
    std::optional<int> generation_;
    std::map<DisplaySetPtr, Kept> kept_;
    std::weak_ptr<const Catalogue> listed_;
    std::optional<WorkDone> compared_;  ///< When the series were last looked through.
    bool hasFailed_ = false;
    std::vector<std::function<void()>> waiting_;
    BackgroundTasks tasks_;  ///< Apart, since they neither show progress nor yield to Esc.
};

}  // namespace trivox
