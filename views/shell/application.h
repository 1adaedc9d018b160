#pragma once

#include <functional>

#include "core/error.h"
#include "workflows/backend.h"

namespace trivox::views {

class MainFrame;

struct LaunchOptions {
    std::vector<Path> paths;  ///< With none, the built-in sample opens.
    std::optional<Backend> backend;
    std::function<void(MainFrame&)> onShown;
    std::optional<Path> shader = {};
};

/// Opens the window, and returns the exit status when it has closed.
int runApplication(const LaunchOptions& options);

}  // namespace trivox::views
