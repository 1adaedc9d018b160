#include "segmentation/automatic/body.h"

#include <algorithm>

#include "analysis/connected_components.h"
#include "segmentation/islands.h"
#include "segmentation/morphology.h"

namespace trivox {
namespace {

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

}  // namespace

std::optional<Region> surroundingsOfBody(const Volume& volume, Job& job) {
    constexpr double kThickestShellMm = 8;
    constexpr double kLeastLimbShare = 0.03;
    constexpr double kLargestAppendageMm = 90;
    constexpr double kLargestMarkerMm = 40;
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
    std::vector<bool> touches(pieces.all().size());
    (rest & skin.dilated(Index3(1))).forEachRun([&](const Region::Run& run, int j, int k) {
        touches[*pieces.partAt({run.first, j, k})] = true;
    });
    const auto isPatients = [&](std::size_t index) {
        const ConnectedComponents::Part& piece = pieces.all()[index];
        const Vec3 extentMm = Vec3(piece.high - piece.low) * grid.spacingMm();
        const bool runsThrough = piece.high[lengthwise] - piece.low[lengthwise] + 1 == grid.size[lengthwise];
        if (runsThrough) return false;
        if (touches[index]) return extentMm[dominantAxis(extentMm)] < kLargestAppendageMm;
        // A fingertip or a marker may lie apart. Unlike a scrap of the table's shell, it is compact.
        const Vec3 boxMm = extentMm + grid.spacingMm();
        const double longestMm = boxMm[dominantAxis(boxMm)];
        return longestMm > 3 && longestMm < kLargestMarkerMm &&
               piece.voxels * volume.geometry().voxelVolumeMm3(piece.low.z) > 0.2 * std::pow(longestMm, 3);
    };
    job.advance();
    return ~(skin | pieces.where(isPatients).dilated(reachOf(grid, 2, 1)));
}

FoundSegment bodyOf(const Volume& volume, Job& job) {
    const UprightCt ct(volume, job);
    const Region patient = patientIn(ct, job);
    const Region flesh = patient.withValues(*ct.volume, kSolidHu);
    // Lungs and bowel may open on the edge of the field of view, and so be no holes.
    const Region enclosed = bridgedAlong(flesh, 0) & bridgedAlong(flesh, 1) & patient;
    const Region body = withHolesFilled(flesh | opened(enclosed, ct.geometry(), 3, job), 2);
    FoundSegment found{ct.refined(body, volume, {kSolidHu, INFINITY}, job)};
    const VoxelBox bounds = body.bounds();
    const Index3 size = body.size();
    if (bounds.low.x == 0 || bounds.low.y == 0 || bounds.end.x == size.x || bounds.end.y == size.y)
        found.doubt = "The body reaches the side of the field of view, so part of it may be missing.";
    return found;
}

Region patientIn(const UprightCt& ct, Job& job) {
    const auto surroundings = surroundingsOfBody(*ct.volume, job);
    if (!surroundings) throw NothingFound("No patient was found in Hounsfield units.");
    return ~*surroundings;
}

}  // namespace trivox
