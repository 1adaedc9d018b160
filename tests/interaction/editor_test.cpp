
#include "interaction/editor/transfer_editor.h"
#include "io/presets/preset_file.h"
#include "render/plan/scene_request.h"
#include "session/session.h"
#include "tests/interaction/desk.h"
#include "tests/runner/catch.h"
#include "tests/support/sandbox.h"
#include "workflows/backend.h"

namespace trivox::test {
namespace {

using Catch::Contains;
using Shape = TransferEditor::Shape;

struct Editing : Desk {
    Editing() {
        document.onChange([this] { editor.follow(); });
        editor.resize({900, 400});
        editor.follow();
    }

    Vec2 at(double across, double up) const { return editor.plot().positionOf(across, up); }
    void stroke(const Vec2& from, const Vec2& to, Button button = Button::Left, bool hasShift = false) {
        editor.press({.position = from, .button = button, .hasShift = hasShift});
        for (const Vec2& position : {from + Vec2(5), to}) editor.move({.position = position});
        editor.release();
    }
    TransferPoint selected() const { return editor.selectedPoint().value_or(TransferPoint{}); }

    TransferEditor editor{document};
};

TEST_CASE_METHOD(Editing, "The editor adds, drags, deletes and shifts points, each in one undo step") {
    const TransferFunction original = presentation().function;
    stroke(at(900, 0.3), at(1000, 0.09));
    const TransferPoint added = selected();
    CHECK(added.value == Approx(1000).margin(1));
    CHECK(added.opacityPerMm == Approx(0.09).margin(1e-3));
    document.undo();
    CHECK(presentation().function == original);
    document.redo();

    stroke(at(added.value, added.opacityPerMm), {}, Button::Right);
    CHECK(presentation().function == original);
    stroke(at(900, 0), at(1000, 0), Button::Left, true);
    CHECK(presentation().function.points()[0].value == Approx(original.points()[0].value + 100));
}

TEST_CASE_METHOD(Editing, "A trapezoid moves by its middle and is shaped by its corners") {
    editor.add(Shape::Trapezoid);
    const auto values = [&] { return presentation().function.widgets.at(0).values; };
    const auto before = values();
    stroke(at(selected().value, 0.3), at(selected().value + 200, 0.1));
    CHECK(values()[3] == Approx(before[3] + 200).margin(1));
    CHECK(selected().opacityPerMm == Approx(0.1).margin(1e-3));
    stroke(at(values()[3], 0), at(1400, 0));
    CHECK(values()[3] == 1400);
    stroke(at(values()[1], 0.1), at(1500, 0.1));
    CHECK(presentation().function.widgets[0].isTent());
    editor.removeSelected();
    CHECK(presentation().function.widgets.empty());
}

TEST_CASE_METHOD(Editing, "The other pages draw a gradient ramp and a region") {
    editor.turnTo(EditorPage::Gradients);
    stroke(at(200, 0.5), at(300, 1));
    CHECK(presentation().function.gradientFactorAt(150) == Approx(0.5).margin(0.01));
    editor.turnTo(EditorPage::Joint);
    stroke(at(-700, 400), at(-300, 100));
    const TransferRegion region = presentation().function.regions.at(0);
    CHECK((region.weightAt(-690, 390) == 1 && region.weightAt(-310, 110) == 1 && region.weightAt(-150, 200) == 0));
    CHECK_THAT(textOf(editor.draw()), Contains("HU/mm"));
}

TEST_CASE_METHOD(Editing, "In other modes the editor moves the window, the threshold, the band and the isosurfaces") {
    run("mode-cvp");
    stroke(at(presentation().threshold, 0.7), at(420, 0.7));
    stroke(at(presentation().projectionWindow.high(), 1), at(800, 1));
    CHECK(presentation().threshold == 420);
    CHECK(presentation().projectionWindow == Window::between(0, 800));
    run("mode-band");
    stroke(at(500, 0.9), at(400, 0.9));
    CHECK(presentation().band.opaque == Window{600, 400});
    run("mode-iso");
    stroke(at(-500, 0.25), at(-400, 0.25));
    CHECK(presentation().isosurfaces.at(1).value == -400);
    run("mode-cvp");
    CHECK(presentation().projectionWindow == Window::between(0, 800));
}

TEST_CASE_METHOD(Editing, "Hovering marks those voxels in the slices and counts them, and is no undo step") {
    const auto rgbAt = [&](const PatientPoint& point) {
        const glm::ivec2 pixel(frameOf(kAxial).positionOf(point));
        return makeRenderer(Backend::Cpu)
            ->render(requestFor(scene(), kAxial, {400, 300}))
            .image.rgbAt(pixel.x, pixel.y);
    };
    CHECK_THAT(textOf(editor.draw()), Contains("-1000 to 900"));
    editor.move({.position = at(900, 0.02)});
    CHECK(rgbAt({7, 3, 1}).b < 100);
    CHECK(rgbAt({-7, 3, 1}).b == rgbAt({-7, 3, 1}).r);
    CHECK_THAT(textOf(editor.draw()), Contains("% of the voxels"));
    editor.leave();
    CHECK(rgbAt({7, 3, 1}).b == 255);
    CHECK(document.undoLabel().empty());
}

TEST_CASE_METHOD(Editing, "A stroke in a slice shows or hides that tissue") {
    run("tool-show-tissue");
    drag(kAxial, frameOf(kAxial).positionOf({-5, -5, 1}), frameOf(kAxial).positionOf({0, -6, 1}));
    CHECK(presentation().function.at(20).opacityPerMm > 0.2);
    CHECK(presentation().function.at(-500).opacityPerMm == 0);
    CHECK(editor.selection() == Part{Part::Widget, 0});
    run("tool-hide-tissue");
    const PointerEvent dab{kAxial, kSize, frameOf(kAxial).positionOf({-3, -5, 1}), Button::Left};
    interactor.press(dab);
    interactor.release(dab);
    CHECK(presentation().function.at(20).opacityPerMm == 0);
    CHECK(presentation().function.at(900).opacityPerMm > 0.5);
}

TEST_CASE_METHOD(Editing, "No order of modes, pages and strokes makes a function that cannot be saved") {
    Random random(GENERATE(1U, 2U, 3U));
    const auto anywhere = [&] { return Vec2(random.between(-20, 920), random.between(-20, 420)); };
    for (int round = 0; round < 300; ++round) {
        const std::vector<Grip> grips = gripsOf(presentation(), editor.plot(), editor.selection());
        const Vec2 grip = grips.empty() ? anywhere() : grips[random.below(static_cast<int>(grips.size()))].position;
        const int choice = random.below(12);
        if (choice == 0) run("mode-" + std::string(kModeNames[random.below(2) * random.below(kBuiltInModes)]));
        if (choice == 1) editor.turnTo(static_cast<EditorPage>(random.below(3)));
        if (choice == 2) editor.add(static_cast<Shape>(random.below(5)));
        if (choice == 3) document.undo();
        if (choice == 4) editor.zoom(anywhere(), random.below(9) - 4);
        if (choice > 4) stroke(choice > 6 ? grip : anywhere(), anywhere(), choice == 11 ? Button::Right : Button::Left);
        const std::string text = presetText(presetOf(scene().volumeLayer(), "", Preset::Scale::Absolute));
        REQUIRE(errorOf([&] { parsePreset(text, ""); }).empty());
    }
    CHECK_FALSE(editor.draw().empty());
}

}  // namespace
}  // namespace trivox::test
