// Times segmentation on a chest CT, and on ten of it in a row. Usage: trivox-bench-segments CT
#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <cstring>
#include <fstream>

#include "analysis/statistics.h"
#include "interaction/edits/segment_edits.h"
#include "scene/model/segments.h"
#include "segmentation/automatic/bone.h"
#include "segmentation/automatic/lungs.h"
#include "segmentation/islands.h"
#include "segmentation/morphology.h"
#include "tests/support/dicom_folder.h"
#include "tests/support/phantoms.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

double bestMsOf(const std::function<void()>& work, int rounds) {
    double bestMs = INFINITY;
    for (int round = 0; round < rounds; ++round) {
        const auto started = std::chrono::steady_clock::now();
        work();
        bestMs = std::min(
            bestMs, std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - started).count());
    }
    return bestMs;
}

double residentMegabytes() {
    double pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * static_cast<double>(::sysconf(_SC_PAGESIZE)) / 1e6;
}

/// Every other one is upside down, so that they join.
VolumePtr tenfoldOf(const Volume& volume) {
    Grid grid = volume.geometry().grid();
    const int slices = std::exchange(grid.size.z, 10 * grid.size.z);
    Voxels voxels(volume.voxels().type(), grid.size);
    for (int k = 0; k < grid.size.z; ++k) {
        const int from = k / slices % 2 == 0 ? k % slices : slices - 1 - k % slices;
        for (int j = 0; j < grid.size.y; ++j)
            std::memcpy(voxels.row<std::byte>(j, k), volume.voxels().row<std::byte>(j, from),
                        grid.size.x * bytesPerVoxel(voxels.type()));
    }
    return std::make_shared<const Volume>(std::move(voxels), Geometry(grid), volume.rescale());
}

void timeEffects(const Volume& volume, const char* remark, int rounds) {
    Job job;
    const auto report = [&](const char* name, const std::function<void()>& work) {
        fmt::print("| {}{} | {:.0f} |\n", name, remark, bestMsOf(work, rounds));
    };
    const Region bright = Region::ofValues(volume, 200);
    report("Threshold", [&] { Region::ofValues(volume, 200); });
    report("Margin of 5 mm", [&] { dilated(bright, volume.geometry(), 5, job); });
    report("Largest island", [&] { largestIsland(bright, volume.geometry()); });
    report("Lungs", [&] { lungsOf(volume, job); });
    report("Bone", [&] { boneOf(volume, job); });
}

/// Clicks on vessels and nodules all over the lungs.
void timeLesions(const Volume& volume) {
    Job job;
    const Lungs lungs = lungsOf(volume, job);
    const ConnectedComponents spots((lungs.left | lungs.right).withValues(volume, -100).eroded(Index3(1)));
    std::vector<double> timesMs;
    for (std::size_t index = 0; index < spots.all().size(); index += spots.all().size() / 40 + 1) {
        try {
            timesMs.push_back(bestMsOf(
                [&] {
                    lesionAt(volume,
                             {volume.geometry().patientFromVoxel(spots.all()[index].centre()), LesionHint::Scan::Ct},
                             job);
                },
                1));
        } catch (const NothingFound&) {
            continue;
        }
    }
    std::ranges::sort(timesMs);
    fmt::print("| A lesion: the median of {}, and the slowest | {:.0f}, {:.0f} |\n", timesMs.size(),
               timesMs.at(timesMs.size() / 2), timesMs.back());
}

/// The segments share out the body, as those of an organ atlas do.
void weighSegments(const VolumePtr& volume, const char* remark) {
    Document document;
    document.replace(sceneOfVolume(volume));
    const Geometry& geometry = volume->geometry();
    const Region flesh = Region::ofValues(*volume, -30);
    const double beforeMb = residentMegabytes();
    Random random(1);
    document.apply("Atlas", [&](Scene& scene) {
        for (int organ = 0; organ < 117; ++organ) {
            const Index3 cell(organ % 3, organ / 3 % 3, organ / 9);
            const Index3 cells(3, 3, 13);
            addSegment(scene, "");
            editSelectedSegment(
                scene, {SegmentEdit::Kind::Add,
                        flesh & Region::ofBox(geometry.size(),
                                              {geometry.size() * cell / cells, geometry.size() * (cell + 1) / cells})});
        }
    });
    for (int step = 0; step < 200; ++step) {
        document.apply("Paint", [&](Scene& scene) {
            selectSegment(scene, scene.mainLayer().displaySet, 1 + random.below(117));
            scene.editor.brush = {Brush::Shape::Ball, 30};
            const PatientPoint from = selectedSegmentOf(scene)->inside().value_or(geometry.grid().centre());
            paintStroke(scene, from, from + random.inCube(40), step % 2 == 0);
        });
    }
    fmt::print("117 segments and 200 undo steps{}: {:.0f} MB.\n", remark, residentMegabytes() - beforeMb);
}

}  // namespace
}  // namespace trivox::test

int main(int argc, char** argv) try {
    using namespace trivox;
    if (argc != 2) return 2;
    const VolumePtr volume = test::loadVolume(argv[1]);
    const VolumePtr tenfold = test::tenfoldOf(*volume);
    for (const VolumePtr& own : {volume, tenfold})
        test::weighSegments(own, own == volume ? "" : ", at ten times the voxels");
    fmt::print("\n| Work | ms |\n|---|---|\n");
    test::timeLesions(*volume);
    test::timeEffects(*volume, "", 3);
    test::timeEffects(*tenfold, ", at ten times the voxels", 1);
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
