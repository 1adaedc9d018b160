
#include "interaction/editor/light_ball.h"
#include "interaction/overlays/volume_overlay.h"
#include "scene/layout/positions.h"
#include "scene/layout/volume_views.h"
#include "scene/presentation/flight.h"
#include "session/session.h"
#include "tests/interaction/desk.h"
#include "tests/runner/catch.h"

namespace trivox::test {
namespace {

using Catch::Contains;

TEST_CASE_METHOD(Desk, "A flight starts at the crosshair, takes it along, follows it, and ends where it began") {
    const Camera outside = scene().volumeView().camera;
    const auto camera = [&] { return scene().volumeView().camera; };
    const PatientPoint start = crosshairOf(scene(), kAxial);
    run("fly");
    drag(k3d, {200, 150}, {290, 150});
    CHECK(camera().eye == start);
    CHECK(glm::dot(camera().forward(), outside.screenRight()) < -0.3);
    interactor.wheel({k3d, kSize}, -5);
    CHECK(glm::dot(glm::normalize(camera().eye - start), camera().forward()) == Approx(1));
    CHECK(glm::length(crosshairOf(scene(), kAxial) - camera().eye) < 1e-9);
    interactor.wheel({kAxial, kSize}, 3);
    CHECK(camera().eye == crosshairOf(scene(), kAxial));
    run("fly");
    CHECK(camera() == outside);
}

TEST_CASE_METHOD(Desk, "A flight stops before a wall") {
    document.apply("Start", [](Scene& s) { setCrosshair(s, kAxial, {7, -15, 0}); });
    run("fly");
    interactor.wheel({k3d, kSize}, -200);
    // The rod begins at y = -0.5.
    CHECK(scene().volumeView().camera.eye.y == Approx(-4).margin(1.5));
}

TEST_CASE("A camera flies through its stops at an even pace, and pitches without rolling") {
    const Camera start{{0, 0, 0}, {0, 1, 0}};
    const std::vector<PatientPoint> stops{{0, 30, 0}, {0, 30, 10}};
    CHECK(glm::length(cameraAlong(start, stops, 0.5).eye - PatientPoint{0, 20, 0}) < 1e-9);
    const Camera end = cameraAlong(start, stops, 1);
    CHECK(glm::length(end.forward() - Vec3(0, 0, 1)) < 1e-9);
    CHECK(glm::length(end.screenRight() - start.screenRight()) < 1e-9);
}

TEST_CASE_METHOD(Desk,
                 "The lens follows the pointer, and the wheel pushes it deeper without moving it in the picture") {
    run("lens");
    const Projection projection = projectionOf(scene(), k3d, kSize);
    const auto place = [&] { return projection.positionOf(scene().volumeLayer().lens.centre).value_or(Vec2(0)); };
    const Vec2 start = place();
    drag(k3d, start, start + Vec2(60, -35));
    CHECK(glm::length(place() - start - Vec2(60, -35)) < 1e-6);
    const double depthMm = projection.depthMmOf(scene().volumeLayer().lens.centre);
    interactor.wheel({k3d, kSize, place()}, -2);
    CHECK(glm::length(place() - start - Vec2(60, -35)) < 1e-6);
    CHECK(projection.depthMmOf(scene().volumeLayer().lens.centre) > depthMm + 1);
}

TEST_CASE_METHOD(Desk, "3D views have their own modes, and share a camera for as long as they are linked") {
    run("add-view");
    run("mode-xray");
    CHECK(scene().layerOf(k3d).volumeProperty.mode == RenderMode::Dvr);
    const auto areAlike = [&] {
        return scene().viewport(k3d).volume()->camera == scene().viewport(kAdded).volume()->camera;
    };
    drag(kAdded, {100, 100}, {200, 140});
    CHECK(areAlike());
    run("link-cameras");
    drag(k3d, {100, 100}, {200, 140});
    CHECK_FALSE(areAlike());
    run("link-cameras");
    CHECK(areAlike());
    run("close-view");
    CHECK((scene().viewports.size() == 4 && presentation().mode == RenderMode::Xray));
    document.undo();
    CHECK(scene().viewports.size() == 5);
}

TEST_CASE_METHOD(Desk, "A 3D view of another patient says so, and leaves the crosshair alone") {
    Layer other = scene().mainLayer();
    auto displaySet = std::make_shared<DisplaySet>(*other.displaySet);
    displaySet->identity.patientId = "ID-2";
    other.displaySet = displaySet;
    document.apply("Add", [&](Scene& s) { addVolumeView(s, other); });
    CHECK_THAT(textOf(volumeOverlay(scene(), kAdded, kSize, nullptr)), Contains("DIFFERENT PATIENTS"));
    const PatientPoint crosshair = crosshairOf(scene(), kAxial);
    run("fly");
    interactor.wheel({kAdded, kSize}, -5);
    CHECK(crosshairOf(scene(), kAxial) == crosshair);
}

TEST_CASE("A light stands on the ball where it was put, in front and behind") {
    const LightBall ball{{300, 150}};
    const Vec2 position = GENERATE(Vec2(170, 50), Vec2(110, 90), Vec2(210, 90));
    Light light;
    ball.move(light, position);
    CHECK(glm::length(ball.positionOf(light) - position) < 1);
    CHECK((light.azimuthDegrees > 0) == (position.x > 150));
    CHECK((light.elevationDegrees > 0) == (position.y < 75));
}

}  // namespace
}  // namespace trivox::test
