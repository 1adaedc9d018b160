#include <numbers>

#include "analysis/connected_components.h"
#include "analysis/curve.h"
#include "analysis/lattice.h"
#include "analysis/registration.h"
#include "analysis/statistics.h"
#include "analysis/vessel.h"
#include "segmentation/automatic/body.h"
#include "segmentation/automatic/structure.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"
#include "volume/interpolator.h"

namespace trivox::test {
namespace {

constexpr double kPi = std::numbers::pi;

Region everything(const Index3& size) {
    return ~Region(size, [](int, int, Region::Runs&) {});
}

Region noisyRegion(const Index3& size, double share, Random& random) {
    return Region::ofValues(*volumeOf(Geometry(uprightGrid(size, Vec3(1))), VoxelType::Float32,
                                      [&](const PatientPoint&) { return random.between(0, 1); }),
                            0, share);
}

PatientPoint helixAt(double turns) {
    return {14 * std::cos(2 * kPi * turns), 14 * std::sin(2 * kPi * turns), 30 * (turns - 0.75)};
}

TEST_CASE("Regions combine and grow as sets of voxels do") {
    Random random(GENERATE(1, 2, 3));
    const Index3 size(9, 7, 5);
    const Region a = noisyRegion(size, 0.5, random);
    const Region b = noisyRegion(size, 0.03, random);
    const Index3 reach(2, 0, 1);
    const std::array results{a | b, a & b, a - b, ~a, b.dilated(reach)};
    int wrong = 0;
    everything(size).forEachVoxel([&](const Index3& v) {
        bool isNear = false;
        b.forEachVoxel(
            [&](const Index3& w) { isNear = isNear || glm::all(glm::lessThanEqual(glm::abs(v - w), reach)); });
        const std::array wanted{a.contains(v) || b.contains(v), a.contains(v) && b.contains(v),
                                a.contains(v) && !b.contains(v), !a.contains(v), isNear};
        for (std::size_t n = 0; n < wanted.size(); ++n) wrong += results[n].contains(v) != wanted[n] ? 1 : 0;
    });
    CHECK(wrong == 0);
    CHECK(a.count() + (~a).count() == voxelCount(size));
}

TEST_CASE("A part is what a flood through faces reaches") {
    Random random(GENERATE(4, 5, 6));
    const Region region = noisyRegion({12, 9, 7}, 0.33, random);
    const ConnectedComponents parts(region);
    const auto largest =
        std::ranges::max_element(parts.all(), {}, &ConnectedComponents::Part::voxels) - parts.all().begin();
    const Region part = parts.where([&](std::size_t index) { return std::cmp_equal(index, largest); });
    std::vector<Index3> flooded;
    part.forEachVoxel([&](const Index3& voxel) { flooded = {voxel}; });
    for (std::size_t next = 0; next < flooded.size(); ++next) {
        for (const Index3& step : {Index3(1, 0, 0), Index3(0, 1, 0), Index3(0, 0, 1), Index3(-1, 0, 0),
                                   Index3(0, -1, 0), Index3(0, 0, -1)}) {
            const Index3 voxel = flooded[next] + step;
            if (region.contains(voxel) && std::ranges::count(flooded, voxel) == 0) flooded.push_back(voxel);
        }
    }
    CHECK(flooded.size() == part.count());
    CHECK(std::ranges::all_of(flooded, [&](const Index3& voxel) { return part.contains(voxel); }));
}

TEST_CASE("A ball's figures are those of the voxel centres in it, on oblique and on uneven slices") {
    Random random(GENERATE(7, 8, 9));
    const Grid grid = random.grid({40, 36, 30});
    std::vector<PatientPoint> origins;
    for (double k = 0; k < 30; k += origins.size() % 3 == 0 ? 2 : 0.6)
        origins.push_back(grid.patientFromVoxel({0, 0, k}));
    const Mat3& axes = grid.patientFromVoxel.linear;
    const Geometry geometry =
        GENERATE(true, false) ? Geometry(grid) : Geometry::ofSlices(40, 36, axes[0], axes[1], origins);
    const VolumePtr volume = volumeOf(geometry, VoxelType::Float32, positionCode);
    const PatientPoint centre = grid.centre() + random.inCube(1);
    std::vector<double> values;
    everything(geometry.size()).forEachVoxel([&](const Index3& voxel) {
        if (glm::length(geometry.patientFromVoxel(VoxelPoint::at(voxel)) - centre) <= 9)
            values.push_back(volume->valueAt(voxel));
    });
    const auto count = static_cast<double>(values.size());
    const double mean = std::reduce(values.begin(), values.end()) / count;
    double variance = 0;
    for (const double value : values) variance += (value - mean) * (value - mean) / count;

    const Statistics found = statisticsOf(*volume, ballOf(geometry, centre, 9));
    CHECK(found.voxels == values.size());
    CHECK(found.mean == Approx(mean));
    CHECK(found.standardDeviation == Approx(std::sqrt(variance)));
    CHECK(found.minimum == std::ranges::min(values));
    CHECK(volume->valueAt(found.brightest) == std::ranges::max(values));
    CHECK(found.volumeMl == Approx(4 * kPi * 729 / 3000).epsilon(0.03));
}

TEST_CASE("A patch in any plane is one voxel thick, and centred on its shape") {
    Random random(GENERATE(range(10, 16)));
    const Geometry geometry(random.grid({70, 70, 60}));
    const Plane plane{geometry.grid().centre() + random.inCube(1), random.direction()};
    const Region patch = patchOf(geometry, plane, 16, [&](const PatientPoint& p) {
        return glm::length(plane.nearestTo(p) - plane.point) <= 16;
    });
    const Vec3 depthsMm = glm::abs(plane.normal * geometry.grid().patientFromVoxel.linear);
    CHECK(static_cast<double>(patch.count()) * geometry.voxelVolumeMm3(0) ==
          Approx(kPi * 256 * depthsMm[dominantAxis(depthsMm)]).epsilon(0.04));
    Vec3 sum(0);
    patch.forEachVoxel(
        [&](const Index3& voxel) { sum += geometry.patientFromVoxel(VoxelPoint::at(voxel)) - plane.point; });
    CHECK(glm::length(sum) / static_cast<double>(patch.count()) < 0.3);
}

TEST_CASE("The peak is the mean in 1 ml, and a threshold keeps only what touches the maximum") {
    const Geometry geometry(uprightGrid({61, 41, 33}, {0.8, 0.9, 1}));
    const VolumePtr volume = volumeOf(geometry, VoxelType::Float32, [](const PatientPoint& p) {
        return std::max(100 - glm::dot(p.vec(), p.vec()), p.x > 17 ? 70.0 : 0.0);
    });
    const Region ball = ballOf(geometry, {}, 22);
    // The mean of r² in a ball is 3/5 of its radius squared.
    CHECK(peakOf(*volume, ball).value_or(0) == Approx(100 - 0.6 * std::pow(750 / kPi, 2.0 / 3)).epsilon(0.005));
    const Region hot = partAbove(*volume, ball, 41, statisticsOf(*volume, ball).brightest);
    CHECK(statisticsOf(*volume, hot).volumeMl == Approx(4 * kPi * std::pow(59, 1.5) / 3000).epsilon(0.02));
}

TEST_CASE("A curve through a helix's points has its length, and its frame does not twist") {
    std::vector<PatientPoint> points;
    for (int n = 0; n <= 24; ++n) points.push_back(helixAt(n / 12.0));
    const Curve curve(points);
    const double lengthMm = 2 * std::hypot(2 * kPi * 14, 30);
    CHECK(curve.lengthMm() == Approx(lengthMm).epsilon(0.005));
    CHECK(curve.nearestAlongMm(helixAt(0.7)) == Approx(0.35 * lengthMm).epsilon(0.005));
    for (double atMm = 5; atMm < lengthMm - 5; atMm += 17) {
        const Curve::Station here = curve.at(atMm);
        CHECK(std::abs(glm::dot(curve.at(atMm + 0.5).side, glm::cross(here.tangent, here.side))) < 0.002);
    }
}

TEST_CASE("A vessel is followed along its middle, past a brighter short cut") {
    std::vector<PatientPoint> axis;
    for (int n = 0; n <= 150; ++n) axis.push_back(helixAt(n / 100.0));
    const auto offAxisMm = [&](const PatientPoint& p) {
        return glm::length(std::ranges::min(axis, {}, [&](const PatientPoint& a) { return glm::dot(a - p, a - p); }) -
                           p);
    };
    const Mat3 edges = rotationAbout({0.6, 0, 0.8}, 0.3) * Mat3(0.9, 0, 0, 0, 1, 0, 0, 0, 1.4);
    const VolumePtr volume = volumeOf(
        Geometry(Grid{{56, 50, 44}, {edges, edges * Vec3(-28, -25, -22)}}), VoxelType::UInt16,
        [&](const PatientPoint& p) {
            const double radiusMm = std::hypot(p.x, p.y);
            return radiusMm < 9.5 ? 1200 : (radiusMm > 20 ? 40 : 40 + 310 * glm::smoothstep(4.0, 2.5, offAxisMm(p)));
        });
    Job job;
    const VesselPath path = followVessel(*volume, helixAt(0.1) + Vec3(0, 0, 1.5), helixAt(1.4), job);
    CHECK(path.strayMm == 0);
    CHECK(std::ranges::all_of(path.points, [&](const PatientPoint& p) { return offAxisMm(p) < 1.2; }));
    CHECK(Curve(path.points).lengthMm() == Approx(1.3 * std::hypot(2 * kPi * 14, 30)).epsilon(0.05));
}

TEST_CASE("The table goes, and the lungs, an arm and a thin ear stay") {
    const auto isEar = [](const Vec3& p) { return p.x < -58 && p.x > -80 && std::abs(p.y) < 2 && std::abs(p.z) < 12; };
    const auto isPatient = [&](const Vec3& p) {
        return std::hypot(p.x / 60, p.y / 45) < 1 || std::hypot(p.x - 88, p.y) < 17 || isEar(p);
    };
    const auto isTable = [](const Vec3& p) {
        return std::abs(p.x) < 100 &&
               (std::abs(p.y - 49) < 1.5 || std::abs(p.y - 64) < 1.5 || std::hypot(p.x - 90, p.y - 57) < 6);
    };
    const Geometry geometry(uprightGrid({150, 96, 20}, {1.5, 1.5, 3}));
    const VolumePtr volume = volumeOf(geometry, VoxelType::UInt16, [&](const PatientPoint& p) {
        return isPatient(p.vec()) ? (std::hypot(p.x + 20, p.y) < 22 ? -850 : 30) : (isTable(p.vec()) ? 300 : -1000);
    });
    Job job;
    const Region removed = surroundingsOfBody(*volume, job).value();
    int lost = 0;
    int left = 0;
    everything(geometry.size()).forEachVoxel([&](const Index3& voxel) {
        const Vec3 p = geometry.patientFromVoxel(VoxelPoint::at(voxel)).vec();
        lost += isPatient(p) && removed.contains(voxel) ? 1 : 0;
        left += isTable(p) && !removed.contains(voxel) ? 1 : 0;
    });
    CHECK(lost == 0);
    CHECK(left == 0);
}

TEST_CASE("The chest CT loses its table, and nothing of its patient") {
    const auto path = realData("ct-chest-lidc");
    if (!path) return;
    const VolumePtr volume = loadVolume(*path);
    Job job;
    const Region removed = surroundingsOfBody(*volume, job).value();
    // Soft tissue that is solid for a few voxels is the patient; the table's shells are thinner.
    const Region solid = Region::ofValues(*volume, -300);
    CHECK((Region::ofValues(*volume, -150, 120).eroded({4, 4, 1}) & removed).count() == 0);
    CHECK((solid & removed).count() > 100'000);
    const Region kept = solid - removed;
    const ConnectedComponents parts(kept);
    CHECK(static_cast<double>(std::ranges::max(parts.all(), {}, &ConnectedComponents::Part::voxels).voxels) >
          0.995 * static_cast<double>(kept.count()));
}

TEST_CASE("Registration recovers 10° and 15 mm on real scans, on another grid and in another contrast", "[slow]") {
    const auto [name, isInverted] =
        GENERATE(table<const char*, bool>({{"ct-abdomen-3mm", false}, {"mr-t1-head", true}}));
    const auto path = realData(name);
    if (!path) return;
    const VolumePtr fixed = loadVolume(*path);
    const Grid& grid = fixed->geometry().grid();
    Random random(3);
    const Mat3 turn = rotationAbout(random.direction(), glm::radians(10.0));
    const Rigid fixedFromMoving{turn, grid.centre().vec() - turn * grid.centre().vec() + 15.0 * random.direction()};
    const Mat3 edges = grid.patientFromVoxel.linear * Mat3(1.1, 0, 0, 0, 1.2, 0, 0, 0, 1.4);
    const Index3 size(Vec3(grid.size) / 1.3);
    const Interpolator values(*fixed);
    const double background = fixed->histogram().minimum();
    Job job;
    const VolumePtr moving = sampledVolume(
        {size, {edges, grid.centre().vec() - edges * Vec3(size) / 2.0}},
        [&, isInverted = isInverted](const PatientPoint& p) {
            const double value = values.at(fixedFromMoving(p)).value_or(background);
            return isInverted ? -std::sqrt(value - background + 1) : value;
        },
        job);
    const RigidFit found = registerRigidly(*fixed, *moving, {}, job).value();
    double worstMm = 0;
    for (const PatientPoint& corner : grid.corners())
        worstMm = std::max(worstMm, glm::length(found.fixedFromMoving(corner) - fixedFromMoving(corner)));
    INFO(name << ": " << worstMm << " mm, agreement " << found.agreement);
    CHECK(worstMm < 1);
    CHECK_FALSE(found.isDoubtful());
}

}  // namespace
}  // namespace trivox::test
