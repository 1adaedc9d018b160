#include "analysis/segmentation.h"

#include <algorithm>

#include "analysis/connected_components.h"
#include "analysis/statistics.h"

namespace trivox {
namespace {

Index3 reachOf(const Grid& grid, double distanceMm, int leastVoxels) {
    return glm::clamp(glm::round(distanceMm / grid.spacingMm()), 1.0 * leastVoxels, 24.0);
}

/// The voxels that have some of the region on both sides of them along an axis.
Region bridgedAlong(const Region& region, int axis) {
    const Index3 size = region.size();
    const int across = (axis + 1) % 3;
    const int other = (axis + 2) % 3;
    std::vector<glm::ivec2> spans(static_cast<std::size_t>(size[across]) * size[other], {size[axis], -1});
    const auto spanOf = [&](const Index3& voxel) -> glm::ivec2& {
        return spans[static_cast<std::size_t>(voxel[other]) * size[across] + voxel[across]];
    };
    region.forEachVoxel([&](const Index3& voxel) {
        glm::ivec2& span = spanOf(voxel);
        span = {std::min(span[0], voxel[axis]), std::max(span[1], voxel[axis])};
    });
    return Region(size, [&](int j, int k, Region::Runs& runs) {
        Region::addWhere(runs, 0, size.x, [&](int i) {
            const Index3 voxel(i, j, k);
            return voxel[axis] >= spanOf(voxel)[0] && voxel[axis] <= spanOf(voxel)[1];
        });
    });
}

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

std::optional<Region> surroundingsOfBody(const Volume& volume, Job& job) {
    constexpr double kSolidHu = -400;
    constexpr double kThickestShellMm = 8;
    constexpr double kLeastLimbShare = 0.03;
    constexpr double kLargestAppendageMm = 90;
    const Grid& grid = volume.geometry().grid();
    job.beginStage("Finding the table", 4);

    // A table is made of thin shells and rails, of which little survives being worn down.
    const Region solid = Region::ofValues(volume, kSolidHu);
    const Index3 wear = reachOf(grid, kThickestShellMm / 2, 0);
    const Region worn = solid.eroded(wear);
    const ConnectedComponents cores(worn);
    if (cores.all().empty()) return std::nullopt;
    const auto largest =
        static_cast<double>(std::ranges::max(cores.all(), {}, &ConnectedComponents::Part::voxels).voxels);
    const Region flesh =
        cores.where([&](std::size_t part) { return cores.all()[part].voxels >= kLeastLimbShare * largest; })
            .dilated(wear);
    job.advance();

    // Lungs and bowel lie between flesh, and the table never does.
    const int lengthwise = dominantAxis(grid.patientFromVoxel.inverse().linear[2] * grid.spacingMm());
    const Region body = bridgedAlong(flesh, (lengthwise + 1) % 3) | bridgedAlong(flesh, (lengthwise + 2) % 3);
    job.advance();

    // Ears, nose and fingers were worn away too. They are small, and touch the body.
    const Region skin = body.dilated(reachOf(grid, 2, 1));
    const Region rest = solid - skin;
    const ConnectedComponents pieces(rest);
    std::vector<bool> isAppendage(pieces.all().size());
    (rest & skin.dilated(Index3(1))).forEachRun([&](const Region::Run& run, int j, int k) {
        const std::size_t index = *pieces.partAt({run.first, j, k});
        const ConnectedComponents::Part& piece = pieces.all()[index];
        const Vec3 extentMm = Vec3(piece.high - piece.low) * grid.spacingMm();
        const bool runsThrough = piece.high[lengthwise] - piece.low[lengthwise] + 1 == grid.size[lengthwise];
        isAppendage[index] = extentMm[dominantAxis(extentMm)] < kLargestAppendageMm && !runsThrough;
    });
    job.advance();
    return ~(skin | pieces.where([&](std::size_t part) { return isAppendage[part]; }).dilated(reachOf(grid, 2, 1)));
}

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
