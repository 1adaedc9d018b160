#pragma once

#include <fmt/core.h>

#include <future>

#include "core/job.h"
#include "core/system.h"

namespace trivox::cli {

/// Shows how far `work` is, on a terminal only.
template <class Work>
auto withProgress(const Work& work) {
    Job job;
    if (!isErrorStreamATerminal()) return work(job);
    auto result = std::async(std::launch::async, [&] { return work(job); });
    while (result.wait_for(std::chrono::milliseconds(200)) == std::future_status::timeout) {
        fmt::print(stderr, "\r\033[K{} {}", job.stage(),
                   job.fraction() < 0 ? "…" : fmt::format("{:.0f}%", 100 * job.fraction()));
    }
    fmt::print(stderr, "\r\033[K");
    return result.get();
}

}  // namespace trivox::cli
