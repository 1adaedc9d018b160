// The ways in which the CPU saves work, where they are most likely to go wrong.
#include <numeric>
#include <set>

#include "tests/render/backends.h"
#include "tests/render/random_requests.h"

#include "tests/render/skipping.h"
#include "tests/runner/catch.h"
#include "tests/support/reference.h"
#include "volume/interpolator.h"

namespace trivox::test {
namespace {

/// Lone bright voxels in air, so that a bound which misses one voxel loses a whole spark.
VolumePtr sparksOn(const Grid& grid, VoxelType type) {
    return volumeOf(Geometry(grid), type, [](const PatientPoint& point) {
        const double noise =
            std::fmod(std::abs(std::sin(glm::dot(point.vec(), Vec3(12.9, 78.2, 37.7))) * 43758.5), 1.0);
        return noise < 0.004 ? 1500 - 4e5 * noise : -1000;
    });
}

std::size_t coloursIn(const Image& image) {
    return std::set(image.pixels.begin(), image.pixels.end()).size();
}

TEST_CASE("Beams lose no voxel, however wide, near or far they are") {
    const unsigned seed = GENERATE(range(0U, 30U));
    Random random(seed);
    VolumeRequest request = randomRequest(seed);
    request.volume = sparksOn(random.grid({45, 38, 33}), static_cast<VoxelType>(seed % 3));
    request.camera.eye = PatientPoint::at(random.direction() * std::array{3.0, 20.0, 80.0, 80.0, 2e4}[seed % 5]);
    request.camera.fovDegrees = std::array{160.0, 90.0, 8.0, 40.0, 0.1}[seed % 5];
    request.camera.isOrthographic = seed % 10 == 2;
    request.size = {75, 66};
    request.presentation.mode = seed % 2 == 0 ? RenderMode::Mip : RenderMode::Dvr;
    request.presentation.function = TransferFunction({{-700, Colour(1), 0}, {0, {1, 0.5, 0}, 0.9}});
    request.presentation.projectionWindow = {2000, 100};
    request.presentation.isJittered = seed % 4 < 2;
    forEachCpuRenderer([&](Renderer& renderer) {
        CAPTURE(seed, renderer.name());
        const Image full = checkThatSkippingChangesNothing(renderer, request);
        REQUIRE(coloursIn(full) > 5);
    });
}

TEST_CASE("Steps are lengthened in faint tissue, and not across anything dense") {
    VolumeRequest request = randomRequest(2);
    request.clip = {};
    request.presentation.stepMm = 0.3 * request.volume->geometry().grid().smallestSpacingMm();
    const bool isDense = GENERATE(false, true);
    request.presentation.function = TransferFunction(
        {{-900, {1, 0, 0}, 0}, {-899, {1, 0, 0}, isDense ? 0.3 : 0.01}, {1500, {0, 1, 1}, isDense ? 0.3 : 0.02}});
    request.presentation.lighting.isOn = true;
    VolumeRequest even = request;
    even.takesShortcuts = false;
    forEachCpuRenderer([&](Renderer& renderer) {
        CAPTURE(isDense, renderer.name());
        const Frame lengthened = renderer.render(request);
        const Frame exact = renderer.render(even);
        CHECK(differenceOf(lengthened.image, exact.image, 2).shareAbove == 0);
        // The depth is that of the heaviest sample, which in dense tissue lies at its surface.
        // Plain code sees one run at a time, and so cannot join two.
        CHECK((lengthened.depthMm == exact.depthMm) ==
              (isDense || renderer.name().find("SCALAR") != std::string::npos));
    });
}

TEST_CASE("A picture from sparse rays is within 40 dB of the reference marcher's", "[slow]") {
    const unsigned seed = GENERATE(range(1U, 5U));
    VolumeRequest request = randomRequest(seed);
    request.size = {270, 261};
    request.camera.fovDegrees = 6;
    VolumeRequest exact = request;
    exact.takesShortcuts = false;
    const auto renderer = makeRenderer(Backend::Cpu);
    const Image sparse = renderer->render(request).image;
    CAPTURE(seed);
    REQUIRE(sparse.pixels != renderer->render(exact).image.pixels);
    CHECK(differenceOf(sparse, marchReference(request), 0).decibels() > 40);
}

TEST_CASE("A coarse fused volume that reaches far outside keeps 40 dB, with its long steps and few rays", "[slow]") {
    const unsigned seed = GENERATE(range(1U, 7U));
    Random random(seed);
    VolumeRequest request = randomRequest(seed);
    request.size = {530, 517};
    request.clip = {};
    request.camera = {PatientPoint::at(random.direction() * 300.0), {}, random.direction(), 25, seed % 3 == 0};
    request.presentation.mode = RenderMode::Dvr;
    const PatientPoint hot = PatientPoint::at(random.direction() * 30.0);
    const VolumePtr pet = volumeOf(Geometry(uprightGrid({27, 25, 31}, {5, 5.5, 4})), VoxelType::Float32,
                                   [&](const PatientPoint& p) { return 10 * std::exp(-glm::length(p - hot) / 20); });
    const auto renderer = makeRenderer(Backend::Cpu);
    const Image plain = renderer->render(request).image;
    request.fused.push_back({pet,
                             {rotationAbout(random.direction(), 0.5), random.inCube(3)},
                             TransferFunction({{1, {1, 0, 0}, 0}, {10, {1, 1, 0}, 0.15}}),
                             1});
    VolumeRequest exact = request;
    exact.takesShortcuts = false;
    const Image expected = renderer->render(exact).image;
    REQUIRE(differenceOf(plain, expected, 0).decibels() < 25);
    forEachCpuRenderer([&](Renderer& own) {
        CAPTURE(seed, own.name());
        CHECK(differenceOf(own.render(request).image, expected, 0).decibels() > 40);
    });
}

TEST_CASE("A vessel and a calcification of one voxel are never lost, at any zoom", "[slow]") {
    const unsigned seed = GENERATE(range(0U, 40U));
    Random random(seed);
    const Grid grid = random.grid({31, 29, 25});
    const Index3 spot(10 + random.below(9), 10 + random.below(9), 8 + random.below(9));
    const bool isVessel = seed % 2 == 0;
    const Geometry geometry(grid);
    const auto tissueWith = [&](double value) {
        return volumeOf(geometry, VoxelType::UInt16, [&](const PatientPoint& point) {
            const Index3 voxel = *geometry.nearestVoxel(point);
            return voxel.y == spot.y && voxel.z == spot.z && (isVessel || voxel.x == spot.x) ? value : 40;
        });
    };
    const PatientPoint place =
        PatientPoint::at(grid.patientFromVoxel.linear * Vec3(spot) + grid.patientFromVoxel.offset);
    VolumeRequest request;
    request.size = {512, 512};
    // From a pixel a voxel to over a hundred.
    request.camera = {place + random.direction() * 200.0, place + random.inCube(0.5), random.direction(),
                      0.9 * std::pow(110.0, seed / 39.0), seed % 3 == 0};
    request.presentation.mode = seed % 4 < 2 ? RenderMode::Dvr : RenderMode::Mip;
    // Faint tissue lengthens the steps, and only the middle of the voxel is bright enough to show.
    request.presentation.function =
        TransferFunction({{0, {0, 0, 1}, 0.004}, {250, {0, 0, 1}, 0.004}, {330, {1, 0, 0}, 0.9}});
    request.presentation.projectionWindow = {300, 400};
    request.presentation.stepMm = grid.smallestSpacingMm() / 2;
    request.volume = tissueWith(600);
    const auto renderer = makeRenderer(Backend::Cpu);
    const auto redness = [&] {
        const Image image = renderer->render(request).image;
        return std::accumulate(image.pixels.begin(), image.pixels.end(), 0.0,
                               [](double sum, std::uint32_t pixel) { return sum + colourOfPixel(pixel).r; });
    };
    const double usual = redness();
    request.takesShortcuts = false;
    const double exact = redness();
    request.volume = tissueWith(41);
    const double without = redness();
    CAPTURE(seed, without);
    REQUIRE((exact > without || seed > 32));
    CHECK(usual - without == Approx(exact - without).epsilon(0.1).margin(0.01));
}

TEST_CASE("A magnified slice along the voxels' axes is that of trilinear interpolation") {
    const unsigned seed = GENERATE(range(0U, 24U));
    Random random(seed);
    const Grid grid = uprightGrid({23, 17, 11}, {0.7, 0.9, 2});
    const VolumePtr volume = volumeOf(Geometry(grid), static_cast<VoxelType>(seed % 3),
                                      [&](const PatientPoint& p) { return 900 * std::sin(p.x * p.y + 3 * p.z); });
    const int across = random.below(3);
    const auto alongAxis = [&](int axis) { return Mat3(random.below(2) == 0 ? 1 : -1)[axis % 3]; };
    const SliceRequest request{volume,
                               {PatientPoint::at(random.inCube(4)),
                                {alongAxis(across), alongAxis(across + 1 + random.below(2))},
                                random.between(0.05, 0.69),
                                {77, 53}},
                               {{2000, 0}},
                               {}};
    // Turned by less than any picture could show, it goes the general way.
    SliceRequest turned = request;
    turned.frame.axes = request.frame.axes.turnedBy(rotationAbout(request.frame.axes.normal(), 2e-5));
    forEachCpuRenderer([&](Renderer& renderer) {
        CAPTURE(seed, renderer.name());
        const Image image = renderer.render(request).image;
        REQUIRE(coloursIn(image) > 20);
        CHECK(differenceOf(image, renderer.render(turned).image, 1).shareAbove == 0);
    });
}

TEST_CASE("A thinned volume keeps each of its voxels where it was") {
    Random random(GENERATE(1U, 2U, 3U));
    const Grid grid = GENERATE(true, false) ? random.grid({21, 16, 9}) : uprightGrid({21, 16, 9}, {0.7, 0.7, 2});
    const VolumePtr volume = volumeOf(Geometry(grid), static_cast<VoxelType>(random.below(3)),
                                      [](const PatientPoint& p) { return 31 * p.x - 17 * p.y + 23 * p.z; });
    const VolumePtr downsampled = volume->downsampled();
    const Index3 size = downsampled->voxels().size();
    CHECK(voxelCount(size) < voxelCount(grid.size) * 0.6);
    for (int round = 0; round < 50; ++round) {
        const Index3 voxel(random.below(size.x), random.below(size.y), random.below(size.z));
        const auto own =
            volume->geometry().nearestVoxel(downsampled->geometry().patientFromVoxel(VoxelPoint::at(voxel)));
        CHECK(downsampled->valueAt(voxel) == volume->valueAt(own.value_or(Index3(0))));
    }
}

TEST_CASE("A preview from a thinned volume shows the same body, with the same cuts") {
    VolumeRequest request = randomRequest(1);
    request.volume = volumeOf(Geometry(uprightGrid({96, 80, 70}, Vec3(0.4))), VoxelType::UInt16, lopsidedBody);
    request.presentation.lighting.isOn = false;
    const Image whole = makeRenderer(Backend::Cpu)->render(request).image;
    request.removed = std::make_shared<const Region>(Index3(96, 80, 70), [](int, int, Region::Runs& runs) {
        runs.push_back({0, 45});
    });
    VolumeRequest preview = request;
    preview.coarsestVoxelMm = 1;
    forEachRenderer([&](Renderer& renderer) {
        const Image downsampled = renderer.render(preview).image;
        const double error = differenceOf(downsampled, renderer.render(request).image, 0).mean;
        CHECK(error > 0);
        CHECK(error < differenceOf(downsampled, whole, 0).mean / 4);
    });
}

TEST_CASE("A thick MIP slab misses no spark") {
    const unsigned seed = GENERATE(range(0U, 9U));
    Random random(seed);
    const VolumePtr volume = sparksOn(random.grid({45, 38, 33}), static_cast<VoxelType>(seed % 3));
    const Vec3 right = random.direction();
    const SliceRequest request{volume,
                               {PatientPoint::at(random.inCube(4)),
                                {right, glm::normalize(glm::cross(right, random.direction()))},
                                random.between(0.2, 0.8),
                                {61, 43}},
                               {{1500, -100}, seed % 2 == 0},
                               {random.between(10, 30), SlabMode::Maximum}};
    const int gaps =
        static_cast<int>(std::ceil(request.slab.thicknessMm / volume->geometry().grid().smallestSpacingMm()));
    const Interpolator values(*volume);
    Image expected(request.size());
    for (int pixel = 0; pixel < std::ssize(expected.pixels); ++pixel) {
        std::optional<double> highest;
        for (int sample = 0; sample <= gaps; ++sample) {
            const Vec3 aside = request.frame.axes.normal() * (request.slab.thicknessMm * (1.0 * sample / gaps - 0.5));
            highest = std::max(highest, values.at(request.pointAt(pixel % 61, pixel / 61) + aside));
        }
        const double grey = request.presentation.window.greyOf(highest.value_or(0));
        expected.pixels[pixel] = highest ? pixelOf(Colour(request.presentation.isInverted ? 1 - grey : grey)) : 0;
    }
    REQUIRE(coloursIn(expected) > 20);
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(seed, renderer.name());
        CHECK(differenceOf(renderer.render(request).image, expected, 1).shareAbove < 0.001);
    });
}

