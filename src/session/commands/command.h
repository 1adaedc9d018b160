#pragma once

#include <variant>

#include "interaction/tools/tool.h"
#include "scene/model/document.h"

namespace trivox {

class Session;

struct Parameter {
    enum class Type { Number, Whole, Choice, Text, Point };
    static constexpr std::array<std::string_view, 5> kTypeNames{"number", "whole", "choice", "text", "point"};

    std::string name;
    Type type = Type::Number;
    double lowest = 0, highest = 0;
    std::string unit = {};
    std::vector<std::string> choices = {};

    template <class Names>
    static Parameter oneOf(const std::string& name, const Names& names) {
        return {name, Type::Choice, 0, 0, "", {names.begin(), names.end()}};
    }
    /// Such as "a number from 1 to 4".
    std::string expectation() const;
};

/// One for each parameter, and within its range. A choice is its index.
struct Values {
    Values(std::initializer_list<std::variant<double, std::string, PatientPoint>> given = {}) : all(given) {}

    double number(std::size_t index) const { return std::get<double>(all.at(index)); }
    int whole(std::size_t index) const { return static_cast<int>(number(index)); }
    template <class Enum>
    Enum choice(std::size_t index) const {
        return static_cast<Enum>(whole(index));
    }
    const std::string& text(std::size_t index) const { return std::get<std::string>(all.at(index)); }
    const PatientPoint& point(std::size_t index) const { return std::get<PatientPoint>(all.at(index)); }

    std::vector<std::variant<double, std::string, PatientPoint>> all;
};

/// Something that the window, the command line and the streamed page can ask for. It acts on the active viewport.
struct Command {
    std::string id;
    std::string menu;  ///< As an action's. Empty for a command that takes values.
    std::string label;
    std::string shortcut = {};
    std::vector<Parameter> parameters = {};
    /// Throws FileError.
    std::function<void(Session&, const Values&)> run = {};
    /// What `run` applies, for a command that needs nothing but the scene.
    std::function<void(Scene&, const Values&)> edit = {};
    std::function<bool(const Session&)> isChecked = {};  ///< Only for commands that are on or off.
    std::function<bool(const Session&)> isEnabled = {};

    /// `edit` as if another viewport were the active one.
    void editAt(Scene& scene, ViewportId view, const Values& values) const;
};

/// In the order of the menus.
const std::vector<Command>& allCommands();
/// Null when there is none.
const Command* findCommand(std::string_view id);

/// A command as text names it: its id, and then its values, between spaces.
struct CommandCall {
    const Command* command = nullptr;
    Values values;

    /// Throws std::invalid_argument, with words for the user.
    static CommandCall parse(std::string_view text);
    /// The same with a word for each value.
    static CommandCall of(std::string_view id, const std::vector<std::string>& words);
};

}  // namespace trivox
