
#include "analysis/statistics.h"
#include "segmentation/automatic/airways.h"
#include "segmentation/automatic/body.h"
#include "segmentation/automatic/bone.h"
#include "segmentation/automatic/lumen.h"
#include "segmentation/automatic/lungs.h"
#include "segmentation/growing.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

using Catch::Contains;
using Solid = std::function<bool(const PatientPoint&)>;

double reachIn(const PatientPoint& p, const Vec3& centre, const Vec3& radiiMm) {
    return glm::length((p.vec() - centre) / radiiMm);
}

double distanceToRodMm(const PatientPoint& p, const Vec3& from, const Vec3& to) {
    return glm::length(
        p.vec() -
        glm::mix(from, to, std::clamp(glm::dot(p.vec() - from, to - from) / glm::dot(to - from, to - from), 0.0, 1.0)));
}

/// A small chest on a table. The aorta touches the spine, and is brighter than its marrow; the left lung is the
/// smaller.
struct MadeChest {
    static bool isBody(const PatientPoint& p) { return std::hypot(p.x / 130, p.y / 90) < 1; }
    static bool isLeftLung(const PatientPoint& p) { return reachIn(p, {68, 0, -10}, {36, 48, 52}) < 1; }
    static bool isRightLung(const PatientPoint& p) { return reachIn(p, {-62, -3, -8}, {42, 54, 58}) < 1; }
    static bool isAirway(const PatientPoint& p) {
        return distanceToRodMm(p, {0, -20, 200}, {0, -20, 10}) < 8 ||
               distanceToRodMm(p, {0, -20, 10}, {22, -14, -14}) < 5 ||
               distanceToRodMm(p, {0, -20, 10}, {-13, -16, -12}) < 5;
    }
    static bool isSpine(const PatientPoint& p) { return std::hypot(p.x + 2, p.y - 55) < 18; }
    static bool isAorta(const PatientPoint& p) { return std::hypot(p.x - 10, p.y - 27.5) < 12; }
    static double valueAt(const PatientPoint& p) {
        if (!isBody(p)) return std::abs(p.y - 99) < 2 ? 300 : -1000;
        if (isAirway(p)) return -1000;
        if (isLeftLung(p) || isRightLung(p)) return -840;
        if (isSpine(p)) return std::hypot(p.x + 2, p.y - 55) > 15 ? 700 : 140;
        return isAorta(p) ? 450 : 40;
    }
};

VolumePtr noisyVolumeOf(const Grid& grid, double noise, const Field& field) {
    return volumeOf(Geometry(grid), VoxelType::Float32, [&](const PatientPoint& p) {
        const auto uniform = [&](double salt) {
            return glm::fract(std::sin(glm::dot(p.vec(), Vec3(12.9898, 78.233, 37.719)) + salt) * 43758.5453) - 0.5;
        };
        return field(p) + noise * 2 * (uniform(0) + uniform(1) + uniform(2));
    });
}

double diceOf(const Region& found, const Volume& volume, const Solid& truth) {
    const Region wanted = Region::ofValues(
        *volumeOf(volume.geometry(), VoxelType::Float32, [&](const PatientPoint& p) { return truth(p) ? 1 : 0; }), 0.5);
    return 2.0 * static_cast<double>((found & wanted).count()) / static_cast<double>(found.count() + wanted.count());
}

TEST_CASE("Body, lungs, airways, bone and lumen are found, however the scan is stored") {
    Grid grid = uprightGrid({150, 116, 76}, {1.9, 1.9, 2.2});
    if (GENERATE(false, true)) {
        // Coronal slices, from the left to the right.
        const Mat3 axes({-1.9, 0, 0}, {0, 0, -2.2}, {0, 1.9, 0});
        grid = {{150, 76, 116}, {axes, -(axes * Vec3(149, 75, 115)) / 2.0}};
    }
    const VolumePtr chest = noisyVolumeOf(grid.movedBy({rotationAbout({0, 0, 1}, 0.06), {}}), 12, MadeChest::valueAt);
    Job job;
    CHECK(diceOf(bodyOf(*chest, job).region, *chest, MadeChest::isBody) > 0.995);
    const Lungs lungs = lungsOf(*chest, job);
    CHECK((diceOf(lungs.left, *chest, MadeChest::isLeftLung) > 0.98 &&
           diceOf(lungs.right, *chest, MadeChest::isRightLung) > 0.98));
    CHECK(lungs.doubt.empty());
    CHECK(diceOf(airwaysOf(*chest, job).region, *chest, MadeChest::isAirway) > 0.95);
    const FoundSegment bone = boneOf(*chest, job);
    CHECK(diceOf(bone.region, *chest, MadeChest::isSpine) > 0.95);
    CHECK_THAT(bone.doubt, Contains("touches contrast"));
    CHECK(diceOf(lumenAt(*chest, {{12, 25, 5}, LesionHint::Scan::Ct}, job).region, *chest, MadeChest::isAorta) > 0.93);
}

