#include <fmt/core.h>

#include "cli/source.h"
#include "core/text.h"
#include "io/json_document.h"

namespace trivox::cli {
namespace {

void histogram(const Arguments& arguments) {
    const VolumePtr volume = loadSource(arguments).loaded.volume;
    const Histogram& values = volume->histogram();
    const Json measurements{{"voxels", values.total()},         {"min", values.minimum()},
                            {"max", values.maximum()},          {"mean", values.mean()},
                            {"sd", values.standardDeviation()}, {"p1", values.percentile(0.01)},
                            {"median", values.percentile(0.5)}, {"p99", values.percentile(0.99)}};
    if (arguments.has("--json")) return fmt::print("{}", jsonText(measurements));
    for (const auto& figure : measurements.items())
        fmt::print("{:<8}{}\n", figure.key(), formatNumber(figure.value().get<double>(), 6));
}

}  // namespace

Subcommand histogramCommand() {
    return {"histogram", "Print the statistics of a volume's values",
            "Padding and values that are not finite do not count. Percentiles are good to one bin.\n\n"
            "Example:\n  trivox-cli histogram phantom:head",
            sourceOptions() + Options{{"--json", "", "Print JSON"}}, histogram};
}

}  // namespace trivox::cli
