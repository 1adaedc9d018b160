#include "interaction/shortcuts.h"

#include <fmt/format.h>

#include "core/text.h"

namespace trivox {

std::optional<std::string> normalShortcut(std::string_view text) {
    std::string rest = lowerCase(text);
    std::erase(rest, ' ');
    if (rest.empty()) return "";
    std::string shortcut;
    for (const char* modifier : {"Ctrl+", "Alt+", "Shift+"}) {
        const std::size_t at = rest.find(lowerCase(modifier));
        if (at == std::string::npos) continue;
        rest.erase(at, std::string_view(modifier).size());
        shortcut += modifier;
    }
    if (rest.size() == 1 && rest[0] > ' ' && rest[0] <= '~') return shortcut + static_cast<char>(std::toupper(rest[0]));
    std::vector<std::string> names{"Space", "Delete", "Insert", "Home", "End", "Left", "Right"};
    if (!shortcut.empty()) names.insert(names.end(), {"PageUp", "PageDown"});
    for (int number = 1; number <= 12; ++number) names.push_back(fmt::format("F{}", number));
    const auto found = std::ranges::find(names, rest, lowerCase);
    return found == names.end() ? std::nullopt : std::optional(shortcut + *found);
}

void bindKeys(std::vector<Action>& actions, const KeyBindings& bindings) {
    for (Action& action : actions) {
        if (!action.usualShortcut) action.usualShortcut = action.shortcut;
        const bool isTaken =
            std::ranges::any_of(bindings, [&](const auto& binding) { return binding.second == action.usualShortcut; });
        action.shortcut =
            bindings.contains(action.id) ? bindings.at(action.id) : (isTaken ? "" : *action.usualShortcut);
    }
}

void rebind(KeyBindings& bindings, const Action& action, const std::string& shortcut) {
    for (auto& [id, own] : bindings) own = own == shortcut ? "" : own;
    bindings[action.id] = shortcut;
    if (shortcut == action.usualShortcut) bindings.erase(action.id);
}

}  // namespace trivox
