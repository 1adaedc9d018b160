
#include <tbb/task_arena.h>
#include <numbers>

#include "render/paths/denoise.h"
#include "render/paths/progressive_renderer.h"
#include "render/paths/tone_mapping.h"
#include "tests/render/backends.h"
#include "tests/render/guests.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

using std::numbers::pi;

Film filmOf(Renderer& renderer, VolumeRequest request, int samples) {
    request.presentation.cinematic.samples = samples;
    Film film(request.size);
    RenderControl control;
    renderer.tracePaths(request, {}, film, control);
    return film;
}

/// Light and coverage.
glm::dvec4 meanOf(const Film& film) {
    glm::dvec4 total(0);
    for (const glm::vec4& pixel : resolved(film)) total += pixel;
    return total / static_cast<double>(film.size.area());
}

double rmsBetween(const HdrBuffer& first, const HdrBuffer& second) {
    double squares = 0;
    for (std::size_t index = 0; index < first.size(); ++index)
        squares += std::pow(glm::length(glm::vec3(first[index] - second[index])), 2);
    return std::sqrt(squares / static_cast<double>(first.size()));
}

/// Parallel rays along +y, through the middle of a slab from y = -10 to 10 that is far wider than thick. No light is
/// on.
VolumeRequest slabOf(const Field& field, const TransferFunction& function) {
    VolumeRequest request;
    request.volume = volumeOf(Geometry(uprightGrid({61, 81, 51}, {3, 0.25, 4})), VoxelType::Float32, field);
    request.camera = {.eye = {0, -50, 0}, .fovDegrees = 10, .isOrthographic = true};
    request.size = {37, 35};
    request.presentation.mode = RenderMode::Cinematic;
    request.presentation.function = function;
    request.presentation.rig = {.lights = {{0, 0, 0}}, .skyIntensity = 0, .surfaces = 0};
    return request;
}

VolumeRequest evenSlab(double extinctionPerMm, const Material& material = {}) {
    return slabOf([](const PatientPoint&) { return 5; },
                  TransferFunction({{0, Colour(1), 1 - std::exp(-extinctionPerMm), Style::Lit, material}}));
}

VolumeRequest obliqueBody() {
    Random random(7);
    VolumeRequest request;
    request.volume = volumeOf(Geometry(random.grid({40, 36, 30})), VoxelType::UInt16, lopsidedBody);
    request.camera =
        Camera{}.framing(request.volume->geometry().grid(), Side::Anterior).orbited(glm::normalize(Vec3(1, 2, 3)), 0.7);
    request.camera = request.camera.withFov(20).zoomed(3.5);
    request.size = {40, 34};
    request.presentation.mode = RenderMode::Cinematic;
    request.presentation.function = tissueFunction();
    return request;
}

TEST_CASE("A white furnace neither gains nor loses light", "[slow]") {
    VolumeRequest request = obliqueBody();
    const Material glossy{GENERATE(0.15, 0.8), 1, 0};
    request.presentation.function = TransferFunction({{-500, Colour(1), 0, Style::Lit, glossy},
                                                      {0, Colour(1), 0.06, Style::Lit, glossy},
                                                      {900, Colour(1), 0.3, Style::Lit, glossy}});
    request.presentation.rig = {.lights = {{0, 0, 0}},
                                .environmentPreset = EnvironmentPreset::Even,
                                .skyIntensity = 1,
                                .anisotropy = 0.4,
                                .bounces = LightingRig::kMostBounces};
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(renderer.name(), glossy.roughness);
        const glm::dvec4 mean = meanOf(filmOf(renderer, request, 96));
        REQUIRE(mean.a > 0.15);
        for (int channel = 0; channel < 3; ++channel) CHECK(mean[channel] / mean.a == Approx(1).epsilon(0.015));
    });
}

