#include <fmt/core.h>

#include "cli/source.h"

namespace trivox::cli {
namespace {

std::optional<Index3> voxelAtIndex(const Geometry& geometry, const Vec3& index) {
    const Vec3 nearest = glm::floor(index + 0.5);
    if (nearest != glm::clamp(nearest, Vec3(0), Vec3(geometry.size() - 1))) return std::nullopt;
    return Index3(nearest);
}

void probe(const Arguments& arguments) {
    const bool isPatientSpace = arguments.has("--lps");
    if (isPatientSpace == arguments.has("--ijk")) throw UsageError("give the points with either --lps or --ijk");
    const auto points = arguments.lists(isPatientSpace ? "--lps" : "--ijk", 3);
    const VolumePtr volume = loadSource(arguments).loaded.volume;
    for (const std::vector<double>& p : points) {
        const auto voxel = isPatientSpace ? volume->geometry().nearestVoxel({p[0], p[1], p[2]})
                                          : voxelAtIndex(volume->geometry(), {p[0], p[1], p[2]});
        if (const auto& rgb = volume->colourChannels(); voxel && !rgb.empty()) {
            fmt::print("{} {} {}\n", rgb[0]->valueAt(*voxel), rgb[1]->valueAt(*voxel), rgb[2]->valueAt(*voxel));
            continue;
        }
        const double value = voxel ? volume->valueAt(*voxel) : NAN;
        fmt::print("{}\n", std::isnan(value) ? "nan" : fmt::format("{:.{}g}", value, volume->hasResiduals() ? 15 : 9));
    }
}

}  // namespace

Subcommand probeCommand() {
    return {
        "probe", "Print the values at some points",
        "One line per point: the rescaled value of the nearest acquired voxel, R G B for colour, or nan outside the "
        "volume.\n\n"
        "Example:\n  trivox-cli probe phantom:head --lps 0,0,30 --lps -72,0,30",
        sourceOptions() + Options{{"--lps", "X,Y,Z", "A point in patient space; repeatable", Option::Count::Repeated},
                                  {"--ijk", "I,J,K", "A voxel in stored order, I fastest, from 0; repeatable",
                                   Option::Count::Repeated}},
        probe};
}

}  // namespace trivox::cli
