#include "segmentation/automatic/structure.h"

#include <algorithm>

#include "analysis/connected_components.h"
#include "analysis/statistics.h"
#include "segmentation/morphology.h"

namespace trivox {
namespace {

struct Seed {
    Index3 voxel;
    double level;
};

/// Half way up from the faintest, the blur between neighbouring structures no longer joins them. A click on a blurred
/// edge means the bright core beside it. A click in an even structure means that, not a stent or a plaque nearby.
std::optional<Seed> seedIn(const Volume& volume, const Region& ball, const PatientPoint& point, double faintest) {
    const Statistics near = statisticsOf(volume, ball);
    if (near.voxels == 0 || near.maximum < faintest) return std::nullopt;
    const double level = (faintest + near.maximum) / 2;
    const auto clicked = volume.geometry().nearestVoxel(point);
    const double value = clicked && ball.contains(*clicked) ? volume.valueAt(*clicked) : NAN;
    if (!(value >= faintest)) return Seed{near.brightest, level};
    if (value >= level) return Seed{*clicked, level};

    std::vector<double> fainter;
    std::uint64_t brighterCount = 0;
    bool touchesCore = false;
    ball.forEachVoxel([&](const Index3& voxel) {
        const double own = volume.valueAt(voxel);
        if (own >= faintest && own < level) fainter.push_back(own);
        brighterCount += own >= level ? 1 : 0;
        touchesCore = touchesCore || (own >= level && glm::length(Vec3(voxel - *clicked)) < 1.8);
    });
    if (touchesCore && (2 * fainter.size() < near.voxels || 2 * brighterCount > fainter.size()))
        return Seed{near.brightest, level};
    const auto median = fainter.begin() + std::ssize(fainter) / 2;
    std::ranges::nth_element(fainter, median);
    return Seed{*clicked, std::min((faintest + *median) / 2, value)};
}

}  // namespace

std::optional<Structure> structureAt(const Volume& volume, const PatientPoint& point, double faintest,
                                     const Region* removed, Job& job) {
    const Grid& grid = volume.geometry().grid();
    const double voxelMm = grid.meanSpacingMm();
    job.beginStage("Following the structure", 3);
    const auto kept = [&](const Region& region) { return removed != nullptr ? region - *removed : region; };
    const Region ball = kept(ballOf(volume.geometry(), point, 3 * voxelMm));
    const auto seed = seedIn(volume, ball, point, faintest);
    if (!seed) return std::nullopt;
    const double level = seed->level;
    const Region bright = kept(Region::ofValues(volume, level));
    job.advance();
    const ConnectedComponents parts(bright);
    const auto chosen = parts.partAt(seed->voxel);
    job.advance();
    // Growing and shrinking again takes in marrow and other hollows.
    const Region core = parts.where([&](std::size_t part) { return part == chosen; });
    const Index3 gap = reachOf(grid, 5 * voxelMm, 1);
    return Structure{core.dilated(gap).eroded(gap).dilated(reachOf(grid, 2 * voxelMm, 1)), level};
}

}  // namespace trivox
