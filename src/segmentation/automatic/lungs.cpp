#include "segmentation/automatic/lungs.h"

#include "segmentation/automatic/airways.h"
#include "segmentation/automatic/body.h"
#include "segmentation/islands.h"
#include "segmentation/morphology.h"

namespace trivox {
namespace {

using Part = ConnectedComponents::Part;

constexpr double kCoreMm = 3.1;

/// Of the air's thick parts, those that are lung. Gas in the bowel and air in the skin's folds are darker, and the
/// bowel lies lower.
Region parenchymaIn(const UprightCt& ct, const Region& air, Job& job) {
    constexpr double kLeastMl = 8;
    const ConnectedComponents parts(eroded(air, ct.geometry(), kCoreMm, job));
    std::vector<double> lungLike(parts.all().size());
    parts.forEachRun([&](std::size_t part, const Region::Run& run, int j, int k) {
        for (int i = run.first; i < run.end; ++i) lungLike[part] += ct.hu[{i, j, k}] > -950 ? 1 : 0;
    });
    for (std::size_t index = 0; index < lungLike.size(); ++index) {
        // Emphysema is as dark as gas, but no bowel holds a litre of that.
        const auto voxels = static_cast<double>(parts.all()[index].voxels);
        if (lungLike[index] < (voxels * ct.voxelMl() > 1000 ? 0.25 : 0.6) * voxels || voxels * ct.voxelMl() < kLeastMl)
            lungLike[index] = 0;
    }
    const auto largest = std::ranges::max_element(lungLike);
    if (largest == lungLike.end() || *largest == 0) throw NothingFound("No lung was found.");
    const auto heightsOf = [&](const Part& part) {
        const Vec3 centre = part.centre().vec();
        const auto at = [&](int k) { return ct.geometry().patientFromVoxel({centre.x, centre.y, 1.0 * k}).z; };
        return Vec2(std::min(at(part.low.z), at(part.high.z)), std::max(at(part.low.z), at(part.high.z)));
    };
    const Vec2 mainMm = heightsOf(parts.all()[largest - lungLike.begin()]);
    return parts.where([&](std::size_t index) {
        const Vec2 ownMm = heightsOf(parts.all()[index]);
        return lungLike[index] > 0.02 * *largest && ownMm[1] >= (mainMm[0] + mainMm[1]) / 2 && ownMm[0] <= mainMm[1];
    });
}

struct Sides {
    Region cores;
    double midlineMm = 0;  ///< Along the patient's x axis.
    bool areApart = false;
};

/// The lungs touch in front of the heart, by a line too thin to see. Wearing them down parts them there.
Sides sidesOf(const UprightCt& ct, Region cores, Job& job) {
    const Region whole = cores;
    for (int round = 0; round < 5;
         ++round, cores = eroded(cores, ct.geometry(), std::max(2.4, ct.spacingMm().x), job)) {
        std::vector<Part> parts = ConnectedComponents(cores).all();
        std::ranges::sort(parts, std::greater(), &Part::voxels);
        for (const Part& other : parts) {
            const Vec2 placesMm(ct.geometry().patientFromVoxel(parts[0].centre()).x,
                                ct.geometry().patientFromVoxel(other.centre()).x);
            const Vec3 spanMm = ct.geometry().grid().patientFromVoxel.linear * Vec3(parts[0].high - parts[0].low);
            if (std::abs(placesMm[0] - placesMm[1]) > std::max(40.0, 0.55 * std::abs(spanMm.x)) &&
                50 * other.voxels > parts[0].voxels)
                return {cores, (placesMm[0] + placesMm[1]) / 2, true};
        }
    }
    return {whole};
}

}  // namespace

Lungs lungsOf(const Volume& volume, Job& job) {
    constexpr double kVesselRadiusMm = 3.5;
    const UprightCt ct(volume, job);
    const Geometry& geometry = ct.geometry();
    const Region patient = patientIn(ct, job);
    const Region lumen = airwaysFrom(tracheaIn(ct, patient), *ct.volume, job);
    const Region airways = dilated(lumen, geometry, 2.4, job);
    job.beginStage("Finding the lungs", 0);
    Region air = patient.withValues(*ct.volume, -INFINITY, kSolidHu) - airways;
    Region parenchyma = parenchymaIn(ct, air, job);
    // Where the field of view cuts the chest wall off, lung does not lie between flesh.
    const Region near =
        Region::ofBox(geometry.size(), patient.bounds()).withValues(*ct.volume, -INFINITY, kSolidHu) - airways;
    if (!(parenchyma.dilated({4, 4, 0}) & (near - patient)).isEmpty()) {
        const Region wider = islandsTouching(eroded(near, geometry, kCoreMm, job), parenchyma);
        if (wider.count() < 2 * parenchyma.count())
            std::tie(air, parenchyma) = std::pair(air | (near & wider.dilated({3, 3, 1})), wider);
    }
    Sides sides = sidesOf(ct, parenchyma, job);
    if (!sides.areApart)
        sides.midlineMm =
            geometry.patientFromVoxel(ConnectedComponents(largestIsland(patient, geometry)).all().at(0).centre()).x;

    VoxelArray<std::uint8_t> labels(geometry.size());
    const ConnectedComponents cores(sides.cores);
    cores.forEachRun([&](std::size_t part, const Region::Run& run, int j, int k) {
        for (int i = run.first; i < run.end; ++i) {
            const VoxelPoint place = sides.areApart ? cores.all()[part].centre() : VoxelPoint::at({i, j, k});
            labels[{i, j, k}] = geometry.patientFromVoxel(place).x > sides.midlineMm ? 1 : 2;
        }
    });
    VoxelArray<std::uint8_t> isOpen(geometry.size());
    // Thick slices blur the diaphragm between lung and stomach.
    const Region gas = withoutIslandsBelow(eroded(air, geometry, kCoreMm, job) - parenchyma, geometry, 2);
    isOpen.fill((air & parenchyma.dilated(reachOf(geometry.grid(), 16, 1))) -
                    (gas.dilated(reachOf(geometry.grid(), 5, 1)) - parenchyma),
                1);
    // By value, so that they meet on the bright line between them.
    flood(
        labels, [&](const Index3& voxel) { return isOpen[voxel] == 0 ? -1 : std::max(ct.hu[voxel] + 800, 0) / 20; },
        [](const Index3&, std::size_t) {}, job);

    const std::array grown{labels.equalTo(1), labels.equalTo(2)};
    const auto lungOf = [&](int side) {
        const Region solid = closed(grown[side], geometry, kVesselRadiusMm, job);
        // A large hole in a slice is the dome of the diaphragm.
        const ConnectedComponents holes(holesOf(solid, 2), 2);
        const Region vessels = holes.where([&](std::size_t hole) {
            return static_cast<double>(holes.all()[hole].voxels) * ct.spacingMm().x * ct.spacingMm().y < 150;
        });
        return ct.refined(withHolesFilled(solid | vessels) - grown[1 - side] - lumen, volume, {-INFINITY, kSolidHu},
                          job);
    };
    Lungs lungs{lungOf(0), lungOf(1)};
    lungs.right = lungs.right - lungs.left;
    const auto [fewer, more] = std::minmax({lungs.left.count(), lungs.right.count()});
    const VoxelBox bounds = (grown[0] | grown[1]).bounds();
    if (!sides.areApart) {
        lungs.doubt = "Two separate lungs were not found, so left and right go by the body's midline. Check the sides.";
    } else if (2 * fewer < more) {
        lungs.doubt = "One lung is less than half of the other. Collapse, effusion and dense tumour are left out.";
    } else if (bounds.grownBy(Index3(1)).within(geometry.size()) != bounds.grownBy(Index3(1))) {
        lungs.doubt = "The lungs reach the edge of the scan, so their volumes are not whole.";
    }
    return lungs;
}

}  // namespace trivox
