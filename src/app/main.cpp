#include <fmt/core.h>

#include "core/text.h"
#include "views/application.h"

namespace {

constexpr const char* kUsage = R"(Usage: trivox [--backend auto|cpu|gl] [PATH...]

Opens the Trivox window on some files or folders, or on a built-in sample.

  --backend   What renders the pictures. gl fails rather than falls back.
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
        if (areOnlyPathsLeft || !argument->starts_with('-')) {
            options.paths.emplace_back(*argument);
        } else if (*argument == "--") {
            areOnlyPathsLeft = true;
        } else if (*argument == "--help" || *argument == "-h" || *argument == "--version") {
            fmt::print("{}", *argument == "--version" ? "Trivox " TRIVOX_VERSION "\n" : kUsage);
            return 0;
        } else if (*argument == "--backend" || argument->starts_with("--backend=")) {
            const bool isSeparate = *argument == "--backend" && argument + 1 != arguments.end();
            options.backend = backendNamed(isSeparate ? *++argument : argument->substr(argument->find('=') + 1));
            if (!options.backend) return fail(2, "--backend needs one of auto, cpu, gl. See --help.");
        } else {
            return fail(2, "there is no option " + *argument + ". See --help.");
        }
    }
    if (options.backend == Backend::Gl) makeRenderer(Backend::Gl);
    return views::runApplication(options);
}

}  // namespace

int main(int argc, char** argv) {
    try {
        return run({argv + 1, argv + argc});
    } catch (const trivox::BackendError& error) {
        return fail(1, std::string(error.what()) + ". Use --backend cpu.");
    } catch (const std::exception& error) {
        return fail(1, error.what());
    }
}
