#pragma once

#include <functional>

#include "core/job.h"

class wxWindow;

namespace trivox::views {

/// For a step between two dialogs, which is seldom slow. It runs on a thread of its own, with a dialog to cancel it
/// once it takes long. Returns false when it was cancelled, and throws what else `work` throws.
bool waitFor(wxWindow* parent, const std::function<void(Job&)>& work);

}  // namespace trivox::views
