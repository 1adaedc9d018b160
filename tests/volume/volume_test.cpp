
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

static_assert(!std::is_convertible_v<VoxelPoint, PatientPoint>);

Geometry unevenGeometry() {
    std::vector<PatientPoint> origins;
    for (const double z : {-9.0, -8.0, -7.0, -3.0, 1.0, 8.0}) origins.push_back({-4 + 0.02 * z * z, -5 + 0.3 * z, z});
    return Geometry::ofSlices(9, 8, {1, 0, 0}, {0, 1.25, 0}, origins);
}

TEST_CASE("Patient and voxel coordinates are inverse on any grid") {
    Random random(1);
    for (int round = 0; round < 50; ++round) {
        const Geometry geometry = round == 0 ? unevenGeometry() : Geometry(random.grid({9, 8, 6}));
        const Index3 voxel(random.below(9), random.below(8), random.below(6));
        const VoxelPoint near = VoxelPoint::at(Vec3(voxel) + random.inCube(0.2));
        CHECK(glm::length(geometry.voxelFromPatient(geometry.patientFromVoxel(near)) - near) < 1e-9);
        CHECK(geometry.nearestVoxel(geometry.patientFromVoxel(near)) == voxel);
        CHECK_FALSE(geometry.nearestVoxel(geometry.patientFromVoxel({4, 4, 5.6})));
        CHECK_FALSE(geometry.nearestVoxel(geometry.patientFromVoxel({-0.6, 4, 2})));
    }
}

TEST_CASE("Uneven slices keep their own positions") {
    const Geometry geometry = unevenGeometry();
    REQUIRE_FALSE(geometry.isRegular());
    CHECK(glm::length(geometry.patientFromVoxel({2, 4, 3}) - PatientPoint{-4 + 0.18 + 2, -5.9 + 5, -3}) < 1e-9);
}

TEST_CASE("Positions rounded to two decimals still make a regular stack") {
    std::vector<PatientPoint> origins(50);
    for (int k = 0; k < 50; ++k) origins[k].z = std::round(k * 62.5) / 100;
    CHECK(Geometry::ofSlices(4, 4, {0.5, 0, 0}, {0, 0.5, 0}, origins).isRegular());
    origins.erase(origins.begin() + 20);
    const Geometry gapped = Geometry::ofSlices(4, 4, {0.5, 0, 0}, {0, 0.5, 0}, origins);
    CHECK_FALSE(gapped.isRegular());
    CHECK(gapped.grid().size.z == 50);
}

TEST_CASE("The display grid of uneven slices reproduces a linear field") {
    const Field field = [](const PatientPoint& p) { return 3 * p.x - 5 * p.y + 11 * p.z; };
    const VolumePtr regular = volumeOf(unevenGeometry(), VoxelType::Float32, field)->onRegularGrid();
    REQUIRE(regular->geometry().isRegular());
    for (int k = 0; k < regular->geometry().size().z; ++k) {
        CHECK(regular->valueAt({4, 4, k}) ==
              Approx(field(regular->geometry().patientFromVoxel({4, 4, 1.0 * k}))).margin(1e-3));
    }
}

TEST_CASE("The histogram counts a ramp evenly and leaves out what is not finite") {
    const auto type = GENERATE(VoxelType::UInt8, VoxelType::UInt16, VoxelType::Float32);
    const VolumePtr volume = volumeOf(Geometry(uprightGrid({101, 3, 2}, Vec3(1))), type, [&](const PatientPoint& p) {
        return type == VoxelType::Float32 && p.y > 0.5 ? NAN : 10 * p.x;
    });
    const Histogram& histogram = volume->histogram();
    CHECK(histogram.total() == (type == VoxelType::Float32 ? 404 : 606));
    CHECK(histogram.minimum() == Approx(-500));
    CHECK(histogram.maximum() == Approx(500));
    CHECK(histogram.percentile(0.25) == Approx(-250).margin(0.1));
    CHECK(histogram.countBetween(-5, 95) == Approx(10.0 * static_cast<double>(histogram.total()) / 101));
}

TEST_CASE("A cell's range includes the voxels that its samples reach in the next cell") {
    const VolumePtr volume = volumeOf(Geometry(Grid{{13, 5, 5}, {}}), VoxelType::UInt8,
                                      [](const PatientPoint& p) { return p.vec() == Vec3(4, 0, 0) ? 0 : -1000; });
    const std::vector<std::uint16_t>& highest = volume->cellRanges().highest;
    CHECK(std::vector(highest.begin(), highest.begin() + 4) == std::vector<std::uint16_t>{100, 100, 0, 0});
}

}  // namespace
}  // namespace trivox::test
