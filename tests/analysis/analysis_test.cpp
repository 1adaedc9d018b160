#include <cstring>
#include <iterator>
#include <numbers>

#include "analysis/gradients.h"
#include "analysis/marching_cubes.h"
#include "analysis/tissues.h"
#include "io/mesh_file.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"

namespace trivox::test {
namespace {

using Catch::Contains;

constexpr double kRadiusMm = 9;
constexpr double kBallMm3 = 4 * std::numbers::pi / 3 * kRadiusMm * kRadiusMm * kRadiusMm;
const Vec3 kCentre(1, -0.5, 0.7);

/// Each edge is walked once in each direction.
bool isWatertight(const Mesh& mesh) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, int> walks;
    for (const Mesh::Triangle& t : mesh.triangles) {
        for (int n = 0; n < 3; ++n) ++walks[{t[n], t[(n + 1) % 3]}];
    }
    return !walks.empty() && std::ranges::all_of(walks, [&](const auto& walk) {
        return walk.second == 1 && walks.contains({walk.first.second, walk.first.first});
    });
}

Mesh ballMesh(const Grid& grid, const SurfaceRecipe& recipe = {}) {
    Job job;
    const Field ball = [](const PatientPoint& p) { return 20 * (kRadiusMm - glm::length(p.vec() - kCentre)); };
    return extractSurface(*volumeOf(Geometry(grid), VoxelType::Float32, ball), recipe, job);
}

Grid shearedGrid(bool isMirrored) {
    const Mat3 steps(Vec3(0.6, 0.1, 0) * (isMirrored ? -1.0 : 1.0), Vec3(-0.1, 0.7, 0.2), Vec3(0.1, 0, 0.9));
    return {{44, 40, 32}, {steps, steps * Vec3(-22, -20, -16)}};
}

TEST_CASE("A ball's mesh is watertight, faces outward and has its volume, also when mirrored, smoothed and decimated") {
    const SurfaceRecipe recipe = GENERATE(SurfaceRecipe{}, SurfaceRecipe{0, 20}, SurfaceRecipe{0, 10, 0.4});
    const Grid grid = shearedGrid(GENERATE(false, true));
    const Mesh mesh = ballMesh(grid, recipe);
    CHECK(isWatertight(mesh));
    CHECK(mesh.volumeMm3() == Approx(kBallMm3).epsilon(0.01));
    CHECK(mesh.triangles.size() ==
          Approx(recipe.keptFraction * static_cast<double>(ballMesh(grid).triangles.size())).epsilon(0.02));
    CHECK(std::ranges::all_of(mesh.triangles, [&](const Mesh::Triangle& t) {
        return glm::dot(mesh.areaNormalOf(t), Vec3(mesh.points[t[0]]) - kCentre) > 0;
    }));
    CHECK(std::ranges::all_of(mesh.points,
                              [](const Vec3& p) { return std::abs(glm::length(p - kCentre) - kRadiusMm) < 0.1; }));
}

TEST_CASE("The mesh of noise is watertight too, at the volume's edge and with voxels right on the level") {
    Random random(GENERATE(range(0U, 8U)));
    Job job;
    const VolumePtr noise = volumeOf(Geometry(random.grid({13, 11, 12})), VoxelType::Float32, [&](const PatientPoint&) {
        return random.below(50) == 0 ? NAN : random.below(4) * 1.0;
    });
    const Mesh mesh = extractSurface(*noise, {2}, job);
    CHECK(isWatertight(mesh));
    CHECK(mesh.volumeMm3() > 0);
    const Mesh decimated = extractSurface(*noise, {2, 3, 0.1}, job);
    CHECK(isWatertight(decimated));
    CHECK(decimated.triangles.size() < mesh.triangles.size() * 3 / 4);
    const TemporaryFolder folder;
    writeMeshFile(folder / "noise.stl", mesh, {}, job);
    CHECK(isWatertight(readStlFile(folder / "noise.stl", job).mesh));
}

TEST_CASE("A mesh follows uneven slices") {
    Random random(4);
    std::vector<PatientPoint> origins(30);
    for (int k = 0; k < 30; ++k) origins[k] = {-15, -15 + 0.1 * k, -13 + 0.9 * k + random.between(0, 0.6)};
    Job job;
    const VolumePtr volume = volumeOf(Geometry::ofSlices(50, 50, {0.6, 0, 0}, {0, 0.6, 0}, origins), VoxelType::Float32,
                                      [](const PatientPoint& p) { return kRadiusMm - glm::length(p.vec()); });
    CHECK(extractSurface(*volume, {}, job).volumeMm3() == Approx(kBallMm3).epsilon(0.01));
}

TEST_CASE("STL and OBJ files hold the same surface") {
    const Mesh mesh = ballMesh(shearedGrid(true));
    const TemporaryFolder folder;
    Job job;
    for (const char* name : {"ball.stl", "ball.obj"}) writeMeshFile(folder / name, mesh, {}, job);
    const ImportedMesh stl = readStlFile(folder / "ball.stl", job);
    CHECK(stl.statesSpace);
    CHECK(stl.mesh.volumeMm3() == Approx(mesh.volumeMm3()));

    Mesh obj;
    std::istringstream lines(contentOf(folder / "ball.obj"));
    for (std::string kind, line; lines >> kind && std::getline(lines, line);) {
        std::ranges::replace(line, '/', ' ');
        std::istringstream numbers(line);
        const std::vector<float> n{std::istream_iterator<float>(numbers), {}};
        if (kind == "v") obj.points.emplace_back(n[0], n[1], n[2]);
        if (kind == "f")
            obj.triangles.push_back(
                {static_cast<unsigned>(n[0]) - 1, static_cast<unsigned>(n[2]) - 1, static_cast<unsigned>(n[4]) - 1});
    }
    CHECK((obj.points == mesh.points && obj.triangles == mesh.triangles));
}

TEST_CASE("A text STL is read in the space that it states, and a faulty one is refused with the place") {
    const std::string facet =
        "facet normal 0 0 0\r\n outer loop\r\n VERTEX 1 2 3\r\n vertex 4 5e0 6\r\n vertex 7 8 -9\r\n "
        "endloop\r\nendfacet\r\n";
    Job job;
    const auto read = [&](const std::string& text) { return parseStl(text, "part.stl", job); };
    CHECK(read("solid SPACE=RAS\r\n" + facet + "endsolid").mesh.points[0] == glm::vec3(-1, -2, 3));
    CHECK(read("solid vertex\r\n" + facet + "endsolid vertex").mesh.points[0] == glm::vec3(1, 2, 3));
    CHECK_FALSE(read("solid\r\n" + facet + "endsolid").statesSpace);
    CHECK_THAT(errorOf([&] { read("solid\n" + facet); }), Contains("endsolid"));
    CHECK_THAT(errorOf([&] { read("solid\n" + facet + "vertex 1 x 3"); }), Contains("part.stl") && Contains("line 9"));
    CHECK_THAT(errorOf([&] { read(std::string(80, ' ') + "\xFF\xFF\xFF\x7F"); }), Contains("cut short"));
}

TEST_CASE("Gradient magnitudes are per millimetre, on sheared voxels too") {
    const VolumePtr volume = volumeOf(Geometry(shearedGrid(true)), VoxelType::Float32,
                                      [](const PatientPoint& p) { return 2 * p.x - 3 * p.y + 6 * p.z; });
    CHECK(gradientMagnitudeAt(*volume, {0, 7, 31}) == Approx(7).epsilon(1e-4));
    const GradientSample sample = GradientSample::of(*volume);
    CHECK(sample.pairs.size() == 44 * 40 * 32);
    CHECK(std::ranges::all_of(sample.pairs, [](const glm::vec2& pair) { return std::abs(pair.y - 7) < 1e-3; }));
}

TEST_CASE("A stroke that strays still picks the tissue that most of it lies in") {
    Random random(1);
    std::vector<double> values(1000);
    for (int index = 0; index < 1000; ++index)
        values[index] = index < 600 ? random.between(20, 80) : random.between(-900, -700);
    const TransferWidget widget = widgetFor(values, {2000, 0}).value_or(TransferWidget{});
    CHECK((widget.weightAt(25) == 1 && widget.weightAt(75) == 1));
    CHECK((widget.weightAt(-100) == 0 && widget.weightAt(200) == 0));
}

TEST_CASE("The proposed function gives each cluster of the histogram a colour of its own, and the background none") {
    Random random(2);
    const std::array<double, 5> means{0, 200, 450, 600, 1100};
    const VolumePtr volume = volumeOf(
        Geometry(uprightGrid(Index3(30), Vec3(1))), VoxelType::Float32,
        [&](const PatientPoint&) { return means[random.below(2) * random.below(5)] + random.between(-20, 20); });
    const TransferFunction function = proposeFunction(volume->histogram(), false);
    CHECK(function.at(10).opacityPerMm == 0);
    REQUIRE(function.widgets.size() == 4);
    for (std::size_t index = 0; index < 4; ++index)
        CHECK(glm::length(function.at(means[index + 1]).colour - function.widgets[index].colour) < 0.05);
}

}  // namespace
}  // namespace trivox::test
