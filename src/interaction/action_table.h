#pragma once

#include "interaction/actions.h"

namespace trivox {

using Query = std::function<bool(const Scene&)>;

/// Collects actions that are commands on the scene, and so are off while there is none.
class ActionTable {
public:
    explicit ActionTable(Document& document) : document_(document) {}

    void into(std::string menu) { menu_ = std::move(menu); }

    void add(const std::string& id, const std::string& label, const std::string& shortcut, const Command& command,
             const Query& isChecked = {}, const Query& isEnabled = {}) {
        actions.push_back({id, menu_, label, shortcut,
                           [&document = document_, label, command] { document.apply(label, command); },
                           isChecked ? bound(isChecked) : nullptr, bound(isEnabled)});
    }

    /// `flag` returns a reference to a bool of the scene, const or not.
    template <class Flag>
    void addSwitch(const std::string& id, const std::string& label, const std::string& shortcut, const Flag& flag) {
        add(
            id, label, shortcut, [flag](Scene& scene) { flag(scene) = !flag(scene); }, flag);
    }

    std::vector<Action> actions;

private:
    std::function<bool()> bound(const Query& query) const {
        return [&document = document_, query] {
            return !document.scene().isEmpty() && (!query || query(document.scene()));
        };
    }

    Document& document_;
    std::string menu_;
};

/// The 3D and Clip menus.
void addVolumeActions(ActionTable& table);

}  // namespace trivox
