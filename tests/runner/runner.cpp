#include "tests/runner/runner.h"

#include <fmt/core.h>

#define CATCH_CONFIG_RUNNER
#include "tests/runner/catch.h"
#if !__has_include(<catch2/catch.hpp>)
#include <catch2/catch_session.hpp>
#endif

namespace trivox::test {
namespace {

bool hasSkipped = false;

}  // namespace

int runTests(int argc, char** argv) {
    // No test may reach the user's own keyring.
    ::setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);
    Catch::Session session;
    if (session.applyCommandLine(argc, argv) != 0) return EXIT_FAILURE;
    Catch::ConfigData& config = session.configData();
#if __has_include(<catch2/catch.hpp>)
    config.warnings = static_cast<Catch::WarnAbout::What>(Catch::WarnAbout::NoAssertions | Catch::WarnAbout::NoTests);
    // A listing returns its length, and Catch2's CMake script warns of one that is empty.
    const bool lists = config.listTests || config.listTestNamesOnly || config.listTags || config.listReporters;
    if (const int count = session.run(); count != 0 || lists) return lists ? std::max(count, 1) : EXIT_FAILURE;
#else
    config.warnings = Catch::WarnAbout::NoAssertions;
    if (session.run() != 0) return EXIT_FAILURE;
#endif
    return hasSkipped ? kSkipStatus : EXIT_SUCCESS;
}

std::optional<Path> realData(const std::string& name, const char* variable) {
    const char* folder = std::getenv(variable);
    if (folder == nullptr) {
        hasSkipped = true;
        fmt::print("SKIPPED: {} is not set\n", variable);
        SUCCEED();
        return std::nullopt;
    }
    Path path = Path(folder) / name;
    if (std::filesystem::exists(path)) return path;
    FAIL_CHECK("missing data: " << path);
    return std::nullopt;
}

}  // namespace trivox::test
