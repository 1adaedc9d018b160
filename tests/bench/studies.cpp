// Opens and closes a study 200 times in the real window, and prints the memory that stays.
// Usage: trivox-bench-studies VOLUME, on a display of its own.

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <thread>

#include "tests/gui/driver.h"
#include "views/actions/opening.h"
#include "views/shell/application.h"
#include "views/shell/main_frame.h"

namespace trivox::test {
namespace {

double residentMb() {
    double pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * ::getpagesize() / 1e6;
}

void openAndClose(const Driver& driver, const Path& volume) {
    fmt::print("| Studies opened and closed | Resident while open, MB | After closing |\n|---|---|---|\n");
    for (int count = 1; count <= 200; ++count) {
        driver.inspect([&](views::Workstation& workstation) { views::openPaths(workstation, {volume}); });
        driver.settle();
        const double openMb = residentMb();
        driver.inspect([](views::Workstation& workstation) { workstation.run("close"); });
        driver.settle();
        if (count == 1 || count == 10 || count % 50 == 0)
            fmt::print("| {} | {:.0f} | {:.0f} |\n", count, openMb, residentMb());
    }
    driver.inspect([](views::Workstation& workstation) { workstation.run("quit"); });
}

}  // namespace
}  // namespace trivox::test

int main(int argc, char** argv) try {
    using namespace trivox;
    if (argc != 2) return 2;
    std::jthread thread;
    return views::runApplication({{argv[1]}, std::nullopt, [&](views::MainFrame& frame) {
                                      thread = std::jthread(test::openAndClose, test::Driver(frame, Backend::Auto),
                                                            Path(argv[1]));
                                  }});
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
