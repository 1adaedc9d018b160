#include <catch2/catch.hpp>

#include "interaction/tools.h"
#include "scene/slicing.h"
#include "tests/interaction/desk.h"

namespace trivox::test {
namespace {

TEST_CASE_METHOD(Desk, "Every tool has one row, and its action chooses it") {
    for (int number = 0; number <= static_cast<int>(Tool::KeepStructure); ++number)
        REQUIRE(std::ranges::count(allTools(), static_cast<Tool>(number), &ToolInfo::tool) == 1);
    const std::vector<Action> actions = sceneActions(document, interactor);
    for (const ToolInfo& info : allTools()) {
        if (info.tool == Tool::Annotate) continue;
        REQUIRE(std::ranges::count(actions, info.id, &Action::id) == 1);
        run(info.id);
        CHECK(interactor.tool() == info.tool);
    }
}

TEST_CASE_METHOD(Desk, "A clip plane that follows a slice cuts a registered volume at that slice") {
    Layer moved = scene().volumeLayer();
    moved.displaySet = std::make_shared<const DisplaySet>(*moved.displaySet);
    moved.alignment.sceneFromPatient = {rotationAbout(glm::normalize(Vec3(1, 2, 3)), 0.4), {5, -7, 11}};
    const Plane cut = resolvedPlane(scene(), moved, {.tiedView = 0});
    const Plane slice = slicePlaneOf(scene(), 0);
    for (const PatientPoint& point : {PatientPoint{0, 0, 0}, {30, -4, 9}, {-8, 21, -15}})
        CHECK(slice.distanceMm(moved.alignment.sceneFromPatient(cut.nearestTo(point))) == Approx(0).margin(1e-9));
}

}  // namespace
}  // namespace trivox::test
