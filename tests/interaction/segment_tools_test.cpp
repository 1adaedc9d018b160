
#include "interaction/overlays/view_overlay.h"
#include "interaction/view_mapping.h"
#include "io/measurement_table.h"
#include "render/cpu/cpu_renderer.h"
#include "render/plan/scene_request.h"
#include "scene/model/fusing.h"
#include "scene/model/segments.h"
#include "scene/model/series_work.h"
#include "segmentation/terms.h"
#include "tests/interaction/desk.h"
#include "tests/runner/catch.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct Painter : Desk {
    Vec2 at(ViewportId view, const PatientPoint& point) const {
        return ViewMapping(scene(), view, kSize).placeOf(point)->position;
    }
    const Segment& selected() const { return *selectedSegmentOf(scene()); }
    Index3 rgbAt(ViewportId view, const PatientPoint& point) const {
        const glm::ivec2 pixel(at(view, point));
        return makeCpuRenderer()->render(requestFor(scene(), view, {400, 300})).image.rgbAt(pixel.x, pixel.y);
    }
    double levelMm() const { return frameOf(kAxial).centre.z; }
    void stroke(const PatientPoint& from, const PatientPoint& to, bool hasShift = false) {
        interactor.press({kAxial, kSize, at(kAxial, from), Button::Left, false, hasShift});
        interactor.release({kAxial, kSize, at(kAxial, to), Button::Left, false, hasShift});
    }
};

TEST_CASE_METHOD(Painter, "A stroke is one undo step, shows in every view, and Shift erases") {
    run("tool-brush");
    run("brush", {1.0, 8.0});
    const double z = levelMm();
    stroke({-20, -18, z}, {-6, -18, z});
    CHECK((selected().contains({-13, -18, z + 2}) && !selected().contains({13, -18, z})));
    CHECK((document.undoLabel() == "Paint" && scene().sketch == Sketch{}));
    for (const ViewportId view : {kAxial, k3d}) CHECK(rgbAt(view, {-17, -18, z}).r > rgbAt(view, {-17, -18, z}).b + 30);
    CHECK(rgbAt(kAxial, {17, -18, z}).r == rgbAt(kAxial, {17, -18, z}).b);
    CHECK(WorkDone::in(scene()).summary() == "1 segment");
    stroke({-13, -18, z}, {-13, -18, z}, true);
    CHECK((!selected().contains({-13, -18, z}) && selected().contains({-20, -18, z})));
    document.undo();
    CHECK(selected().contains({-13, -18, z}));
    run("lock-segment");
    const RegionPtr locked = selected().region;
    stroke({0, 0, z}, {9, 9, z});
    CHECK((selected().region == locked && notice().text.find("locked") != std::string::npos));
    document.undo();
    document.undo();
    CHECK(scene().mainLayer().segmentation == nullptr);
}

TEST_CASE_METHOD(Painter, "A lasso fills one layer, and erases through all depths in 3D") {
    const auto outline = [&](ViewportId view, std::initializer_list<PatientPoint> corners) {
        for (const PatientPoint& corner : corners) {
            interactor.press({view, kSize, at(view, corner), Button::Left});
            interactor.release({view, kSize, at(view, corner), Button::Left});
        }
        interactor.finish({view, kSize});
    };
    run("tool-lasso");
    outline(kAxial, {{-10, -10, 0}, {10, -10, 0}, {10, 10, 0}, {-10, 10, 0}});
    CHECK(selected().region->count() == 20 * 16);
    run("orthographic");
    run("tool-lasso-erase");
    outline(k3d, {{0, 0, -9}, {15, 0, -9}, {15, 0, 9}, {0, 0, 9}});
    CHECK((selected().region->count() == 10 * 16 && selected().contains({-5, 8, levelMm()})));
}

