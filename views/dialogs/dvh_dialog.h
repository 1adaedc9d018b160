#pragma once

#include "scene/model/dose.h"
#include "session/session.h"

class wxWindow;

namespace trivox::views {

/// The curves and their table, until it is closed.
void showDvhs(wxWindow* parent, Session& session, const std::vector<SegmentDvh>& dvhs, const Layer& dose);

}  // namespace trivox::views
