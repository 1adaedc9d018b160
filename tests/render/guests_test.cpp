// Masks, segments and fused volumes within the volume's own pass, and the faces of cuts.

#include "tests/render/guests.h"

#include "analysis/marching_cubes.h"
#include "render/plan/label_field.h"
#include "tests/render/backends.h"
#include "tests/render/random_requests.h"
#include "tests/render/skipping.h"
#include "tests/runner/catch.h"
#include "tests/support/reference.h"

namespace trivox::test {
namespace {

/// Parallel rays along +y through even matter from y = -10 to 10.
VolumeRequest evenBlock(const Colour& colour, double opacityPerMm) {
    VolumeRequest request;
    request.volume = volumeOf(Geometry(uprightGrid({41, 41, 33}, {1, 0.5, 1.25})), VoxelType::UInt16,
                              [](const PatientPoint& p) { return p.x > 19.5 ? -1000 : 100; });
    request.camera = {.eye = {0, -60, 0}, .fovDegrees = 12, .isOrthographic = true};
    request.size = {21, 19};
    request.presentation.function = TransferFunction({{-500, colour, 0}, {-499, colour, opacityPerMm}});
    request.presentation.lighting.isOn = false;
    request.presentation.stepMm = 0.05;
    return request;
}

/// Lays a stretch of media, each a colour and an opacity per millimetre, behind what the ray has met.
struct BeerLambert {
    BeerLambert& through(double lengthMm, const std::vector<std::pair<Colour, double>>& media) {
        Colour mixed(0);
        double extinction = 0;
        for (const auto& [own, opacityPerMm] : media) {
            mixed += own * -std::log(1 - opacityPerMm);
            extinction += -std::log(1 - opacityPerMm);
        }
        colour += passed * (1 - std::exp(-extinction * lengthMm)) * mixed / extinction;
        passed *= std::exp(-extinction * lengthMm);
        return *this;
    }

    Colour colour{0};
    double passed = 1;
};

void checkMiddlePixel(VolumeRequest request, const Colour& expected) {
    for (const double depthCue : {0.0, 1e-6}) {
        // The least of it takes the general kernel.
        request.presentation.lighting.depthCue = depthCue;
        forEachRenderer([&](Renderer& renderer) {
            const Index3 found = renderer.render(request).image.rgbAt(10, 9);
            CAPTURE(renderer.name(), depthCue, found.r, found.g, found.b, expected.r, expected.g, expected.b);
            CHECK(glm::length(Vec3(found) - 255.0 * expected) < 2.5);
        });
    }
}

constexpr Colour kRedMatter{1, 0.1, 0};
constexpr Colour kGreenMatter{0, 1, 0.2};
constexpr Colour kBlueMatter{0.2, 0, 1};

TEST_CASE("Overlapping media add up, each at its own depth, also outside the volume") {
    VolumeRequest request = evenBlock(kRedMatter, 0.04);
    const auto add = [&](double fromMm, double toMm, const Colour& colour, double opacityPerMm) {
        // In a space of its own, which is turned about the line of sight.
        const Rigid motion{rotationAbout({0, 1, 0}, 0.7), {3, -(fromMm + toMm) / 2, -2}};
        request.fused.push_back({volumeOf(Geometry(uprightGrid({9, 5, 7}, {6, (toMm - fromMm) / 4, 7})),
                                          VoxelType::Float32, [](const PatientPoint&) { return 3; }),
                                 motion, evenFunction(colour, opacityPerMm)});
    };
    add(-16, -4, kGreenMatter, 0.03);
    add(-6, 18, kBlueMatter, 0.07);
    const std::pair red(kRedMatter, 0.04);
    const std::pair green(kGreenMatter, 0.03);
    const std::pair blue(kBlueMatter, 0.07);
    checkMiddlePixel(request, BeerLambert()
                                  .through(6, {green})
                                  .through(4, {green, red})
                                  .through(2, {green, red, blue})
                                  .through(14, {red, blue})
                                  .through(8, {blue})
                                  .colour);
    request.camera.eye = {0, 60, 0};
    checkMiddlePixel(request, BeerLambert()
                                  .through(8, {blue})
                                  .through(14, {red, blue})
                                  .through(2, {green, red, blue})
                                  .through(4, {green, red})
                                  .through(6, {green})
                                  .colour);
}

TEST_CASE("Each segment has its own function and opacity, and a mask takes the rest out") {
    VolumeRequest request = evenBlock(kRedMatter, 0.04);
    const Grid grid = request.volume->geometry().grid();
    const auto between = [](double fromMm, double toMm) {
        return [=](const PatientPoint& p) { return p.y > fromMm && p.y < toMm; };
    };
    // At 100, the function is half way up.
    addSegmentTo(request, grid, between(-7.25, -2.25),
                 {TransferFunction({{0, kGreenMatter, 0}, {200, kGreenMatter, 0.2}})});
    addSegmentTo(request, grid, between(-2.25, 3.75), {.opacity = 0.6}, kBlueMatter);
    request.removed = regionOfShape(grid, between(5.25, 8.25));
    const std::pair red(kRedMatter, 0.04);
    checkMiddlePixel(request, BeerLambert()
                                  .through(2.75, {red})
                                  .through(5, {{kGreenMatter, 0.1}})
                                  .through(6, {{kBlueMatter, 1 - std::pow(0.4, 1.0 / 20)}})
                                  .through(1.5 + 1.75, {red})
                                  .colour);
}

TEST_CASE("A cut face is lit as the plane that it is, whatever lies in it") {
    VolumeRequest request = evenBlock(Colour(1), 0.35);
    request.volume = volumeOf(request.volume->geometry(), VoxelType::UInt16, [](const PatientPoint& p) {
        return p.x > 19.5 ? -1000 : 200 + 200 * std::sin(9 * p.x + 5 * p.y) * std::cos(7 * p.z);
    });
    request.presentation.lighting = {.specular = 0};
    request.presentation.stepMm = 0.3;
    const Plane plane{{0, -6, 0}, glm::normalize(Vec3(0.3, 0.8, -0.35))};
    const std::string cutBy = GENERATE("the volume's edge", "a plane", "a wedge", "a mask");
    if (cutBy == "a plane") request.clip.halfSpaces = {plane};
    if (cutBy == "a wedge") request.clip.wedge = {plane, Plane{{0, -30, 0}, {0, -1, 0}}};
    if (cutBy == "a mask")
        request.removed = regionOfShape(request.volume->geometry().grid(),
                                        [&](const PatientPoint& p) { return plane.distanceMm(p) < 0; });
    request.camera.fovDegrees = 6;
    const double expected = 255 * (0.2 + 0.8 * (cutBy == "the volume's edge" ? 1 : plane.normal.y));
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(cutBy, renderer.name());
        Image flat(request.size);
        std::ranges::fill(flat.pixels, pixelOf(Colour(expected / 255)));
        const Difference difference = differenceOf(renderer.render(request).image, flat, 0);
        // A mask is made of voxels.
        CHECK((cutBy == "a mask" ? difference.mean < 9 : difference.largest <= 4));
    });
}

