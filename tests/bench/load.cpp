// Measures how loading grows, on a volume and on generated DICOM series.
// Usage: trivox-bench-load SCRATCH_FOLDER VOLUME
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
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

/// Of a whole process; the best of three.
Cost costOf(std::vector<std::string> words) {
    words.insert(words.begin(), TRIVOX_BIN_FOLDER "/trivox-cli");
    words.emplace_back("--no-cache");
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    Cost best;
    for (int round = 0; round < 3; ++round) {
        const auto started = std::chrono::steady_clock::now();
        const pid_t child = ::fork();
        if (child == 0) {
            for (const int output : {STDOUT_FILENO, STDERR_FILENO}) ::dup2(::open("/dev/null", O_WRONLY), output);
            ::execv(arguments[0], arguments.data());
            ::_exit(127);
        }
        int status = 0;
        rusage usage{};
        if (::wait4(child, &status, 0, &usage) < 0 || status != 0)
            throw std::runtime_error("trivox-cli failed on " + words[2]);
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
    if (argc != 3) return 2;
    const Path folder = Path(argv[1]) / "series";
    fmt::print("| Files | Load, s | Peak MB | With a 3D picture, s | Peak MB |\n|---|---|---|---|---|\n");
    const auto printRow = [&](const std::string& name, const std::string& path) {
        const test::Cost load = test::costOf({"probe", path, "--ijk=0,0,0"});
        const test::Cost render = test::costOf({"render", path, "--backend=cpu", "-o", Path(argv[1]) / "picture.ppm"});
        fmt::print("| {} | {:.2f} | {:.0f} | {:.2f} | {:.0f} |\n", name, load.seconds, load.peakMb, render.seconds,
                   render.peakMb);
    };
    printRow("The volume", argv[2]);
    for (const auto& [seriesCount, slices, side] :
         {std::array{1, 275, 512}, {1, 2750, 512}, {50, 100, 16}, {500, 100, 16}}) {
        test::writeSeries(folder, seriesCount, slices, side);
        printRow(fmt::format("{} series of {} × {} × {}", seriesCount, side, side, slices), folder);
        std::filesystem::remove_all(folder);
    }
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
