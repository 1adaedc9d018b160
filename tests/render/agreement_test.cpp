#include <set>
#include <span>

#include "io/presets/library.h"
#include "render/blue_noise.h"
#include "render/paths/progressive_renderer.h"
#include "render/plan/scene_request.h"
#include "render/plan/skip_map.h"
#include "scene/layout/viewports.h"
#include "scene/presentation/defaults.h"
#include "tests/render/backends.h"
#include "tests/render/random_requests.h"
#include "tests/render/skipping.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/reference.h"
#include "tests/support/sandbox.h"
#include "workflows/open.h"

namespace trivox::test {
namespace {

TEST_CASE("Every back end and instruction set agrees with the reference marcher") {
    const unsigned seed = GENERATE(range(0U, 24U));
    const VolumeRequest usual = randomRequest(seed);
    VolumeRequest request = usual;
    request.takesShortcuts = false;
    const Image expected = marchReference(request);
    REQUIRE(std::set(expected.pixels.begin(), expected.pixels.end()).size() > 10);
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(seed, renderer.name());
        // Ending at 99% costs up to 2 levels. A sample on a cell's face, or at the limit of prominence, may be lit
        // by another gradient.
        const Difference difference = differenceOf(renderer.render(request).image, expected, 2);
        CHECK(difference.shareAbove < 0.004);
        CHECK(difference.largest < 16);
        CHECK(differenceOf(renderer.render(usual).image, expected, 2).decibels() > 45);
    });
}

TEST_CASE("Skipping never changes a picture", "[slow]") {
    const unsigned seed = GENERATE(range(100U, 116U));
    VolumeRequest request = randomRequest(seed);
    request.presentation.isJittered = true;
    // A thin shell, which lies between the values of neighbouring voxels.
    if (seed % 2 == 0)
        request.presentation.function =
            TransferFunction({{-408, Colour(1), 0}, {-405, Colour(1), 0.9}, {-402, Colour(1), 0}});
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(seed, renderer.name());
        checkThatSkippingChangesNothing(renderer, request);
    });
}

TEST_CASE("Skipping never changes a picture, in any mode and with any option", "[slow]") {
    const unsigned seed = GENERATE(range(0U, 48U));
    VolumeRequest request = randomRichRequest(seed);
    request.takesShortcuts = false;
    VolumeRequest exhaustive = request;
    exhaustive.skipsEmptySpace = false;
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(seed, renderer.name(), request.presentation.info().id);
        CHECK(differenceOf(renderer.render(request).image, renderer.render(exhaustive).image, 0).largest == 0);
    });
}

TEST_CASE("The back ends agree in any mode and with any option", "[slow]") {
    const unsigned seed = GENERATE(range(0U, 48U));
    const VolumeRequest request = randomRichRequest(seed);
    const Image expected = makeRenderer(Backend::Cpu)->render(request).image;
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(seed, renderer.name(), request.presentation.info().id);
        const Difference difference = differenceOf(renderer.render(request).image, expected, 3);
        CHECK(difference.shareAbove < 0.01);
        CHECK(difference.mean < 0.3);
    });
}

TEST_CASE("The back ends agree on a real CT, in every mode and preset", "[slow]") {
    const auto folder = realData("cta-aorta");
    if (!folder) return;
    Job job;
    const DisplaySetPtr displaySet = largestDisplaySet(scanPaths({*folder}, job));
    Scene scene = sceneOf(layerOf(displaySet, 0, displaySet->load(0, job)));
    scene.volumeView().camera = scene.volumeView().camera.orbited(glm::normalize(Vec3(1, 2, 5)), 0.7);
    const auto gl = makeRenderer(Backend::Gl);
    const auto compare = [&](std::string_view name) {
        auto request = rayCastInstead(std::get<VolumeRequest>(requestFor(scene, scene.volumeInUse(), {80, 80})));
        const Image lengthened = makeRenderer(Backend::Cpu)->render(request).image;
        request.takesShortcuts = false;
        const Image expected = makeRenderer(Backend::Cpu)->render(request).image;
        const Difference difference = differenceOf(gl->render(request).image, expected, 3);
        CAPTURE(name);
        CHECK(std::set(expected.pixels.begin(), expected.pixels.end()).size() > 20);
        CHECK(difference.shareAbove < 0.01);
        CHECK(difference.mean < 0.2);
        CHECK(differenceOf(lengthened, expected, 3).decibels() > 42);
    };
    for (const ModeInfo& mode : std::span(kModes).first(kBuiltInModes)) {
        chooseMode(scene.volumeLayer(), mode.mode);
        compare(mode.id);
    }
    for (const Preset& preset : builtInPresets()) {
        applyPreset(scene.volumeLayer(), preset);
        compare(preset.id);
    }
}

