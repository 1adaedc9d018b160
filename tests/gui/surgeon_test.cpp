// A 3D for the surgeon, on a real angiogram. TRIVOX_TEST_PICTURES names a folder for a picture of each stage.

#include "io/image_file.h"
#include "io/mesh_file.h"
#include "scene/model/anatomy.h"
#include "scene/model/segments.h"
#include "segmentation/terms.h"
#include "tests/gui/radiologist.h"
#include "tests/runner/catch.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct Surgeon : Radiologist {
    static constexpr PatientPoint kAorta{21.5, -114, 700};
    static constexpr PatientPoint kSpine{5, -79, 700};

    Image lookAt3d(const std::string& stage) const {
        ui.settle();
        if (const char* pictures = std::getenv("TRIVOX_TEST_PICTURES"))
            writeImageFile(Path(pictures) / (stage + ".png"), ui.grab("frame"));
        return ui.grab(nameOf(volume()));
    }

    const Segment& boneIn(const Scene& scene) const {
        return *std::ranges::find_if(scene.mainLayer().segments(), isBone);
    }

    void mendBone() const {
        goTo(kSpine);
        const auto before = boneIn(ui.scene()).region->count();
        press({"alt+b"});
        dragFrom(axial(), kSpine, {-30, 0}, {-24, 4});
        ui.settle();
        const Scene scene = ui.scene();
        CHECK(boneIn(scene).region->count() > before);
        CHECK(*scene.volumeLayer().removed == *boneIn(scene).region);
    }

    void colourLumen() const {
        press({"w"});
        goTo(kAorta);
        press({"alt+u"});
        clickAt(axial(), kAorta);
        REQUIRE(ui.sceneBecomes([](const Scene& s) { return s.mainLayer().segments().size() == 2; }));
        press({"w"});
        ui.click("segment-colour");
        Driver::keys({"numbersign", "2", "0", "8", "0", "f", "f"}, "Colour");
        // It shows before the chooser is closed.
        CHECK(ui.sceneBecomes([](const Scene& s) { return selectedSegmentOf(s)->colour.b == 1; }));
        Driver::keys({"alt+o"}, "Colour");
    }

    void readStenosis() const {
        press({"shift+u"});
        for (const PatientPoint& end : {kAorta + Vec3(0, 0, 15), kAorta - Vec3(0, 0, 15)}) {
            goTo(end);
            clickAt(axial(), end);
        }
        REQUIRE(ui.sceneBecomes([](const Scene& s) { return s.curvedInUse() != kNoViewport; }));
        // This stretch of the aorta is even.
        CHECK(figure(Quantity::DiameterStenosis) < 20);
        CHECK(eventually([&] { return textIn(ui.scene().curvedInUse()).find('%') != std::string::npos; }));
        press({"w", "F2"});
    }

    static double shareOfBlue(const Image& image) {
        return static_cast<double>(std::ranges::count_if(
                   image.pixels, [](std::uint32_t p) { return (p & 255) > (p >> 16 & 255) + 40; })) /
               static_cast<double>(image.pixels.size());
    }
};

TEST_CASE_METHOD(Surgeon, "A 3D for the surgeon", "[reading]") {
    const auto aorta = realData("cta-aorta/ct_cropped.nii.gz");
    if (!aorta) return;
    fs::create_directory(folder / "study");
    fs::copy(*aorta, folder / "study/cta.nii.gz");
    openFolder(folder / "study");
    const Image first = lookAt3d("1-opened");
    CHECK_THAT(textIn(volume()), Contains("Table hidden") && Contains("Angio") && Contains("Bone as a ghost"));
    CHECK(ui.scene().mainLayer().slicePresentation.window.high() > 550);

    press({"alt+y"});
    REQUIRE(ui.sceneBecomes([](const Scene& s) { return s.volumeLayer().removed != nullptr; }));
    const Image boneless = lookAt3d("2-without-bone");
    CHECK(differenceOf(boneless, first, 10).shareAbove > 0.02);
    showTab("Segment");
    mendBone();
    ui.click("ghost-bone");
    CHECK(ui.sceneBecomes(
        [&](const Scene& s) { return boneIn(s).in3d == SegmentIn3d::Own && !s.volumeLayer().removed; }));
    CHECK(shareOfBlue(lookAt3d("3-ghost")) < 0.01);
    colourLumen();
    CHECK(shareOfBlue(lookAt3d("4-lumen")) > 0.02);
    readStenosis();

    ui.inspect([](views::Workstation& w) {
        w.run("set-samples", {6.0});
        w.run("mode-cinematic");
    });
    CHECK(shareOfBlue(lookAt3d("5-cinematic")) > 0.01);
    activate(volume());
    Driver::keys({"ctrl+m"});
    Driver::keys({}, "Turntable");
    ui.click("Frames", {20, 10});
    Driver::keys({"ctrl+a", "2", "Tab", "alt+s"}, "Turntable");
    CHECK(shareOfBlue(readPng(saveAs("Save film", "turn.png", "turn-0001.png"))) > 0.005);

    showTab("Mesh");
    ui.click("mesh-segment");
    REQUIRE(ui.sceneBecomes([](const Scene& s) { return !s.volumeLayer().surfaces.empty(); }));
    lookAt3d("6-mesh");
    ui.click("export-mesh");
    Job job;
    CHECK(readStlFile(saveAs("Export surface", "lumen.stl"), job).mesh.triangles.size() > 10'000);

    ui.click(nameOf(volume()), {ui.sizeOf(nameOf(volume())).x - 30, 12});
    CHECK(ui.sceneBecomes([](const Scene& s) { return !s.volumeLayer().hidesTable; }));
}

}  // namespace
}  // namespace trivox::test
