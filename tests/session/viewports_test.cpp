#include "interaction/overlays/crosshair.h"
#include "tests/session/reading_room.h"

namespace trivox::test {
namespace {

using Catch::Contains;

TEST_CASE_METHOD(ReadingRoom, "A series dropped on any cell opens on its acquired slices, in its own window") {
    open(list("ct", thin));
    const Grid oblique = Random(GENERATE(1, 2, 3)).grid({12, 14, 9});
    list("adc", oblique, [](DisplaySet& own) {
        std::tie(own.modality, own.units) = std::pair("MR", "");
        own.storedWindows = {{Window{2000, 1000}}};
    });
    const int number = GENERATE(1, 2, 3, 4);
    run("show-series", {1.0 * number, "adc"});
    CHECK(scene().viewport(cell(number)).isStack());
    CHECK(glm::length(glm::cross(frameOf(cell(number)).axes.normal(), oblique.normalOf(2))) < 1e-9);
    CHECK(windowOf(number) == Window{2000, 1000});
    CHECK(windowOf(number % 4 + 1) == Window{400, 40});
}

TEST_CASE_METHOD(ReadingRoom,
                 "One series stands in two cells with its own windows, slabs and frames, and scrolls as one") {
    open(list("ct", thin, [](DisplaySet& own) { own.frameCount = 3; }));
    say({"layout-single", "split-right", "set-window 1500 -600", "slab-mip", "set-frame 2", "scroll 3"});
    CHECK((windowOf(1) == Window{400, 40} && windowOf(2) == Window{1500, -600}));
    CHECK(scene().viewport(cell(1)).slice()->slab.thicknessMm == 0);
    CHECK(scene().layerOf(cell(1)).volume->valueAt({0, 0, 0}) == -1000);
    CHECK(scene().layerOf(cell(2)).volume->valueAt({0, 0, 0}) == -800);
    CHECK((levelMmOf(1) == 7 && levelMmOf(2) == 7));

    say({"link-frame", "link-window", "set-frame 1", "set-window 80 35"});
    CHECK(scene().layerOf(cell(1)).frame == 1);
    CHECK(windowOf(1) == Window{80, 35});
}

TEST_CASE_METHOD(ReadingRoom, "A thick stack follows to its nearest slice, and the wheel runs one way in both") {
    open(list("thin", thin));
    // Slices at -20, -15 … 20 mm, numbered the other way.
    list("thick", uprightGrid({20, 16, 9}, {2, 2.5, 5}), [](DisplaySet& own) { own.isNumberedBackwards = true; });
    say({"grid 1 2", "show-series 1 thin", "show-series 2 thick", "select-cell 1", "scroll -100"});
    for (int zMm = -21; zMm < 22; zMm += 2) {
        say({"scroll 1"});
        REQUIRE(levelMmOf(1) == zMm);
        CHECK(levelMmOf(2) == Approx(5 * std::round(zMm / 5.0)).margin(1e-9));
    }
    CHECK_THAT(textIn(cell(2)), Contains("Image 1 of 9"));
    say({"select-cell 2", "scroll -3"});
    CHECK((levelMmOf(2) == 5 && levelMmOf(1) == 5));
}

TEST_CASE_METHOD(ReadingRoom, "A scroll by hand stays as an offset when the link is switched on again") {
    open(list("a", thin));
    list("b", thin);
    say({"grid 1 2", "show-series 1 a", "show-series 2 b", "link-scrolling", "scroll 3"});
    CHECK((levelMmOf(1) == 1 && levelMmOf(2) == 7));
    say({"link-scrolling", "select-cell 1", "scroll -2"});
    CHECK((levelMmOf(1) == -3 && levelMmOf(2) == 3));
    CHECK_THAT(textIn(cell(2)), Contains("6.0 mm") || Contains("6 mm"));
    say({"clear-offsets"});
    CHECK(levelMmOf(2) == -3);
}

TEST_CASE_METHOD(ReadingRoom, "Windows link between like series alone") {
    open(list("ct", thin));
    list("venous", thin);
    list("t2", thin, [](DisplaySet& own) { std::tie(own.modality, own.units) = std::pair("MR", ""); });
    say({"grid 1 3", "show-series 1 ct", "show-series 2 venous", "show-series 3 t2"});
    CHECK_FALSE(action("link-window").isEnabled());
    const Window mr = windowOf(3);
    say({"sync-group window 5", "select-cell 2", "sync-group window 5", "select-cell 1", "sync-group window 5",
         "set-window 150 90"});
    CHECK((windowOf(2) == Window{150, 90} && windowOf(3) == mr));
}

TEST_CASE_METHOD(ReadingRoom, "A registered prior shows its nearest acquired slice, and a click finds a point in it") {
    const Rigid priorFromCurrent{rotationAbout({0.6, 0, 0.8}, 0.12), {30, 0, -90}};
    open(list("now", thin));
    const Grid priorGrid = uprightGrid({40, 40, 12}, {1.1, 1.1, 4}).movedBy({Mat3(1), priorFromCurrent.offset});
    list(
        "then", priorGrid, [](DisplaySet& own) { own.frameOfReferenceUid = "2.25.2"; },
        [=](const PatientPoint& p) { return lopsidedBody(priorFromCurrent.inverse()(p)); });
    say({"grid 1 2", "show-series 1 now", "show-series 2 then", "select-cell 1"});
    const double apartMm = levelMmOf(2);
    say({"scroll 3"});
    CHECK(levelMmOf(2) == apartMm);

    say({"register", "find-point -12,-9,10"});
    const PatientPoint bead = priorFromCurrent(PatientPoint{-12, -9, 10});
    CHECK(glm::length(crosshairOf(scene(), cell(2)) - bead) < 1.2);
    for (const Vec2& corner : {Vec2(0), kSize}) {
        const double k = Geometry(priorGrid).voxelFromPatient(frameOf(cell(2)).pointAt(corner)).z;
        CHECK(k ==
              Approx(std::round(Geometry(priorGrid).voxelFromPatient(crosshairOf(scene(), cell(2))).z)).margin(1e-9));
    }
}

TEST_CASE_METHOD(ReadingRoom, "Changing a cell's series loses no work, registration, layout or undo") {
    open(list("now", thin));
    list("then", thin, [](DisplaySet& own) { own.frameOfReferenceUid = "2.25.2"; });
    list("other", thin);
    say({"grid 1 2", "show-series 1 now", "show-series 2 then", "register", "window-7", "move-divider right 0.3",
         "select-cell 1", "move-divider right 0.3"});
    draw("length", cell(2), {{-5, 0, 1}, {5, 0, 1}});
    const Scene before = scene();
    say({"show-series 2 other"});
    CHECK((scene().annotations == before.annotations && scene().registrations == before.registrations &&
           scene().screen == before.screen));
    say({"show-series 2 then"});
    CHECK(windowOf(2) == Window{1500, -600});
    say({"undo", "undo"});
    for (const Viewport& was : before.viewports) {
        const Viewport& now = scene().viewport(was.id);
        CHECK((now.base().volume == was.base().volume && now.base().placement == was.base().placement &&
               now.base().slicePresentation == was.base().slicePresentation));
        CHECK((now.view == was.view && now.position == was.position));
    }
    say({"undo"});
    CHECK(scene().annotations.empty());
}

TEST_CASE_METHOD(ReadingRoom, "Another series' slice is drawn as a reference line, as far as it reaches") {
    open(list("ct", thin));
    list("small", uprightGrid({10, 10, 9}, {2, 2, 1}));
    say({"show-series 1 small"});
    Overlay overlay;
    drawReferenceLines(scene(), kCoronal, frameOf(kCoronal), overlay);
    const std::vector<Vec2> line = std::get<Polyline>(overlay.at(1)).points;
    CHECK(glm::length(line.at(1) - line.at(0)) * frameOf(kCoronal).pixelMm == Approx(20));
    CHECK(frameOf(kCoronal).pointAt(line[0]).z == Approx(1));
}

TEST_CASE_METHOD(ReadingRoom, "Images without common geometry get no crosshair, MPR or note of alignment") {
    const auto radiograph = [](DisplaySet& own) {
        own.modality = "DX";
        own.hasOrientation = false;
    };
    open(list("pa", uprightGrid({40, 50, 1}, Vec3(1)), radiograph));
    list("lateral", uprightGrid({30, 50, 1}, Vec3(1)), radiograph);
    say({"compare-series lateral"});
    REQUIRE(scene().screen.cells.size() == 2);
    for (const char* id : {"show-as-coronal", "show-as-3d", "layout-grid", "link-scrolling", "register"})
        CHECK_FALSE(action(id).isEnabled());
    for (const int number : {1, 2}) {
        CHECK(Crosshair::of(scene(), cell(number), frameOf(cell(number))).lines.empty());
        CHECK_THAT(textIn(cell(number)), !Contains("ligned") && !Contains("Centred"));
    }
}

TEST_CASE_METHOD(ReadingRoom, "CT, PET, both fused and a MIP stand side by side") {
    list("ct", thin);
    open(list("pet", uprightGrid({12, 12, 12}, Vec3(4)), [](DisplaySet& own) {
        std::tie(own.modality, own.units, own.suvBwFactor) = std::tuple("PT", "Bq/ml", 0.001);
    }));
    say({"show-series 2 ct", "show-series 3 pet", "scroll 2"});
    const auto modalitiesOf = [&](int number) {
        std::string text;
        for (const Layer& layer : scene().viewport(cell(number)).layers) text += layer.displaySet->modality;
        return text;
    };
    CHECK(std::vector{modalitiesOf(1), modalitiesOf(2), modalitiesOf(3), modalitiesOf(4)} ==
          std::vector<std::string>{"CTPT", "CT", "PT", "PT"});
    CHECK(scene().layerOf(cell(4)).volumeProperty.mode == RenderMode::Mip);
    CHECK((levelMmOf(1) == levelMmOf(2) && std::abs(levelMmOf(3) - levelMmOf(1)) <= 2));
    CHECK(*loadCount == 2);
}

TEST_CASE_METHOD(ReadingRoom, "Any cell becomes any kind, and planes that meet share a crosshair") {
    open(list("ct", thin));
    say({"grid 1 3", "show-series 1 ct", "show-series 2 ct", "show-series 3 ct", "show-as-3d", "select-cell 2",
         "show-as-sagittal", "select-cell 1", "show-as-coronal", "find-point 6,-5,3"});
    CHECK(scene().viewport(cell(3)).isVolume());
    CHECK(frameOf(cell(2)).centre.x == Approx(6).margin(0.5));
    CHECK_FALSE(Crosshair::of(scene(), cell(1), frameOf(cell(1))).lines.empty());
    CHECK_FALSE(action("show-as-curved").isEnabled());
    draw("curve", cell(1), {{-10, -5, -15}, {0, -5, 1}, {12, -5, 15}});
    say({"grid 1 1", "show-as-stack", "show-as-curved"});
    CHECK(scene().active().isCurved());
}

TEST_CASE("Undo holds voxels within its budget, and says which it needs again") {
    ReadingRoom room;
    std::vector<Layer> layers;
    Job job;
    for (const char* uid : {"a", "b", "c"}) {
        const DisplaySetPtr listed = room.list(uid, room.thin);
        layers.push_back(layerOf(listed, 0, listed->load(0, job)));
    }
    Document document(layers[0].volume->voxels().byteCount());
    document.replace(sceneOf(layers[0]));
    for (const std::size_t index : {1, 2}) document.apply("Show", [&](Scene& s) { showSeries(s, layers[index]); });
    CHECK(document.missingFor(Document::Direction::Undo).empty());
    document.undo();
    REQUIRE(document.missingFor(Document::Direction::Undo).size() == 1);
    CHECK(layers[0].volume.use_count() == 1);
    document.travel(Document::Direction::Undo, {layers[0]});
    CHECK(document.scene().mainLayer().volume == layers[0].volume);
}

}  // namespace
}  // namespace trivox::test
