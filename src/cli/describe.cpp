#include <fmt/format.h>

#include <regex>

#include "cli/subcommand.h"
#include "core/text.h"

namespace trivox::cli {
namespace {

std::string roffOf(const std::string& text) {
    std::string roff = std::regex_replace(text, std::regex(R"(\\)"), R"(\e)");
    roff = std::regex_replace(roff, std::regex("-"), R"(\-)");
    return std::regex_replace(roff, std::regex("(^|\n)(?=[.'])"), R"($1\&)");
}

void printManPage(const std::vector<Subcommand>& commands) {
    fmt::print(
        ".TH TRIVOX\\-CLI 1\n.SH NAME\ntrivox\\-cli \\- inspect, measure, slice and render medical volumes\n"
        ".SH SYNOPSIS\n.B trivox\\-cli\nCOMMAND [OPTION...]\n.SH DESCRIPTION\n{}\n.SH COMMANDS\n",
        roffOf(kConventions));
    for (const Subcommand& command : commands) {
        fmt::print(".SS {}\n{}.\n", command.name, roffOf(command.summary));
        for (const std::string_view line : split(command.details, '\n'))
            fmt::print("{}\n", line.empty() ? ".PP" : roffOf(std::string(line)));
        for (const Option& option : command.options)
            fmt::print(".TP\n\\fB{}\\fR {}\n{}\n", roffOf(option.name),
                       option.name.starts_with('-') ? roffOf(option.valueName) : "", roffOf(option.help));
    }
    fmt::print(".SH SEE ALSO\n.BR trivox (1)\n");
}

void printBashCompletion(const std::vector<Subcommand>& commands) {
    std::map<std::string, std::string> wordsAfter;
    std::string cases;
    for (const Subcommand& command : commands) {
        const std::vector<std::string_view> words = split(command.name, ' ');
        wordsAfter[""] += fmt::format("{} ", words[0]);
        if (words.size() > 1) wordsAfter[fmt::format("{} ", words[0])] += fmt::format("{} ", words[1]);
        std::string flags = "--help";
        for (const Option& option : command.options) {
            const std::string_view flag = split(option.name, ',').back();
            if (flag.starts_with('-')) flags += fmt::format(" {}", flag);
            if (option.valueName.find('|') != std::string::npos)
                cases += fmt::format("    \"{} \"*\"{} \") words=\"{}\" ;;\n", command.name, flag,
                                     fmt::join(split(option.valueName, '|'), " "));
        }
        cases += fmt::format("    \"{} \"*) [[ $2 == -* ]] && words=\"{}\" ;;\n", command.name, flags);
    }
    for (const auto& [before, words] : wordsAfter) cases += fmt::format("    \"{}\") words=\"{}\" ;;\n", before, words);
    fmt::print(
        "_trivox_cli() {{\n    local words= before=${{COMP_WORDS[*]:1:COMP_CWORD-1}}\n    case \"${{before:+$before "
        "}}\" in\n{}    esac\n"
        "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$2\")\n}}\ncomplete -o default -F _trivox_cli "
        "trivox-cli\n",
        cases);
}

}  // namespace

Subcommand describeCommand() {
    return {
        "describe",
        "Print the manual page, or the completion for bash",
        "Example:\n  trivox-cli describe bash",
        {{"WHAT", "WHAT", "man or bash", Option::Count::Required}},
        [](const Arguments& arguments) {
            (arguments.choice("WHAT", {"man", "bash"}) == 0U ? printManPage : printBashCompletion)(allSubcommands());
        }};
}

}  // namespace trivox::cli
