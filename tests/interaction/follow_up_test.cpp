
#include "interaction/overlays/threshold_outline.h"
#include "interaction/text/measurement_text.h"
#include "interaction/text/study_text.h"
#include "render/cpu/cpu_renderer.h"
#include "render/plan/scene_request.h"
#include "scene/findings/matching.h"
#include "scene/layout/volume_views.h"
#include "scene/model/registrations.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "tests/interaction/reader.h"
#include "tests/runner/catch.h"
#include "workflows/layer_set.h"

namespace trivox::test {
namespace {

using Catch::Contains;

constexpr PatientPoint kHot{-4, -2, 1};

/// A ball of 8 mm radius.
Layer petLayer(double suvFactor) {
    const VolumePtr volume = volumeOf(Geometry(Random(5).grid({50, 50, 50})), VoxelType::Float32,
                                      [](const PatientPoint& p) { return glm::length(p - kHot) < 8 ? 8000 : 100; });
    return layerWith(volume, [&](DisplaySet& displaySet) {
        displaySet.modality = "PT";
        displaySet.suvBwFactor = suvFactor;
    });
}

struct PetReader : Reader {
    PetReader() {
        Layer pet = petLayer(0.001);
        chooseMode(pet, RenderMode::Mip);
        showSuvUpTo(pet, 10);
        document.replace(sceneOf(pet));
    }
    double topSuvOf(ViewportId view) const {
        return scene().layerOf(view).volumeProperty.projectionWindow.high() * shownScaleOf(scene().layerOf(view));
    }
};

TEST_CASE_METHOD(PetReader,
                 "A compared PET comes into the second 3D view, on the first one's SUV scale, and keeps to it") {
    const Layer prior = petLayer(0.004);
    document.apply("", [&](Scene& s) { showLayersBeside(s, {prior}); });
    run("layout-volumes");
    const ViewportId second = scene().activeViewport;
    REQUIRE(scene().layerOf(second).displaySet == prior.displaySet);
    CHECK(topSuvOf(second) == Approx(10));
    const auto showUpTo = [&](double suv) { document.apply("", [&](Scene& s) { showSuvUpTo(s.volumeLayer(), suv); }); };
    showUpTo(3);
    CHECK(topSuvOf(k3d) == Approx(3));
    run("link-window");
    showUpTo(7);
    CHECK(topSuvOf(k3d) == Approx(3));
}

TEST_CASE_METHOD(PetReader, "A sphere's threshold region is outlined where it ends") {
    run("patient-planes");
    draw("sphere", kAxial, {kHot + Vec3(2, 1, 0), kHot + Vec3(16, 1, 0)});
    Overlay outline;
    drawThresholdOutline(scene(), kAxial, frameOf(kAxial), scene().annotations.at(0), outline);
    Vec2 low(INFINITY);
    Vec2 high(-INFINITY);
    for (const OverlayItem& item : outline) {
        for (const Vec2& point : std::get<Polyline>(item).points) {
            CHECK(glm::length(frameOf(kAxial).pointAt(point) - kHot) == Approx(8).margin(1.5));
            low = glm::min(low, point);
            high = glm::max(high, point);
        }
    }
    CHECK(glm::length((high - low) * frameOf(kAxial).pixelMm - Vec2(16)) < 3);
}

TEST_CASE_METHOD(PetReader, "A plain click on a PET's MIP brings the slices there") {
    document.apply("", [](Scene& s) { setCrosshair(s, kAxial, {15, 15, -12}); });
    const Frame frame = makeCpuRenderer()->render(requestFor(scene(), k3d, {400, 300}));
    PointerEvent event{k3d, kSize, *projectionOf(scene(), k3d, kSize).positionOf(kHot), Button::Left};
    event.frame = &frame;
    interactor.press(event);
    interactor.release(event);
    CHECK(glm::length(crosshairOf(scene(), kAxial) - kHot) < 9);
}

TEST_CASE_METHOD(Reader, "The listed prior is the same patient's latest earlier series of that kind") {
    const DisplaySet& current = *scene().mainLayer().displaySet;
    const auto variant = [&](const char* date, const char* id, const char* modality) {
        DisplaySet displaySet = current;
        displaySet.identity.studyDate = date;
        displaySet.identity.patientId = id;
        displaySet.modality = modality;
        return std::make_shared<const DisplaySet>(displaySet);
    };
    Catalogue catalogue{
        {variant("2021-01-01", "ID-4711", "CT"), variant("2020-01-01", "other", "CT"),
         variant("2019-12-01", "ID-4711", "MR"), variant("", "ID-4711", "CT"), scene().mainLayer().displaySet},
        {}};
    CHECK(priorOf(catalogue, current) == nullptr);
    catalogue.displaySets.insert(catalogue.displaySets.end(),
                                 {variant("2018-01-01", "ID-4711", "CT"), variant("2019-01-01", "ID-4711", "CT")});
    CHECK(priorOf(catalogue, current) == catalogue.displaySets.back());
}

TEST_CASE_METHOD(Reader, "A series is found again as it was left") {
    Random random(3);
    const Layer other = scene().mainLayer();
    openOblique(random);
    const Layer fresh = scene().volumeLayer();
    for (const char* id : {"window-7", "slab-minip", "from-left", "mode-xray"}) run(id);
    document.apply("", [](Scene& s) { setCrosshair(s, kAxial, {3, -4, 5}); });
    const Scene left = scene();
    document.apply("", [&](Scene& s) { showSeries(s, other); });
    CHECK(scene().viewport(kAxial).slice()->slab == Slab{});
    document.apply("", [&](Scene& s) { showSeries(s, fresh); });
    CHECK((scene().viewports == left.viewports));

    CHECK(crosshairOf(scene(), kAxial) == crosshairOf(left, kAxial));
}

TEST_CASE_METHOD(Reader, "A change is given from the prior on, and only between aligned series") {
    const Rigid priorFromCurrent{Mat3(1), {200, -40, 603}};
    comparePrior(priorFromCurrent);
    draw("length", kAxial, {{-5, 0, 1}, {5, 0, 1}});
    run("copy-measurement");
    document.apply("", [](Scene& s) { s.annotations[1].points[1].x += 2.5; });
    CHECK(changeLineOf(scene(), scene().annotations[0]).empty());
    document.apply("", [&](Scene& s) {
        addRegistration(s, {s.layerOf(kAdded).displaySet, s.mainLayer().displaySet, RegistrationKind::Landmark,
                            priorFromCurrent.inverse()});
    });
    document.apply("", [](Scene& s) {
        s.selectedAnnotation = s.annotations[1].id;
        proposeMatchOfSelected(s);
    });
    CHECK(changeLineOf(scene(), scene().annotations[1]).empty());
    run("track-finding");
    CHECK_THAT(changeLineOf(scene(), scene().annotations[0]), Catch::Matches("was 1[23] mm, −20%"));
}

TEST_CASE_METHOD(Reader, "One measurement too many is refused aloud") {
    draw("ellipse", kAxial, {{-5, -5, 1}, {5, 5, 1}});
    document.apply("", [](Scene& s) {
        while (s.annotations.size() < kMaxAnnotations) s.addAnnotation(Annotation(s.annotations[0]));
        s.display.showsAnnotations = false;
    });
    std::string warning;
    interactor.runAsync = [&](const AsyncEdit& work) {
        Job job;
        warning = work.run(job).warning;
    };
    draw("length", kAxial, {{9, 9, 1}, {15, 15, 1}});
    CHECK_THAT(warning, Contains("at most 2000"));
}

}  // namespace

}  // namespace trivox::test
