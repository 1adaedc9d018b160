#include <numbers>

#include "analysis/lesion_axes.h"
#include "analysis/lumen.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

/// A straight vessel of 400 HU and 8 mm in muscle, which narrows round its middle.
struct NarrowedVessel {
    explicit NarrowedVessel(unsigned seed) : random(seed) {}

    static double shareWithin(double insideMm) { return 0.5 + 0.5 * std::erf(insideMm / 0.45); }
    double alongMm(const PatientPoint& p) const { return glm::dot(p.vec(), along); }
    double apartMm(const PatientPoint& p) const { return glm::length(p.vec() - along * alongMm(p)); }
    double radiusMm(const PatientPoint& p) const {
        return 4 - (4 - leastRadiusMm) * std::exp(-std::pow(alongMm(p) / 5, 2));
    }
    double valueAt(const PatientPoint& p) const { return 50 + 350 * shareWithin(radiusMm(p) - apartMm(p)); }
    LumenProfile profileOf(const Field& field, const LumenEdits& edits = {}) const {
        return LumenProfile::of(
            *volumeOf(Geometry(uprightGrid({100, 110, 84}, {0.5, 0.45, 0.6})), VoxelType::Float32, field),
            Curve({PatientPoint::at(along * -18.0), PatientPoint::at(along * 18.0)}), edits);
    }

    Random random;
    Vec3 along = random.direction();
    Vec3 side = glm::normalize(glm::cross(along, random.direction()));
    double leastRadiusMm = random.between(1.2, 2.8);
};

TEST_CASE("The stenosis of an oblique vessel is found, and calcium or a stent is no lumen") {
    const NarrowedVessel vessel(GENERATE(1, 2, 3));
    const int wall = GENERATE(0, 1, 2);
    INFO(wall);
    const LumenProfile profile = vessel.profileOf([&](const PatientPoint& p) {
        const double outMm = vessel.apartMm(p) - vessel.radiusMm(p);
        const double calcium =
            vessel.shareWithin(1.5 - glm::length(p.vec() - vessel.side * (vessel.leastRadiusMm + 1.5)));
        const double stent =
            vessel.shareWithin(0.35 - std::abs(outMm - 0.35)) * (std::abs(vessel.alongMm(p)) < 7 ? 1 : 0);
        return glm::mix(vessel.valueAt(p), 1300.0, std::array{0.0, calcium, stent}[wall]);
    });
    REQUIRE_FALSE(profile.sections.empty());
    const Stenosis& found = profile.stenosis;
    CHECK(found.referenceMm == Approx(8).margin(0.25));
    CHECK(found.leastMm == Approx(2 * vessel.leastRadiusMm).margin(wall == 0 ? 0.2 : 0.5));
    CHECK(profile.sections[found.narrowest].alongMm == Approx(18).margin(1.5));
    if (wall == 0) CHECK(found.percentByArea() == Approx(100 * (1 - std::pow(vessel.leastRadiusMm / 4, 2))).margin(3));
}

TEST_CASE("A lumen's references and outline can be corrected, and a curve beside it has none") {
    const NarrowedVessel vessel(4);
    const Field field = [&](const PatientPoint& p) { return vessel.valueAt(p); };
    const PatientPoint near = PatientPoint::at(vessel.along * 4.0);
    const LumenProfile moved = vessel.profileOf(field, {{PatientPoint::at(vessel.along * -4.0), near}});
    CHECK(moved.stenosis.referenceMm == Approx(2 * vessel.radiusMm(near)).margin(0.3));

    const PatientPoint wall = PatientPoint::at(vessel.along * 12.0 + vessel.side * 2.5);
    const LumenProfile corrected = vessel.profileOf(field, {{}, {wall}});
    const LumenSection& section = corrected.sections[corrected.nearestTo(30)];
    double nearestMm = INFINITY;
    for (int corner = 0; corner < LumenSection::kCorners; ++corner)
        nearestMm = std::min(nearestMm, glm::length(section.cornerAt(corner) - wall));
    CHECK(nearestMm < 0.4);
    CHECK(section.widthsMm()[1] == Approx(8).margin(0.3));

    CHECK(vessel.profileOf([&](const PatientPoint& p) { return vessel.valueAt(p + vessel.side * 12.0); })
              .sections.empty());
}

TEST_CASE("A lesion's axes are those of its widest slice") {
    Random random(GENERATE(1, 2, 3, 4));
    const double angle = random.between(0, std::numbers::pi);
    const Vec3 radiiMm{random.between(8, 12), random.between(4, 7), 15};
    const Geometry geometry(uprightGrid({60, 50, 21}, {0.5, 0.6, 2}));
    const VolumePtr volume = volumeOf(geometry, VoxelType::Float32, [&](const PatientPoint& p) {
        return 1 - glm::length(Vec3(p.x * std::cos(angle) + p.y * std::sin(angle),
                                    p.y * std::cos(angle) - p.x * std::sin(angle), p.z - 2) /
                               radiiMm);
    });
    const LesionAxes axes = LesionAxes::of(Region::ofValues(*volume, 0), geometry, 2);
    CHECK(axes.longMm() == Approx(2 * radiiMm.x).margin(0.8));
    CHECK(axes.shortMm() == Approx(2 * radiiMm.y).margin(0.7));
    CHECK(axes.centre().z == Approx(2).margin(2.1));
    CHECK(glm::dot(axes.longAxis[1] - axes.longAxis[0], axes.shortAxis[1] - axes.shortAxis[0]) ==
          Approx(0).margin(1e-6));
}

}  // namespace
}  // namespace trivox::test