TEST_CASE("A renderer that is used again forgets the earlier function and volume") {
    forEachRenderer([&](Renderer& renderer) {
        VolumeRequest request = randomRequest(1);
        request.takesShortcuts = false;
        request.presentation.function = TransferFunction({{600, Colour(1), 0}, {700, Colour(1), 1}});
        renderer.render(request);
        request.presentation.function = tissueFunction();
        CHECK(differenceOf(renderer.render(request).image, marchReference(request), 2).shareAbove < 0.004);
        request.volume = randomRequest(2).volume;
        CHECK(differenceOf(renderer.render(request).image, marchReference(request), 2).shareAbove < 0.004);
    });
}

TEST_CASE("The clearance map is the Chebyshev distance") {
    Random random(5);
    CellRanges cells{{11, 7, 9}, {}, std::vector<std::uint16_t>(693), std::vector<std::uint16_t>(693)};
    const auto cellOf = [](int index) { return Index3(index % 11, index / 11 % 7, index / 77); };
    const std::array filled{random.below(693), random.below(693), random.below(693)};
    for (const int index : filled) cells.highest[index] = 50;
    std::vector<std::uint8_t> expected(696);
    for (int index = 0; index < 693; ++index) {
        expected[index] = 255;
        for (const int other : filled) {
            const Index3 apart = glm::abs(cellOf(index) - cellOf(other));
            expected[index] = std::min<int>(expected[index], std::max({apart.x, apart.y, apart.z}));
        }
    }
    CHECK(clearanceMap(cells, {{41, 43}}) == expected);
}

TEST_CASE("The jitter is blue: its local means vary far less than white noise's") {
    double variance = 0;
    for (int block = 0; block < 64; ++block) {
        double mean = 0;
        for (int index = 0; index < 16; ++index)
            mean += blueNoise()[(block / 8 * 4 + index / 4) * kBlueNoiseSide + block % 8 * 4 + index % 4] / 16;
        variance += (mean - 0.5) * (mean - 0.5) / 64;
    }
    CHECK(variance < 0.3 / 12 / 16);
}

TEST_CASE("A volume past the driver's limits fails on OpenGL, and is taken over by the CPU") {
    const SliceRequest request{volumeOf(Geometry(uprightGrid({40'000, 2, 2}, Vec3(1))), VoxelType::UInt8, lopsidedBody),
                               {{}, {}, 1, {40, 2}},
                               {{2000, 0}},
                               {}};
    CHECK_THROWS_AS(makeRenderer(Backend::Gl)->render(request), BackendError);
    const auto automatic = withCpuFallback(makeRenderer(Backend::Gl));
    CHECK(automatic->render(request).image.pixels == makeRenderer(Backend::Cpu)->render(request).image.pixels);
    CHECK_THAT(automatic->name(), Catch::StartsWith("CPU"));
}

/// Refuses every volume, or has been reset.
struct FailingCard final : Renderer {
    FailingCard(bool isReset, int& calls) : isReset(isReset), calls(calls) {}

    std::string name() const override { return "card"; }
    Frame renderSlice(const SliceRequest& /*request*/) override { return fail(); }
    Frame renderVolume(const VolumeRequest& /*request*/, RenderControl& /*control*/) override { return fail(); }
    void tracePaths(const VolumeRequest& /*request*/, std::span<const float> /*solidDepthsMm*/, Film& /*film*/,
                    RenderControl& /*control*/) override {
        fail();
    }
    Frame fail() const {
        ++calls;
        if (isReset) throw DeviceLost();
        throw BackendError("too large");
    }

    bool isReset;
    int& calls;
};

TEST_CASE("A card is asked once about each volume that it refuses, and never again after a reset") {
    const bool isReset = GENERATE(false, true);
    int calls = 0;
    const auto automatic = withCpuFallback(std::make_unique<FailingCard>(isReset, calls));
    const std::array requests{randomRequest(1), randomRequest(2), randomRequest(3)};
    for (int turn = 0; turn < 6; ++turn) {
        const VolumeRequest& request = requests[turn % 3];
        CHECK(automatic->render(request).image.pixels == makeRenderer(Backend::Cpu)->render(request).image.pixels);
    }
    CHECK(calls == (isReset ? 1 : 3));
}

}  // namespace
}  // namespace trivox::test
