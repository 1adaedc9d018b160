#pragma once

#include <chrono>
#include <thread>

#include "tests/gui/driver.h"
#include "views/shell/application.h"
#include "views/shell/main_frame.h"

namespace trivox::test {

inline double clockMs() {
    return std::chrono::duration<double, std::milli>(std::chrono::system_clock::now().time_since_epoch()).count();
}

/// The whole of a program that takes a path and the system clock, in nanoseconds, just before it was started. It opens
/// the path in the real window, makes a `Bench` of the frame, and calls its `run(startedMs)` on another thread.
template <class Bench>
int runInWindow(int argc, char** argv) try {
    if (argc != 3) return 2;
    std::optional<Bench> bench;
    std::jthread thread;
    return views::runApplication({{argv[1]}, std::nullopt, [&](views::MainFrame& frame) {
                                      thread =
                                          std::jthread(&Bench::run, &bench.emplace(frame), std::stod(argv[2]) / 1e6);
                                  }});
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}

}  // namespace trivox::test
