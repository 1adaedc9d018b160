#pragma once

#include "session/opening.h"
#include "workflows/hangings.h"

namespace trivox {

class Session;

/// A study with its priors, ready to be shown.
struct PreparedStudy {
    std::shared_ptr<const Catalogue> catalogue;
    LoadedHanging loaded;
};

/// Takes what it needs of the session, and so can prepare a study on a task's thread. It throws FileError and
/// Cancelled.
struct StudyPreparer {
    explicit StudyPreparer(const Session& session);

    /// `onPlanned` is called before the voxels are read.
    PreparedStudy prepare(Catalogue catalogue, const Hanging& wish, Job& job,
                          const std::function<void(const PlannedStage&)>& onPlanned = {}) const;
    PreparedStudy prepareListed(const std::string& key, Job& job) const;

    std::shared_ptr<const Protocols> protocols;
    std::vector<Monitor> monitors;
    std::optional<library::StudyList> list;
    VolumeStore store;
    bool mayHoldParts;
};

/// Starts afresh with it, unless the user would rather stay.
void showPrepared(Session& session, const PreparedStudy& prepared, const Then& then = {});

/// Hangs a listed study, as a task. It is one undo step, unless the study is another patient's.
void hang(Session& session, const Hanging& wish, const Then& then = {});
/// Where the reader stands; for a scene that was not hung, at the start of its main series' study.
Hanging hangingOf(const Scene& scene);
/// Whether the viewports are as a protocol left them, so that hanging again would take nothing from the user.
bool isAsHung(const Session& session);

/// Saves a protocol that hangs such studies as the screen is now. Throws FileError.
void keepScreenAsProtocol(Session& session, const std::string& name);

}  // namespace trivox