TEST_CASE("Paths pass a slab as Beer and Lambert say, and emission fills what they do not", "[slow]") {
    // The opacity per millimetre rises from 0 to 0.16, so that most collisions are not real.
    const Material glowing{0.4, 0.5, 0.25};
    VolumeRequest request = slabOf(
        [](const PatientPoint& p) { return p.y; },
        TransferFunction({{-10, Colour(1), 0, Style::Lit, glowing}, {10, Colour(1), 0.16, Style::Lit, glowing}}));
    request.presentation.rig.bounces = 1;
    const auto depthUpTo = [](double y) {
        const double passed = 1 - 0.008 * (y + 10);
        return (passed * std::log(passed) - passed + 1) / 0.008;
    };
    double depth = depthUpTo(10);
    const std::string way = GENERATE("straight through", "at a slant", "clipped", "with a hole");
    CAPTURE(way);
    if (way == "at a slant") {
        request.camera = request.camera.orbited({0, 0, 1}, 0.8);
        depth /= std::cos(0.8);
    }
    if (way == "clipped") {
        request.clip.halfSpaces = {{{0, 2, 0}, {0, 1, 0}}};
        depth -= depthUpTo(2);
    }
    if (way == "with a hole") {
        request.clip.wedge = {{{{0, -1, 0}, {0, -1, 0}}, {{0, 6, 0}, {0, 1, 0}}}};
        depth -= depthUpTo(6) - depthUpTo(-1);
    }
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(renderer.name());
        const glm::dvec4 mean = meanOf(filmOf(renderer, request, 32));
        CHECK(1 - mean.a == Approx(std::exp(-depth)).margin(0.006));
        CHECK(mean.g == Approx(mean.a).epsilon(0.002));
    });
}

TEST_CASE("Paths meet segments and fused volumes, which cast shadows") {
    VolumeRequest request =
        slabOf([](const PatientPoint& p) { return p.x > 89 ? -1000 : p.y; },
               TransferFunction({{-500, Colour(0), 0}, {-499, Colour(0), 0.03, Style::Lit, {0.4, 0, 0}}}));
    request.presentation.rig.bounces = 1;
    const Grid grid = request.volume->geometry().grid();
    addSegmentTo(request, grid, [](const PatientPoint& p) { return p.y > -8.125 && p.y < -2.125; },
                 {.function = evenFunction({1, 0, 0}, 0.1), .material = {0.4, 0.5, 0.25}});
    request.fused = {{volumeOf(Geometry(uprightGrid({5, 5, 5}, {20, 4, 20})), VoxelType::Float32,
                               [](const PatientPoint&) { return 1; }),
                      {Mat3(1), {0, -12, 0}},
                      evenFunction({0, 1, 0}, 0.05)}};
    const double beforeFused = std::pow(0.97, 8) * std::pow(0.9, 6);
    const double both = std::pow(0.97 * 0.95, 6);
    const double green =
        beforeFused * ((1 - both) * std::log(0.95) / std::log(0.97 * 0.95) + both * (1 - std::pow(0.95, 10)));

    // A wall at the back, lit from the side past a segment that the camera does not see.
    VolumeRequest wall =
        slabOf([](const PatientPoint& p) { return p.y; }, TransferFunction({{8, Colour(1), 0}, {8.01, Colour(1), 1}}));
    wall.presentation.rig = {.lights = {{60, 0, 1}}, .lightDegrees = 2, .skyIntensity = 0, .surfaces = 0, .bounces = 1};
    VolumeRequest shaded = wall;
    addSegmentTo(shaded, grid, [](const PatientPoint& p) { return p.x > 10 && p.y > -6.125 && p.y < -2.125; },
                 {evenFunction(Colour(0), 0.1)});
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(renderer.name());
        const glm::dvec4 mean = meanOf(filmOf(renderer, request, 16));
        CHECK(mean.r == Approx(std::pow(0.97, 1.875) * (1 - std::pow(0.9, 6))).margin(0.01));
        CHECK(mean.g == Approx(green).margin(0.01));
        CHECK(1 - mean.a == Approx(beforeFused * both * std::pow(0.95, 10)).margin(0.01));
        CHECK(meanOf(filmOf(renderer, shaded, 8)).g / meanOf(filmOf(renderer, wall, 8)).g ==
              Approx(std::pow(0.9, 8)).margin(0.04));
    });
}

TEST_CASE("Single scattering in a slab matches its closed form") {
    constexpr double kExtinctionPerMm = 0.07;
    constexpr double kThickness = 20 * kExtinctionPerMm;
    const double g = GENERATE(-0.5, 0.6);
    const double azimuth = GENERATE(50.0, 150.0);
    VolumeRequest request = evenSlab(kExtinctionPerMm);
    request.presentation.rig = {.lights = {{azimuth, 0, 2}},
                                .lightDegrees = 1,
                                .skyIntensity = 0,
                                .surfaces = 0,
                                .anisotropy = g,
                                .bounces = 1};

    // The lamp is so small and far off that its light is as good as parallel.
    const double cosine = std::cos(glm::radians(azimuth));
    const double slant = 1 / std::abs(cosine);
    const double phase = (1 - g * g) / (4 * pi * std::pow(1 + g * g + 2 * g * cosine, 1.5));
    const double reached = azimuth < 90 ? (1 - std::exp(-kThickness * (1 + slant))) / (1 + slant)
                                        : (std::exp(-kThickness) - std::exp(-kThickness * slant)) / (slant - 1);
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(renderer.name(), g, azimuth);
        CHECK(meanOf(filmOf(renderer, request, 32)).g == Approx(2 * pi * phase * reached).epsilon(0.025));
    });
}

