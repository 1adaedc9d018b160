#include "session/commands/command.h"

#include <fmt/ranges.h>

#include "core/text.h"
#include "interaction/editor/transfer_editor.h"
#include "session/commands/command_table.h"

namespace trivox {
namespace {

/// Returns false unless the word is what the parameter needs.
bool addValue(const Parameter& parameter, std::string_view word, Values& values) {
    using Type = Parameter::Type;
    if (parameter.type == Type::Text) {
        values.all.emplace_back(std::string(word));
        return true;
    }
    if (parameter.type == Type::Choice) {
        const auto found = std::ranges::find(parameter.choices, lowerCase(word));
        values.all.emplace_back(static_cast<double>(found - parameter.choices.begin()));
        return found != parameter.choices.end();
    }
    const std::vector<double> numbers = parseNumbers(word, ',').value_or(std::vector<double>{});
    const auto fits = [&](double number) {
        return number >= parameter.lowest && number <= parameter.highest &&
               (parameter.type != Type::Whole || number == std::floor(number));
    };
    if (numbers.size() != (parameter.type == Type::Point ? 3 : 1) || !std::ranges::all_of(numbers, fits)) return false;
    if (parameter.type == Type::Point) {
        values.all.emplace_back(PatientPoint{numbers[0], numbers[1], numbers[2]});
    } else {
        values.all.emplace_back(numbers[0]);
    }
    return true;
}

}  // namespace

std::string Parameter::expectation() const {
    if (type == Type::Choice) return fmt::format("one of {}", fmt::join(choices, ", "));
    if (type == Type::Text) return "a text";
    if (type == Type::Point) return "a point, as X,Y,Z";
    return joined({fmt::format("a {}number from {} to {}", type == Type::Whole ? "whole " : "", lowest, highest), unit},
                  " ");
}

void Command::editAt(Scene& scene, ViewportId view, const Values& values) const {
    const ViewportId active = std::exchange(scene.activeViewport, view);
    edit(scene, values);
    scene.activeViewport = active;
}

const std::vector<Command>& allCommands() {
    static const std::vector<Command> commands = [] {
        CommandTable table;
        for (const auto add : {addEditCommands, addLayoutCommands, addViewCommands, addSliceCommands,
                               addReadingCommands, addMeasureCommands, addFindingCommands, addSegmentCommands,
                               addToolCommands, addLayerCommands, addMapCommands, addVolumeCommands, addClipCommands})
            add(table);
        return table.commands;
    }();
    return commands;
}

const Command* findCommand(std::string_view id) {
    const auto found = std::ranges::find(allCommands(), id, &Command::id);
    return found == allCommands().end() ? nullptr : &*found;
}

CommandCall CommandCall::parse(std::string_view text) {
    const auto takeWord = [&] {
        text = trimmed(text);
        const std::string_view word = text.substr(0, text.find(' '));
        text.remove_prefix(word.size());
        return std::string(word);
    };
    const std::string id = takeWord();
    const Command* command = findCommand(id);
    std::vector<std::string> words;
    while (!trimmed(text).empty()) {
        // A text that is the last value may hold spaces.
        const bool takesRest = command != nullptr && words.size() + 1 == command->parameters.size() &&
                               command->parameters.back().type == Parameter::Type::Text;
        words.push_back(takesRest ? std::string(trimmed(std::exchange(text, {}))) : takeWord());
    }
    return of(id, words);
}

CommandCall CommandCall::of(std::string_view id, const std::vector<std::string>& words) {
    CommandCall call{findCommand(id), {}};
    if (call.command == nullptr) throw std::invalid_argument(fmt::format("there is no command '{}'", printable(id)));
    for (const Parameter& parameter : call.command->parameters) {
        const std::string word = call.values.all.size() < words.size() ? words[call.values.all.size()] : "";
        if (word.empty() || !addValue(parameter, word, call.values))
            throw std::invalid_argument(fmt::format("{} needs {} for its {}, not '{}'", id, parameter.expectation(),
                                                    parameter.name, printable(word)));
    }
    if (words.size() > call.values.all.size())
        throw std::invalid_argument(fmt::format("{} takes {}", id, counted(call.command->parameters.size(), "value")));
    return call;
}

}  // namespace trivox
