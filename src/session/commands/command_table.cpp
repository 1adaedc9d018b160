#include "session/commands/command_table.h"

#include "session/session.h"

namespace trivox {

std::function<bool(const Session&)> CommandTable::guarded(const SceneQuery& query) const {
    return [needs = needs_, query](const Session& session) {
        const Scene& scene = session.scene();
        return !scene.isEmpty() && (!needs || needs(scene)) && (!query || query(scene));
    };
}

Command& CommandTable::addRun(const std::string& id, const std::string& label, const std::string& shortcut,
                              std::vector<Parameter> parameters, std::function<void(Session&, const Values&)> run,
                              const SceneQuery& isEnabled) {
    const std::string menu = parameters.empty() ? menu_ : "";
    return commands.emplace_back(
        Command{id, menu, label, shortcut, std::move(parameters), std::move(run), {}, {}, guarded(isEnabled)});
}

void CommandTable::addWith(const std::string& id, const std::string& label, std::vector<Parameter> parameters,
                           const std::function<void(Scene&, const Values&)>& edit) {
    addRun(id, label, "", std::move(parameters), [label, edit](Session& session, const Values& values) {
        session.document.apply(label, [&](Scene& scene) { edit(scene, values); });
    }).edit = edit;
}

void CommandTable::add(const std::string& id, const std::string& label, const std::string& shortcut,
                       const SceneEdit& edit, const SceneQuery& isChecked, const SceneQuery& isEnabled) {
    addWith(id, label, {}, [edit](Scene& scene, const Values&) { edit(scene); });
    Command& added = commands.back();
    added.shortcut = shortcut;
    added.isEnabled = guarded(isEnabled);
    if (isChecked) added.isChecked = guarded(isChecked);
}

void CommandTable::addTools() {
    for (const auto& tool : makeTools()) {
        const ToolInfo& info = tool->info();
        if (info.menu != menu_) continue;
        Command& added = addRun("tool-" + info.id, info.label, info.shortcut, {},
                                [id = info.id](Session& session, const Values&) { session.interactor.setTool(id); });
        added.isChecked = [id = info.id](const Session& session) { return session.interactor.tool().info().id == id; };
        added.isEnabled = [id = info.id, hasNeeds = added.isEnabled](const Session& session) {
            return hasNeeds(session) && session.interactor.toolNamed(id).isEnabled(session.scene());
        };
    }
}

}  // namespace trivox