TEST_CASE("A matte wall is as bright under a lamp of any size, and takes its light from the right side") {
    // Tilted to face the viewer's right by 30 degrees.
    const Vec3 normal(std::sin(pi / 6), -std::cos(pi / 6), 0);
    const Material matte{0.4, 0, 0};
    VolumeRequest request = evenSlab(1);
    request.presentation.function =
        TransferFunction({{0, Colour(1), 0, Style::Lit, matte}, {0, Colour(1), 1, Style::Lit, matte}});
    request.volume = volumeOf(Geometry(uprightGrid({30, 30, 30}, Vec3(1))), VoxelType::Float32,
                              [&](const PatientPoint& p) { return -glm::dot(p.vec(), normal); });
    const double azimuth = GENERATE(30.0, -20.0);
    request.presentation.rig = {.lights = {{azimuth, 0, 1}},
                                .lightDegrees = GENERATE(3.0, 50.0),
                                .skyIntensity = 0,
                                .surfaces = 1,
                                .bounces = 1};
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(renderer.name(), azimuth, request.presentation.rig.lightDegrees);
        // One path in eleven sinks deeper than it is lifted, and is partly shadowed.
        const double share = meanOf(filmOf(renderer, request, 16)).g / std::cos(glm::radians(azimuth - 30));
        CHECK(share > 0.93);
        CHECK(share < 1.005);
    });
}

TEST_CASE("The error falls as one over the root of the samples, and the denoiser lowers it") {
    const auto renderer = makeRenderer(Backend::Cpu);
    VolumeRequest request = obliqueBody();
    VolumeRequest other = request;
    other.presentation.cinematic.seed = 1;
    const auto errorAt = [&](int samples) {
        return rmsBetween(resolved(filmOf(*renderer, request, samples)), resolved(filmOf(*renderer, other, samples)));
    };
    // Even spreading may do a little better.
    CHECK(std::log(errorAt(512) / errorAt(8)) / std::log(64) == Approx(-0.53).margin(0.06));

    request.size = other.size = {96, 80};
    const HdrBuffer converged = resolved(filmOf(*renderer, other, 512));
    const Film early = filmOf(*renderer, request, 4);
    CHECK(rmsBetween(denoised(early), converged) < 0.5 * rmsBetween(resolved(early), converged));
}

TEST_CASE("All back ends converge to one picture, which lies where the ray caster's does", "[slow]") {
    VolumeRequest request = obliqueBody();
    request.presentation.rig.lights.push_back({120, -20, 1.5, {0.4, 0.6, 1}});
    const bool hasEveryOption = GENERATE(false, true);
    if (hasEveryOption) {
        request.clip.halfSpaces = {{{0, -4, 0}, glm::normalize(Vec3(-0.2, 1, 0.1))}};
        request.clip.wedge = {Plane{{0, 0, 0}, {1, 0, 0}}, Plane{{0, 0, 0}, {0, 0, -1}}};
        request.presentation.function.gradientOpacity = {{0, 0.6}, {300, 1}};
        request.presentation.function.regions = {
            {Window::between(-700, -300), Window::between(50, 2000), {0.2, 0.9, 0.3}, 0.2}};
        request.presentation.rig.environmentPreset = EnvironmentPreset::Dusk;
        request.presentation.rig.skyTurnDegrees = 40;
        request.presentation.cinematic.aperture = 0.3;
    }
    VolumeRequest reseeded = request;
    reseeded.presentation.cinematic.seed = 5;
    const auto cpu = makeRenderer(Backend::Cpu);
    const Film reference = filmOf(*cpu, reseeded, 1024);
    const double noise = rmsBetween(resolved(filmOf(*cpu, request, 128)), resolved(reference));
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(renderer.name());
        const Film film = filmOf(renderer, request, 128);
        CHECK(rmsBetween(resolved(film), resolved(reference)) < 1.25 * noise);
        for (int channel = 0; channel < 4; ++channel)
            CHECK(meanOf(film)[channel] == Approx(meanOf(reference)[channel]).epsilon(0.02));
    });

    request.presentation.stepMm = 0.1;
    const Image cast = cpu->render(rayCastInstead(request)).image;
    double apart = 0;
    for (std::size_t index = 0; index < cast.pixels.size(); ++index)
        apart += std::abs((cast.pixels[index] >> 24) / 255.0 - reference.pixels[index].hits / 1024);
    CHECK(apart / static_cast<double>(cast.pixels.size()) < 0.05 * meanOf(reference).a);
}

