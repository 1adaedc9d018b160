// Measures how loading grows, on generated DICOM series. Usage: trivox-bench-load SCRATCH_FOLDER
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>

#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

void writeSeries(const Path& folder, int seriesCount, int slices, int side) {
    DicomImage image;
    image.columns = image.rows = side;
    image.fill(positionCode);
    for (int index = 0; index < seriesCount * slices; ++index) {
        image.origin.z = index % slices;
        image.tags = {{DCM_SeriesInstanceUID, fmt::format("2.25.9{}", index / slices)}};
        image.write(folder / std::to_string(index), EXS_LittleEndianImplicit);
    }
}

struct Cost {
    double seconds = 1e9;
    double peakMb = 0;
};

/// Of a whole process that reads every slice; the best of three.
Cost costOfLoading(const Path& folder) {
    const Path program = Path(TRIVOX_BIN_FOLDER) / "trivox-cli";
    Cost best;
    for (int round = 0; round < 3; ++round) {
        const auto started = std::chrono::steady_clock::now();
        const pid_t child = ::fork();
        if (child == 0) {
            for (const int output : {STDOUT_FILENO, STDERR_FILENO}) ::dup2(::open("/dev/null", O_WRONLY), output);
            ::execl(program.c_str(), program.c_str(), "probe", folder.c_str(), "--no-cache", "--ijk=0,0,0", nullptr);
            ::_exit(127);
        }
        int status = 0;
        rusage usage{};
        if (::wait4(child, &status, 0, &usage) < 0 || status != 0)
            throw std::runtime_error("trivox-cli failed on " + folder.string());
        best.seconds =
            std::min(best.seconds, std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count());
        best.peakMb = std::max(best.peakMb, static_cast<double>(usage.ru_maxrss) * 1024 / 1e6);
    }
    return best;
}

}  // namespace
}  // namespace trivox::test

int main(int argc, char** argv) try {
    using namespace trivox;
    if (argc != 2) return 2;
    const Path folder = Path(argv[1]) / "series";
    fmt::print("| Files | Seconds | Peak MB | 1.3 × voxels + 100 MB |\n|---|---|---|---|\n");
    for (const auto& [seriesCount, slices, side] :
         {std::array{1, 275, 512}, {1, 3000, 512}, {50, 100, 16}, {500, 100, 16}}) {
        test::writeSeries(folder, seriesCount, slices, side);
        const test::Cost cost = test::costOfLoading(folder);
        fmt::print("| {} series of {} × {} × {} | {:.2f} | {:.0f} | {} |\n", seriesCount, side, side, slices,
                   cost.seconds, cost.peakMb,
                   seriesCount > 1 ? "" : fmt::format("{:.0f}", 1.3 * 2e-6 * side * side * slices + 100));
        std::filesystem::remove_all(folder);
    }
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
