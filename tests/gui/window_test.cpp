
#include <wx/simplebook.h>
#include "core/files.h"
#include "interaction/overlays/clip_handles.h"
#include "interaction/overlays/slice_overlay.h"
#include "io/presets/library.h"
#include "io/presets/preset_file.h"
#include "render/plan/scene_request.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/positions.h"
#include "scene/presentation/slicing.h"
#include "tests/gui/driver.h"
#include "tests/runner/catch.h"
#include "tests/support/scan_files.h"
#include "views/actions/opening.h"
#include "views/actions/preset_files.h"
#include "views/widgets/wx_support.h"

namespace trivox::test {
namespace {

using Catch::Contains;

/// Each test starts on the same study, opened through the dialog.
struct Reading {
    Reading() {
        std::filesystem::create_directories(folder);
        std::filesystem::rename(
            sandbox.write("body.nii", niftiOf(uprightGrid({50, 40, 24}, {1, 1.25, 2}), lopsidedBody)), body);
        ui.forgetWork();
        ui.open(body);
        REQUIRE(ui.scene().activeLayer().displaySet->source == body);
    }
    ~Reading() {
        std::error_code ignored;
        std::filesystem::remove_all(folder, ignored);
    }

    SliceFrame frameOf(ViewportId view) const {
        return sliceFrameOf(ui.scene(), view, ui.sizeOf(views::canvasNameOf(view)));
    }
    Layer layer() const { return ui.scene().volumeLayer(); }
    /// Whether the screen comes to show this colour, give or take a little.
    bool shows(const std::string& view, const Vec2& position, const Index3& rgb) const {
        const glm::ivec2 pixel(position);
        return eventually([&] { return glm::length(Vec3(ui.grab(view).rgbAt(pixel.x, pixel.y) - rgb)) < 12; });
    }
    Vec2 inSpace(const PatientPoint& point) const {
        return projectionOf(ui.scene(), k3d, ui.sizeOf("view3")).positionOf(point).value_or(Vec2(0));
    }
    void loadFlatPreset(double threshold, const Colour& colour) const {
        writePresetFile(folder / "flat.tf.json",
                        {.name = "Flat",
                         .function = TransferFunction({{threshold, colour, 0}, {threshold + 20, colour, 1}}),
                         .lighting = {.isOn = false}});
        Driver::keys({"ctrl+l"});
        Driver::choosePath("Import transfer functions", folder / "flat.tf.json");
        REQUIRE(ui.sceneBecomes([](const Scene& s) { return s.volumeLayer().presetName == "Flat"; }));
        ui.inspect([](views::Workstation& workstation) {
            workstation.document.apply("", [](Scene& s) {
                s.viewport(k3d).volume()->camera = Camera{}.framing(s.mainLayer().grid(), Side::Anterior);
            });
        });
        ui.settle();
    }

