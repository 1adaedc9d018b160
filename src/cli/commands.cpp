#include <fmt/ranges.h>

#include "cli/subcommand.h"
#include "core/text.h"
#include "io/json_document.h"
#include "session/commands/command.h"

namespace trivox::cli {
namespace {

Json descriptionOf(const Parameter& parameter) {
    Json json{{"name", parameter.name}, {"type", Parameter::kTypeNames[static_cast<std::size_t>(parameter.type)]}};
    if (parameter.type == Parameter::Type::Choice) json["choices"] = parameter.choices;
    if (parameter.lowest < parameter.highest)
        json.update({{"lowest", parameter.lowest}, {"highest", parameter.highest}, {"unit", parameter.unit}});
    return json;
}

void listCommands(const Arguments& arguments) {
    Json all = Json::array();
    std::string text;
    for (const Command& command : allCommands()) {
        Json& own = all.emplace_back(Json{{"id", command.id}, {"label", command.label}, {"parameters", Json::array()}});
        text += fmt::format("{:<24} {}\n", command.id, command.label);
        for (const Parameter& parameter : command.parameters) {
            own["parameters"].push_back(descriptionOf(parameter));
            text += fmt::format("    {:<20} {}\n", parameter.name, parameter.expectation());
        }
    }
    fmt::print("{}", arguments.has("--json") ? jsonText({{"commands", all}}) : text);
}

}  // namespace

Subcommand commandsCommand() {
    return {"commands",
            "List what --do takes, with each value's range",
            "They are the window's own commands.\n\nExample:\n  trivox-cli commands --json",
            {{"--json", "", "Print JSON"}},
            listCommands};
}

}  // namespace trivox::cli
