
#include "analysis/marching_cubes.h"
#include "io/json_document.h"
#include "io/mesh_file.h"
#include "io/volume_file.h"
#include "tests/runner/catch.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

Json readByOthers(const Path& path) {
    const Outcome outcome = runProgram({"/usr/bin/python3", TRIVOX_ROOT "/tests/io/export_oracle.py", path});
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return Json::parse(outcome.out);
}

Vec3 vectorIn(const Json& numbers) {
    return {numbers[0].get<double>(), numbers[1].get<double>(), numbers[2].get<double>()};
}

TEST_CASE("Teem and NiBabel find every written voxel at its place") {
    const std::string name = GENERATE("out.nrrd", "out.nii.gz");
    const auto type = GENERATE(VoxelType::UInt16, VoxelType::Float32);
    const auto fieldOf = [](int frame) {
        return [frame](const PatientPoint& p) { return 7 * p.x - 13 * p.y + 29 * p.z + 200 * frame; };
    };
    DisplaySet displaySet;
    displaySet.geometry = Geometry(Random(3 + static_cast<int>(type)).grid({5, 4, 3}));
    displaySet.frameCount = 2;
    displaySet.load = [&](int frame, Job&) { return LoadedFrame{volumeOf(displaySet.geometry, type, fieldOf(frame))}; };
    const TemporaryFolder folder;
    Job job;
    writeVolumeFile(folder / name, displaySet, {0, 1}, job);

    const Json found = readByOthers(folder / name);
    REQUIRE(found["sizes"] == Json{5, 4, 3, 2});
    const Mat3 axes(vectorIn(found["axes"][0]), vectorIn(found["axes"][1]), vectorIn(found["axes"][2]));
    double worst = 0;
    for (int index = 0; index < 120; ++index) {
        const Vec3 place = vectorIn(found["origin"]) + axes * Vec3(index % 5, index / 5 % 4, index / 20 % 3);
        worst = std::max(worst,
                         std::abs(found["values"][index].get<double>() - fieldOf(index / 60)(PatientPoint::at(place))));
    }
    // Half a step of the 16-bit phantom.
    CHECK(worst < 0.03);
}

TEST_CASE("meshio finds every written triangle, with its winding and normals") {
    const std::string name = GENERATE("body.ply", "body.obj", "body.stl");
    Job job;
    const Mesh mesh =
        extractSurface(*volumeOf(Geometry(Random(5).grid({9, 8, 7})), VoxelType::Float32,
                                 [](const PatientPoint& p) { return 3 - glm::length(p.vec() - Vec3(0.5, 0, -0.3)); }),
                       {}, job);
    REQUIRE(mesh.triangles.size() > 20);
    const TemporaryFolder folder;
    writeMeshFile(folder / name, mesh, {}, job);

    const Json found = readByOthers(folder / name);
    REQUIRE(found["corners"].size() == 3 * mesh.triangles.size());
    double worstMm = 0;
    for (std::size_t corner = 0; corner < found["corners"].size(); ++corner) {
        const Vec3 written(mesh.points[mesh.triangles[corner / 3][corner % 3]]);
        worstMm = std::max(worstMm, glm::length(vectorIn(found["corners"][corner]) - written));
    }
    CHECK(worstMm < 1e-5);
    for (std::size_t point = 0; name.ends_with(".ply") && point < mesh.points.size(); ++point)
        REQUIRE(glm::length(vectorIn(found["normals"][point]) - Vec3(mesh.normals[point])) < 1e-6);
}

}  // namespace
}  // namespace trivox::test