TEST_CASE("A ball of voxels is drawn as the ball that it was") {
    VolumeRequest request = evenBlock(Colour(1), 0);
    const Grid grid = uprightGrid({40, 34, 30}, {1, 1.1, 1.3}).movedBy({rotationAbout({0.6, 0, 0.8}, 0.5), {}});
    const ReferenceBall ball{{1.3, 0.2, -0.7}, 11};
    addSegmentTo(request, grid, [&](const PatientPoint& p) { return ball.contains(p); }, {});
    request.presentation.lighting = {.specular = 0};
    request.presentation.stepMm = 0.4;
    request.camera = {
        .eye = ball.centre + Vec3(0, -60, 0), .lookAt = ball.centre, .fovDegrees = 13, .isOrthographic = true};
    request.size = {61, 61};
    Image expected(request.size);
    for (int pixel = 0; pixel < 61 * 61; ++pixel) {
        const double apart = glm::length(Vec2(pixel % 61, pixel / 61) - 30.0) * request.perPixel() / ball.radiusMm;
        expected.pixels[pixel] = pixelOf(Colour(0.2 + 0.8 * std::sqrt(1 - apart * apart)));
    }
    forEachRenderer([&](Renderer& renderer) {
        const Difference difference = differenceOf(renderer.render(request).image, expected, 25);
        CAPTURE(renderer.name(), difference.mean, difference.largest);
        CHECK((difference.mean < 6 && difference.shareAbove < 0.02));
    });
}

TEST_CASE("Smoothing leaves each voxel in its segment, and a segment one voxel thin in sight") {
    Random random(GENERATE(1U, 2U));
    const Grid grid = random.grid({27, 19, 22});
    const auto noise = [](const PatientPoint& p) { return std::sin(3 * p.x) + std::sin(2 * p.y + p.z); };
    const std::vector<LabelledRegion> regions{
        {regionOfShape(grid, [&](const PatientPoint& p) { return noise(p) > 0.4; }), 1},
        {regionOfShape(grid, [&](const PatientPoint& p) { return noise(p) < -1.7; }), 300}};
    const LabelField field = LabelField::of(regions, grid, {Index3(0), grid.size});
    int wrong = 0;
    (~Region(grid.size)).forEachVoxel([&](const Index3& voxel) {
        const Index3 brick = voxel / 8;
        const Index3 within = voxel % 8;
        const int start = field.bricks[brick.x + field.labels.size.x * (brick.y + field.labels.size.y * brick.z)];
        const int label = start < 0 ? ~start : field.words[start + within.x + 9 * (within.y + 9 * within.z)] >> 7;
        wrong +=
            label != (regions[0].region->contains(voxel) ? 1 : (regions[1].region->contains(voxel) ? 300 : 0)) ? 1 : 0;
    });
    CHECK(wrong == 0);

    VolumeRequest request = evenBlock(Colour(1), 0);
    request.presentation.stepMm = 0.25;
    addSegmentTo(
        request, request.volume->geometry().grid(), [](const PatientPoint& p) { return std::hypot(p.y, p.z) < 0.1; },
        {}, kGreenMatter);
    checkMiddlePixel(request, kGreenMatter);
}