TEST_CASE("The far corner of a volume past 2^31 bytes and 2048 voxels a side looks as it does alone", "[slow]") {
    // With bytes, the voxels' indices pass 2^31 too. Pages that are never written take no memory.
    const auto [type, size] = GENERATE(std::pair{VoxelType::UInt8, Index3(1030, 1030, 2100)},
                                       std::pair{VoxelType::UInt16, Index3(2100, 745, 745)});
    const Grid part = uprightGrid({44, 38, 34}, {0.9, 1, 1.2});
    const VolumePtr alone = volumeOf(Geometry(part), type, lopsidedBody);
    const Index3 first = size - part.size;
    Voxels voxels(type, size);
    REQUIRE(voxels.row<std::byte>(0, first.z) - voxels.row<std::byte>(0, 0) > INT32_MAX);
    for (int row = 0; row < part.size.y * part.size.z; ++row) {
        const int j = row % part.size.y;
        const int k = row / part.size.y;
        std::memcpy(voxels.row<std::byte>(first.y + j, first.z + k) + first.x * bytesPerVoxel(type),
                    alone->voxels().row<std::byte>(j, k), part.size.x * bytesPerVoxel(type));
    }
    Grid whole{size, part.patientFromVoxel};
    whole.patientFromVoxel.offset -= part.patientFromVoxel.linear * Vec3(first);
    const auto volume = std::make_shared<const Volume>(std::move(voxels), Geometry(whole), alone->rescale());

    const auto renderer = makeRenderer(Backend::Cpu);
    const auto compare = [&](auto request) {
        request.volume = alone;
        const Image expected = renderer->render(request).image;
        REQUIRE(coloursIn(expected) > 20);
        request.volume = volume;
        CHECK(differenceOf(renderer->render(request).image, expected, 2).shareAbove < 0.004);
    };
    VolumeRequest request = randomRequest(1);
    // Where steps are joined depends on the cells, which begin elsewhere.
    request.takesShortcuts = false;
    request.background = Colour(0);
    for (const RenderMode mode : {RenderMode::Dvr, RenderMode::Mip}) {
        request.presentation.mode = mode;
        compare(request);
    }
    for (const double thicknessMm : {0, 12})
        compare(SliceRequest{
            nullptr, {{}, {{0.8, 0.6, 0}, {-0.48, 0.64, -0.6}}, 0.4, {50, 50}}, {{1500, 0}}, {thicknessMm}});
}

}  // namespace
}  // namespace trivox::test
