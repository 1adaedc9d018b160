#include <catch2/catch.hpp>

#include "interaction/figure_text.h"
#include "interaction/study_text.h"
#include "interaction/threshold_outline.h"
#include "render/cpu/cpu_renderer.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/views.h"
#include "scene/volume_views.h"
#include "tests/interaction/reader.h"
#include "workflows/hanging.h"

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
    double topSuvOf(std::size_t view) const {
        return scene().layerOf(view).volumeLook.projectionWindow.high() * shownScaleOf(scene().layerOf(view));
    }
};

TEST_CASE_METHOD(PetReader,
                 "A compared PET comes into the second 3D view, on the first one's SUV scale, and keeps to it") {
    const Layer prior = petLayer(0.004);
    document.apply("", [&](Scene& s) { compareWith(s, prior); });
    run("layout-volumes");
    const std::size_t second = scene().activeView;
    REQUIRE(scene().layerOf(second).displaySet == prior.displaySet);
    CHECK(topSuvOf(second) == Approx(10));
    const auto showUpTo = [&](double suv) { document.apply("", [&](Scene& s) { showSuvUpTo(s.volumeLayer(), suv); }); };
    showUpTo(3);
    CHECK(topSuvOf(3) == Approx(3));
    run("link-window");
    showUpTo(7);
    CHECK(topSuvOf(3) == Approx(3));
}

TEST_CASE_METHOD(PetReader, "A sphere's threshold region is outlined where it ends") {
    run("patient-planes");
    draw("sphere", 0, {kHot + Vec3(2, 1, 0), kHot + Vec3(16, 1, 0)});
    Overlay outline;
    drawThresholdOutline(scene(), 0, frameOf(0), scene().annotations.at(0), outline);
    Vec2 low(INFINITY);
    Vec2 high(-INFINITY);
    for (const OverlayItem& item : outline) {
        for (const Vec2& point : std::get<Polyline>(item).points) {
            CHECK(glm::length(frameOf(0).pointAt(point) - kHot) == Approx(8).margin(1.5));
            low = glm::min(low, point);
            high = glm::max(high, point);
        }
    }
    CHECK(glm::length((high - low) * frameOf(0).pixelMm - Vec2(16)) < 3);
}

TEST_CASE_METHOD(PetReader, "A plain click on a PET's MIP brings the slices there") {
    document.apply("", [](Scene& s) { s.crosshair = {15, 15, -12}; });
    const Frame frame = makeCpuRenderer()->render(requestFor(scene(), 3, {400, 300}));
    PointerEvent event{3, kSize, *projectionOf(scene(), 3, kSize).positionOf(kHot), Button::Left};
    event.frame = &frame;
    interactor.press(event);
    interactor.release(event);
    CHECK(glm::length(scene().crosshair - kHot) < 9);
}

TEST_CASE_METHOD(Reader, "The listed prior is the same patient's latest earlier series of that kind") {
    const DisplaySet& current = *scene().layers[0].displaySet;
    const auto variant = [&](const char* date, const char* id, const char* modality) {
        DisplaySet displaySet = current;
        displaySet.identity.studyDate = date;
        displaySet.identity.patientId = id;
        displaySet.modality = modality;
        return std::make_shared<const DisplaySet>(displaySet);
    };
    Catalogue catalogue{
        {variant("2021-01-01", "ID-4711", "CT"), variant("2020-01-01", "other", "CT"),
         variant("2019-12-01", "ID-4711", "MR"), variant("", "ID-4711", "CT"), scene().layers[0].displaySet},
        {}};
    CHECK(priorOf(catalogue, current) == nullptr);
    catalogue.displaySets.insert(catalogue.displaySets.end(),
                                 {variant("2018-01-01", "ID-4711", "CT"), variant("2019-01-01", "ID-4711", "CT")});
    CHECK(priorOf(catalogue, current) == catalogue.displaySets.back());
}

TEST_CASE_METHOD(Reader, "A series is found again as it was left") {
    Random random(3);
    const Layer other = scene().layers[0];
    openOblique(random);
    const Layer fresh = scene().layers[0];
    for (const char* id : {"window-7", "slab-minip", "from-left", "mode-xray"}) run(id);
    document.apply("", [](Scene& s) { setCrosshair(s, 0, {3, -4, 5}); });
    const Scene left = scene();
    document.apply("", [&](Scene& s) { showInMainViews(s, other); });
    CHECK(scene().views[0].slice()->slab == Slab{});
    document.apply("", [&](Scene& s) { showInMainViews(s, fresh); });
    CHECK((scene().views == left.views));
    CHECK((scene().layers == left.layers));
    CHECK(scene().crosshair == left.crosshair);
}

TEST_CASE_METHOD(Reader, "A change is given from the prior on, and only between aligned series") {
    const Rigid priorFromCurrent{Mat3(1), {200, -40, 603}};
    comparePrior(priorFromCurrent);
    draw("length", 0, {{-5, 0, 1}, {5, 0, 1}});
    run("copy-measurement");
    document.apply("", [](Scene& s) { s.annotations[1].points[1].x += 2.5; });
    CHECK(changeLineOf(scene(), scene().annotations[0]).empty());
    document.apply("", [&](Scene& s) {
        alignDisplaySet(s, s.layerOf(4).displaySet, {Alignment::Kind::Landmark, priorFromCurrent.inverse()});
    });
    for (const Annotation& annotation : scene().annotations)
        CHECK(changeLineOf(scene(), annotation) == "#2 to #1: length -20%");
}

TEST_CASE_METHOD(Reader, "One measurement too many is refused aloud") {
    draw("ellipse", 0, {{-5, -5, 1}, {5, 5, 1}});
    document.apply("", [](Scene& s) {
        while (s.annotations.size() < kMaxAnnotations) s.addAnnotation(Annotation(s.annotations[0]));
        s.display.showsAnnotations = false;
    });
    std::string warning;
    interactor.runWork = [&](const Work& work) {
        Job job;
        warning = work.run(job).warning;
    };
    draw("length", 0, {{9, 9, 1}, {15, 15, 1}});
    CHECK_THAT(warning, Contains("at most 2000"));
}

}  // namespace

}  // namespace trivox::test
