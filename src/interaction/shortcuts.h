#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "interaction/action.h"

namespace trivox {

/// The user's shortcuts by action id, where they differ from the usual ones. An empty one takes the usual away.
using KeyBindings = std::map<std::string, std::string>;

/// "Ctrl+Shift+A" for "shift + ctrl+a". Nothing for a key that does not exist, or that views need for themselves.
std::optional<std::string> normalShortcut(std::string_view text);

/// Gives every action its shortcut. One that the user has given to another action is gone from its usual one.
void bindKeys(std::vector<Action>& actions, const KeyBindings& bindings);
/// Takes the shortcut from whichever action the user had given it to.
void rebind(KeyBindings& bindings, const Action& action, const std::string& shortcut);

}  // namespace trivox
