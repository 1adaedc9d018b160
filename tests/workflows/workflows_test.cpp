
#include "io/image_file.h"
#include "render/plan/scene_request.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"
#include "workflows/screenshot.h"
#include "workflows/settings.h"

namespace trivox::test {
namespace {

Image shoot(const Scene& scene, const ScreenshotOptions& options) {
    const auto renderer = makeRenderer(Backend::Cpu);
    return takeScreenshot(scene, options, [&](const Request& request) { return renderer->render(request); });
}

Scene someScene() {
    return sceneOfVolume(volumeOf(Geometry(uprightGrid({40, 40, 20}, {1, 1, 2})), VoxelType::UInt16, lopsidedBody));
}

TEST_CASE("A screenshot depends on the patient's identity only when asked to") {
    const auto sceneOfPatient = [](const Identity& patient) {
        Layer layer = someScene().mainLayer();
        DisplaySet displaySet = *layer.displaySet;
        displaySet.identity = patient;
        displaySet.description = displaySet.studyDescription = "CT of " + patient.patientId;
        layer.displaySet = std::make_shared<const DisplaySet>(displaySet);
        return sceneOf(layer);
    };
    const Scene scene = sceneOfPatient(someScene().mainLayer().displaySet->identity);
    const Scene other = sceneOfPatient({"Other^Name", "998877", "2001-01-01", "F", "Elsewhere", "2021-01-01"});
    ScreenshotOptions options{.size = {900, 700}};
    CHECK(differenceOf(shoot(scene, options), shoot(other, options), 0).largest == 0);
    options.showsIdentity = true;
    CHECK(differenceOf(shoot(scene, options), shoot(other, options), 0).largest > 100);
}

TEST_CASE("Text grows with the screenshot, and a bare one is the view's own picture") {
    const Scene scene = someScene();
    const auto titleWidth = [&](int scale) {
        const Image image = shoot(scene, {false, {400 * scale, 300 * scale}, 1.0 * scale});
        int rightmost = 0;
        for (int index = 0; index < 100 * 20 * scale * scale; ++index) {
            const int x = index % (100 * scale);
            if (const Index3 rgb = image.rgbAt(x, index / (100 * scale)); rgb.r > rgb.g + 60)
                rightmost = std::max(rightmost, x);
        }
        return rightmost;
    };
    CHECK(titleWidth(1) > 20);
    CHECK(titleWidth(4) == Approx(4 * titleWidth(1)).epsilon(0.1));
    CHECK(shoot(scene, {false, {70, 50}, 1, false}).pixels ==
          makeRenderer(Backend::Cpu)->render(requestFor(scene, kAxial, {70, 50})).image.pixels);
}

TEST_CASE("Pictures are written in the format that their name says") {
    const TemporaryFolder folder;
    const Image image = shoot(someScene(), {.size = {65, 43}});
    for (const auto& [name, magic] :
         {std::pair{"a.PNG", "\x89PNG"}, {"a.jpg", "\xFF\xD8"}, {"a.tif", "II*"}, {"a.ppm", "P6\n65 43"}}) {
        writeImageFile(folder / name, image);
        CHECK(contentOf(folder / name).starts_with(magic));
    }
    CHECK(differenceOf(readPng(folder / "a.PNG"), image, 0).largest == 0);
    CHECK_THAT(errorOf([&] { writeImageFile(folder / "a.gif", image); }), Catch::Contains(".png"));
}

TEST_CASE("Version 1 settings open whole, and settings survive saving") {
    Settings settings = readSettings(TRIVOX_FIXTURES "/settings-version-1.json");
    CHECK(settings.backend == Backend::Cpu);
    CHECK_FALSE(settings.usesCache);
    REQUIRE(settings.recentPaths == std::vector<Path>{"/scans/голова", "/scans/chest.nii.gz"});
    settings.addRecent(settings.recentPaths[1]);
    CHECK(settings.recentPaths == std::vector<Path>{"/scans/chest.nii.gz", "/scans/голова"});

    const TemporaryFolder folder;
    CHECK(readSettings(folder / "new/settings.json") == Settings{});
    writeSettings(folder / "new/settings.json", settings);
    CHECK(readSettings(folder / "new/settings.json") == settings);
}

}  // namespace
}  // namespace trivox::test
