#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>
#include "interaction/tools/tool.h"

namespace trivox {

/// Something that the user can ask for. Menus, toolbar, shortcuts and the help sheet are all made from a list of these.
struct Action {
    std::string id;
    /// "View", or "View/Layout" for a submenu. A "#word" at the end names a group; a line separates groups.
    std::string menu;
    std::string label;
    std::string shortcut;  ///< Such as "Ctrl+O"; may be empty.
    std::function<void()> run;
    std::function<bool()> isChecked = nullptr;      ///< Only for actions that are on or off.
    std::function<bool()> isEnabled = nullptr;      ///< Always, when there is none.
    std::optional<std::string> usualShortcut = {};  ///< Once the user's own keys are bound.

    std::string menuPath() const { return menu.substr(0, menu.find('#')); }
};

/// What the mouse does, for the help sheet.
struct MouseBinding {
    const char* input;
    const char* inSlice;
    const char* inSpace;
};
const std::vector<MouseBinding>& mouseBindings();

}  // namespace trivox