/// A mask, two segments and a fused volume that reaches out of the base.
ReferenceShapes addGuests(VolumeRequest& request, unsigned seed) {
    Random random(seed + 500);
    const Grid grid = request.volume->geometry().grid();
    ReferenceShapes shapes;
    if (seed % 4 != 1) {
        shapes.removed = {PatientPoint::at(random.inCube(8)), 7};
        request.removed = regionOfShape(grid, [&](const PatientPoint& p) { return shapes.removed->contains(p); });
    }
    const Grid labelGrid = seed % 2 == 0 ? grid : uprightGrid({70, 70, 70}, Vec3(0.5));
    for (const double radiusMm : seed % 4 == 2 ? std::vector<double>{} : std::vector{7.0, 4.0}) {
        const ReferenceBall ball{PatientPoint::at(random.inCube(4)), radiusMm};
        const TransferFunction function(
            {{-600, glm::abs(random.inCube(1)), 0}, {200, glm::abs(random.inCube(1)), radiusMm > 5 ? 0.05 : 0.5}});
        shapes.segments.emplace_back(ball, function);
        addSegmentTo(request, labelGrid, [&](const PatientPoint& p) { return ball.contains(p); }, {function});
    }
    if (seed % 3 != 0) {
        const PatientPoint hot = PatientPoint::at(random.inCube(12));
        request.fused.push_back({volumeOf(Geometry(uprightGrid({19, 22, 17}, {3, 2.5, 3.3})), VoxelType::Float32,
                                          [&](const PatientPoint& p) { return 10 - glm::length(p - hot); }),
                                 {rotationAbout(random.direction(), 0.5), random.inCube(3)},
                                 TransferFunction({{0, {1, 0, 0}, 0}, {10, {1, 1, 0}, 0.2}}),
                                 1.5});
    }
    return shapes;
}

TEST_CASE("With guests, both back ends agree with the reference marcher on the true shapes", "[slow]") {
    const unsigned seed = GENERATE(range(0U, 12U));
    VolumeRequest request = randomRequest(4 * seed + 1);
    // From close by, a segment's voxels would tell it from the true ball.
    request.camera.eye = PatientPoint::at(90.0 * glm::normalize(request.camera.eye.vec()));
    const ReferenceShapes shapes = addGuests(request, seed);
    const Image expected = marchReference(request, shapes);
    forEachRenderer([&](Renderer& renderer) {
        const Difference difference = differenceOf(checkThatSkippingChangesNothing(renderer, request), expected, 24);
        CAPTURE(seed, renderer.name(), difference.mean, difference.shareAbove);
        CHECK((difference.mean < 2.5 && difference.shareAbove < 0.03));
    });
}

TEST_CASE("With guests, the back ends agree in every mode, and skipping changes no picture", "[slow]") {
    const unsigned seed = GENERATE(range(0U, 12U));
    VolumeRequest request = randomRichRequest(seed);
    addGuests(request, seed + 1);
    std::optional<Image> first;
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(seed, renderer.name(), request.presentation.info().id);
        const Image image = checkThatSkippingChangesNothing(renderer, request);
        CHECK(differenceOf(image, first.emplace(first.value_or(image)), 6).shareAbove < 0.02);
    });
}

TEST_CASE("A translucent mesh gives its share at each crossing, and clipping cuts it") {
    VolumeRequest request = evenBlock(kRedMatter, 0.04);
    const VolumePtr ball = volumeOf(Geometry(uprightGrid({31, 31, 31}, Vec3(0.5))), VoxelType::Float32,
                                    [](const PatientPoint& p) { return -glm::length(p.vec() - Vec3(0.01, 0, 0.02)); });
    Job job;
    request.surfaces = {{.name = "Ball",
                         .mesh = std::make_shared<const Mesh>(extractSurface(*ball, {-6}, job)),
                         .colour = kBlueMatter,
                         .opacity = 0.4}};
    request.presentation.lighting.specular = 0;
    const auto cross = [](BeerLambert& ray) -> BeerLambert& {
        ray.colour += ray.passed * 0.4 * kBlueMatter;
        ray.passed *= 0.6;
        return ray;
    };
    const std::pair red(kRedMatter, 0.04);
    checkMiddlePixel(request,
                     cross(cross(BeerLambert().through(4, {red})).through(12, {red})).through(4, {red}).colour);
    request.clip.halfSpaces = {{{0, 1, 0}, {0, 1, 0}}};
    checkMiddlePixel(request, cross(BeerLambert().through(5, {red})).through(4, {red}).colour);
}

}  // namespace
}  // namespace trivox::test
