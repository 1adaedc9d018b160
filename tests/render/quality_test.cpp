#include "tests/render/one_ray.h"

namespace trivox::test {
namespace {

/// The grey of one point on the ray, through a window from 0 to 100.
VolumeRequest sampleAt(double y, const Field& field, Interpolation interpolation) {
    VolumeRequest request = rayThrough(field, {});
    request.presentation.mode = RenderMode::Average;
    request.presentation.projectionWindow = Window::between(0, 100);
    request.presentation.sampling.interpolation = interpolation;
    request.clip.halfSpaces = {{{0, y - 0.01, 0}, {0, 1, 0}}, {{0, y + 0.01, 0}, {0, -1, 0}}};
    return request;
}

/// The surface of a ball of radius 12 round the origin, seen `asideMm` to the right of its middle.
VolumeRequest rayOntoBall(double asideMm, double sign = 1) {
    VolumeRequest request = rayThroughUniform(0);
    request.volume = volumeOf(Geometry(uprightGrid({64, 60, 50}, {0.6, 0.7, 0.8})), VoxelType::Float32,
                              [=](const PatientPoint& p) { return sign * (144 - glm::dot(p.vec(), p.vec())); });
    request.camera.eye.x = request.camera.lookAt.x = asideMm;
    request.presentation.mode = RenderMode::Iso;
    request.presentation.isosurfaces = {{0, Colour(0.8)}};
    return request;
}

TEST_CASE("Nearest takes a voxel, trilinear the chord, and tricubic the parabola") {
    const Field parabola = [](const PatientPoint& p) { return 4 * p.y * p.y; };
    checkColour(sampleAt(2.8, parabola, Interpolation::Nearest), Colour(0.16));
    checkColour(sampleAt(2.8, parabola, Interpolation::Linear), Colour(0.16 + 0.4 * 0.48));
    checkColour(sampleAt(2.8, parabola, Interpolation::Cubic), Colour(0.04 * 2.8 * 2.8));
    checkColour(sampleAt(
                    -1, [](const PatientPoint& p) { return p.y > 1 ? 100 : 20; }, Interpolation::Cubic),
                Colour(0.2));
}

TEST_CASE("Pre-classification blends the voxels' colours, and never shows a value that no voxel has") {
    VolumeRequest request = sampleAt(
        1.5, [](const PatientPoint& p) { return p.y > 1 ? 100 : 0; }, Interpolation::Linear);
    request.presentation.mode = RenderMode::Dvr;
    request.presentation.density = 100;
    request.presentation.function =
        TransferFunction({{10, {1, 0, 0}, 0.5}, {20, {0, 1, 0}, 0.5}, {80, {0, 1, 0}, 0.5}, {90, {0, 0, 1}, 0.5}});
    checkColour(request, {0, 0.75, 0});
    request.presentation.sampling.classification = Classification::Pre;
    checkColour(request, Colour(0.25, 0, 0.75) * 0.75);
}

TEST_CASE("Pre-integration catches a shell that is thinner than a step") {
    VolumeRequest request = rayThrough(
        rising, TransferFunction({{1, Colour(1), 0}, {1, Colour(1), 0.8}, {1.5, Colour(1), 0.8}, {1.5, Colour(1), 0}}));
    request.presentation.sampling.classification = Classification::PreIntegrated;
    request.presentation.stepMm = GENERATE(0.3, 2.0, 7.0);
    checkColour(request, Colour(1 - std::sqrt(0.2)));
}

TEST_CASE("At 2 mm steps, pre-integration is much nearer to the converged picture than post-classification") {
    VolumeRequest request;
    request.volume = volumeOf(Geometry(Random(3).grid({57, 38, 27})), VoxelType::UInt16, lopsidedBody);
    request.camera.eye = {30, -70, 20};
    request.size = {48, 48};
    request.presentation.function =
        TransferFunction({{-560, {1, 0.6, 0.3}, 0}, {-500, {1, 0.6, 0.3}, 0.9}, {-440, {1, 0.6, 0.3}, 0}});
    request.presentation.isJittered = false;
    forEachRenderer([&](Renderer& renderer) {
        const auto pictureAt = [&](double stepMm, Classification classification) {
            request.presentation.stepMm = stepMm;
            request.presentation.sampling.classification = classification;
            return renderer.render(request).image;
        };
        const Image converged = pictureAt(0.02, Classification::Post);
        const double post = differenceOf(pictureAt(2, Classification::Post), converged, 0).mean;
        CAPTURE(renderer.name());
        CHECK(differenceOf(pictureAt(2, Classification::PreIntegrated), converged, 0).mean < post / 3);
    });
}

TEST_CASE("Every kind of gradient gives a ball its normal, under a light from the side") {
    VolumeRequest request = rayOntoBall(6);
    request.presentation.sampling.gradient =
        GENERATE(GradientMethod::Central, GradientMethod::Sobel, GradientMethod::Gaussian);
    request.presentation.sampling.gradientVoxels = GENERATE(1.0, 2.0);
    request.presentation.lighting = {.shininess = 9, .lights = {{70, 0, 0.9, {1, 0.5, 0}}, {-90, 0}}};
    // The normal points 30° to the right, and the half vector 35°. The second light is on the far side.
    const double lit =
        0.9 * (0.8 * 0.8 * std::cos(glm::radians(40.0)) + 0.2 * std::pow(std::cos(glm::radians(5.0)), 9));
    checkColour(request, 0.16 + lit * Colour(1, 0.5, 0), 3 * kByte);
}

TEST_CASE("Silhouettes darken the rim, depth cueing fades, and curvature tells a ball from a hollow") {
    for (const auto& [asideMm, grey] : {std::pair{0.0, 0.8}, {12 * std::sqrt(1 - 0.35 * 0.35), 0.4}}) {
        VolumeRequest request = rayOntoBall(asideMm);
        request.presentation.lighting.silhouette = 1;
        checkColour(request, Colour(grey), 0.015);
    }
    VolumeRequest request = rayOntoBall(0);
    request.presentation.lighting.depthCue = 0.6;
    const double fade = 0.5 - 12 / request.volume->geometry().grid().radiusMm();
    checkColour(request, Colour(0.8 * (1 - 0.6 * fade)));

    for (const double sign : {1, -1}) {
        request = rayOntoBall(0, sign);
        request.presentation.lighting.curvature = 1;
        // The full colour is for a radius of six times the widest spacing.
        checkColour(request,
                    glm::mix(Colour(0.85, 0.85, 0.82), sign > 0 ? Colour(1, 0.25, 0.1) : Colour(0.1, 0.4, 1), 4.8 / 12),
                    0.025);
    }
}

TEST_CASE("A style shades its own tissue alone, whatever the lights") {
    VolumeRequest request = rayOntoBall(5);
    request.presentation.lighting = {};
    forEachRenderer([&](Renderer& renderer) {
        const auto pixelWith = [&](Style style, double azimuth) {
            request.presentation.isosurfaces = {{0, Colour(0.8), 1, style}, {100, Colour(0.8), 1, Style::Ink}};
            request.presentation.lighting.lights[0].azimuthDegrees = azimuth;
            return renderer.render(request).image.pixels[0];
        };
        CHECK(pixelWith(Style::Metal, 0) == pixelWith(Style::Metal, 80));
        CHECK(pixelWith(Style::Metal, 0) != pixelWith(Style::Clay, 0));
        CHECK(pixelWith(Style::Lit, 0) != pixelWith(Style::Lit, 80));
    });
}

TEST_CASE("Ambient occlusion darkens the bottom of a groove, and leaves a slanted plane alone") {
    VolumeRequest request = rayOntoBall(0);
    request.size = {96, 96};
    request.presentation.lighting.occlusion = 1;
    const auto middleOf = [&](const Field& field) {
        request.volume = volumeOf(request.volume->geometry(), VoxelType::Float32, field);
        return makeRenderer(Backend::Cpu)->render(request).image.rgbAt(48, 48).r;
    };
    CHECK(middleOf([](const PatientPoint& p) { return p.y + 0.6 * p.x; }) >= 202);
    CHECK(middleOf([](const PatientPoint& p) { return p.y + 2 * std::abs(p.x) - 5; }) < 150);
}

TEST_CASE("A filter changes the picture and not the voxels") {
    VolumeRequest request = rayThroughUniform(0);
    request.volume = volumeOf(Geometry(uprightGrid(Index3(11), Vec3(2))), VoxelType::Float32,
                              [](const PatientPoint& p) { return p == PatientPoint{} ? 1000 : 0; });
    request.presentation.mode = RenderMode::Mip;
    request.presentation.stepMm = 0.01;
    request.presentation.projectionWindow = Window::between(0, 100);
    request.presentation.sampling.filter.kind = Filter::Kind::Gaussian;
    checkColour(request, Colour(10 / std::pow(2 * std::acos(-1.0), 1.5)));
    request.presentation.sampling.filter.kind = Filter::Kind::Median;
    checkColour(request, Colour(0));
    CHECK(request.volume->valueAt(Index3(5)) == 1000);
}

}  // namespace
}  // namespace trivox::test
