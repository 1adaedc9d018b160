#include "segmentation/automatic/bone.h"

#include "segmentation/automatic/body.h"
#include "segmentation/islands.h"
#include "segmentation/morphology.h"

// Blood is even, and fades towards its edge and along its branches. Bone is uneven, and brightest at its edge. So even
// pools are found first; what is brighter than any way to it from a pool is bone; and a watershed parts the two.
namespace trivox {
namespace {

constexpr int kEnhancedHu = 100;
constexpr int kFaintBoneHu = 130;
constexpr int kCortexHu = 200;
constexpr int kAngiogramHu = 250;
constexpr std::uint8_t kBloodLabel = 1;
constexpr std::uint8_t kBoneLabel = 2;

using HuArray = VoxelArray<std::int16_t>;

struct BloodPools {
    Region cores;
    int brightestHu = 0;
    HuArray smooth = {};  ///< The values that they were found in.
};

HuArray extremesOf(HuArray array, const Index3& reach, const auto& choose) {
    for (int axis = 0; axis < 3; ++axis) {
        for (int step = 0; step < reach[axis]; ++step)
            filterAlong(array, axis,
                        [&](std::int16_t a, std::int16_t b, std::int16_t c) { return choose(choose(a, b), c); });
    }
    return array;
}

constexpr auto kBrighter = [](std::int16_t a, std::int16_t b) { return std::max(a, b); };

/// Those of the even parts that nothing brighter in `around` lines, as cortex lines marrow.
Region unlinedPartsOf(const Region& even, const UprightCt& ct, const HuArray& smooth, HuArray around) {
    around = extremesOf(std::move(around), reachOf(ct.geometry().grid(), 6, 1), kBrighter);
    struct Tally {
        double sumHu = 0, surface = 0, lined = 0;
    };
    const ConnectedComponents parts(even);
    std::vector<Tally> tallies(parts.all().size());
    parts.forEachRun([&](std::size_t part, const Region::Run& run, int j, int k) {
        for (Index3 voxel(run.first, j, k); voxel.x < run.end; ++voxel.x) {
            tallies[part].sumHu += smooth[voxel];
            bool isInner = true;
            forEachNeighbour(voxel, smooth.size,
                             [&](const Index3& next, int) { isInner = isInner && even.contains(next); });
            tallies[part].surface += isInner ? 0 : 1;
            tallies[part].lined += !isInner && around[voxel] > 1.3 * smooth[voxel] + 40 ? 1 : 0;
        }
    });
    return parts.where([&](std::size_t index) {
        const ConnectedComponents::Part& part = parts.all()[index];
        const double meanHu = tallies[index].sumHu / static_cast<double>(part.voxels);
        const double lined = tallies[index].lined / std::max(tallies[index].surface, 1.0);
        const Vec3 extentMm = Vec3(part.high - part.low + 1) * ct.spacingMm();
        // A thick slice that grazes the skull is even too.
        if (extentMm.z < 12 && std::min(extentMm.x, extentMm.y) > 2 * extentMm.z) return false;
        // No vertebra's marrow is this long.
        if (extentMm[dominantAxis(extentMm)] > 55) return lined < (meanHu > 280 ? 0.9 : 0.6);
        return meanHu > 280 && lined < 0.3 && static_cast<double>(part.voxels) * ct.voxelMl() > 0.1;
    });
}

BloodPools bloodPoolsIn(const UprightCt& ct, const Region& patient, Job& job) {
    const Vec3 spacingMm = ct.spacingMm();
    HuArray smooth = ct.hu;
    blur(smooth, 0.7 * Vec3(glm::lessThan(spacingMm, Vec3(2.2))));
    const Index3 reach(1, 1, spacingMm.z < 3.5 ? 1 : 0);
    const HuArray lows = extremesOf(smooth, reach, [](std::int16_t a, std::int16_t b) { return std::min(a, b); });
    const HuArray highs = extremesOf(smooth, reach, kBrighter);
    const Region even = patient & smooth.where([&](std::size_t at) {
        return lows.values[at] >= kEnhancedHu && smooth.values[at] < 800 &&
               highs.values[at] - lows.values[at] < 0.22 * smooth.values[at] + 15;
    });
    job.throwIfCancelled();
    BloodPools pools{unlinedPartsOf(even, ct, smooth, smooth)};
    if (!pools.cores.isEmpty()) {
        // A vein or a false lumen may be lined by brighter blood.
        HuArray others = smooth;
        others.fill(dilated(pools.cores, ct.geometry(), 6, job), 0);
        pools.cores = pools.cores | unlinedPartsOf(even - pools.cores, ct, smooth, std::move(others));
    }
    std::vector<int> values;
    pools.cores.forEachVoxel([&](const Index3& voxel) { values.push_back(smooth[voxel]); });
    pools.brightestHu = quantileOf(values, 0.9);
    if (pools.brightestHu < kAngiogramHu) return pools;
    // Contrast that is still flowing in is uneven, but joins a pool by a wide opening.
    const Region bright = smooth.where([&](std::size_t at) { return smooth.values[at] >= 0.7 * pools.brightestHu; });
    // Right beside a pool, that may be cortex which touches it.
    const Region inflow = islandsTouching(eroded(bright, ct.geometry(), 3.1, job), pools.cores);
    const Region beyond = inflow - dilated(pools.cores, ct.geometry(), 7, job);
    pools.cores = pools.cores | islandsTouching(inflow - pools.cores, beyond);
    pools.smooth = std::move(smooth);
    return pools;
}

VoxelArray<std::uint8_t> partedFromBlood(const UprightCt& ct, const Region& patient, const BloodPools& pools,
                                         Job& job) {
    constexpr int kTopHu = 1500;
    const auto levelOf = [&](const Index3& voxel) {
        return ct.hu[voxel] < kEnhancedHu ? -1 : std::max(kTopHu - ct.hu[voxel], 0) / 8;
    };
    VoxelArray<std::uint8_t> labels(ct.hu.size);
    HuArray dimmestOnTheWay(ct.hu.size);
    labels.fill(pools.cores, kBloodLabel);
    flood(
        labels, levelOf,
        [&](const Index3& voxel, std::size_t level) {
            dimmestOnTheWay[voxel] = static_cast<std::int16_t>(kTopHu - 8 * level);
        },
        job);
    const Region unexplained = ct.hu.where([&](std::size_t at) {
        return ct.hu.values[at] >= kCortexHu + 20 && ct.hu.values[at] > 1.25 * dimmestOnTheWay.values[at] + 50;
    });
    std::ranges::fill(labels.values, 0);
    labels.fill(pools.cores, kBloodLabel);
    // Stents and plaques line the pools.
    labels.fill((unexplained & patient) - dilated(pools.cores, ct.geometry(), 6, job), kBoneLabel);
    flood(
        labels, levelOf, [](const Index3&, std::size_t) {}, job);
    return labels;
}

/// The Hessian's squared trace and squared norm. On a sheet they are equal, and on a tube the first is twice the
/// second.
Vec2 bendsAt(const HuArray& hu, const Index3& voxel, const Vec3& spacingMm) {
    const auto at = [&](const Index3& step) -> double { return hu[glm::clamp(voxel + step, Index3(0), hu.size - 1)]; };
    double trace = 0;
    double squares = 0;
    for (int a = 0; a < 3; ++a) {
        Index3 u(0);
        Index3 v(0);
        u[a] = v[(a + 1) % 3] = 1;
        const double straight = (at(u) + at(-u) - 2 * at(Index3(0))) / (spacingMm[a] * spacingMm[a]);
        const double mixed =
            (at(u + v) + at(-u - v) - at(u - v) - at(v - u)) / (4 * spacingMm[a] * spacingMm[(a + 1) % 3]);
        trace += straight;
        squares += straight * straight + 2 * mixed * mixed;
    }
    return trace < 0 ? Vec2(trace * trace, squares) : Vec2(0);
}

/// Vessels that pass through bone are cut off from their pool. They are tubes no brighter than it, in soft tissue.
/// Where little bone is brighter than blood, ribs would pass for such tubes too.
Region tubesIn(const UprightCt& ct, const Region& claimed, const BloodPools& pools) {
    struct Tally {
        Vec2 bends{0};
        double faces = 0, onBone = 0;
    };
    const Region brighter = claimed.withValues(*ct.volume, 1.15 * pools.brightestHu + 30);
    if (4 * brighter.count() < claimed.withValues(*ct.volume, kCortexHu).count()) return Region(claimed.size());
    const Region dense = brighter.dilated(Index3(1));
    const Region faint = claimed.withValues(*ct.volume, 0.4 * pools.brightestHu) - dense;
    const ConnectedComponents parts(faint);
    const Vec3 spacingMm = ct.spacingMm();
    std::vector<Tally> tallies(parts.all().size());
    parts.forEachRun([&](std::size_t part, const Region::Run& run, int j, int k) {
        for (Index3 voxel(run.first, j, k); voxel.x < run.end; ++voxel.x) {
            tallies[part].bends += bendsAt(pools.smooth, voxel, spacingMm);
            forEachNeighbour(voxel, ct.hu.size, [&](const Index3& next, int) {
                if (faint.contains(next)) return;
                ++tallies[part].faces;
                tallies[part].onBone +=
                    ct.hu[glm::clamp(2 * next - voxel, Index3(0), ct.hu.size - 1)] >= kFaintBoneHu ? 1 : 0;
            });
        }
    });
    const Region tubes = parts.where([&](std::size_t index) {
        const Tally& tally = tallies[index];
        return tally.bends[0] > 1.6 * tally.bends[1] && tally.onBone < 0.2 * tally.faces;
    });
    return (tubes.dilated(Index3(1)) & claimed) - dense;
}

/// Without vessels beyond a narrowing: those are no brighter than blood, and lie against it or in lung. Specks are too
/// small to tell.
Region withoutStrays(const UprightCt& ct, const Region& candidates, const VoxelArray<std::uint8_t>& labels, int bloodHu,
                     bool keepsSpecks) {
    struct Tally {
        double faces = 0, onBlood = 0, onAir = 0, brighter = 0, cortical = 0;
    };
    const ConnectedComponents parts(candidates);
    std::vector<Tally> tallies(parts.all().size());
    parts.forEachRun([&](std::size_t part, const Region::Run& run, int j, int k) {
        Tally& tally = tallies[part];
        for (Index3 voxel(run.first, j, k); voxel.x < run.end; ++voxel.x) {
            tally.brighter += ct.hu[voxel] > 1.1 * bloodHu ? 1 : 0;
            tally.cortical += ct.hu[voxel] > std::min(0.8 * bloodHu, 400.0) ? 1 : 0;
            forEachNeighbour(voxel, labels.size, [&](const Index3& next, int) {
                if (labels[next] == kBoneLabel && ct.hu[next] >= kFaintBoneHu) return;
                ++tally.faces;
                tally.onBlood += labels[next] == kBloodLabel ? 1 : 0;
                tally.onAir += ct.hu[glm::clamp(2 * next - voxel, Index3(0), labels.size - 1)] < kSolidHu ? 1 : 0;
            });
        }
    });
    return parts.where([&](std::size_t index) {
        const Tally& tally = tallies[index];
        const auto voxels = static_cast<double>(parts.all()[index].voxels);
        if (voxels * ct.voxelMl() > 40) return true;
        if (voxels * ct.voxelMl() < 0.5) return keepsSpecks;
        if (tally.onAir > 0.4 * tally.faces || tally.cortical < 0.01 * voxels) return false;
        return tally.onBlood < (tally.brighter > 0.03 * voxels ? 0.15 : 0.02) * tally.faces;
    });
}

/// Marrow is fatty or has trabeculae. What is near water, like the spinal canal, stays out.
Region withMarrow(const UprightCt& ct, const Region& solid, const Region& blood, Job& job) {
    Region bone = solid | (closed(solid, ct.geometry(), 4, job).withValues(*ct.volume, -130) - blood);
    for (const int axis : {2, 1}) {
        const ConnectedComponents holes(holesOf(bone, axis), axis);
        std::vector<double> marrowVoxels(holes.all().size());
        holes.forEachRun([&](std::size_t hole, const Region::Run& run, int j, int k) {
            for (int i = run.first; i < run.end; ++i) {
                const int valueHu = ct.hu[{i, j, k}];
                marrowVoxels[hole] += valueHu > 60 || (axis == 2 && valueHu < -20 && valueHu > -200) ? 1 : 0;
            }
        });
        const Region marrow = holes.where([&](std::size_t hole) {
            const auto voxels = static_cast<double>(holes.all()[hole].voxels);
            const double areaMm2 = voxels * 1000 * ct.voxelMl() / ct.spacingMm()[axis];
            return areaMm2 < 2000 && marrowVoxels[hole] > 0.6 * voxels;
        });
        bone = bone | (marrow - blood);
    }
    // Closing has also smoothed soft tissue into the outer folds.
    return solid | bone.eroded(Index3(1)) | bone.withValues(*ct.volume, 60);
}

}  // namespace

FoundSegment boneOf(const Volume& volume, Job& job) {
    const UprightCt ct(volume, job);
    const Region patient = patientIn(ct, job);
    job.beginStage("Finding bone", 4);
    const BloodPools pools = bloodPoolsIn(ct, patient, job);
    job.advance();
    VoxelArray<std::uint8_t> labels = partedFromBlood(ct, patient, pools, job);
    if (pools.brightestHu >= kAngiogramHu) labels.fill(tubesIn(ct, labels.equalTo(kBoneLabel), pools), kBloodLabel);
    job.advance();
    const Region blood = labels.equalTo(kBloodLabel);
    const Region claimed = labels.equalTo(kBoneLabel) & patient;
    const Region nearCortex =
        dilated(withoutStrays(ct, claimed.withValues(*ct.volume, kCortexHu), labels, pools.brightestHu, true),
                ct.geometry(), 5, job);
    const Region solid = withoutStrays(ct, (claimed & nearCortex).withValues(*ct.volume, kFaintBoneHu), labels,
                                       pools.brightestHu, false);
    job.advance();
    if (solid.isEmpty()) throw NothingFound("No bone was found.");
    const Region bone = withMarrow(ct, solid, blood, job);
    FoundSegment found{ct.refined(bone, volume, {kFaintBoneHu, INFINITY}, job) -
                       resampled(blood, ct.geometry(), volume.geometry())};
    const Region contact = solid.dilated(Index3(1)) & blood.withValues(*ct.volume, kCortexHu);
    if (static_cast<double>(contact.count()) * ct.voxelMl() > 0.2)
        found.doubt =
            "In places bone touches contrast that is as bright. Check the vessels that run along or through it.";
    return found;
}

}  // namespace trivox
