#include <numbers>

#include "interaction/overlays/crosshair.h"
#include "interaction/overlays/view_overlay.h"
#include "interaction/shortcuts.h"
#include "interaction/view_mapping.h"
#include "render/plan/scene_request.h"
#include "scene/layout/comparison.h"
#include "scene/layout/sync.h"
#include "scene/measurement/measurements.h"
#include "scene/model/fusing.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "tests/interaction/reader.h"
#include "tests/runner/catch.h"
#include "workflows/backend.h"
#include "workflows/layer_set.h"
#include "workflows/open.h"

namespace trivox::test {
namespace {

using Catch::Contains;

TEST_CASE_METHOD(Reader, "Lengths, angles and areas are right in doubly oblique planes of an oblique volume") {
    Random random(GENERATE(1, 2, 3));
    openOblique(random);
    draw("length", kAxial, {inPlane(-9, 2), inPlane(3, 7)});
    CHECK(figure(Quantity::Length) == Approx(13).epsilon(0.005));
    draw("angle", kAxial, {inPlane(12, -12), inPlane(0, -12), inPlane(-5, -12 + 5 * std::sqrt(3))});
    CHECK(figure(Quantity::Angle) == Approx(120).epsilon(0.005));
    draw("cobb", kAxial, {inPlane(-20, 10), inPlane(-10, 10), inPlane(-12, 22), inPlane(-20, 14)});
    CHECK(figure(Quantity::Angle) == Approx(45).epsilon(0.005));
    run("delete-measurements");
    draw("polygon", kAxial, {inPlane(0, 0), inPlane(10, 10), inPlane(10, 0), inPlane(0, 10)});
    CHECK(figure(Quantity::Area) == Approx(50).epsilon(0.005));
    run("delete-measurement");
    draw("ellipse", kAxial, {inPlane(-12, -8), inPlane(12, 8)});
    CHECK(figure(Quantity::Area) == Approx(96 * std::numbers::pi).epsilon(0.005));
    const PatientPoint centre = inPlane(0, 0);
    CHECK(figure(Quantity::Mean) == Approx(100 + 3 * centre.x - 2 * centre.y + centre.z).margin(1.5));
}

TEST_CASE_METHOD(Reader, "A helix that is clicked across slices has its length") {
    Random random(4);
    openOblique(random);
    const auto [tool, pointsPerTurn] = GENERATE(table<const char*, int>({{"path", 24}, {"curve", 12}}));
    std::vector<PatientPoint> points;
    for (int n = 0; n <= 2 * pointsPerTurn; ++n) {
        const double turns = 1.0 * n / pointsPerTurn;
        points.push_back({12 * std::cos(2 * std::numbers::pi * turns), 12 * std::sin(2 * std::numbers::pi * turns),
                          14 * (turns - 1)});
    }
    draw(tool, kAxial, points);
    CHECK(figure(Quantity::Length) == Approx(2 * std::hypot(24 * std::numbers::pi, 14)).epsilon(0.005));
}

TEST_CASE_METHOD(Reader, "A measurement is one undo step, shows on its slice alone, and is edited by its handles") {
    run("tool-bidirectional");
    drag(kAxial, frameOf(kAxial).positionOf({-10, 8, 1}), frameOf(kAxial).positionOf({10, 8, 1}));
    drag(kAxial, frameOf(kAxial).positionOf({0, 3, 1}), frameOf(kAxial).positionOf({0, 13, 1}));
    CHECK_THAT(textIn(kAxial), Contains("20.0 × 10.0 mm"));
    drag(kAxial, frameOf(kAxial).positionOf({10, 8, 1}), frameOf(kAxial).positionOf({14, -10, 1}));
    const std::vector<PatientPoint> p = scene().annotations.at(0).points;
    CHECK(figure(Quantity::Length) == Approx(30));
    CHECK(glm::dot(p[1] - p[0], p[3] - p[2]) == Approx(0).margin(1e-9));
    interactor.wheel({kAxial, kSize}, 1);
    CHECK_THAT(textIn(kAxial), !Contains("30.0"));
    document.undo();
    CHECK(figure(Quantity::Length) == Approx(20));
    document.undo();
    CHECK(scene().annotations.empty());
    CHECK(document.undoLabel().empty());
}

TEST_CASE_METHOD(Reader, "Without a pixel size, nothing is said in millimetres") {
    const VolumePtr volume = volumeOf(Geometry(uprightGrid({50, 40, 9}, Vec3(1))), VoxelType::UInt16, lopsidedBody);
    document.replace(sceneOf(
        layerWith(volume, [](DisplaySet& displaySet) { displaySet.hasSpacing = displaySet.hasOrientation = false; })));
    draw("rectangle", kAxial, {{-10.2, -5.2, 0}, {9.8, 4.8, 0}});
    CHECK(figure(Quantity::Voxels) == 200);
    draw("sphere", kAxial, {{0, 0, 0}, {3, 0, 0}});
    CHECK_THAT(textIn(kAxial), Contains("200 px²") && Contains("Ø 6.0 px") && !Contains("mm") && !Contains("ml"));
}

TEST_CASE_METHOD(Reader, "A line's end turns the other planes with the pointer, and its square thickens the slab") {
    if (GENERATE(false, true)) run("neurological");
    const auto crosshair = [&] { return Crosshair::of(scene(), kAxial, frameOf(kAxial)); };
    const auto handle = [&](std::size_t index) {
        return crosshair().handles(scene(), kAxial, frameOf(kAxial)).at(index).position;
    };
    const double pixelMm = frameOf(kCoronal).pixelMm;
    drag(kAxial, handle(0), crosshair().centre + Vec2(80, 60));
    CHECK(std::abs(glm::dot(crosshair().lines[0].line.along(), Vec2(0.8, 0.6))) == Approx(1));
    CHECK(glm::dot(frameOf(kCoronal).axes.normal(), frameOf(kSagittal).axes.normal()) == Approx(0).margin(1e-9));
    CHECK(frameOf(kCoronal).pixelMm == pixelMm);
    CHECK_THAT(textIn(kCoronal), Contains("oblique"));

    drag(kAxial, handle(3), handle(3) + crosshair().lines[0].line.across * (4 / frameOf(kAxial).pixelMm));
    CHECK(std::get<SliceRequest>(requestFor(scene(), kCoronal, {8, 8})).slab == Slab{8, SlabMode::Maximum});
    run("straighten");
    CHECK(std::abs(crosshair().lines[0].line.across.y) == Approx(1));
    run("reset");
    CHECK(scene().viewport(kCoronal).slice()->axes == SliceAxes::of(Orientation::Coronal));
    document.apply("", [](Scene& s) { turnOtherPlanes(s, kAxial, 3); });
    CHECK_THAT(textIn(kCoronal), Contains("Seen from the other side"));
}

TEST_CASE_METHOD(Reader, "A prior is marked, aligned by a landmark, and then scrolls, zooms and windows in sync") {
    const Rigid priorFromCurrent{Mat3(1), {200, -40, 603}};
    comparePrior(priorFromCurrent);
    CHECK_THAT(textIn(kAdded), Contains("PRIOR 2019-03-04") && Contains("Not aligned") && !Contains("PATIENTS"));
    CHECK_THAT(textIn(kAxial), !Contains("PRIOR"));
    const PatientPoint bead{-12, -9, 9};
    draw("landmark", kAxial, {bead});
    document.apply("", [&](Scene& s) { setCrosshair(s, kAdded, priorFromCurrent(bead)); });
    click(kAdded, frameOf(kAdded).positionOf(priorFromCurrent(bead)));
    interactor.wheel({kAxial, kSize}, 3);
    interactor.wheel({kAdded, kSize, {90, 70}, Button::None, true}, -4);
    CHECK(glm::length(frameOf(kAdded).pointAt({31, 200}) - priorFromCurrent(frameOf(kAxial).pointAt({31, 200}))) < 1.6);
    CHECK(scene().viewport(kAxial).slice()->zoom > 1.5);
    drag(kAdded, {20, 40}, {180, 40});
    CHECK(scene().mainLayer().slicePresentation.window.width == 800);
    run("show-identity");
    CHECK_THAT(textIn(kAdded), Contains("PRIOR by 366 days") && !Contains("2019"));
    document.apply("", [](Scene& s) { setCrosshair(s, kAxial, {0, 0, 60}); });
    CHECK_THAT(textIn(kAdded), Contains("Outside"));
}

TEST_CASE_METHOD(Reader,
                 "A registered prior shows the same picture, and another patient's is flagged whatever the text") {
    comparePrior({rotationAbout({0.6, 0, 0.8}, 0.17), {30, 0, -90}}, "ID-0815");
    run("register");
    const auto pictureOf = [&](ViewportId view) {
        return makeRenderer(Backend::Cpu)->render(requestFor(scene(), view, {100, 80})).image;
    };
    document.apply("", [](Scene& s) {
        s.layerOf(kAxial).slicePresentation.window = {2000, 0};
        changeKind(s, kAdded, ViewportKind::Axial);
        joinGroup(s, kAdded, Sync::Orientation, 1);
        joinGroup(s, kAdded, Sync::Zoom, s.viewport(kAxial).sync[Sync::Zoom]);
    });
    CHECK(differenceOf(pictureOf(kAxial), pictureOf(kAdded), 25).shareAbove < 0.005);
    run("cycle-text");
    run("cycle-text");
    for (const ViewportId view : {kAxial, k3d, kAdded}) CHECK_THAT(textIn(view), Contains("DIFFERENT PATIENTS"));
}

TEST_CASE_METHOD(Reader, "A PET on another grid glows where it lies, in slices and in 3D, and is clipped with the CT") {
    const auto renderer = makeRenderer(GENERATE(Backend::Cpu, Backend::Gl));
    const PatientPoint hot{-4, -2, 1};
    const VolumePtr pet = volumeOf(Geometry(Random(5).grid({30, 30, 30})), VoxelType::Float32,
                                   [&](const PatientPoint& p) { return glm::length(p - hot) < 4.5 ? 8000 : 0; });
    document.apply("", [&](Scene& s) {
        fuse(s, kAxial, layerWith(pet, [](DisplaySet& displaySet) {
                 displaySet.modality = "PT";
                 displaySet.suvBwFactor = 0.001;
             }));
        forEachLayer(s, [](Layer& layer) {
            showSuvUpTo(layer, 5);
            layer.fusion = {true, ColourMap::Green, 1, true, 0};
        });
        s.volumeLayer().volumeProperty.function = TransferFunction({{-600, {1, 0, 0}, 0}, {-400, {1, 0, 0}, 1}});
        s.volumeLayer().volumeProperty.lighting.isOn = false;
    });
    const auto colourAt = [&](ViewportId view, const PatientPoint& point) {
        const glm::ivec2 pixel(ViewMapping(scene(), view, {100, 75}).placeOf(point)->position);
        return renderer->render(requestFor(scene(), view, {100, 75})).image.rgbAt(pixel.x, pixel.y);
    };
    CHECK(colourAt(kAxial, hot) == Index3(26, 255, 51));
    CHECK(colourAt(kAxial, {4, -6, 1}).r == colourAt(kAxial, {4, -6, 1}).g);
    draw("sphere", kAxial, {hot, hot + Vec3(8, 0, 0)});
    CHECK(figure(Quantity::Maximum) == Approx(8));
    CHECK_THAT(textIn(kAxial), Contains("SUVmax 8.00") && Contains("HU"));

    CHECK(colourAt(k3d, hot).g < 5);
    document.apply("", [](Scene& s) { s.viewport(kAxial).layers[1].fusion.seeThrough = 0.5; });
    CHECK(colourAt(k3d, hot).g == Approx(120).margin(12));
    document.apply("", [](Scene& s) { s.volumeLayer().clipping.planes = {{{{0, 5, 0}, {0, 1, 0}}}}; });
    CHECK(colourAt(k3d, hot).g < 5);
}

TEST_CASE_METHOD(Reader, "Cuts change the 3D picture alone, and are undone one by one") {
    const auto renderer = makeRenderer(GENERATE(Backend::Cpu, Backend::Gl));
    document.apply("", [](Scene& s) {
        s.volumeLayer().volumeProperty.function = TransferFunction({{200, Colour(1), 0}, {250, Colour(1), 1}});
    });
    const auto positionOf = [&](const PatientPoint& point) {
        return *projectionOf(scene(), k3d, kSize).positionOf(point);
    };
    const auto shown = [&] {
        const Image image = renderer->render(requestFor(scene(), k3d, {100, 75})).image;
        const auto shows = [&](const PatientPoint& p) {
            return image.rgbAt(static_cast<int>(positionOf(p).x / 4), static_cast<int>(positionOf(p).y / 4)).r > 20;
        };
        return std::array{shows({7, 3, 4}), shows({7, 3, -6}), shows({-12, -9, 10})};
    };
    const Request slice = requestFor(scene(), kAxial, {40, 30});
    const bool removesInside = GENERATE(true, false);
    run(removesInside ? "tool-cut-inside" : "tool-cut-outside");
    interactor.press({k3d, kSize, positionOf({0, 3, -1}), Button::Left});
    for (const PatientPoint& corner : {PatientPoint{16, 3, -1}, {16, 3, -16}})
        interactor.move({k3d, kSize, positionOf(corner)});
    interactor.release({k3d, kSize, positionOf({0, 3, -16}), Button::Left});
    CHECK(shown() == std::array{removesInside, !removesInside, removesInside});
    CHECK(requestFor(scene(), kAxial, {40, 30}) == slice);
    CHECK_THAT(textIn(k3d), Contains("Parts removed"));
    document.undo();
    run(removesInside ? "tool-remove-structure" : "tool-keep-structure");
    click(kAxial, frameOf(kAxial).positionOf({7, 3, 1}));
    CHECK(shown() == std::array{!removesInside, !removesInside, removesInside});
    document.undo();
    CHECK(shown() == std::array{true, true, true});
}

TEST_CASE_METHOD(Reader,
                 "A straightened or stretched arc shows the values along it, and its sections are square to it") {
    document.replace(
        sceneOfVolume(volumeOf(Geometry(uprightGrid({60, 60, 20}, Vec3(1))), VoxelType::Float32,
                               [](const PatientPoint& p) { return 10 * std::hypot(p.x, p.y) + 5 * p.z; })));
    std::vector<PatientPoint> arc;
    for (int n = 0; n <= 12; ++n) arc.push_back({20 * std::cos(n * 0.2 - 0.4), 20 * std::sin(n * 0.2 - 0.4), 0.5});
    draw("curve", kAxial, arc);
    REQUIRE(scene().viewports.size() == 8);
    const bool isStretched = GENERATE(false, true);
    document.apply("", [&](Scene& s) {
        s.layerOf(kAxial).slicePresentation.window = Window::between(100, 355);
        curvedViewOf(s, kAdded).isStretched = isStretched;
        curvedViewOf(s, kAdded).turnDegrees = 90;
    });
    // Turned by 90°, both surfaces stand upright on the arc.
    const CurvedFrame frame = curvedFrameOf(scene(), kAdded, {240, 200});
    const Image image = makeRenderer(Backend::Cpu)->render(requestFor(scene(), kAdded, {240, 200})).image;
    for (const double alongMm : {6.0, 24.0, 40.0}) {
        const Vec2 middle = frame.positionOf(alongMm);
        CHECK((middle.y - frame.positionOf(0).y) * frame.pixelMm() == Approx(alongMm));
        for (const int aside : {0, 20}) {
            const glm::ivec2 pixel = glm::ivec2(middle) + glm::ivec2(aside, 0);
            CHECK(image.rgbAt(pixel.x, pixel.y).r ==
                  Approx(102.5 - 5 * (pixel.x + 0.5 - middle.x) * frame.pixelMm()).margin(1.5));
        }
    }
    interactor.wheel({kMiddleSection, kSize}, 5);
    const double angle = (24.0 + 5) / 20 - 0.4;
    CHECK(glm::length(frameOf(kMiddleSection).centre - PatientPoint{20 * std::cos(angle), 20 * std::sin(angle), 0.5}) <
          0.05);
    CHECK(std::abs(glm::dot(frameOf(kMiddleSection).axes.normal(), Vec3(-std::sin(angle), std::cos(angle), 0))) ==
          Approx(1).margin(1e-4));
    document.undo();
    document.undo();
    CHECK(scene().viewports.size() == 4);
}

TEST_CASE_METHOD(Reader, "Profiles and time curves come from the acquired voxels") {
    const auto frameAt = [](int frame) {
        return volumeOf(Geometry(uprightGrid({21, 21, 5}, Vec3(2))), VoxelType::Float32,
                        [=](const PatientPoint& p) { return p.x + 100 * frame * frame; });
    };
    const Layer layer = layerWith(frameAt(0), [](DisplaySet& displaySet) { displaySet.frameCount = 3; });
    const Graph profile = profileOf(layer, {1, AnnotationKind::Length, layer.displaySet, {{-3.9, 0, 0}, {26.1, 0, 0}}});
    CHECK(profile.points.at(8) == Vec2(8, 4));
    CHECK(std::isnan(profile.points.back().y));
    const Graph curve =
        timeCurveOf(layer, {1, AnnotationKind::Sphere, layer.displaySet, {{6, 0, 0}, {9, 0, 0}}}, frameAt);
    CHECK(curve.points == std::vector<Vec2>{{1, 6}, {2, 106}, {3, 406}});
}

TEST_CASE_METHOD(Reader, "A key that is given to one action leaves the other") {
    const auto action = [&](const char* id) -> Action& { return *std::ranges::find(actions, id, &Action::id); };
    KeyBindings bindings;
    bindKeys(actions, bindings);
    rebind(bindings, action("tool-angle"), normalShortcut("l").value());
    bindKeys(actions, bindings);
    CHECK(action("tool-angle").shortcut == "L");
    CHECK(action("tool-length").shortcut.empty());
    rebind(bindings, action("tool-length"), "L");
    bindKeys(actions, bindings);
    CHECK(action("tool-angle").shortcut.empty());
    CHECK(normalShortcut("shift + ctrl+f3") == "Ctrl+Shift+F3");
    CHECK_FALSE(normalShortcut("Escape"));
}

}  // namespace
}  // namespace trivox::test
