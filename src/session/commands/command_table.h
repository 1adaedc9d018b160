#pragma once

#include "session/commands/command.h"

namespace trivox {

using SceneQuery = std::function<bool(const Scene&)>;

/// Collects commands. They are off while there is no scene.
class CommandTable {
public:
    /// Those that follow go into this menu, and are also off unless `needs` holds.
    void into(std::string menu, SceneQuery needs = {}) {
        menu_ = std::move(menu);
        needs_ = std::move(needs);
    }
    /// One undo step, under the label.
    void add(const std::string& id, const std::string& label, const std::string& shortcut, const SceneEdit& edit,
             const SceneQuery& isChecked = {}, const SceneQuery& isEnabled = {});
    /// The same with values, and so in no menu.
    void addWith(const std::string& id, const std::string& label, std::vector<Parameter> parameters,
                 const std::function<void(Scene&, const Values&)>& edit);
    /// For one that needs more than the scene.
    Command& addRun(const std::string& id, const std::string& label, const std::string& shortcut,
                    std::vector<Parameter> parameters, std::function<void(Session&, const Values&)> run,
                    const SceneQuery& isEnabled = {});
    /// `flag` returns a reference to a bool of the scene, const or not.
    template <class Flag>
    void addSwitch(const std::string& id, const std::string& label, const std::string& shortcut, const Flag& flag) {
        add(
            id, label, shortcut, [flag](Scene& scene) { flag(scene) = !flag(scene); }, flag);
    }
    /// Those of the present menu.
    void addTools();

    std::vector<Command> commands;

private:
    std::function<bool(const Session&)> guarded(const SceneQuery& query) const;

    std::string menu_;
    SceneQuery needs_;
};

// Each of these has a file.
void addEditCommands(CommandTable& table);
void addLayoutCommands(CommandTable& table);
void addViewCommands(CommandTable& table);
void addReadingCommands(CommandTable& table);
void addSliceCommands(CommandTable& table);
void addMeasureCommands(CommandTable& table);
void addSegmentCommands(CommandTable& table);
void addFindingCommands(CommandTable& table);
void addLayerCommands(CommandTable& table);
void addToolCommands(CommandTable& table);
void addMapCommands(CommandTable& table);
void addVolumeCommands(CommandTable& table);
void addClipCommands(CommandTable& table);

}  // namespace trivox
