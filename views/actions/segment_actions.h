#pragma once

#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// Exporting segments, and dose-volume histograms.
std::vector<Action> segmentActions(wxWindow* parent, Session& session);

}  // namespace trivox::views
