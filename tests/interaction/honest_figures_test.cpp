
#include "interaction/text/study_text.h"
#include "io/measurement_table.h"
#include "render/plan/scene_request.h"
#include "scene/layout/navigation.h"
#include "scene/model/cutting.h"
#include "scene/model/fusing.h"
#include "scene/model/masks.h"
#include "scene/model/series.h"
#include "session/opening.h"
#include "tests/interaction/reader.h"
#include "tests/runner/catch.h"
#include "tests/support/sandbox.h"
#include "workflows/screenshot.h"

namespace trivox::test {
namespace {

using Catch::Contains;

VolumePtr spotVolume(double background, double spot) {
    return volumeOf(Geometry(uprightGrid({41, 41, 21}, {1, 1, 2})), VoxelType::Float32, [=](const PatientPoint& p) {
        return glm::length(p - PatientPoint{5, -3, 8}) < 1.5 ? spot : background;
    });
}

TEST_CASE_METHOD(Reader, "A bidirectional diameter waits for its short axis, which is held square to the long one") {
    run("tool-bidirectional");
    const auto dragBetween = [&](const PatientPoint& from, const PatientPoint& to) {
        drag(kAxial, frameOf(kAxial).positionOf(from), frameOf(kAxial).positionOf(to));
    };
    dragBetween(inPlane(-8.5, 0), inPlane(8.5, 0));
    CHECK(scene().annotations.empty());
    CHECK_THAT(textIn(kAxial), Contains("17.0 mm") && !Contains("17.0 ×"));
    dragBetween(inPlane(2, -5), inPlane(6, 7));
    REQUIRE(scene().annotations.size() == 1);
    CHECK(figure(Quantity::Length) == Approx(17));
    CHECK(figure(Quantity::ShortAxis) == Approx(12));
}

TEST_CASE_METHOD(Reader, "A region measures the slab that it was drawn on, also once that is gone") {
    const auto [mode, spot, wanted] = GENERATE(table<SlabMode, double, double>(
        {{SlabMode::Maximum, 11.7, 11.7}, {SlabMode::Minimum, -4, -4}, {SlabMode::Mean, 23, (10 + 23) / 11.0}}));
    document.replace(sceneOfVolume(spotVolume(1, spot)));
    document.apply("", [slab = Slab{20, mode}](Scene& s) { s.viewport(kAxial).slice()->slab = slab; });
    draw("ellipse", kAxial, {{0, -8, 0}, {10, 2, 0}});
    run("slab-none");
    CHECK(figure(spot > 1 ? Quantity::Maximum : Quantity::Minimum) == Approx(wanted));
    CHECK_THAT(textIn(kAxial), Contains(" 20 mm"));
    CHECK_THAT(measurementsAsCsv(scene()), Contains("Of a slab"));
    draw("ellipse", kAxial, {{-1, -9, 0}, {13, 5, 0}});
    CHECK(figure(Quantity::Maximum) == 1);
}

TEST_CASE_METHOD(Reader, "A region keeps to its frame, and on a stack is drawn on its own image alone") {
    const DisplaySetKind kind = GENERATE(DisplaySetKind::Volume, DisplaySetKind::Stack);
    document.replace(sceneOf(layerWith(
        spotVolume(3, 3), [&](DisplaySet& own) { std::tie(own.frameCount, own.kind) = std::pair(2, kind); })));
    draw("rectangle", kAxial, {{0, -8, 0}, {10, 2, 0}});
    document.apply("",
                   [](Scene& s) { forEachLayer(s, [](Layer& layer) { showFrame(layer, 1, {spotVolume(9, 9)}); }); });
    CHECK(figure(Quantity::Mean) == 3);
    CHECK(measurementsOf(scene(), scene().annotations[0])[0].layer->frame == 0);
    CHECK((textIn(kAxial).find("Mean 3") != std::string::npos) == (kind == DisplaySetKind::Volume));
    document.apply("", [](Scene& s) { goToAnnotation(s, 1); });
    CHECK(scene().mainLayer().wantedFrame == 0);
}

TEST_CASE("A click in a vessel beside a stent keeps the vessel, and its mask holds nothing that is not shown") {
    const VolumePtr volume =
        volumeOf(Geometry(uprightGrid({41, 41, 41}, Vec3(1))), VoxelType::Float32, [](const PatientPoint& p) {
            return glm::length(p - PatientPoint{6, 0, 0}) < 0.5 ? 3000 : (std::hypot(p.x, p.y) < 6.5 ? 400 : -1000);
        });
    Job job;
    const Structure found = structureAt(*volume, {GENERATE(3.0, 4.0, 5.0), 0, 0}, 150, nullptr, job).value();
    CHECK(found.region.contains({20, 20, 2}));

    Scene scene = sceneOfVolume(volume);
    removeRegion(scene, scene.mainLayer().displaySet, CutKind::Structure, ~found.region);
    scene.volumeLayer().volumeProperty.mode = RenderMode::Dvr;
    scene.volumeLayer().volumeProperty.function = TransferFunction({{100, Colour(1), 0}, {300, Colour(1), 0.8}});
    CHECK(*masksOf(scene, scene.mainLayer(), job).at(0).region == Region::ofValues(*volume, 400));
}

TEST_CASE_METHOD(Reader, "Zoom 100% is one pixel of the screen for one of the image") {
    document.replace(sceneOfVolume(volumeOf(Geometry(uprightGrid({1000, 800, 1}, Vec3(0.1))), VoxelType::UInt8,
                                            [](const PatientPoint&) { return 1; })));
    const double share = 0.1 / sliceFrameOf(scene(), kAxial, {700, 600}).pixelMm;
    CHECK(share < 0.75);
    CHECK_THAT(textIn(kAxial), Contains("Fit, " + std::to_string(std::lround(100 * share)) + "%"));
    CHECK_THAT(textOf(viewOverlay(scene(), kAxial, {700, 600}, nullptr, {}, 2)),
               Contains("Fit, " + std::to_string(std::lround(200 * share)) + "%"));
}

TEST_CASE_METHOD(Reader, "Beyond its base a fused volume has the colours of its bar") {
    const auto renderer = makeRenderer(GENERATE(Backend::Cpu, Backend::Gl));
    Layer wide = layerWith(volumeOf(Geometry(uprightGrid({30, 30, 30}, Vec3(6))), VoxelType::UInt8,
                                    [](const PatientPoint&) { return 153; }),
                           [](DisplaySet&) {});
    wide.slicePresentation = {Window::between(0, 255)};
    document.apply("", [&](Scene& s) { fuse(s, kAxial, wide); });
    const glm::ivec2 pixel(frameOf(kAxial).positionOf(inPlane(60, 0)));
    const Image image = renderer->render(requestFor(scene(), kAxial, {400, 300})).image;
    CHECK(glm::length(Vec3(image.rgbAt(pixel.x, pixel.y)) - 255.0 * colourAt(ColourMap::Hot, 0.6)) < 5);
    CHECK(scene().viewport(kAxial).layers[1].fusion.seeThrough == 0);
}

TEST_CASE_METHOD(Reader, "Work stays with its patient, and a picture of two says so even when it is bare") {
    draw("length", kAxial, {inPlane(0, 0), inPlane(9, 0)});
    const auto renderer = makeRenderer(Backend::Cpu);
    const auto redCountOf = [&] {
        const Image image = takeScreenshot(scene(), {true, {600, 300}, 1, false},
                                           [&](const Request& own) { return renderer->render(own); });
        return std::ranges::count_if(
            image.pixels, [](std::uint32_t pixel) { return (pixel >> 16 & 255) > 150 + 2 * (pixel & 255) / 3; });
    };
    comparePrior({});
    CHECK(redCountOf() == 0);
    document.undo();
    comparePrior({}, "ID-OTHER");
    CHECK(redCountOf() > 50);
    const Layer other = scene().layerOf(kAdded);
    CHECK(priorText(scene(), other).empty());
    document.undo();

    REQUIRE(isOfAnotherPatient(scene(), other.displaySet));
    DisplaySet listed = *other.displaySet;
    listed.load = [&](int, Job&) { return LoadedFrame{other.volume}; };
    addToList(*this, {{std::make_shared<const DisplaySet>(listed)}});
    openSeries(*this, catalogue->displaySets[0]);
    CHECK((scene().annotations.empty() && scene().series.size() == 1));
}

TEST_CASE_METHOD(Reader, "At its limits a scene refuses, and drops nothing") {
    Scene full = scene();
    const Annotation length{.displaySet = full.mainLayer().displaySet, .points = {{0, 0, 0}, {1, 0, 0}}};
    while (full.annotations.size() < kMaxAnnotations) full.addAnnotation(length);
    CHECK_THAT(errorOf([&] { full.addAnnotation(length); }), Contains("2000 measurements"));
    const auto fuseOne = [&] { fuse(full, kAxial, layerWith(full.mainLayer().volume, [](DisplaySet&) {})); };
    while (full.series.size() < kMaxSeries) fuseOne();
    CHECK_THAT(errorOf(fuseOne), Contains("64 series"));
}

}  // namespace
}  // namespace trivox::test