TEST_CASE_METHOD(Painter, "A threshold takes what its preview marks, and the table lists it") {
    run("segment-range", {500.0, 2000.0});
    run("preview-range");
    const Region wanted = Region::ofValues(*scene().mainLayer().volume, 500, 2000);
    CHECK(std::get<SliceRequest>(requestFor(scene(), kAxial, {40, 30})).highlight->values ==
          Window::between(500, 2000));
    run("threshold-segment");
    CHECK((*selected().region == wanted && !scene().editor.previewsRange));
    run("rename-segment", {std::string("=Rod")});
    CHECK_THAT(measurementsAsCsv(scene()), Contains(R"("'=Rod","segment")") &&
                                               Contains(std::to_string(wanted.count())) && Contains("semiautomatic"));

    const Scene work = workOnSeries(scene(), scene().mainLayer().displaySet);
    run("delete-segment");
    for (int time = 0; time < 2; ++time) document.apply("", [&](Scene& s) { addWork(s, work); });
    REQUIRE(scene().mainLayer().segments().size() == 1);
    CHECK(*scene().mainLayer().segments()[0].region == wanted);
}

TEST_CASE_METHOD(Painter, "The wheel resizes a lesion until the pointer moves on") {
    document.replace(sceneOfVolume(
        volumeOf(Geometry(uprightGrid({60, 60, 31}, {1, 1, 1.5})), VoxelType::Float32, [](const PatientPoint& p) {
            return 100 - 70 / (1 + std::exp(glm::length(p - PatientPoint{8, -9, 0}) - 9));
        })));
    run("tool-lesion");
    stroke({9, -8, 0}, {9, -8, 0});
    const auto found = static_cast<double>(selected().region->count());
    CHECK(found * 1.5 == Approx(4.19 * 729).epsilon(0.12));
    CHECK(selected().coding.algorithm == SegmentAlgorithm::Automatic);
    interactor.wheel({kAxial, kSize, at(kAxial, {9, -8, 0})}, -3);
    CHECK((static_cast<double>(selected().region->count()) > 1.1 * found && levelMm() == 0));
    interactor.wheel({kAxial, kSize, at(kAxial, {-20, 20, 0})}, 1);
    CHECK(levelMm() != 0);
    run("segment-margin", {2.0});
    CHECK(selected().coding.algorithm == SegmentAlgorithm::SemiAutomatic);
}

TEST_CASE_METHOD(Painter, "Removed bone is gone from 3D and from MIP slabs, whose regions then measure what is left") {
    document.replace(
        sceneOfVolume(volumeOf(Geometry(uprightGrid({40, 40, 21}, Vec3(1))), VoxelType::Float32,
                               [](const PatientPoint& p) { return p.z > 4 ? 1000 : (p.z < -4 ? 300 : 0); })));
    run("segment-range", {900.0, 2000.0});
    run("threshold-segment");
    run("segment-type", {std::string("bone")});
    run("set-window", {1000.0, 500.0});
    run("set-slab", {20.0});
    run("show-segments");
    CHECK(rgbAt(kAxial, {9, 9, 0}).g == 255);
    run("segment-in-3d", {3.0});
    run("cut-slabs");
    CHECK(rgbAt(kAxial, {9, 9, 0}).g == Approx(0.3 * 255).margin(1));
    CHECK(*std::get<VolumeRequest>(requestFor(scene(), k3d, {40, 30})).removed == *selected().region);
    CHECK_THAT(textOf(viewOverlay(scene(), kAxial, kSize, nullptr)), Contains("Parts removed"));
    run("tool-ellipse");
    drag(kAxial, at(kAxial, {5, 5, 0}), at(kAxial, {15, 15, 0}));
    const Measurements region = measurementsOf(scene(), scene().annotations.at(0))[0];
    CHECK((region[Quantity::Mean] == 300 && region.slabText() == "MIP 20 mm, parts removed"));
}

TEST_CASE_METHOD(Painter, "An isodose line lies where the dose has that value") {
    Layer dose = sceneOfVolume(volumeOf(Geometry(uprightGrid({30, 30, 30}, Vec3(2))), VoxelType::Float32,
                                        [](const PatientPoint& p) { return 30 + p.x; }))
                     .mainLayer();
    DisplaySet described = *dose.displaySet;
    described.modality = "RTDOSE";
    described.units = "Gy";
    dose.displaySet = std::make_shared<const DisplaySet>(described);
    document.apply("", [&](Scene& s) {
        fuse(s, kAxial, dose);
        s.viewport(kAxial).layers[1].fusion.opacity = 0;
    });
    run("reference-dose", {50.0});
    const Image picture = makeCpuRenderer()->render(requestFor(scene(), kAxial, {400, 300})).image;
    std::vector<double> linesMm;
    for (int x = static_cast<int>(at(kAxial, {-20, 0, 0}).x); x < at(kAxial, {18, 0, 0}).x; ++x) {
        if (const Index3 rgb = picture.rgbAt(x, 100); rgb.r != rgb.g || rgb.g != rgb.b)
            linesMm.push_back(frameOf(kAxial).pointAt({x + 0.5, 100}).x);
    }
    CHECK_THAT(linesMm,
               Catch::Matchers::Approx(std::vector<double>{-15, -5, 5, 10, 15, 17.5}).margin(frameOf(kAxial).pixelMm));
}

TEST_CASE_METHOD(Painter, "Undo gives up its oldest steps rather than hold any amount of segments", "[slow]") {
    document.replace(sceneOfVolume(volumeOf(Geometry(uprightGrid({256, 256, 200}, Vec3(1))), VoxelType::UInt8,
                                            [](const PatientPoint&) { return 0; })));
    for (int step = 0; step < 8; ++step) {
        document.apply("Stripes", [&](Scene& s) {
            editSelectedSegment(s,
                                {SegmentEdit::Kind::Replace, Region({256, 256, 200}, [&](int, int, Region::Runs& runs) {
                                     Region::addWhere(runs, 0, 256, [&](int i) { return (i + step) % 2 == 0; });
                                 })});
        });
    }
    int steps = 0;
    for (; !document.undoLabel().empty(); ++steps) document.undo();
    CHECK(steps == 5);
}

}  // namespace
}  // namespace trivox::test
