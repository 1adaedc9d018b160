#include "cli/source.h"

#include <fmt/core.h>
#include <unistd.h>

#include <future>

#include "core/text.h"

namespace trivox::cli {
namespace {

/// Shows how far `work` is, on a terminal only.
template <class Work>
auto withProgress(const Work& work) {
    Job job;
    if (::isatty(STDERR_FILENO) == 0) return work(job);
    auto result = std::async(std::launch::async, [&] { return work(job); });
    while (result.wait_for(std::chrono::milliseconds(200)) == std::future_status::timeout) {
        fmt::print(stderr, "\r\033[K{} {}", job.stage(),
                   job.fraction() < 0 ? "…" : fmt::format("{:.0f}%", 100 * job.fraction()));
    }
    fmt::print(stderr, "\r\033[K");
    return result.get();
}

SeriesPtr chosenSeries(const Arguments& arguments, const Scan& scan) {
    if (!arguments.has("--series")) {
        SeriesPtr largest = largestSeries(scan);
        if (scan.series.size() > 1) {
            fmt::print(stderr, "note: taking the largest of {} series, {}; choose another with --series\n",
                       scan.series.size(), largest->uid);
        }
        return largest;
    }
    for (const SeriesPtr& series : scan.series) {
        if (series->uid == arguments.text("--series")) return series;
    }
    throw FileError(arguments.text("PATH"), "it holds no series " + arguments.text("--series"),
                    "List them with trivox-cli info.");
}

}  // namespace

Options pathOptions() {
    return {{"PATH", "PATH", "A file, a folder (searched recursively), or phantom:NAME", Option::Count::Required}};
}

Options sourceOptions() {
    return pathOptions() + Options{{"--series", "UID", "Which series; by default the largest"},
                                   {"--frame", "N", "Which time point, from 0"}};
}

Scan scanSource(const Arguments& arguments) {
    return withProgress([&](Job& job) { return scanPaths({arguments.text("PATH")}, job); });
}

Source loadSource(const Arguments& arguments) {
    const int frame = arguments.integer("--frame", 0, INT32_MAX).value_or(0);
    const Scan scan = scanSource(arguments);
    for (const SkippedFile& skipped : scan.skipped) {
        if (skipped.isFault)
            fmt::print(stderr, "warning: skipped {}: {}\n", printable(skipped.path.string()), skipped.reason);
    }
    const SeriesPtr series = chosenSeries(arguments, scan);
    if (frame >= series->frameCount) {
        throw FileError(arguments.text("PATH"), fmt::format("there is no frame {}", frame),
                        fmt::format("Choose one from 0 to {}.", series->frameCount - 1));
    }
    const LoadedFrame loaded = withProgress([&](Job& job) { return series->load(frame, job); });
    for (const auto* warnings : {&series->warnings, &loaded.warnings}) {
        for (const std::string& warning : *warnings) fmt::print(stderr, "warning: {}\n", warning);
    }
    return {series, frame, loaded.volume};
}

}  // namespace trivox::cli
