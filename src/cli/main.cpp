// The only file that sees CLI11, which is slow to compile.
#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "cli/subcommand.h"
#include "core/files.h"
#include "core/system.h"
#include "core/text.h"
#include "session/session.h"

namespace trivox::cli {
namespace {

constexpr int kBadInput = 1;
constexpr int kWrongCall = 2;

CLI::Option* declare(CLI::App& parser, const Option& option) {
    if (option.valueName.empty()) return parser.add_flag(option.name)->description(option.help);
    CLI::Option* declared = parser.add_option(option.name)->description(option.help)->expected(1);
    declared->type_name(option.name.starts_with('-') ? option.valueName : "");
    if (option.count == Option::Count::Repeated) declared->take_all();
    if (option.count == Option::Count::Repeated && !option.name.starts_with('-'))
        declared->expected(1, -1)->allow_extra_args();
    return declared->required(option.count == Option::Count::Required);
}

void declare(CLI::App& root, const Subcommand& command) {
    const std::vector<std::string_view> words = split(command.name, ' ');
    CLI::App* parent = words.size() > 1 ? root.get_subcommand(std::string(words[0])) : &root;
    CLI::App* parser = parent->add_subcommand(std::string(words.back()), command.summary)->footer(command.details);
    std::map<std::string, const CLI::Option*> options;
    for (const Option& option : command.options)
        options.emplace(split(option.name, ',').back(), declare(*parser, option));
    parser->callback([options, run = command.run] {
        std::map<std::string, std::vector<std::string>> values;
        for (const auto& [name, option] : options) values[name] = option->results();
        run(Arguments(std::move(values)));
    });
}

int run(int argc, char** argv) {
    CLI::App app("Trivox without a window: inspect, measure, slice and render medical volumes.", "trivox-cli");
    app.set_version_flag("--version", "Trivox " TRIVOX_VERSION);
    app.require_subcommand(1);
    app.get_formatter()->column_width(34);
    app.footer(kConventions);
    app.add_subcommand("tf", "Work with transfer functions")->require_subcommand(1);
    app.add_subcommand("studies", "Work with the study list")->require_subcommand(1);
    app.add_subcommand("pacs", "Find, retrieve and send studies")->require_subcommand(1);
    for (const Subcommand& command : allSubcommands()) declare(app, command);
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        return app.exit(request);
    } catch (const CLI::ParseError& error) {
        const std::vector<std::string> unknown = app.remaining();
        throw UsageError(app.get_subcommands().empty() && !unknown.empty() ? "there is no command '" + unknown[0] + "'"
                                                                           : error.what());
    }
    if (std::fflush(stdout) != 0) throw std::runtime_error("standard output cannot be written");
    return 0;
}

int fail(int status, const std::string& message) noexcept {
    std::fputs(("trivox-cli: " + printable(message) + "\n").c_str(), stderr);
    return status;
}

}  // namespace
}  // namespace trivox::cli

int main(int argc, char** argv) {
    using namespace trivox::cli;
    trivox::surviveFileSizeLimits();
    trivox::protectInputs();
    try {
        trivox::Unfinished::removeOnSignals();
        return run(argc, argv);
    } catch (const UsageError& error) {
        return fail(kWrongCall, std::string(error.what()) + ". See --help.");
    } catch (const std::bad_alloc&) {
        return fail(kBadInput, "there is not enough memory. Try a smaller picture or volume.");
    } catch (const std::exception& error) {
        return fail(kBadInput, error.what());
    }
}