    Driver& ui = *Driver::current();
    TemporaryFolder sandbox;
    /// Plain ASCII, which xdotool types reliably.
    Path folder = sandbox.path().parent_path() /
                  ("trivox-gui" + sandbox.path().string().substr(sandbox.path().string().rfind('-')));
    Path body = folder / "body.nii";
};

TEST_CASE_METHOD(Reading, "The screen shows the left-sided rod on the right, and the status line reads it") {
    CHECK_THAT(ui.textOf("renderer"), Catch::StartsWith(ui.backend == Backend::Gl ? "OpenGL" : "CPU"));
    const Vec2 middle = ui.sizeOf("view0") / 2.0;
    const Vec2 rod = Vec2(7, 3) / frameOf(kAxial).pixelMm;
    CHECK(shows("view0", middle + rod, Index3(255)));
    // Soft tissue of 25 HU in a window of 400 / 40.
    CHECK(shows("view0", middle + rod * Vec2(-1, 1), Index3(118)));
    ui.moveTo("view0", middle + rod);
    CHECK(eventually([&] { return ui.textOf("status").ends_with("900"); }));
    CHECK_THAT(ui.textOf("status"), Catch::Matches("L (6.[89]|7.[012])  P (2.[89]|3.[012])  H 1.0 mm.*"));
}

TEST_CASE_METHOD(Reading, "A bad file is named, and the open study stays") {
    std::filesystem::copy(body, folder / "cut.nii");
    std::filesystem::resize_file(folder / "cut.nii", 5000);
    ui.open(folder / "cut.nii");
    CHECK_THAT(ui.textOf("notice"), Contains("cut.nii") && Contains("bytes"));
    CHECK(layer().displaySet->source == body);
    ui.inspect([&](views::Workstation& workstation) { CHECK(workstation.settings().recentPaths.front() == body); });
}

TEST_CASE_METHOD(Reading, "Series are chosen and dragged from the browser, and their frames play") {
    for (int index = 0; index < 12; ++index) {
        DicomImage image;
        image.origin.z = index % 3;
        image.tags = {{DCM_SeriesInstanceUID, index < 9 ? "2.25.1" : "2.25.2"},
                      {DCM_SeriesNumber, index < 9 ? "1" : "2"},
                      {DCM_FrameOfReferenceUID, "2.25.3"},
                      {DCM_InstanceNumber, std::to_string(index)}};
        image.fill(positionCode).write(folder / "study" / std::to_string(index));
    }
    Driver::keys({"ctrl+shift+o"});
    Driver::choosePath("Open folder", folder / "study");
    REQUIRE(ui.sceneBecomes([](const Scene& s) { return s.activeLayer().displaySet->frameCount == 3; }));
    ui.settle();
    ui.click("view0", {60, 100}, 4);
    Driver::keys({"period"});
    CHECK(ui.sceneBecomes([](const Scene& s) { return s.activeLayer().frame == 1; }));
    Driver::keys({"space"});
    CHECK(ui.sceneBecomes([](const Scene& s) { return s.activeLayer().frame == 0; }));
    Driver::keys({"space"});

    ui.drag("series", {100, 160}, {400, 150});
    CHECK(ui.sceneBecomes([](const Scene& s) {
        return s.mainLayer().displaySet->uid == "2.25.2" && s.layerOf(kCoronal).displaySet->uid == "2.25.1";
    }));
    ui.click("view1", {60, 100});
    ui.click("series", {100, 160});
    CHECK(ui.sceneBecomes(
        [](const Scene& s) { return s.series.size() == 1 && s.mainLayer().displaySet->uid == "2.25.2"; }));
}

TEST_CASE_METHOD(Reading, "Wheel and keys scroll one slice at a time") {
    const auto becomes = [&](int index) {
        return ui.sceneBecomes(
            [&](const Scene& s) { return sliceNumberOf(s, kAxial).value_or(SliceNumber{}).index == index; });
    };
    for (int notch = 0; notch < 3; ++notch) ui.click("view0", {80, 100}, 5);
    CHECK(becomes(15));
    Driver::keys({"Up"});
    CHECK(becomes(14));
}

TEST_CASE_METHOD(Reading, "The window follows drags, keys and typed numbers") {
    ui.drag("view0", {60, 100}, {220, 130});
    CHECK(layer().slicePresentation.window == Window{800, 80});
    Driver::keys({"7"});
    CHECK(eventually([&] { return ui.textOf("window-width") == "1500"; }));
    // The digits are shortcuts in the views, but not here.
    ui.typeInto("window-level", "-1000");
    CHECK(ui.sceneBecomes([](const Scene& s) {
        return s.activeLayer().slicePresentation.window == Window{1500, -1000};
    }));
    CHECK(shows("view0", frameOf(kAxial).positionOf({-20, 15, 0}), Index3(128)));
    Driver::keys({"i", "ctrl+z", "ctrl+z"});
    CHECK(ui.sceneBecomes([](const Scene& s) {
        return s.activeLayer().slicePresentation == SlicePresentation{{1500, -600}};
    }));
}

TEST_CASE_METHOD(Reading, "The crosshair links the views") {
    const PatientPoint bead{-12, -9, 10};
    ui.drag("view0", Crosshair::of(ui.scene(), kAxial, frameOf(kAxial)).centre, frameOf(kAxial).positionOf(bead));
    ui.click("view1", frameOf(kCoronal).positionOf(bead), 1, "ctrl");
    CHECK(ui.sceneBecomes([&](const Scene& s) { return glm::length(crosshairOf(s, kAxial) - bead) < 0.7; }));
    CHECK(shows("view2", frameOf(kSagittal).positionOf(bead), Index3(255)));
}

TEST_CASE_METHOD(Reading, "A pick in 3D brings the slices to the surface") {
    loadFlatPreset(-490, {0, 1, 0});
    ui.click("view3", inSpace({-3, -12, -4}), 1, "ctrl");
    CHECK(ui.sceneBecomes([](const Scene& s) {
        return glm::length(crosshairOf(s, kAxial) - PatientPoint{-3, -12, -4}) < 1;
    }));
}

TEST_CASE_METHOD(Reading, "The 3D view follows the editor and the gallery") {
    loadFlatPreset(-490, {0, 1, 0});
    const Vec2 ball = inSpace({-5, 0, -5});
    CHECK(shows("view3", ball, {0, 255, 0}));
    Vec2 point;
    ui.inspect([&](views::Workstation& workstation) { point = workstation.transferEditor.plot().positionOf(-470, 1); });
    ui.drag("transfer-editor", point, {point.x, 500});
    CHECK(layer().volumeProperty.function.points()[1].opacityPerMm == 0);
    CHECK(shows("view3", ball, Index3(0)));
    ui.typeInto("point-opacity", "0.75");
    CHECK(ui.sceneBecomes(
        [](const Scene& s) { return s.volumeLayer().volumeProperty.function.points()[1].opacityPerMm == 0.75; }));
    CHECK(shows("view3", ball, {0, 255, 0}));

    ui.click("gallery", {30, 30});
    CHECK(ui.sceneBecomes([](const Scene& s) {
        return s.volumeLayer().volumeProperty.function == findBuiltInPreset("ct-abdomen")->function;
    }));
    Driver::keys({"ctrl+shift+l"});
    Driver::choosePath("Export transfer function", folder / "mine");
    REQUIRE(eventually([&] { return std::filesystem::exists(folder / "mine.tf.json"); }));
    CHECK(readPresetFile(folder / "mine.tf.json").function == layer().volumeProperty.function);
}

TEST_CASE_METHOD(Reading, "A mode's icon changes the 3D view, and the histogram marks voxels in the slices") {
    ui.click("mode-average");
    CHECK(eventually([&] { return ui.textOf("mode-name") == "Average"; }));
    ui.click("mode-mip");
    CHECK(shows("view3", inSpace({7, 3, -4}), Index3(159)));
    Vec2 rodValue;
    ui.inspect(
        [&](views::Workstation& workstation) { rodValue = workstation.transferEditor.plot().positionOf(900, 0.02); });
    ui.moveTo("transfer-editor", rodValue);
    CHECK(shows("view0", frameOf(kAxial).positionOf({7, 3, 1}), {255, 175, 77}));
    ui.moveTo("view3", {30, 100});
    CHECK(shows("view0", frameOf(kAxial).positionOf({7, 3, 1}), Index3(255)));
}

TEST_CASE_METHOD(Reading, "Another program's preset joins the gallery, and a malformed one is named") {
    writeWholeFile(folder / "blue.vp", "1\n0\n\n\n\n\n4 -490 0 -470 1\n\n4 0 0 0 1\n");
    ui.open(folder / "blue.vp");
    CHECK(shows("view3", inSpace({-5, 0, -5}), {0, 0, 255}));
    CHECK(shows("gallery", {38, 38}, {0, 0, 255}));
    writeWholeFile(folder / "bad.vp", "1\n0\n\n\n\n\n4 -490 0\n\n\n");
    ui.open(folder / "bad.vp");
    CHECK_THAT(ui.textOf("notice"), Contains("bad.vp") && Contains("line 7"));
    removeUserPreset(userPresetFolder(), "blue");
    ui.inspect(&Session::reloadPresets);
}

TEST_CASE_METHOD(Reading, "A shader reloads on save, and a mistake keeps the last good picture") {
    const auto save = [&](const std::string& colour) {
        writeWholeFile(folder / "flat.glsl",
                       "struct State { int n; };\nState start() { return State(0); }\n"
                       "bool visit(inout State s, Point p) { return false; }\nvec4 finish(State s) { return vec4(" +
                           colour + ", 1); }");
    };
    save("1, 0, 0");
    ui.open(folder / "flat.glsl");
    if (ui.backend == Backend::Cpu) {
        CHECK(eventually([&] { return ui.textOf("notice").find("OpenGL") != std::string::npos; }));
        return;
    }
    const Vec2 ball = inSpace({-5, 0, -5});
    CHECK(shows("view3", ball, {255, 0, 0}));
    save("0, 1, 0");
    CHECK(shows("view3", ball, {0, 255, 0}));
    save("0, 0, blue");
    CHECK(eventually([&] { return ui.textOf("notice").find("flat.glsl, line 4") != std::string::npos; }));
    CHECK(shows("view3", ball, {0, 255, 0}));
    save("0, 0, 1");
    CHECK(shows("view3", ball, {0, 0, 255}));
    ui.inspect([](views::Workstation& workstation) { CHECK(workstation.notice().kind == Notice::Kind::None); });
}

TEST_CASE_METHOD(Reading,
                 "One click makes the picture cinematic; it converges until it is cancelled, and a click focuses it") {
    const auto isConverging = [&] { return ui.textOf("renderer").starts_with("Converging"); };
    loadFlatPreset(300, {0, 1, 0});
    const Vec2 bead = inSpace({-12, -9, 10});
    ui.click("mode-cinematic");
    REQUIRE(ui.sceneBecomes([](const Scene& s) { return s.volumeLayer().volumeProperty.isCinematic(); }));
    ui.typeInto("samples", "60000");
    CHECK(eventually(isConverging));
    ui.click("cancel");
    CHECK(eventually(std::not_fn(isConverging)));
    const auto greenOfBead = [&] {
        ui.settle();
        return ui.grab("view3").rgbAt(static_cast<int>(bead.x), static_cast<int>(bead.y)).g;
    };
    const int before = greenOfBead();
    ui.typeInto("cinematic-exposure", "-3");
    CHECK(eventually([&] { return greenOfBead() < before - 30; }));
    CHECK_FALSE(isConverging());

    ui.inspect([](views::Workstation& workstation) { workstation.run("tool-focus"); });
    ui.click("view3", bead);
    REQUIRE(ui.sceneBecomes([](const Scene& s) { return s.volumeLayer().volumeProperty.cinematic.focus.has_value(); }));
    CHECK(glm::length(*layer().volumeProperty.cinematic.focus - PatientPoint{-12, -9, 10}) < 4);
    CHECK(eventually(isConverging));
    Driver::keys({"w", "F6"});
    CHECK(eventually(std::not_fn(isConverging)));
}

TEST_CASE_METHOD(Reading, "A filter is made in the background, and then shows") {
    loadFlatPreset(300, {0, 1, 0});
    const Vec2 bead = inSpace({-12, -9, 10});
    CHECK(shows("view3", bead, {0, 255, 0}));
    ui.inspect([](views::Workstation& workstation) {
        workstation.document.apply("Filter", [](Scene& s) {
            s.volumeLayer().volumeProperty.sampling.filter = {Filter::Kind::Gaussian, 3};
        });
    });
    CHECK(shows("view3", bead, Index3(0)));
    CHECK(layer().volumeProperty.sampling.filter.kind == Filter::Kind::Gaussian);
}

TEST_CASE_METHOD(Reading, "Cancelling a filter switches it off") {
    const auto kind = [&] { return layer().volumeProperty.sampling.filter.kind; };
    ui.inspect([](views::Workstation& workstation) {
        workstation.onRefresh([&workstation, isDone = false]() mutable {
            if (workstation.tasks.current() != nullptr && !std::exchange(isDone, true)) workstation.tasks.cancelAll();
        });
        workstation.document.apply(
            "Filter", [](Scene& s) { s.volumeLayer().volumeProperty.sampling.filter.kind = Filter::Kind::Median; });
    });
    CHECK(eventually([&] { return kind() == Filter::Kind::None; }));
}

TEST_CASE_METHOD(Reading, "An STL file shows in the volume, and another volume opens beside it") {
    writeWholeFile(folder / "plate.stl",
                   "solid\nouter loop vertex -30 -20 -20 vertex 30 -20 -20 vertex 0 -20 30 endloop\nendsolid");
    ui.open(folder / "plate.stl");
    CHECK_THAT(ui.textOf("notice"), Contains("taken as LPS"));
    CHECK(shows("view3", inSpace({-4, -20, -4}), {148, 224, 255}));
    ui.inspect(
        [&](views::Workstation& workstation) { joinPaths(workstation, {"phantom:orientation"}, {Joining::In3dView}); });
    REQUIRE(ui.sceneBecomes(
        [](const Scene& s) { return s.viewports.size() == 5 && s.layerOf(kAdded).displaySet->isSynthetic; }));
    ui.settle();
    ui.drag("view4", {100, 200}, {180, 200});
    CHECK(ui.sceneBecomes([](const Scene& s) { return s.viewport(k3d).volume()->camera.forward().x > 0.2; }));
}

TEST_CASE_METHOD(Reading, "Cropping in a slice cuts the 3D picture") {
    loadFlatPreset(-490, {0, 1, 0});
    ui.click("view0", {60, 100});
    Driver::keys({"b"});
    REQUIRE(ui.sceneBecomes([](const Scene& s) { return s.volumeLayer().clipping.isCropped; }));
    const std::vector<Handle> handles = ClipHandles::of(ui.scene(), kAxial, ui.sizeOf("view0"), nullptr).handles;
    const Vec2 rightmost = std::ranges::max(handles, {}, [](const Handle& h) { return h.position.x; }).position;
    ui.drag("view0", rightmost, frameOf(kAxial).positionOf({0, -8, 0}));
    CHECK(shows("view3", inSpace({7, 0, -5}), Index3(0)));
    CHECK(shows("view3", inSpace({-5, 0, -5}), {0, 255, 0}));
}

TEST_CASE_METHOD(Reading, "A key is given to another action, works, and is kept; quitting with a measurement asks") {
    Driver::keys({"ctrl+k"});
    Driver::keys({}, "Keys");
    ui.click("key-search");
    Driver::xdotool({"type", "cobb"});
    ui.click("key-list", {200, 36});
    Driver::keys({"l"}, "Keys");
    ui.click("keys-ok");
    CHECK(eventually([] { return readSettings(settingsPath()).keys == KeyBindings{{"tool-cobb", "L"}}; }));
    ui.click("view0", {60, 100});
    Driver::keys({"l"});
    ui.drag("view0", {150, 60}, {220, 60});
    ui.drag("view0", {150, 120}, {200, 170});
    CHECK(ui.sceneBecomes(
        [](const Scene& s) { return s.annotations.size() == 1 && s.annotations[0].kind == AnnotationKind::Cobb; }));
    Driver::keys({"w", "ctrl+q"});
    Driver::keys({"Escape"}, "Unsaved work");
    Driver::keys({"ctrl+z"});
    CHECK(ui.sceneBecomes([](const Scene& s) { return s.annotations.empty(); }));
    ui.inspect([](views::Workstation& workstation) {
        workstation.changeSettings([](Settings& settings) { settings.keys.clear(); });
        static_cast<wxSimplebook*>(wxWindow::FindWindowByName("tabs"))->SetSelection(2);
    });
}

TEST_CASE_METHOD(Reading, "Esc closes a menu, and the keys go back to the views") {
    Driver::keys({"alt+m"});
    ui.settle();
    Driver::xdotool({"key", "Escape", "sleep", "0.3", "key", "8"});
    CHECK(ui.sceneBecomes([](const Scene& s) { return s.activeLayer().slicePresentation.window.width == 1800; }));
}

TEST_CASE("No two actions have one id or one key") {
    Driver::current()->inspect([](views::Workstation& workstation) {
        for (const Action& action : workstation.actions) {
            CAPTURE(action.id);
            CHECK(std::ranges::count(workstation.actions, action.id, &Action::id) == 1);
            CHECK((action.shortcut.empty() ||
                   std::ranges::count(workstation.actions, action.shortcut, &Action::shortcut) == 1));
        }
    });
}

TEST_CASE_METHOD(Reading, "A study opens in the layout that is set for its modality") {
    const auto choose = [&](const std::map<std::string, std::string>& layouts) {
        ui.inspect([&](views::Workstation& workstation) {
            workstation.changeSettings([&](Settings& s) { s.defaultLayouts = layouts; });
        });
        ui.open(body);
    };
    choose({{"CT", "Three slices"}, {"other", "Large MIP"}});
    CHECK((isArranged(ui.scene(), Arrangement::OneLarge) && ui.scene().screen.cells[0].viewport == k3d));
    CHECK(layer().volumeProperty.mode == RenderMode::Mip);
    choose({});
    Driver::keys({"F2"});
    CHECK(ui.sceneBecomes([](const Scene& s) { return isArranged(s, Arrangement::FourViews); }));
}

TEST_CASE_METHOD(Reading, "A screenshot is saved at the size asked for, or copied") {
    Driver::keys({"ctrl+p"});
    Driver::keys({"alt+a", "alt+t"}, "Screenshot");
    ui.click("shot-width", {20, 10});
    Driver::keys({"ctrl+a", "9", "0", "0", "Tab", "alt+s"}, "Screenshot");
    Driver::choosePath("Save screenshot", folder / "shot.png");
    REQUIRE(eventually([&] { return std::filesystem::exists(folder / "shot.png"); }));
    const Image shot = readPng(folder / "shot.png");
    CHECK(shot.size.width == 900);
    CHECK(differenceOf(shot, makeRenderer(Backend::Cpu)->render(requestFor(ui.scene(), kAxial, shot.size)).image, 1)
              .shareAbove < 0.002);

    ui.settle();
    Driver::keys({"ctrl+shift+c"});
    REQUIRE(eventually([&] { return ui.textOf("status") == "Copied the picture"; }));
    const Path pasted = sandbox.write(
        "pasted.png", runProgram({"xclip", "-selection", "clipboard", "-target", "image/png", "-out"}).out);
    CHECK(readPng(pasted).size.vec() == ui.sizeOf("view0"));
}

TEST_CASE_METHOD(Reading, "The editor, the gallery and the lights are worked by keys, and Tab leads through them") {
    const auto tabTo = [&](const char* name, const char* key = "Tab") {
        bool hasFocus = false;
        for (int tab = 0; tab < 60 && !hasFocus; ++tab) {
            Driver::xdotool({"key", key});
            ui.settle();
            ui.inspect([&](views::Workstation&) { hasFocus = wxWindow::FindWindowByName(name)->HasFocus(); });
        }
        INFO(name);
        REQUIRE(hasFocus);
    };
    const auto turnTo = [&](int page) {
        for (int shown = -1; shown != page;) {
            Driver::keys({"ctrl+j"});
            ui.settle();
            ui.inspect([&](views::Workstation&) {
                shown = static_cast<wxSimplebook*>(wxWindow::FindWindowByName("tabs"))->GetSelection();
            });
        }
    };
    loadFlatPreset(-490, {0, 1, 0});
    turnTo(4);
    tabTo("transfer-editor");
    Driver::keys({"Down", "shift+Right", "Insert"});
    REQUIRE(
        ui.sceneBecomes([](const Scene& s) { return s.volumeLayer().volumeProperty.function.points().size() == 3; }));
    CHECK(layer().volumeProperty.function.points()[1].opacityPerMm == Approx(0.975 * 0.975).margin(1e-4));
    CHECK(layer().volumeProperty.function.points()[1].value > -470);
    tabTo("gallery", "shift+Tab");
    Driver::keys({"Right"});
    CHECK(ui.sceneBecomes([](const Scene& s) { return s.volumeLayer().presetName != "Flat"; }));
    ui.inspect([](views::Workstation& workstation) { workstation.run("set-preset", {"ct-bone"}); });
    turnTo(5);
    tabTo("light-colour");
    tabTo("light-ball", "shift+Tab");
    const double before = layer().volumeProperty.lights()[0].azimuthDegrees;
    Driver::keys({"Left", "Left"});
    CHECK(ui.sceneBecomes(
        [&](const Scene& s) { return s.volumeLayer().volumeProperty.lights()[0].azimuthDegrees == before - 10; }));
    turnTo(4);
    Driver::keys({"Escape"});
}

}  // namespace
}  // namespace trivox::test
