#include "segmentation/automatic/airways.h"

#include <utility>
#include "segmentation/automatic/body.h"
#include "segmentation/islands.h"
#include "segmentation/morphology.h"

namespace trivox {

Region tracheaIn(const UprightCt& ct, const Region& patient) {
    constexpr Vec2 kSectionMm2{40, 750};
    constexpr double kLeastLengthMm = 24;
    constexpr double kFarthestAsideMm = 45;
    const Vec3 spacingMm = ct.spacingMm();
    const ConnectedComponents sections(patient.withValues(*ct.volume, -INFINITY, -700), 2);
    const ConnectedComponents tubes(sections.where([&](std::size_t index) {
        const ConnectedComponents::Part& part = sections.all()[index];
        const Vec3 sidesMm = Vec3(part.high - part.low + 1) * spacingMm;
        const double areaMm2 = static_cast<double>(part.voxels) * spacingMm.x * spacingMm.y;
        return areaMm2 > kSectionMm2[0] && areaMm2 < kSectionMm2[1] && std::max(sidesMm.x, sidesMm.y) < 42 &&
               areaMm2 > 0.45 * sidesMm.x * sidesMm.y;
    }));
    const ConnectedComponents body(largestIsland(patient, ct.geometry()));
    const double middleMm = ct.geometry().patientFromVoxel(body.all().at(0).centre()).x;
    const Region lungLike = patient.withValues(*ct.volume, -940, -600).eroded({2, 2, 0});
    std::optional<std::size_t> best;
    for (std::size_t index = 0; index < tubes.all().size(); ++index) {
        const ConnectedComponents::Part& tube = tubes.all()[index];
        // Unlike bowel and sinuses, it runs between the lungs.
        double lungMm2 = 0;
        for (int k = tube.low.z; k <= tube.high.z; ++k)
            lungMm2 = std::max(lungMm2, lungLike.slice(k)
                                            ? static_cast<double>(lungLike.slice(k)->count) * spacingMm.x * spacingMm.y
                                            : 0);
        if ((tube.high.z - tube.low.z + 1) * spacingMm.z >= kLeastLengthMm && lungMm2 > 1000 &&
            std::abs(ct.geometry().patientFromVoxel(tube.centre()).x - middleMm) < kFarthestAsideMm &&
            (!best || tube.voxels > tubes.all()[*best].voxels))
            best = index;
    }
    return tubes.only(best);
}

Region airwaysFrom(const Region& trachea, const Volume& volume, Job& job) {
    constexpr double kLowestHu = -1000;
    constexpr double kStepHu = 5;
    constexpr std::size_t kLevels = 60;
    constexpr double kLeakMl = 6;
    const Geometry& geometry = volume.geometry();
    const Index3 size = geometry.size();
    const VoxelBox tube = trachea.bounds();
    const Region seeds = trachea.eroded({1, 1, 0});
    if (seeds.isEmpty()) return trachea;
    job.beginStage("Following the airways", 0);
    // Fine voxels are noisy, and a bronchial wall would have holes.
    const int reach = geometry.spacingMm().x < 1 ? 1 : 0;
    const auto levelOf = [&](const Index3& voxel) {
        double sum = 4 * volume.valueAt(voxel);
        for (const Index3& step : {Index3(reach, 0, 0), Index3(0, reach, 0)})
            sum += volume.valueAt(glm::max(voxel - step, 0)) + volume.valueAt(glm::min(voxel + step, size - 1));
        return static_cast<std::size_t>(sum / 8 > kLowestHu ? std::min((sum / 8 - kLowestHu) / kStepHu, 1e3) : 0);
    };
    double topMm = -INFINITY;
    for (const PatientPoint& corner : cornersOf(geometry, tube)) topMm = std::max(topMm, corner.z);
    std::vector<bool> isSeen(voxelCount(size));
    const auto isNew = [&](const Index3& voxel) {
        auto seen = isSeen[(static_cast<std::size_t>(voxel.z) * size.y + voxel.y) * size.x + voxel.x];
        return !seen && (seen = true);
    };
    LevelQueue queue;
    seeds.forEachVoxel([&](const Index3& voxel) {
        if (isNew(voxel)) queue.push(0, voxel);
    });
    std::vector<Index3> reached;
    std::size_t settled = 0;
    const double voxelMl = geometry.voxelVolumeMm3(0) / 1000;
    for (std::size_t level = 0; const auto voxel = queue.pop();) {
        if (std::exchange(level, queue.level()) != queue.level()) settled = reached.size();
        reached.push_back(*voxel);
        // The large airways fill within the first levels; later, a sudden gain is lung.
        const double settledMl = static_cast<double>(settled) * voxelMl;
        const double gainMl = static_cast<double>(reached.size() - settled) * voxelMl;
        if (level >= kLevels ||
            gainMl > std::max(kLeakMl, 2.5 * static_cast<double>(trachea.count()) * voxelMl + 15 - settledMl))
            break;
        if (reached.size() % 65536 == 0) job.throwIfCancelled();
        forEachNeighbour(*voxel, size, [&](const Index3& next, int) {
            if (isNew(next) && geometry.patientFromVoxel(VoxelPoint::at(next)).z < topMm)
                queue.push(levelOf(next), next);
        });
    }
    reached.resize(settled);
    const auto orderOf = [](const Index3& voxel) { return std::tuple(voxel.z, voxel.y, voxel.x); };
    std::ranges::sort(reached, {}, orderOf);
    const Region lumen(size, [&](int j, int k, Region::Runs& runs) {
        for (auto voxel = std::ranges::lower_bound(reached, std::tuple(k, j, 0), {}, orderOf);
             voxel != reached.end() && voxel->y == j && voxel->z == k; ++voxel)
            Region::add(runs, voxel->x, voxel->x + 1);
    });
    const double rimMm = std::max(1.1 * geometry.grid().smallestSpacingMm(), 1.2);
    return withHolesFilled(trachea | lumen | dilated(lumen, geometry, rimMm, job).withValues(volume, -INFINITY, -600));
}

FoundSegment airwaysOf(const Volume& volume, Job& job) {
    const UprightCt ct(volume, job);
    const Region trachea = tracheaIn(ct, patientIn(ct, job));
    if (trachea.isEmpty()) throw NothingFound("No trachea was found. Use Grow region, with a click in an airway.");
    const Region own = resampled(trachea, ct.geometry(), volume.geometry()).withValues(volume, -INFINITY, -600);
    FoundSegment found{airwaysFrom(own, volume, job)};
    if (static_cast<double>(found.region.count()) < 1.4 * static_cast<double>(own.count()))
        found.doubt = "The bronchi could not be told from the lungs, so it is little more than the trachea.";
    return found;
}

}  // namespace trivox
