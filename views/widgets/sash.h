#pragma once

#include <functional>

class wxWindow;

namespace trivox::views {

/// A line beside a panel, by which the user drags its width. `sense` is 1 when the panel is to its left, and else -1.
/// `keep` gets the width when the drag ends.
wxWindow* createSash(wxWindow* parent, wxWindow* panel, int sense, int leastWidth,
                     const std::function<void(int)>& keep);

}  // namespace trivox::views
