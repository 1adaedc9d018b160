#include <fmt/core.h>

#include "core/system.h"
#include "core/text.h"
#include "core/unfinished.h"
#include "session/session.h"
#include "views/shell/application.h"
#include "workflows/shaders.h"

namespace {

constexpr const char* kUsage = R"(Usage: trivox [--backend auto|cpu|gl] [--shader FILE] [PATH...]

Opens the Trivox window on some files or folders, or on the start screen and a sample.

  --backend   What renders the pictures. gl fails rather than falls back.
  --shader    A .glsl file to draw the 3D view with; it reloads on save
  --help      Print this text
  --version   Print the version

trivox-cli does the same work without a window. Trivox is not a certified medical device.
)";

int fail(int status, const std::string& message) {
    std::fputs(("trivox: " + trivox::printable(message) + "\n").c_str(), stderr);
    return status;
}

int run(const std::vector<std::string>& arguments) {
    using namespace trivox;
    views::LaunchOptions options;
    bool areOnlyPathsLeft = false;
    for (auto argument = arguments.begin(); argument != arguments.end(); ++argument) {
        const auto valueOf = [&](const std::string& option) -> std::optional<std::string> {
            if (*argument == option) return argument + 1 != arguments.end() ? *++argument : "";
            return argument->starts_with(option + "=") ? std::optional(argument->substr(option.size() + 1))
                                                       : std::nullopt;
        };
        if (areOnlyPathsLeft || !argument->starts_with('-')) {
            options.paths.emplace_back(*argument);
        } else if (*argument == "--") {
            areOnlyPathsLeft = true;
        } else if (*argument == "--help" || *argument == "-h" || *argument == "--version") {
            fmt::print("{}", *argument == "--version" ? "Trivox " TRIVOX_VERSION "\n" : kUsage);
            return 0;
        } else if (const auto name = valueOf("--backend")) {
            options.backend = backendNamed(*name);
            if (!options.backend) return fail(2, "--backend needs one of auto, cpu, gl. See --help.");
        } else if (const auto file = valueOf("--shader")) {
            if (!isShaderFileName(*file)) return fail(2, "--shader needs a .glsl file. See --help.");
            options.shader = *file;
        } else {
            return fail(2, "there is no option " + *argument + ". See --help.");
        }
    }
    if (options.backend == Backend::Gl) makeRenderer(Backend::Gl);
    return views::runApplication(options);
}

}  // namespace

int main(int argc, char** argv) {
    trivox::surviveFileSizeLimits();
    try {
        trivox::Unfinished::removeOnSignals();
        return run({argv + 1, argv + argc});
    } catch (const trivox::BackendError& error) {
        return fail(1, std::string(error.what()) + ". Use --backend cpu.");
    } catch (const std::exception& error) {
        return fail(1, error.what());
    }
}
