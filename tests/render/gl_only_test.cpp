#include "tests/render/one_ray.h"
#include "tests/render/random_requests.h"
#include "workflows/shaders.h"

namespace trivox::test {
namespace {

using Catch::Contains;

Renderer& gl() {
    static const std::unique_ptr<Renderer> renderer = makeRenderer(Backend::Gl);
    return *renderer;
}

VolumeRequest withShader(VolumeRequest request, const std::string& source) {
    request.presentation.mode = RenderMode::Custom;
    request.presentation.shader = std::make_shared<CustomShader>(CustomShader{"mine.glsl", source});
    return request;
}

/// It shows `expression` for the ray's last point.
std::string shaderShowing(const std::string& expression) {
    return "struct State { vec3 colour; };\nState start() { return State(vec3(0)); }\n"
           "bool visit(inout State state, Point point) {\n state.colour = " +
           expression + ";\n pick(point); return true; }\nvec4 finish(State state) { return vec4(state.colour, 1); }";
}

TEST_CASE("Every technique gives a uniform volume its exact thickness, up to its edges") {
    Random random(GENERATE(range(0U, 6U)));
    VolumeRequest request = rayThroughUniform(0.03);
    request.volume =
        volumeOf(Geometry(random.grid({20, 17, 9})), VoxelType::UInt8, [](const PatientPoint&) { return 0; });
    request.camera = {PatientPoint::at(random.direction() * (random.below(3) == 0 ? 2.0 : 70.0)),
                      {},
                      random.direction(),
                      35,
                      random.below(3) == 0};
    request.size = {45, 41};
    request.presentation.stepMm = 2.5;
    request.clip.wedge = {{{{1, 1, 1}, random.direction()}, {{}, random.direction()}}};
    const Image expected = makeRenderer(Backend::Cpu)->render(request).image;
    request.presentation.sampling.technique =
        GENERATE(Technique::TwoPass, Technique::ObjectSlices, Technique::ViewSlices);
    CHECK(differenceOf(gl().render(request).image, expected, 0).largest <= 1);
    CHECK(differenceOf(Image(request.size), expected, 0).largest > 20);
}

TEST_CASE("Two-pass ray casting takes the same samples as single-pass", "[slow]") {
    const unsigned seed = GENERATE(range(0U, 24U));
    VolumeRequest request = seed < 12 ? randomRequest(seed) : randomRichRequest(seed);
    const Image expected = gl().render(request).image;
    request.presentation.sampling.technique = Technique::TwoPass;
    CAPTURE(seed);
    CHECK(differenceOf(gl().render(request).image, expected, 0).largest == 0);
}

TEST_CASE("Slicing converges on the ray-cast picture", "[slow]") {
    const unsigned seed = GENERATE(range(0U, 8U));
    VolumeRequest request = randomRequest(seed);
    request.presentation.stepMm = 0.15;
    request.presentation.mode = seed == 5 ? RenderMode::Layers : request.presentation.mode;
    request.presentation.isosurfaces = {{-400, {0, 1, 0}, 0.3}};
    const Frame expected = gl().render(request);
    request.presentation.sampling.technique = GENERATE(Technique::ObjectSlices, Technique::ViewSlices);
    CAPTURE(seed);
    CHECK(differenceOf(gl().render(request).image, expected.image, 0).mean < 1);
}

TEST_CASE("A sliced picture can be picked") {
    VolumeRequest request = rayThrough([](const PatientPoint& p) { return 100 - 3 * std::abs(p.y - 4); },
                                       TransferFunction({{97, Colour(1), 0}, {97, Colour(1), 1}}));
    request.presentation.projectionWindow = {400, 0};
    request.presentation.stepMm = 0.05;
    request.presentation.sampling.technique = Technique::ViewSlices;
    CHECK(gl().render(request).depthMm[0] == Approx(53.3).margin(0.06));
    request.presentation.mode = RenderMode::Mip;
    CHECK(gl().render(request).depthMm[0] == Approx(54.3).margin(0.06));
}

TEST_CASE("A shader's hooks speak in patient space and in the volume's units") {
    VolumeRequest request = rayThroughUniform(0);
    request.volume = volumeOf(request.volume->geometry(), VoxelType::UInt16,
                              [](const PatientPoint& p) { return 100 + 30 * p.x + 2 * p.y - 7 * p.z; });
    request.presentation.function = TransferFunction({{0, {1, 0, 0}, 0}, {200, {0, 0, 1}, 0.5}});
    request.presentation.projectionWindow = Window::between(0, 400);
    request.presentation.threshold = 0.75;
    request.presentation.stepMm = 0.01;
    request.presentation.lighting = {.ambient = 0.5, .diffuse = 0, .specular = 0};
    const auto [expression, colour] = GENERATE(table<std::string, Colour>(
        {{"vec3(point.position.y / 20.0, point.direction.y, point.depthMm / 100.0)", {0.5, 1, 0.603}},
         {"vec3(point.value, valueAt(vec3(1, 2, 3)), 0) / 200.0", {0.6, 0.565, 0}},
         {"gradientAt(vec3(0)) * vec3(0.02, 0.1, -0.1)", {0.6, 0.2, 0.7}},
         {"transfer(point.value).rba", {0.4, 0.6, 0.3}},
         {"vec3(windowed(point.value), threshold(), stepOpacity(0.5, Point(vec3(0), vec3(0), 0.0, 2.0, 0.0)))",
          {0.3, 0.75, 0.75}},
         {"shade(vec3(1, 0.4, 0), point)", {0.5, 0.2, 0}}}));
    CAPTURE(expression);
    checkColour(withShader(request, shaderShowing(expression)), colour);
}

TEST_CASE("A shader may use any name that is not documented, and come as editors save it") {
    const std::string own =
        "\xEF\xBB\xBF#version 330 core\r\n// Größe\r\nstruct Step { float kFar; };\r\nconst float uStepMm = 0.5;\r\n"
        "#define RayState 3\r\nfloat over(float shaded) { return shaded * uStepMm; }\r\nfloat mapped = 0.8;\r\n";
    const Frame frame = gl().render(withShader(rayThroughUniform(0), own + shaderShowing("vec3(over(mapped))")));
    CHECK(frame.shaderError.empty());
    CHECK(frame.image.rgbAt(0, 0).r == 102);
}

TEST_CASE("A compile error names its line, and the last good shader goes on drawing") {
    const auto renderer = makeRenderer(Backend::Gl);
    const VolumeRequest base = rayThroughUniform(0.9);
    const VolumeRequest broken = withShader(base, shaderShowing("vec3(nowhere)"));
    CHECK(renderer->render(broken).image.rgbAt(0, 0) == Index3(255));
    renderer->render(withShader(base, shaderShowing("vec3(0, 1, 0)")));
    const Frame frame = renderer->render(broken);
    CHECK(frame.image.rgbAt(0, 0) == Index3(0, 255, 0));
    CHECK_THAT(frame.shaderError, Catch::StartsWith("line 4: ") && Contains("nowhere"));
    CHECK_THAT(renderer->render(withShader(base, "// Nothing yet")).shaderError, Contains("State start()"));
}

TEST_CASE("The example shaders draw, also where the automatic back end has no graphics card") {
    REQUIRE(exampleShaders().size() == 2);
    for (const ShaderPtr& example : exampleShaders()) {
        VolumeRequest request = withShader(randomRequest(1), example->source);
        request.background = Colour(0);
        const Frame frame = withCpuFallback(nullptr)->render(request);
        CHECK(frame.shaderError.empty());
        CHECK(differenceOf(frame.image, Image(request.size), 0).largest > 40);
        request.skipsEmptySpace = false;
        CHECK(gl().render(request).image.pixels == frame.image.pixels);
    }
}

}  // namespace
}  // namespace trivox::test
