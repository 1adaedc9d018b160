
#include "scene/layout/volume_views.h"
#include "scene/model/registrations.h"
#include "scene/presentation/slicing.h"
#include "session/session.h"
#include "tests/interaction/desk.h"
#include "tests/runner/catch.h"

namespace trivox::test {
namespace {

TEST_CASE_METHOD(Desk, "Every tool has one row, and its action chooses it") {
    for (const auto& tool : makeTools()) {
        const std::string& id = tool->info().id;
        REQUIRE(std::ranges::count(actions, "tool-" + id, &Action::id) == 1);
        CHECK(Session::run("tool-" + id) == tool->isEnabled(scene()));
        CHECK((interactor.tool().info().id == id) == tool->isEnabled(scene()));
    }
}

TEST_CASE_METHOD(Desk, "A clip plane that follows a slice cuts a registered volume at that slice") {
    Layer moved = scene().volumeLayer();
    moved.displaySet = std::make_shared<const DisplaySet>(*moved.displaySet);
    const Rigid motion{rotationAbout(glm::normalize(Vec3(1, 2, 3)), 0.4), {5, -7, 11}};
    document.apply("", [&](Scene& s) {
        addVolumeView(s, moved);
        addRegistration(s, {moved.displaySet, s.mainLayer().displaySet, RegistrationKind::Automatic, motion});
    });
    const Plane cut = resolvedPlane(scene(), kAdded, {.tiedPlane = Orientation::Axial});
    const Plane slice = slicePlaneOf(scene(), kAxial);
    for (const PatientPoint& point : {PatientPoint{0, 0, 0}, {30, -4, 9}, {-8, 21, -15}})
        CHECK(slice.distanceMm(motion(cut.nearestTo(point))) == Approx(0).margin(1e-9));
}

}  // namespace
}  // namespace trivox::test
