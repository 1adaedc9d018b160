#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// Saving the scene, and exporting its measurements. Dialogs go over `parent`.
std::vector<Action> saveActions(wxWindow* parent, Session& session);

/// In the background. When its data cannot be found, it asks where they are.
void openSceneFile(Session& session, const Path& path, const std::vector<Path>& places = {});

/// Runs `leave` at once unless work is unsaved; otherwise after the user has saved or discarded it.
void askBeforeLeaving(Session& session, const std::function<void()>& leave);

/// Keeps an automatic copy of the work for as long as `owner` lives, and discards it then.
void saveAutomatically(wxWindow* owner, Session& session);
/// Offers the work of a window that did not close.
void offerRecovery(wxWindow* parent, Session& session);

}  // namespace trivox::views
