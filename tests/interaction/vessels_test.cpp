
#include "interaction/keyboard.h"
#include "render/cpu/cpu_renderer.h"
#include "render/plan/scene_request.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/curved.h"
#include "scene/layout/navigation.h"
#include "tests/interaction/reader.h"
#include "tests/runner/catch.h"
#include "workflows/exports.h"
#include "workflows/surfaces.h"

namespace trivox::test {
namespace {

using Catch::Contains;

/// A bright rod on the left and a faint one on the right, in soft tissue.
struct Angiographer : Reader {
    static constexpr PatientPoint kBright{10, 3, 1};
    static constexpr PatientPoint kFaint{-12, -5, 1};

    Angiographer() {
        document.replace(sceneOfVolume(
            volumeOf(Geometry(uprightGrid({50, 40, 24}, {1, 1.25, 2})), VoxelType::Float32, [](const PatientPoint& p) {
                const auto isIn = [&](const PatientPoint& axis) { return std::hypot(p.x - axis.x, p.y - axis.y) < 5; };
                return isIn(kBright) ? 640 : (isIn(kFaint) ? 300 : 40);
            })));
    }
    bool isCut(const PatientPoint& point) const {
        const Layer& layer = scene().mainLayer();
        return layer.removed && layer.removed->contains(layer.volume->geometry().nearestVoxel(point).value());
    }
    Vec2 in3d(const PatientPoint& point) const { return *projectionOf(scene(), k3d, kSize).positionOf(point); }
};

TEST_CASE_METHOD(Angiographer, "A click on a vessel fits the function and the MIP to it") {
    const VolumeProperty before = presentation();
    draw("fit-vessel", kAxial, {{0, 18, 1}});
    CHECK((presentation() == before));
    draw("fit-vessel", kAxial, {kBright});
    CHECK(presentation().function.at(240).opacityPerMm == 0);
    CHECK(presentation().function.at(640).opacityPerMm > 0.5);
    CHECK(interactor.tool().info().id == kDefaultTool);
    draw("fit-vessel", kAxial, {kFaint});
    CHECK(presentation().function.at(120).opacityPerMm == 0);
    CHECK(presentation().function.at(240).opacityPerMm > 0.3);
    run("mode-mip");
    CHECK(presentation().projectionWindow == Window::between(40, 430));
}

TEST_CASE_METHOD(Angiographer, "A mesh leaves out what is cut, and a cut structure can be clicked back") {
    draw("keep-structure", kAxial, {kBright});
    REQUIRE((isCut(kFaint) && !isCut(kBright)));
    const Layer layer = scene().mainLayer();
    Job job;
    const Surface made = makeSurface(*layer.displaySet, *layer.volume, {.removed = layer.mask()}, {170}, job).surface;
    CHECK(std::ranges::all_of(made.mesh->points,
                              [](const glm::vec3& p) { return std::hypot(p.x - kBright.x, p.y - kBright.y) < 6.5; }));
    CHECK(!made.recipe);
    draw("keep-structure", kAxial, {kFaint});
    CHECK((!isCut(kFaint) && !isCut(kBright) && isCut({0, 18, 1})));
}

TEST_CASE_METHOD(Angiographer, "The scalpel's outline can be clicked, or led by keys") {
    run("tool-cut-inside");
    const PointerEvent view{k3d, kSize};
    if (GENERATE(false, true)) {
        for (const Vec2& corner : {Vec2(-30, -30), Vec2(30, -30), Vec2(30, 30), Vec2(-30, 30)})
            click(k3d, in3d(kBright) + corner);
        CHECK(!isCut(kBright));
        interactor.doubleClick({k3d, kSize, in3d(kBright) + Vec2(-30, 30), Button::Left});
        CHECK(!scene().isMaximised);
    } else {
        for (const auto& [direction, steps] :
             {std::pair(Vec2(0, -1), 4), {Vec2(1, 0), 12}, {Vec2(0, 1), 8}, {Vec2(-1, 0), 12}}) {
            for (int step = 0; step < steps; ++step) pressArrow(document, interactor, view, {direction});
            clickAtCrosshair(scene(), interactor, view);
        }
        interactor.finish(view);
    }
    CHECK((isCut(kBright) && !isCut(kFaint) && !isCut(kBright + Vec3(0, 0, 20))));
    CHECK(scene().sketch.outline.empty());
}

TEST_CASE_METHOD(Angiographer, "A mark that tissue hides in 3D says so") {
    draw("arrow", kAxial, {kBright + Vec3(0, 12, 0), kBright + Vec3(10, 15, 0)});
    const auto textFrom = [&](const char* side) {
        run(side);
        const Frame frame = makeCpuRenderer()->render(requestFor(scene(), k3d, {400, 300}));
        return textOf(viewOverlay(scene(), k3d, kSize, &frame));
    };
    CHECK_THAT(textFrom("from-anterior"), Contains("Behind"));
    CHECK_THAT(textFrom("from-posterior"), !Contains("Behind"));
}

TEST_CASE_METHOD(Angiographer, "A cross-section's measurement leads back to it, and a film then turns the 3D view") {
    draw("curve", kAxial, {{-10, -10, -15}, {0, 0, 1}, {12, 5, 15}});
    const ViewportId section = kMiddleSection;
    const PatientPoint centre = frameOf(section).centre;
    run("tool-length");
    for (const double x : {150, 230}) click(section, {x, 140});
    const Scene measured = scene();
    document.apply("", [](Scene& s) { moveAlongCurve(s, kAdded, 0); });
    run("layout-grid");
    document.apply("", [](Scene& s) { goToAnnotation(s, s.annotations.at(1).id); });
    CHECK(isArranged(scene(), Arrangement::Curved));
    CHECK(glm::length(frameOf(section).centre - centre) < 0.3);
    for (const ViewportId view : {kAxial, kCoronal, kSagittal})
        CHECK((scene().viewport(view).view == measured.viewport(view).view));

    struct Discard final : FrameSink {
        void write(Image /*image*/) override {}
        void finish() override {}
    } film;
    std::vector<Camera> cameras;
    const auto renderer = makeCpuRenderer();
    Job job;
    REQUIRE(measured.activeViewport == section);
    writeTurntable(
        measured, {false, {32, 32}}, 2, film,
        [&](const Request& request) {
            cameras.push_back(std::get<VolumeRequest>(request).camera);
            return renderer->render(request);
        },
        job);
    CHECK(glm::length(cameras.at(0).eye - cameras.at(1).eye) > 50);
}

}  // namespace

}  // namespace trivox::test