TEST_CASE("What is not there is not found") {
    const VolumePtr block = noisyVolumeOf(uprightGrid({60, 60, 40}, Vec3(2)), 10,
                                          [](const PatientPoint& p) { return glm::length(p.vec()) < 38 ? 40 : -1000; });
    Job job;
    CHECK_THROWS_AS(lungsOf(*block, job), NothingFound);
    CHECK_THROWS_AS(airwaysOf(*block, job), NothingFound);
    CHECK_THROWS_AS(boneOf(*block, job), NothingFound);
    CHECK_THROWS_AS(lumenAt(*block, {{}, LesionHint::Scan::Ct}, job), NothingFound);
    const VolumePtr even =
        noisyVolumeOf(uprightGrid({60, 60, 40}, Vec3(1)), 10, [](const PatientPoint&) { return 60; });
    CHECK_THROWS_AS(lesionAt(*even, {{}, LesionHint::Scan::Ct}, job), NothingFound);
}

TEST_CASE("A click finds a nodule at the pleura, a liver lesion and a bleed under the skull, and steps resize them") {
    const Solid isLesion = [](const PatientPoint& p) { return reachIn(p, {2, -1, 1}, {11, 8, 9}) < 1 && p.y < 4; };
    const std::array<std::pair<Field, double>, 3> scans{
        {{[&](const PatientPoint& p) {
              return isLesion(p) || p.y >= 4 || distanceToRodMm(p, {2, -1, 1}, {-40, -30, 9}) < 1.3 ? 30 : -830;
          },
          25},
         {[&](const PatientPoint& p) { return isLesion(p) ? 55 : 110; }, 18},
         {[&](const PatientPoint& p) { return p.y >= 4 ? 1100 : (isLesion(p) ? 68 : 32); }, 4}}};
    const std::size_t scan = GENERATE(0, 1, 2);
    const VolumePtr volume =
        noisyVolumeOf(uprightGrid({110, 110, 56}, {0.7, 0.7, 1.4}).movedBy({rotationAbout({1, 0, 0}, 0.2), {}}),
                      scans[scan].second, scans[scan].first);
    Job job;
    INFO(scan);
    const FoundSegment found = lesionAt(*volume, {{5, -3, 3}, LesionHint::Scan::Ct}, job);
    CHECK(diceOf(found.region, *volume, isLesion) > 0.86);
    CHECK(found.doubt.empty() == (scan > 0));
    CHECK(diceOf(lesionAt(*volume, {{2, -2, 1}, LesionHint::Scan::Ct, 10}, job).region, *volume, isLesion) >
          (scan == 0 ? 0.65 : 0.86));
    const auto countAt = [&](int steps) {
        return lesionAt(*volume, {{5, -3, 3}, LesionHint::Scan::Ct, 0, steps}, job).region.count();
    };
    CHECK((countAt(-5) < found.region.count() && found.region.count() < countAt(5)));
}

TEST_CASE("A PET focus is what reaches 41% of its maximum") {
    const auto uptake = [](const PatientPoint& p) {
        return 0.5 + 9.5 * std::exp(-std::pow(reachIn(p, {4, 0, -2}, {20, 14, 16}), 2));
    };
    const VolumePtr pet = volumeOf(Geometry(uprightGrid({40, 40, 30}, {3, 3, 3.3})), VoxelType::Float32, uptake);
    Job job;
    CHECK(lesionAt(*pet, {{17, 3, 0}, LesionHint::Scan::Emission}, job).region ==
          Region::ofValues(*pet, 0.41 * pet->histogram().maximum()));
}

TEST_CASE("Seeds and a click grow to an organ's faint edge through noise") {
    const Solid isOrgan = [](const PatientPoint& p) { return reachIn(p, {3, 0, 0}, {24, 15, 12}) < 1; };
    const VolumePtr volume = noisyVolumeOf(uprightGrid({70, 56, 30}, {1, 1, 1.6}), 10,
                                           [&](const PatientPoint& p) { return isOrgan(p) ? 100 : 50; });
    const Geometry& geometry = volume->geometry();
    Job job;
    Region around(geometry.size());
    for (const Vec3& place : {Vec3(-29, 0, 0), {32, 5, 0}, {0, 22, 3}, {5, -22, 0}, {0, 0, 19}, {9, 0, -19}})
        around = around | ballOf(geometry, PatientPoint::at(place), 3);
    CHECK(diceOf(grownFromSeeds(*volume, {ballOf(geometry, {}, 4), around}, job)[0], *volume, isOrgan) > 0.95);
    CHECK(diceOf(grownAlike(*volume, {}, 50, job), *volume, isOrgan) > 0.95);
}

}  // namespace
}  // namespace trivox::test
