
#include <set>
#include "interaction/action.h"
#include "interaction/edits/clip_edits.h"
#include "interaction/overlays/clip_handles.h"
#include "interaction/overlays/slice_overlay.h"
#include "interaction/overlays/volume_overlay.h"
#include "interaction/text/value_text.h"
#include "render/plan/scene_request.h"
#include "scene/layout/positions.h"
#include "scene/presentation/slicing.h"
#include "tests/interaction/desk.h"
#include "tests/runner/catch.h"
#include "workflows/backend.h"

namespace trivox::test {
namespace {

using Catch::Contains;

TEST_CASE_METHOD(Desk, "Pan and zoom keep the grabbed point under the pointer") {
    const PatientPoint grabbed = frameOf(kCoronal).pointAt({60, 70});
    drag(kCoronal, {60, 70}, {90, 50}, Button::Middle);
    CHECK(glm::length(frameOf(kCoronal).pointAt({90, 50}) - grabbed) < 1e-9);
    drag(kCoronal, {90, 50}, {90, -110}, Button::Right);
    CHECK(scene().viewport(kCoronal).slice()->zoom == Approx(2));
    CHECK(glm::length(frameOf(kCoronal).pointAt({90, 50}) - grabbed) < 1e-9);
}

TEST_CASE_METHOD(Desk, "A short right press asks for the menu, and a drag does not") {
    interactor.press({kAxial, kSize, {50, 50}, Button::Right});
    interactor.move({kAxial, kSize, {52, 52}});
    CHECK(interactor.release({kAxial, kSize, {52, 52}, Button::Right}));
    interactor.press({kAxial, kSize, {50, 50}, Button::Right});
    interactor.move({kAxial, kSize, {50, 60}});
    CHECK_FALSE(interactor.release({kAxial, kSize, {50, 60}, Button::Right}));
}

TEST_CASE_METHOD(Desk, "Dragging a crosshair line moves one plane, and its centre both") {
    const PatientPoint before = crosshairOf(scene(), kAxial);
    const Vec2 centre = frameOf(kAxial).positionOf(before);
    drag(kAxial, centre + Vec2(1, 60), centre + Vec2(30, 90));
    CHECK(glm::length(crosshairOf(scene(), kAxial) - before - Vec3(30 * frameOf(kAxial).pixelMm, 0, 0)) < 1e-9);
    drag(kAxial, Crosshair::of(scene(), kAxial, frameOf(kAxial)).centre, {150, 100});
    CHECK(glm::length(crosshairOf(scene(), kAxial) - frameOf(kAxial).pointAt({150, 100})) < 1e-9);
}

TEST_CASE_METHOD(Desk, "The arcball turns the near side with the pointer") {
    drag(k3d, kSize / 2.0, kSize / 2.0 + Vec2(40, 0));
    CHECK(projectionOf(scene(), k3d, kSize).positionOf({0, -15, 0}).value_or(Vec2(0)).x > kSize.x / 2 + 20);
}

TEST_CASE_METHOD(Desk, "A pick lands on the visible surface, and tissue hides the crosshair") {
    document.apply("", [](Scene& s) {
        s.volumeLayer().volumeProperty.function = TransferFunction({{-490, Colour(1), 0}, {-470, Colour(1), 1}});
    });
    const Frame frame = makeRenderer(Backend::Cpu)->render(requestFor(scene(), k3d, {400, 300}));
    const auto lengthOfLines = [&](const Frame* occluder) {
        double length = 0;
        for (const OverlayItem& item : volumeOverlay(scene(), k3d, kSize, occluder)) {
            if (const auto* line = std::get_if<Polyline>(&item))
                length += glm::length(line->points.back() - line->points.front());
        }
        return length;
    };
    // The ball is 26 mm wide, and hides that much of two lines.
    CHECK((lengthOfLines(nullptr) - lengthOfLines(&frame)) * projectionOf(scene(), k3d, kSize).pixelMmAt({}) ==
          Approx(52).margin(4));

    const PointerEvent click{k3d, kSize, {190, 160}, Button::Left, true, false, &frame};
    interactor.press(click);
    interactor.release(click);
    CHECK(glm::length(crosshairOf(scene(), kAxial) - PatientPoint{2, -1, 1}) == Approx(13).margin(0.6));
    CHECK(crosshairOf(scene(), kAxial).y < -5);
}

TEST_CASE_METHOD(Desk, "Crop handles move their own face, in a slice and in 3D") {
    document.apply("", [](Scene& s) { s.volumeLayer().clipping.isCropped = true; });
    const ViewportId view = GENERATE(kAxial, k3d);
    const std::vector<Handle> handles = ClipHandles::of(scene(), view, kSize, nullptr).handles;
    const Vec2 rightmost = std::ranges::max(handles, {}, [](const Handle& h) { return h.position.x; }).position;
    drag(view, rightmost, {kSize.x / 2, rightmost.y});
    const CropBox& box = scene().volumeLayer().clipping.cropBox;
    CHECK(box.low == Vec3(0));
    CHECK(glm::length(box.high - Vec3(0.5, 1, 1)) < 1e-6);
}

TEST_CASE_METHOD(Desk, "A clip plane can be moved, turned, flipped and tied to a slice") {
    const auto plane = [&] { return clipRegionOf(scene(), k3d).halfSpaces.at(0); };
    const auto handle = [&](std::size_t index) {
        return ClipHandles::of(scene(), kAxial, kSize, nullptr).handles.at(index).position;
    };
    document.apply("", addClipPlane);
    CHECK(glm::length(plane().normal - Vec3(0, 1, 0)) < 1e-9);
    drag(kAxial, handle(0), {100, 90});
    CHECK(plane().distanceMm(frameOf(kAxial).pointAt({0, 90})) == Approx(0).margin(1e-9));
    drag(kAxial, handle(1), handle(0) + Vec2(30, 30));
    CHECK(glm::length(plane().normal - glm::normalize(Vec3(1, 1, 0))) < 1e-9);

    document.apply("", [](Scene& s) { tieClipPlane(s, 0, Orientation::Coronal); });
    document.apply("", [](Scene& s) { flipClipPlane(s, 0); });
    interactor.wheel({kCoronal, kSize}, 3);
    CHECK(glm::length(plane().normal - Vec3(0, -1, 0)) < 1e-9);
    CHECK(plane().point.y == Approx(3.5 * 1.25));
}

TEST_CASE_METHOD(Desk, "Overlays give the sides, a true scale and the acquired value, and can hide identity") {
    const SliceFrame frame = frameOf(kAxial);
    const Overlay overlay = sliceOverlay(scene(), kAxial, frame, frame.positionOf({7, 3, 0}));
    CHECK_THAT(textOf(overlay), Contains("R|L|A|P|10 mm|") && Contains("Image 13 of 24") && Contains("900 HU") &&
                                    Contains("Test, Phantom"));
    const auto bar = std::ranges::find_if(overlay, [](const OverlayItem& item) {
        return item.index() == 0 && std::get<Polyline>(item).points.size() == 4;
    });
    REQUIRE(bar != overlay.end());
    CHECK((std::get<Polyline>(*bar).points[2].y - std::get<Polyline>(*bar).points[1].y) * frame.pixelMm == Approx(10));

    document.apply("", [](Scene& s) { s.display = {.showsIdentity = false, .isNeurological = true}; });
    CHECK_THAT(textOf(sliceOverlay(scene(), kAxial, frameOf(kAxial))),
               Contains("L|R|A|P|") && Contains("Neurological") && !Contains("Test") && !Contains("4711") &&
                   !Contains("1970") && !Contains("2020"));
    CHECK(orientationLetters(glm::normalize(Vec3(-0.5, 0.1, 0.8))) == "HR");
}

TEST_CASE_METHOD(Desk, "Actions have distinct ids and keys, and any order of them can be undone") {
    std::set<std::string> names;
    for (const Action& action : actions) {
        CHECK(names.insert(action.id).second);
        CHECK((action.shortcut.empty() || names.insert(action.shortcut).second));
    }
    const Scene start = scene();
    Random random(9);
    for (int round = 0; round < 400; ++round) {
        const Action& action = actions[random.below(static_cast<int>(actions.size()))];
        try {
            Session::run(action.id);
        } catch (const std::runtime_error& error) {
            CHECK_THAT(error.what(), Contains("viewports") || Contains("table") || Contains("regist") ||
                                         Contains("segment") || Contains("found"));
        }
        const std::vector<ViewportId> shown = scene().visibleViewports();
        try {
            drag(shown[random.below(static_cast<int>(shown.size()))], Vec2(random.inCube(150)) + 150.0,
                 Vec2(random.inCube(300)), static_cast<Button>(1 + random.below(3)));
        } catch (const std::runtime_error& error) {
            CHECK_THAT(error.what(), Contains("locked") || Contains("point") || Contains("found"));
        }
        for (const Viewport& viewport : scene().viewports)
            REQUIRE(isFinite(viewport.position.vec() +
                             (viewport.isVolume() ? viewport.volume()->camera.screenUp() : Vec3(0))));
    }
    while (!document.undoLabel().empty()) document.undo();
    CHECK(std::ranges::equal(scene().viewports, start.viewports, {}, &Viewport::layers, &Viewport::layers));
}

}  // namespace
}  // namespace trivox::test
