#pragma once

#include "interaction/actions.h"

namespace trivox {

using Query = std::function<bool(const Scene&)>;

/// Collects actions that are commands on the scene, and so are off while there is none.
class ActionTable {
public:
    ActionTable(Document& document, Interactor& interactor) : document_(document), interactor_(interactor) {}

    void into(std::string menu) { menu_ = std::move(menu); }

    void add(const std::string& id, const std::string& label, const std::string& shortcut, const Command& command,
             const Query& isChecked = {}, const Query& isEnabled = {}) {
        actions.push_back({id, menu_, label, shortcut,
                           [&document = document_, label, command] { document.apply(label, command); },
                           isChecked ? bound(isChecked) : nullptr, bound(isEnabled)});
    }

    /// For an edit that takes long.
    void addWork(const std::string& id, const std::string& label, const std::string& shortcut,
                 const std::function<Work(const Scene&)>& workOf, const Query& isEnabled) {
        actions.push_back({id, menu_, label, shortcut,
                           [&document = document_, &interactor = interactor_, workOf] {
                               interactor.runWork(workOf(document.scene()));
                           },
                           nullptr, bound(isEnabled)});
    }

    /// Those of the present menu.
    void addTools() {
        for (const ToolInfo& info : allTools()) {
            if (info.menu != menu_) continue;
            actions.push_back({info.id, menu_, info.label, info.shortcut,
                               [&interactor = interactor_, tool = info.tool] { interactor.setTool(tool); },
                               [&interactor = interactor_, tool = info.tool] { return interactor.tool() == tool; },
                               info.isEnabled != nullptr ? bound(info.isEnabled) : nullptr});
        }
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
    Interactor& interactor_;
    std::string menu_;
};

/// The 3D and Clip menus.
void addVolumeActions(ActionTable& table);
/// Planes, slabs, measurements, layers and cuts.
void addReadingActions(ActionTable& table);

}  // namespace trivox