TEST_CASE("A seed gives one picture, at any thread count and after an interruption") {
    class Interrupting final : public RenderControl {
    public:
        bool wantsPause() const override { return true; }
        void pause() override {
            if (!std::exchange(hasInterrupted_, true)) throw Cancelled();
        }

    private:
        bool hasInterrupted_ = false;
    };
    VolumeRequest request = obliqueBody();
    request.size = {70, 60};
    request.presentation.cinematic.samples = 9;
    const auto renderer = makeRenderer(Backend::Cpu);
    const Image picture = renderer->render(request).image;
    CHECK(tbb::task_arena(1).execute([&] { return renderer->render(request).image.pixels; }) == picture.pixels);

    Film film(request.size);
    Interrupting control;
    CHECK_THROWS_AS(tbb::task_arena(1).execute([&] { renderer->tracePaths(request, {}, film, control); }), Cancelled);
    CHECK(film.pixels.front().paths > film.pixels.back().paths);
    renderer->tracePaths(request, {}, film, control);
    CHECK(resolved(film) == resolved(filmOf(*renderer, request, 9)));

    request.presentation.cinematic.seed = 1;
    CHECK(renderer->render(request).image.pixels != picture.pixels);
}

TEST_CASE("The lens keeps the depth of focus sharp, and blurs the rest by its width") {
    // An opaque half plane, whose edge runs up the middle of the picture.
    VolumeRequest request = evenSlab(50);
    request.volume = volumeOf(Geometry(uprightGrid({200, 11, 200}, Vec3(0.1))), VoxelType::UInt8,
                              [](const PatientPoint&) { return 5; });
    request.clip.halfSpaces = {{{0, 0, 0}, {1, 0, 0}}};
    request.camera.isOrthographic = GENERATE(false, true);
    request.presentation.cinematic.aperture = 1;
    const double pixelMm = 100 * request.camera.tanHalfFov() / request.size.height;
    // Over a disc of radius r, the mean distance from a diameter is 4r / 3π, and half of that spills over the edge.
    const auto blurRadiusMm = [&](Renderer& renderer) {
        const Film film = filmOf(renderer, request, 32);
        double spilled = 0;
        for (std::size_t index = 0; index < film.pixels.size(); ++index) {
            const int column = static_cast<int>(index) % request.size.width;
            if (column < request.size.width / 2) spilled += film.pixels[index].hits / 32;
        }
        return spilled / request.size.height * pixelMm * 3 * pi / 2;
    };
    forEachRenderer([&](Renderer& renderer) {
        CAPTURE(renderer.name());
        request.presentation.cinematic.focus = PatientPoint{3, 0, 1};
        CHECK(blurRadiusMm(renderer) < 0.02);
        // A lens of radius 5 mm, focused twice as far off. The first half pixel of the spill is not counted.
        request.presentation.cinematic.focus = PatientPoint{3, 50, 1};
        CHECK(blurRadiusMm(renderer) == Approx(2.5 - 3 * pi / 8 * pixelMm).epsilon(0.05));
    });
}

TEST_CASE("A cinematic picture keeps its background and slice planes, and exposure doubles its light per stop") {
    VolumeRequest request = evenSlab(50, {0.4, 0.5, 0.05});
    request.presentation.rig.bounces = 1;
    request.presentation.cinematic.samples = 2;
    request.background = {0.2, 0.4, 0.6};
    request.clip.halfSpaces = {{{0, 0, 0}, {1, 0, 0}}};
    const auto renderer = makeRenderer(Backend::Cpu);
    for (const double stops : {0.0, 1.0}) {
        request.presentation.tone.exposureStops = stops;
        const Image picture = renderer->render(request).image;
        CHECK(picture.rgbAt(3, 5) == Index3(51, 102, 153));
        CHECK(picture.rgbAt(30, 5).g == Approx(255 * filmicOf(0.2 * std::exp2(stops))).margin(1.5));
    }
    request.slicePlanes = {{{0, 0, 0}, {0, 1, 0}}};
    request.slicePlanePresentation.window = {20, 0};
    const Image picture = renderer->render(request).image;
    CHECK(picture.rgbAt(3, 5) == Index3(191));
    CHECK(picture.rgbAt(30, 5).g == Approx(255 * filmicOf(0.4)).margin(1.5));
}

}  // namespace
}  // namespace trivox::test
