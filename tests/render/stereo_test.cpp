
#include "interaction/interactor.h"
#include "remote/headset.h"
#include "render/cpu/cpu_renderer.h"
#include "render/plan/scene_request.h"
#include "scene/presentation/defaults.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

/// The centre of brightness of one channel, within some columns.
Vec2 spotIn(const Image& image, int channel, int firstColumn, int width) {
    Vec3 sum(0);
    for (int y = 0; y < image.size.height; ++y) {
        for (int x = 0; x < width; ++x)
            sum += Vec3(x + 0.5, y + 0.5, 1) * (1.0 * image.rgbAt(firstColumn + x, y)[channel]);
    }
    return Vec2(sum) / sum.z;
}

TEST_CASE("Stereo has the disparity of two parallel eyes, none at what is looked at, and none upwards", "[slow]") {
    const TemporaryFolder folder;
    const PatientPoint bead{-21, GENERATE(-45.0, 0.0, 40.0), 14};
    const Path volume = folder.write(
        "bead.nii", niftiOf(uprightGrid({41, 61, 25}, {2, 2, 2.5}),
                            [&](const PatientPoint& p) { return std::max(8 - glm::length(p - bead), 0.0); }));
    const std::string backend = GENERATE("cpu", "gl");
    const bool isAnaglyph = GENERATE(false, true);
    const int eyeWidth = 320;
    REQUIRE(runCli({"render",    volume,
                    "--mode",    "mip",
                    "--window",  "8,4",
                    "--eye",     "0,-300,0",
                    "--look-at", "0,0,0",
                    "--fov",     "30",
                    "--backend", backend,
                    "--size",    isAnaglyph ? "320x322" : "640x322",
                    "--stereo",  isAnaglyph ? "anaglyph" : "side-by-side",
                    "-o",        folder / "pair.png"})
                .status == 0);
    const Image pair = readPng(folder / "pair.png");
    const Vec2 left = spotIn(pair, 0, 0, eyeWidth);
    const Vec2 right = spotIn(pair, 2, isAnaglyph ? 0 : eyeWidth, eyeWidth);

    const double focal = 161 / std::tan(glm::radians(15.0));
    const double depthMm = 300 + bead.y;
    CHECK(left.x - right.x == Approx(focal * 10 * (1 / depthMm - 1.0 / 300)).margin(0.25));
    CHECK((left.x + right.x) / 2 == Approx(160 + focal * bead.x / depthMm).margin(0.4));
    CHECK(left.y == Approx(161 - focal * bead.z / depthMm).margin(0.4));
    CHECK(left.y == Approx(right.y).margin(0.1));
}

TEST_CASE("In stereo the scalpel turns the view, and cuts nothing") {
    Document document;
    document.replace(
        sceneOfVolume(volumeOf(Geometry(uprightGrid(Index3(24), Vec3(3))), VoxelType::UInt16, lopsidedBody)));
    document.apply("", [](Scene& s) { s.volumeView().stereo = StereoMode::SideBySide; });
    const Camera before = document.scene().volumeView().camera;
    Interactor interactor(document);
    interactor.setTool("cut-inside");
    const auto at = [](double x, double y) { return PointerEvent{k3d, Vec2(200), {x, y}, Button::Left}; };
    interactor.press(at(50, 50));
    interactor.move(at(150, 50));
    interactor.move(at(150, 150));
    interactor.release(at(50, 150));
    CHECK(document.scene().volumeLayer().removed == nullptr);
    CHECK(document.scene().volumeView().camera != before);
}

TEST_CASE("From any pose, a headset's quad shows a point on the line from its eye to it") {
    Random random(11);
    const Grid grid = random.grid({30, 26, 22});
    const PatientPoint bead = grid.patientFromVoxel({9, 17, 12});
    Scene scene = sceneOfVolume(volumeOf(Geometry(grid), VoxelType::Float32, [&](const PatientPoint& p) {
        return std::max(3 - glm::length(grid.patientFromVoxel.inverse()(p) - VoxelPoint{9, 17, 12}), 0.0);
    }));
    chooseMode(scene.volumeLayer(), RenderMode::Mip);
    scene.volumeLayer().volumeProperty.projectionWindow = {3, 1.5};
    const auto renderer = makeCpuRenderer();
    for (int round = 0; round < 12; ++round) {
        const Vec3 towards = random.direction();
        const Vec3 forward = glm::normalize(towards + random.inCube(0.15));
        const Vec3 right = glm::normalize(glm::cross(forward, random.direction()));
        const double distanceMm = grid.radiusMm() * random.between(0.9, 5);
        remote::Headset headset;
        for (int eye = 0; eye <= round % 2; ++eye)
            headset.eyes.push_back({bead - towards * distanceMm + right * (0.05 * eye * distanceMm),
                                    forward,
                                    glm::cross(right, forward),
                                    {0.6, 0.5},
                                    200});
        const VolumeRequest request =
            remote::requestForHeadset(std::get<VolumeRequest>(requestFor(scene, k3d, {2, 2})), headset);
        const Image image = renderer->render(request).image;
        const std::vector<remote::Quad> quads = remote::quadsOf(request, image.size);
        REQUIRE(quads.size() == headset.eyes.size());
        for (int eye = 0; eye < std::ssize(quads); ++eye) {
            const int width = image.size.width / static_cast<int>(quads.size());
            const Vec2 place = 2.0 * spotIn(image, 1, eye * width, width) / Vec2(width, image.size.height) - 1.0;
            const PatientPoint shown = quads[eye].centre + quads[eye].right * place.x - quads[eye].up * place.y;
            CHECK(angleBetween(shown - headset.eyes[eye].position, bead - headset.eyes[eye].position) < 0.006);
        }
    }
}

}  // namespace

}  // namespace trivox::test
