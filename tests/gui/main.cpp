// Usage: trivox-tests-gui cpu|gl [Catch2's arguments], on an X display of its own.
#include <thread>

#include "core/files.h"
#include "core/system.h"
#include "tests/gui/driver.h"
#include "tests/runner/runner.h"
#include "views/shell/application.h"
#include "workflows/settings.h"

int main(int argc, char** argv) try {
    using namespace trivox;
    const auto backend = backendNamed(argc > 1 ? argv[1] : "");
    if (!backend) return 2;
    const test::TemporaryFolder home;
    for (const char* variable : {"XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME"})
        ::setenv(variable, home.path().c_str(), 1);
    ::setenv("GSETTINGS_BACKEND", "memory", 1);
    ::setenv("NO_AT_BRIDGE", "1", 1);
    ::setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);

    surviveFileSizeLimits();
    // Tests open the same studies again and again, and work the side panel. Those of the reading room undo this.
    Settings settings;
    settings.usesStudyList = false;
    settings.keepsPanelOpen = true;
    writeSettings(madeFolder(configurationFolder()) / settingsPath().filename(), settings);
    int outcome = EXIT_FAILURE;
    std::jthread tests;
    const auto runTests = [&](views::MainFrame& frame) {
        tests = std::jthread([&] {
            test::Driver driver(frame, *backend);
            test::Driver::current() = &driver;
            outcome = test::runTests(argc - 1, argv + 1);
            // A failed test may have left a dialog open, which would keep the window from closing.
            if (outcome == EXIT_FAILURE) std::quick_exit(outcome);
            test::Driver::keys({"ctrl+q"});
        });
    };
    const int status = views::runApplication({{"phantom:orientation"}, backend, runTests});
    if (tests.joinable()) tests.join();
    return status != 0 ? EXIT_FAILURE : outcome;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
