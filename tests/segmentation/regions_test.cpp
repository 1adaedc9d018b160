
#include <numbers>

#include "analysis/statistics.h"
#include "segmentation/brush.h"
#include "segmentation/dvh.h"
#include "segmentation/editing.h"
#include "segmentation/interpolation.h"
#include "segmentation/islands.h"
#include "segmentation/morphology.h"
#include "segmentation/tally.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"

namespace trivox::test {
namespace {

Region regionWhere(const Geometry& geometry, const std::function<bool(const PatientPoint&)>& holds) {
    return {geometry.size(), [&](int j, int k, Region::Runs& runs) {
                Region::addWhere(runs, 0, geometry.size().x, [&](int i) {
                    return holds(geometry.patientFromVoxel(VoxelPoint::at({i, j, k})));
                });
            }};
}

Region speckles(Random& random, const Index3& size, double share) {
    std::vector<bool> isSet(voxelCount(size));
    for (auto&& own : isSet) own = random.between(0, 1) < share;
    return {size, [&](int j, int k, Region::Runs& runs) {
                Region::addWhere(runs, 0, size.x, [&](int i) { return isSet[(k * size.y + j) * size.x + i]; });
            }};
}

/// Sheared, and every other time with uneven slices.
Geometry awkwardGeometry(Random& random, const Index3& size) {
    const Grid grid = random.grid(size);
    if (random.below(2) == 0) return Geometry(grid);
    const Mat3& axes = grid.patientFromVoxel.linear;
    std::vector origins{grid.patientFromVoxel({0, 0, 0})};
    while (std::ssize(origins) < size.z) origins.push_back(origins.back() + axes[2] * random.between(0.5, 2));
    return Geometry::ofSlices(size.x, size.y, axes[0], axes[1], origins);
}

TEST_CASE("Unions, differences and intersections are those of each voxel, and share the slices that stay") {
    Random random(GENERATE(1, 2, 3));
    const Index3 size(23, 9, 6);
    const Region a = speckles(random, size, random.between(0.1, 0.9));
    const Region b = speckles(random, size, 0.5) & Region::ofBox(size, {{2, 1, 2}, {20, 7, 4}});
    const std::array results{a | b, a & b, a - b, ~a};
    (~Region(size)).forEachVoxel([&](const Index3& voxel) {
        const bool inA = a.contains(voxel);
        const bool inB = b.contains(voxel);
        for (std::size_t n = 0; n < 4; ++n)
            REQUIRE(results[n].contains(voxel) == std::array{inA || inB, inA && inB, inA && !inB, !inA}[n]);
    });
    CHECK((results[0].slice(1) == a.slice(1) && results[2].slice(5) == a.slice(5) &&
           (a | results[1]).slice(3) == a.slice(3)));
    CHECK((b.bounds() == VoxelBox{{2, 1, 2}, {20, 7, 4}}));
}

TEST_CASE("Margins and smoothing go by millimetres between voxel centres, also on sheared and uneven slices") {
    Random random(GENERATE(range(1, 9)));
    const Geometry geometry = awkwardGeometry(random, {13, 11, 8});
    const double radiusMm = random.between(1, 2.6) * geometry.grid().meanSpacingMm();
    Job job;
    const auto expected = [&](const Region& region, const auto& decides) {
        return regionWhere(geometry, [&](const PatientPoint& centre) {
            const Region ball = ballOf(geometry, centre, radiusMm);
            return decides((ball & region).count(), ball.count());
        });
    };
    const Region few = speckles(random, geometry.size(), 0.01);
    const Region half = speckles(random, geometry.size(), 0.5);
    CHECK(dilated(few, geometry, radiusMm, job) == expected(few, [](auto inside, auto) { return inside > 0; }));
    CHECK(eroded(~few, geometry, radiusMm, job) == expected(~few, [](auto inside, auto all) { return inside == all; }));
    CHECK(smoothed(half, geometry, radiusMm, job) ==
          expected(half, [](auto inside, auto all) { return 2 * inside > all; }));
}

TEST_CASE("A region on another grid has the voxels whose centres lie in it") {
    Random random(GENERATE(range(1, 9)));
    const Geometry from = awkwardGeometry(random, {14, 12, 9});
    Grid parallel{{25, 20, 16}, from.grid().patientFromVoxel};
    parallel.patientFromVoxel.linear[0] *= random.below(2) == 0 ? 0.613 : -0.613;
    parallel.patientFromVoxel.linear[2] *= 0.717;
    parallel.patientFromVoxel.offset += from.grid().centre() - parallel.centre() + random.inCube(1);
    const Region region = speckles(random, from.size(), 0.4) & Region::ofBox(from.size(), {{1, 2, 1}, {12, 11, 7}});
    for (const Geometry& to : {Geometry(parallel), awkwardGeometry(random, {15, 15, 12})}) {
        const Region expected = regionWhere(
            to, [&](const PatientPoint& p) { return from.nearestVoxel(p) && region.contains(*from.nearestVoxel(p)); });
        CHECK(!expected.isEmpty());
        CHECK(resampled(region, from, to) == expected);
    }
}

TEST_CASE("Traced contours give the same voxels back, and none lies within another") {
    Random random(GENERATE(range(1, 9)));
    const Geometry geometry = awkwardGeometry(random, {17, 14, 5});
    const Region region = speckles(random, geometry.size(), random.between(0.5, 0.9));
    std::vector<Outline> outlines;
    std::uint64_t apart = 0;
    Job job;
    for (int k = 0; k < geometry.size().z; ++k) {
        for (const Outline& outline : outlinesOf(region, geometry, k)) {
            outlines.push_back(outline);
            apart += Contours({outline}, 1).on(geometry, job).count();
        }
    }
    CHECK(Contours(outlines, 1).on(geometry, job) == region);
    CHECK(apart == region.count());
}

/// Of 12 mm about (3, -2), with a hole of 5 mm, every 3 mm from -9 to 9.
ContoursPtr ringContours() {
    std::vector<Outline> outlines;
    for (int level = -3; level <= 3; ++level) {
        for (const double radiusMm : {12, 5}) {
            Outline& circle = outlines.emplace_back();
            for (int step = 0; step < 360; ++step)
                circle.push_back({3 + radiusMm * std::cos(glm::radians(step + 0.5)),
                                  radiusMm * std::sin(glm::radians(step + 0.5)) - 2, 3.0 * level});
        }
    }
    return std::make_shared<const Contours>(outlines, 1);
}

TEST_CASE("Contours fill an oblique grid half way to the next, and their histogram is the analytic one") {
    const Geometry geometry(
        uprightGrid({60, 50, 40}, {0.7, 0.9, 1.1}).movedBy({rotationAbout({0.6, 0, 0.8}, 0.5), {3, -2, 0}}));
    Job job;
    const Segment ring{.contours = ringContours()};
    const auto within = [&](double slackMm) {
        return regionWhere(geometry, [=](const PatientPoint& p) {
            return std::abs(std::hypot(p.x - 3, p.y + 2) - 8.5) < 3.5 + slackMm && std::abs(p.z) < 10.5 + slackMm;
        });
    };
    const Region filled = ring.contours->on(geometry, job);
    CHECK(((within(-0.01) - filled).isEmpty() && (filled - within(0.01)).isEmpty()));

    const VolumePtr dose = volumeOf(geometry, VoxelType::Float32, [](const PatientPoint& p) { return 40 + 2 * p.z; });
    const Dvh dvh = dvhOf(ring, *dose, {}, job);
    CHECK(dvh.volumeMl == Approx(std::numbers::pi * (144 - 25) * 21 / 1000).epsilon(2e-3));
    CHECK(dvh.mean == Approx(40).margin(0.01));
    CHECK(dvh.doseTo(95) == Approx(40 - 2 * 0.45 * 21).margin(0.25));
    CHECK(dvh.volumeMlAt(50.5) == Approx(dvh.volumeMl / 4).epsilon(0.02));
    const Dvh half = dvhOf(ring,
                           *volumeOf(Geometry(uprightGrid({40, 40, 20}, Vec3(1)).movedBy({Mat3(1), {0, 0, 10}})),
                                     VoxelType::Float32, [](const PatientPoint&) { return 7; }),
                           {}, job);
    CHECK((half.uncoveredMl == Approx(dvh.volumeMl / 2).epsilon(0.02) && half.minimum == Approx(7)));
}

TEST_CASE("A brush paints a disc in the layer of an oblique plane, or a ball, and leaves no gap") {
    const Geometry geometry(uprightGrid({50, 40, 30}, {0.8, 1, 1.5}));
    const Vec3 normal = glm::normalize(Vec3(0.3, -0.5, 1));
    const Vec3 way = 12.0 * glm::normalize(glm::cross(normal, Vec3(0, 1, 0)));
    const PatientPoint from{-4.1, 2.2, 0.3};
    const Region ball = strokeOf(geometry, {Brush::Shape::Ball, 10}, from, from + way, normal);
    CHECK(static_cast<double>(ball.count()) * 1.2 == Approx(std::numbers::pi * 25 * (12 + 20.0 / 3)).epsilon(0.03));
    const Region disc = strokeOf(geometry, {Brush::Shape::Disc, 10}, from, from + way, normal);
    CHECK(static_cast<double>(disc.count()) * 0.8 / normal.z == Approx(std::numbers::pi * 25 + 120).epsilon(0.05));
    disc.forEachVoxel([&](const Index3& voxel) {
        REQUIRE(std::abs(Plane{from, normal}.distanceMm(geometry.patientFromVoxel(VoxelPoint::at(voxel)))) < 0.66);
    });
    CHECK(ConnectedComponents(strokeOf(geometry, {Brush::Shape::Disc, 0.1}, {-9, 3.2, 0.3}, {9, 3.2, 0.3}, {0, 0, 1}))
              .all()
              .size() == 1);
}

TEST_CASE("Interpolation between drawn slices gives a leaning cone, along any axis") {
    const int axis = GENERATE(0, 1, 2);
    const Geometry geometry(uprightGrid({49, 49, 49}, {1, 1.2, 0.9}));
    const Region cone = regionWhere(geometry, [&](const PatientPoint& p) {
        const Vec3 v = p.vec();
        return std::hypot(v[(axis + 1) % 3] - 0.4 * v[axis], v[(axis + 2) % 3] + 2) < 9 + 0.2 * v[axis];
    });
    const Region drawn = cone & regionWhere(geometry, [&](const PatientPoint& p) {
                             return std::lround(geometry.voxelFromPatient(p).vec()[axis]) % 12 == 0;
                         });
    Job job;
    const Region found = interpolatedBetweenSlices(drawn, geometry, job);
    CHECK(2.0 * static_cast<double>((found & cone).count()) / static_cast<double>(found.count() + cone.count()) > 0.96);
    CHECK((drawn - found).isEmpty());
}

TEST_CASE("Edits heed locks, the range and the other segments, and the tally follows") {
    const auto geometry = std::make_shared<const Geometry>(uprightGrid({10, 4, 3}, {1, 2, 3}));
    const VolumePtr volume = volumeOf(*geometry, VoxelType::Float32, [](const PatientPoint& p) { return p.x + 4.5; });
    const auto columns = [&](int first, int end) {
        return Region::ofBox(geometry->size(), {{first, 0, 0}, {end, 4, 3}});
    };
    Segmentation all;
    for (const Region& own : {columns(0, 0), columns(0, 3), columns(7, 10)})
        all.add({.geometry = geometry, .region = std::make_shared<const Region>(own)});
    all.segments[2].isLocked = true;
    const auto after = [&](const EditMask& mask) {
        Segmentation changed = all;
        applyEdit(changed, 1, {SegmentEdit::Kind::Add, columns(1, 9)}, *volume, 0, mask);
        CHECK(*changed.segments[2].region == columns(7, 10));
        return std::pair(*changed.segments[0].region, *changed.segments[1].region);
    };
    CHECK((after({}) == std::pair(columns(1, 9), columns(0, 3))));
    CHECK((after({{}, Overlap::Replace}) == std::pair(columns(1, 7), columns(0, 1))));
    CHECK((after({Vec2(2, 5), Overlap::Avoid}) == std::pair(columns(3, 6), columns(0, 3))));
    CHECK_THAT(errorOf([&] {
                   applyEdit(all, 3, {SegmentEdit::Kind::Remove, columns(0, 9)}, *volume, 0, {});
               }),
               Catch::Contains("locked"));

    SegmentTally tally;
    tally.update(all.segments[1], volume);
    applyEdit(all, 2, {SegmentEdit::Kind::Add, Region::ofBox(geometry->size(), {{9, 0, 1}, {10, 4, 2}})}, *volume, 0,
              {});
    tally.update(all.segments[1], volume);
    CHECK((tally.volumeMl == Approx(40 * 0.006) && tally.mean == Approx((36 + 4 * 9) / 40.0)));
}

}  // namespace
}  // namespace trivox::test
