#include "views/actions/tool_actions.h"

#include "core/text.h"
#include "views/dialogs/file_dialogs.h"
#include "workflows/outside_tools.h"

namespace trivox::views {
namespace {

void askToRunTool(wxWindow* parent, Session& session, const OutsideTool& tool) {
    if (tool.gives == OutsideTool::Gives::Labels) {
        session.run("run-tool", {tool.id});
    } else if (const auto path = askSavePath(parent, session, "Save the result", tool.id + ".nii.gz",
                                             {{"NIfTI", {".nii.gz", ".nii"}}, {"NRRD", {".nrrd"}}})) {
        session.run("run-tool-into", {tool.id, path->string()});
    }
}

}  // namespace

std::vector<Action> toolActions(wxWindow* parent, Session& session) {
    constexpr const char* kMenu = "Tools/Outside tools#outside";
    const OutsideTools tools = OutsideTools::read();
    if (!tools.faults.empty())
        session.notify(Notice::Kind::Warning, std::string("An outside tool is left out. ") + tools.faults[0].what());
    std::vector<Action> actions;
    actions.reserve(tools.all.size() + 1);
    for (const OutsideTool& tool : tools.all) {
        actions.push_back(
            {"outside-" + printable(tool.id), kMenu, tool.name + (tool.gives == OutsideTool::Gives::Volume ? "…" : ""),
             "", [parent, &session, tool] { askToRunTool(parent, session, tool); }, nullptr,
             [&session, tool] { return !session.scene().isEmpty() && suits(tool, session.scene().activeLayer()); }});
    }
    actions.push_back({"about-outside-tools", kMenu, "How to add an outside tool", "", [&session] {
                           session.notify(
                               Notice::Kind::Warning,
                               "Describe the program in a file NAME.tool.json in " +
                                   printable(OutsideTools::folder().string()) +
                                   ", and start Trivox again. The manual's page on outside tools has examples.");
                       }});
    return actions;
}

}  // namespace trivox::views
