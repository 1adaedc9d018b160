
#include "tests/render/one_ray.h"
#include "tests/runner/catch.h"

namespace trivox::test {
namespace {

TEST_CASE("A uniform slab obeys Beer and Lambert at any step length") {
    VolumeRequest request = rayThroughUniform(0.05);
    request.presentation.stepMm = GENERATE(0.25, 0.7, 3.0, 50.0);
    request.presentation.isJittered = GENERATE(false, true);
    request.camera.isOrthographic = GENERATE(false, true);
    request.background = {0, 0.5, 1};
    checkColour(request, glm::mix(Colour(1), request.background, std::pow(0.95, 20)));
}

TEST_CASE("Opacities count for the length that the function states") {
    VolumeRequest request = rayThroughUniform(0.05);
    const double unitMm = request.presentation.opacityUnitMm = GENERATE(0.5, 4.0);
    checkColour(request, Colour(1 - std::pow(0.95, 20 / unitMm)));
}

TEST_CASE("A camera inside the volume sees only what is ahead") {
    VolumeRequest request = rayThroughUniform(0.05);
    request.camera.eye = {0, 3, 0};
    request.camera.lookAt = {0, 4, 0};
    checkColour(request, Colour(1 - std::pow(0.95, 7)));
}

TEST_CASE("A linear rise of opacity integrates to its closed form") {
    const VolumeRequest request = rayThrough([](const PatientPoint& p) { return p.y; },
                                             TransferFunction({{-10, Colour(1), 0}, {10, Colour(1), 0.1}}));
    // The integral of ln(1 - a s) over the slab is -((1 - aL) ln(1 - aL) + aL) / a, with aL = 0.1.
    checkColour(request, Colour(1 - std::exp(-(0.9 * std::log(0.9) + 0.1) / 0.005)));
}

TEST_CASE("The near layer covers the far one") {
    VolumeRequest request = rayThrough([](const PatientPoint& p) { return p.y; },
                                       TransferFunction({{0, {1, 0, 0}, 0.1}, {0, {0, 0, 1}, 0.1}}));
    request.presentation.stepMm = 0.01;
    const double through = std::pow(0.9, 10);
    checkColour(request, {1 - through, 0, through * (1 - through)});
}

TEST_CASE("Clip planes and wedges shorten the path exactly") {
    VolumeRequest request = rayThroughUniform(0.05);
    request.presentation.stepMm = 1.3;
    request.clip.halfSpaces = {{{0, -6, 0}, glm::normalize(Vec3(1, 1, 0))}, {{-1, 0, 0}, {1, 0, 0}}};
    checkColour(request, Colour(1 - std::pow(0.95, 16)));
    request.clip.wedge = {{{{0, -1, 0}, glm::normalize(Vec3(0, -1, 1))}, {{0, 4, 0}, glm::normalize(Vec3(0, 1, 1))}}};
    checkColour(request, Colour(1 - std::pow(0.95, 11)));
    request.clip.halfSpaces[1].normal *= -1;
    checkColour(request, Colour(0));
}

TEST_CASE("Lighting follows the true normal on sheared, anisotropic voxels") {
    Random random(GENERATE(1U, 2U, 3U));
    const Vec3 normal = random.direction();
    VolumeRequest request = rayThroughUniform(GENERATE(0.9, 0.066));
    request.volume = volumeOf(Geometry(random.grid({90, 64, 48})), VoxelType::Float32,
                              [&](const PatientPoint& p) { return glm::dot(p.vec(), normal); });
    // Dense tissue that reached the volume's edge would be lit as a cut face.
    const double opacity = request.presentation.function.at(0).opacityPerMm;
    request.presentation.function =
        TransferFunction({{0, {0.9, 0.5, 0.2}, opacity}, {0.01, {0.9, 0.5, 0.2}, opacity < 0.5 ? opacity : 0}});
    request.camera.eye = PatientPoint::at(glm::normalize(normal + 0.4 * random.direction()) * 200.0);
    request.presentation.lighting = {.shininess = GENERATE(20, 7)};
    const double facing = std::abs(glm::dot(normal, request.camera.forward()));
    checkColour(request,
                glm::min(Colour(0.9, 0.5, 0.2) * (0.2 + 0.8 * facing) +
                             0.2 * std::pow(facing, request.presentation.lighting.shininess),
                         1.0),
                2 * kByte);
}

TEST_CASE("MIP shows the maximum through the window, and picks its place") {
    VolumeRequest request = rayThrough([](const PatientPoint& p) { return 100 - 3 * std::abs(p.y - 4); }, {});
    request.presentation.mode = RenderMode::Mip;
    request.presentation.projectionWindow = {400, 0};
    request.presentation.stepMm = 0.05;
    checkColour(request, Colour(0.75));
    forEachRenderer(
        [&](Renderer& renderer) { CHECK(renderer.render(request).depthMm[0] == Approx(54.3).margin(0.05)); });
}

TEST_CASE("A slice plane shows through the tissue in front of it, and hides the tissue behind") {
    VolumeRequest request =
        rayThrough([](const PatientPoint& p) { return p.y; }, TransferFunction({{0, {1, 0, 0}, 0.04}}));
    request.slicePlanes = {{{0, 2, 0}, {0, 1, 0}}};
    request.slicePlanePresentation.window = {20, 0};
    checkColour(request, glm::mix(Colour(1, 0, 0), Colour(0.6), std::pow(0.96, 12)));
    forEachRenderer([&](Renderer& renderer) { CHECK(renderer.render(request).depthMm[0] == Approx(52.3)); });
}

TEST_CASE("Slices and slabs of a linear field are exact, on regular and uneven stacks") {
    Random random(GENERATE(range(0U, 6U)));
    const Grid grid = random.grid({60, 44, 30});
    std::vector<PatientPoint> origins(15);
    for (int k = 0; k < 15; ++k)
        origins[k] = grid.patientFromVoxel({random.between(-1, 1), 0, 2 * k + random.between(0, 1.5)});
    const Mat3& steps = grid.patientFromVoxel.linear;
    const Geometry geometry =
        GENERATE(true, false) ? Geometry(grid) : Geometry::ofSlices(60, 44, steps[0], steps[1], origins);
    const Vec3 slope = random.direction() * 10.0;
    const Field field = [&](const PatientPoint& p) { return glm::dot(p.vec(), slope); };
    const Vec3 right = random.direction();
    const SliceRequest request{
        volumeOf(geometry, random.below(2) == 0 ? VoxelType::UInt16 : VoxelType::Float32, field),
        {{1, 2, -1}, {right, glm::normalize(glm::cross(right, random.direction()))}, 0.6, {19, 13}},
        {{300, 10}, random.below(2) == 0},
        {random.below(2) * 5.0, static_cast<SlabMode>(random.below(3))}};
    const double excess = std::abs(glm::dot(slope, request.frame.axes.normal())) * request.slab.thicknessMm / 2 *
                          std::array{1, -1, 0}[static_cast<std::size_t>(request.slab.mode)];
    forEachRenderer([&](Renderer& renderer) {
        const Image image = renderer.render(request).image;
        double worst = 0;
        for (int index = 0; index < 19 * 13; ++index) {
            const glm::ivec2 pixel(index % 19, index / 19);
            const double grey =
                request.presentation.window.greyOf(field(request.frame.pointAt(Vec2(pixel) + 0.5)) + excess);
            worst = std::max(worst, std::abs(image.rgbAt(pixel.x, pixel.y).g / 255.0 -
                                             (request.presentation.isInverted ? 1 - grey : grey)));
        }
        CAPTURE(renderer.name());
        CHECK(worst < kByte);
    });
}

TEST_CASE("Nearest shows whole voxels, a voxel that is not a number is the minimum, and outside is black") {
    const VolumePtr volume = volumeOf(Geometry(Grid{{3, 1, 1}, {}}), VoxelType::Float32,
                                      [](const PatientPoint& p) { return p.x == 1 ? NAN : 100 + 50 * p.x; });
    const SliceRequest request{volume, {{1, 0, 0}, {}, 0.5, {8, 1}}, {{255, 127.5}, false, Interpolation::Nearest}, {}};
    forEachRenderer([&](Renderer& renderer) {
        const Image image = renderer.render(request).image;
        std::vector<int> row(8);
        for (int x = 0; x < 8; ++x) row[x] = image.rgbAt(x, 0).r;
        CHECK(row == std::vector{0, 100, 100, 100, 100, 200, 200, 0});
    });
}

}  // namespace
}  // namespace trivox::test
