#include "tests/render/one_ray.h"

namespace trivox::test {
namespace {

/// Straight between these values at y = -10, -8 … 10. The window turns a value into a grey of a hundredth of it.
VolumeRequest rayOverProfile(RenderMode mode) {
    static constexpr std::array<double, 11> kValues{10, 10, 30, 10, 60, 50, 90, 20, 20, 20, 20};
    VolumeRequest request = rayThrough([](const PatientPoint& p) { return kValues.at(std::lround(p.y / 2 + 5)); }, {});
    request.presentation.mode = mode;
    request.presentation.projectionWindow = Window::between(0, 100);
    request.presentation.stepMm = 0.004;
    return request;
}

TEST_CASE("MinIP shows the minimum of what clipping leaves") {
    VolumeRequest request = rayOverProfile(RenderMode::Minip);
    checkColour(request, Colour(0.1));
    request.clip.halfSpaces = {{{0, -2, 0}, {0, 1, 0}}, {{0, 2, 0}, {0, -1, 0}}};
    checkColour(request, Colour(0.5));
    request.presentation.isProjectionInverted = true;
    request.presentation.tint = {1, 0.5, 0};
    request.clip.halfSpaces.pop_back();
    checkColour(request, {0.8, 0.4, 0});
}

TEST_CASE("The average is the integral over the length") {
    checkColour(rayOverProfile(RenderMode::Average), Colour(0.325));
}

TEST_CASE("The threshold average leaves out what is below the threshold") {
    VolumeRequest request = rayOverProfile(RenderMode::ThresholdAverage);
    request.presentation.threshold = 50;
    const double lengthMm = 0.4 + 2 + 2 + 8.0 / 7;
    checkColour(request, Colour((0.4 * 55 + 2 * 55 + 2 * 70 + 8.0 / 7 * 70) / lengthMm / 100));
    request.presentation.threshold = 95;
    checkColour(request, Colour(0));
}

TEST_CASE("An X-ray shows the share of the beam that is absorbed") {
    VolumeRequest request = rayOverProfile(RenderMode::Xray);
    request.presentation.density = GENERATE(0.1, 0.5);
    const double whitePerMm = request.presentation.density * 5 / request.volume->geometry().grid().radiusMm();
    checkColour(request, Colour(1 - std::exp(-whitePerMm * 0.325 * 20)));
}

TEST_CASE("Half of a ray lies below its median") {
    // 10.4 mm lie at or below 20, and 4.4 mm below it.
    checkColour(rayOverProfile(RenderMode::Median), Colour(0.2));
    VolumeRequest request = rayThrough([](const PatientPoint& p) { return p.y < 0 ? p.y : 9 * p.y; }, {});
    request.presentation = rayOverProfile(RenderMode::Median).presentation;
    request.clip.halfSpaces = {{{0, -2, 0}, {0, 1, 0}}};
    checkColour(request, Colour(0.36));
}

TEST_CASE("The closest vessel is the first maximum at or above the threshold") {
    const auto [threshold, grey] = GENERATE(table<double, double>({{25, 0.3}, {40, 0.6}, {70, 0.9}, {95, 0.9}}));
    VolumeRequest request = rayOverProfile(RenderMode::Cvp);
    request.presentation.threshold = threshold;
    checkColour(request, Colour(grey));
}

TEST_CASE("MIDA runs from volume rendering, through its differential equation, to MIP") {
    VolumeRequest request = rayThrough(rising, TransferFunction({{0, {1, 0.5, 0}, 0.1}}));
    request.presentation.mode = RenderMode::Mida;
    request.presentation.projectionWindow = Window::between(-10, 15);
    request.presentation.stepMm = 0.01;
    // The opacity a obeys a' = k (1 - a) - r a, where r is the rise per millimetre that counts.
    const auto colourAt = [k = -std::log(0.9)](double r) {
        return Colour(1, 0.5, 0) * k / (k + r) * (1 - std::exp(-(k + r) * 20));
    };
    const auto [blend, colour] = GENERATE_COPY(table<double, Colour>({{-1, colourAt(0)},
                                                                      {-0.5, colourAt(0.02)},
                                                                      {0, colourAt(0.04)},
                                                                      {0.5, (colourAt(0.04) + 0.8) / 2.0},
                                                                      {1, Colour(0.8)}}));
    request.presentation.midaBlend = blend;
    checkColour(request, colour);
}

TEST_CASE("An isosurface is found far more finely than the step, and lit by its normal") {
    const Vec3 normal = glm::normalize(Vec3(0.3, 1, -0.5));
    VolumeRequest request = rayThrough([&](const PatientPoint& p) { return glm::dot(p.vec(), normal); }, {});
    request.presentation.mode = RenderMode::Iso;
    request.presentation.isosurfaces = {{2.2, {0.9, 0.5, 0.2}}};
    request.presentation.lighting = {.specular = 0};
    request.presentation.stepMm = 3;
    checkColour(request, Colour(0.9, 0.5, 0.2) * (0.2 + 0.8 * normal.y));

    request.volume = rayOverProfile(RenderMode::Iso).volume;
    request.presentation.isosurfaces[0].value = 80;
    request.presentation.stepMm = 0.7;
    forEachRenderer(
        [&](Renderer& renderer) { CHECK(renderer.render(request).depthMm[0] == Approx(51.8).margin(0.002)); });
}

TEST_CASE("Layers come in the order in which the ray meets them, also within one step") {
    VolumeRequest request = rayThrough(rising, TransferFunction({{0, {0, 1, 0}, 0.05}}));
    request.presentation.isosurfaces = {{4, {0, 0, 1}, 0.6}, {-3, {1, 0, 0}, 0.3}};
    request.presentation.stepMm = GENERATE(0.5, 200.0);
    request.presentation.mode = RenderMode::Iso;
    checkColour(request, {0.3, 0, 0.7 * 0.6});
    request.presentation.mode = RenderMode::Layers;
    const double seven = std::pow(0.95, 7);
    const double green = 1 - seven + seven * 0.7 * (1 - seven + seven * 0.4 * (1 - std::pow(0.95, 6)));
    checkColour(request, {seven * 0.3, green, seven * 0.7 * seven * 0.6});
    request.presentation.mode = RenderMode::Iso;
    request.camera.eye.y = 50;
    checkColour(request, {0.4 * 0.3, 0, 0.6});
}

TEST_CASE("A band is opaque, and the rest is faint") {
    VolumeRequest request = rayThroughUniform(0);
    request.presentation.mode = RenderMode::Band;
    request.presentation.band = {{4, 6}, 50};
    checkColour(request, {1, 0.86, 0.66});
    request.presentation.band = {{4, 20}, 0};
    checkColour(request, Colour(0.55, 0.66, 0.8) * (1 - std::pow(1 - 0.0025, 20)));
}

TEST_CASE("Density acts as thickness, and tint, exposure and gamma act on the colour") {
    VolumeRequest request = rayThroughUniform(0.02);
    request.presentation.density = 2.5;
    request.presentation.tint = {1, 0.5, 0.25};
    const Colour plain = request.presentation.tint * (1 - std::pow(0.98, 50));
    checkColour(request, plain);
    request.presentation.tone = {-1, 6500, 1.5};
    checkColour(request, glm::pow(plain * std::pow(0.5, 1 / 2.2), Vec3(1 / 1.5)));
    const Colour warm = Tone{.whiteKelvin = 9000}.gain();
    CHECK((warm.r > 1 && warm.g == 1 && warm.b < 1));
}

TEST_CASE("Gradient opacity and 2D regions follow the gradient's magnitude in patient space") {
    VolumeRequest request = rayThrough([](const PatientPoint& p) { return 100 + 3 * p.x + 4 * p.z; },
                                       TransferFunction({{0, {1, 0, 0}, 0.1}}));
    request.presentation.function.gradientOpacity = {{0, 0}, {20, 1}};
    checkColour(request, {1 - std::pow(1 - 0.1 / 4, 20), 0, 0});

    request.presentation.function = TransferFunction({{0, Colour(1), 0}});
    TransferRegion& region =
        request.presentation.function.regions.emplace_back(TransferRegion{{40, 110}, {10, 7}, {0, 1, 0}, 0.05});
    checkColour(request, {0, 1 - std::pow(0.95, 20), 0});
    // At a gradient of 5, the triangle has 5/12 of its width; the value lies 1/24 of that width outside.
    region.isTriangle = true;
    checkColour(request, {0, 1 - std::pow(1 - 0.05 * (1 - 1 / 24.0 / 0.15), 20), 0});
    region.gradients.level = 15;
    checkColour(request, Colour(0));
}

TEST_CASE("A cut face shows the windowed slice, except where that is black") {
    VolumeRequest request = rayThrough(rising, TransferFunction({{0, {1, 0, 0}, 0.04}}));
    request.clip.halfSpaces = {{{0, 2, 0}, glm::normalize(Vec3(1, 2, 0))}};
    request.showsCutFaces = true;
    request.slicePlanePresentation.window = {20, 0};
    checkColour(request, Colour(0.6));
    request.slicePlanePresentation.window.level = 15;
    checkColour(request, {1 - std::pow(0.96, 8), 0, 0});
}

TEST_CASE("A mesh stands at its true depth inside the volume") {
    Mesh slanted = meshOfCorners({{-9, -6, -9}, {9, 12, -9}, {0, 3, 9}});
    slanted.computeNormals();
    VolumeRequest request = rayThrough(rising, TransferFunction({{0, {1, 0, 0}, 0.04}}));
    request.surfaces = {{"", std::make_shared<Mesh>(slanted), {0, 0, 1}}};
    request.camera.isOrthographic = GENERATE(false, true);
    request.presentation.lighting.specular = 0;
    const Colour own(0, 0, 0.2 + 0.8 * std::sqrt(0.5));
    checkColour(request, glm::mix(Colour(1, 0, 0), own, std::pow(0.96, 13)), 2 * kByte);
    forEachRenderer([&](Renderer& renderer) { CHECK(renderer.render(request).depthMm[0] == Approx(53.3)); });
    request.showsVolume = false;
    checkColour(request, own);
}

TEST_CASE("A lens changes its own disc and nothing else") {
    VolumeRequest request = rayThroughUniform(0.05);
    request.size = {41, 31};
    request.camera.isOrthographic = true;
    request.camera.fovDegrees = 8;
    request.lens = Lens{true, {1, 4, -1}, 1.2};
    const glm::ivec2 centre(
        Projection(request.camera, request.size.vec()).positionOf(request.lens->centre).value_or(Vec2(0)));
    forEachRenderer([&](Renderer& renderer) {
        VolumeRequest asked = request;
        const Image cut = renderer.render(asked).image;
        CHECK(cut.rgbAt(centre.x + 4, centre.y).r == std::lround(255 * (1 - std::pow(0.95, 6))));
        CHECK(cut.rgbAt(centre.x - 5, centre.y - 5).r == std::lround(255 * (1 - std::pow(0.95, 20))));
        asked.lens =
            Lens{true, {1, 4, -1}, 1.2, false, VolumeProperty{.mode = RenderMode::Mip, .projectionWindow = {25, 12.5}}};
        CHECK(renderer.render(asked).image.rgbAt(centre.x, centre.y).r == 51);
    });
}

}  // namespace
}  // namespace trivox::test
