#include "workflows/outside_tools.h"

#include <future>

#include "core/files.h"
#include "io/json_document.h"
#include "tests/runner/catch.h"
#include "tests/support/dicom_folder.h"
#include "tests/support/made_studies.h"
#include "workflows/open.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct ToolShed {
    ToolShed() { MadeStudy{home / "Example Erin"}.addChest({9, 7, 8}); }

    void describe(const std::string& id, const std::vector<std::string>& command,
                  const Json& more = Json::object()) const {
        Json tool{{"format", "trivox-tool"}, {"version", 1}, {"command", command}};
        tool.update(more);
        home.write("trivox/tools/" + id + kToolEnding, jsonText(tool));
    }
    Outcome run(const std::string& id, const std::string& out = "out.nii.gz") const {
        return runCliAt(home.path(), {"tool", id, home / "Example Erin", "-o", home / out},
                        {"TRIVOX_PACS_PASSWORD=hunter2", "PWD=/Erin"});
    }
    VolumePtr volumeAt(const std::string& name) const {
        Job job;
        return catalogueOf(home / name).displaySets.at(0)->load(0, job).volume;
    }
    bool holdsScratchVolumes() const {
        return std::ranges::any_of(std::filesystem::recursive_directory_iterator(home / "trivox"),
                                   [](const auto& entry) { return entry.path().extension() == ".gz"; });
    }

    TemporaryFolder home;
};

TEST_CASE_METHOD(ToolShed, "Plastimatch's labels and volume come back on the voxels that they were made from") {
    home.write("trivox/tools/bone.tool.json", contentOf(TRIVOX_FIXTURES "/version-1.tool.json"));
    describe("twice", {"plastimatch", "scale", "--weight", "2", "--output", "output.nii.gz", "input.nii.gz"},
             {{"gives", "volume"}});
    CHECK_THAT(runCliAt(home.path(), {"tools"}).out, Contains("Dense bone") && Contains("twice"));
    REQUIRE(run("bone", "bone.seg.nrrd").status == 0);
    REQUIRE(run("twice").status == 0);
    const VolumePtr ct = volumeAt("Example Erin");
    const VolumePtr bone = volumeAt("bone.seg.nrrd");
    const VolumePtr twice = volumeAt("out.nii.gz");
    int wrong = 0;
    int dense = 0;
    (~Region(ct->geometry().size())).forEachVoxel([&](const Index3& voxel) {
        const PatientPoint place = ct->geometry().patientFromVoxel(VoxelPoint::at(voxel));
        const auto valueIn = [&](const VolumePtr& own) {
            return own->valueAt(own->geometry().nearestVoxel(place).value());
        };
        dense += ct->valueAt(voxel) > 300.5 ? 1 : 0;
        wrong +=
            (valueIn(bone) == 1) != (ct->valueAt(voxel) > 300.5) || valueIn(twice) != 2 * ct->valueAt(voxel) ? 1 : 0;
    });
    CHECK((dense > 100 && wrong == 0));

    REQUIRE(runCliAt(home.path(),
                     {"scene", home / "Example Erin", "--do", "run-tool Dense bone", "--do",
                      "run-tool-into twice " + (home / "with space.nrrd").string(), "-o", home / "work.trivox"})
                .status == 0);
    const Json row =
        Json::parse(runCliAt(home.path(), {"measure", home / "work.trivox", "--json"}).out)["measurements"].at(0);
    CHECK((row["label"] == "Dense bone" && row["voxels"] == dense && row["algorithm"] == "automatic"));
    CHECK_THAT(contentOf(home / "work.trivox"), Contains("with space.nrrd"));
    CHECK_FALSE(holdsScratchVolumes());
}

TEST_CASE_METHOD(ToolShed, "An outside tool gets its words as they stand, and neither identity nor secrets") {
    const Path told = home / "told";
    describe("spy",
             {"sh", "-c", R"({ echo "$1"; env; ls -aR; gzip -dc input.nii.gz; } > "$0"; cp input.nii.gz output.nii.gz)",
              told, "$(id); *"},
             {{"gives", "volume"}});
    REQUIRE(run("spy").status == 0);
    CHECK(contentOf(told).starts_with("$(id); *\n"));
    for (const char* secret : {"Erin", "ID-1", "hunter2", "20240301"})
        CHECK(contentOf(told).find(secret) == std::string::npos);
}

TEST_CASE_METHOD(ToolShed, "An outside tool that fails says why, and leaves nothing") {
    describe("missing", {"no-such-program"});
    describe("fails", {"sh", "-c", "echo starting; echo 'out of memory' >&2; exit 3"});
    describe("idle", {"true"});
    describe("garbles", {"sh", "-c", "echo nonsense > output.nii.gz"});
    describe("hangs", {"sleep", "600"}, {{"minutes", 0.002}});
    describe("mr", {"true"}, {{"modalities", {"MR"}}});
    describe("escapes", {"true"}, {{"output", "a/../../b.nii"}});
    describe("relative", {"../program"});
    describe("open", {"true"});
    std::filesystem::permissions(home / "trivox/tools/open.tool.json", std::filesystem::perms::all);
    for (const auto& [id, cause] : {std::pair("missing", "no-such-program is not installed"),
                                    {"fails", "status 3, and said \"out of memory\""},
                                    {"idle", "wrote no output.nii.gz"},
                                    {"garbles", "its result cannot be used"},
                                    {"hangs", "took more than"},
                                    {"mr", "not meant for this series"},
                                    {"escapes", "within the program's own folder"},
                                    {"relative", "whole path"},
                                    {"open", "others can change it"},
                                    {"/bin/true", "no such outside tool"}}) {
        const Outcome outcome = run(id);
        CHECK(outcome.status == 1);
        CHECK_THAT(outcome.err, Contains(cause) && Contains(id));
    }
    CHECK_FALSE(std::filesystem::exists(home / "out.nii.gz"));
    CHECK_FALSE(holdsScratchVolumes());
}

TEST_CASE_METHOD(ToolShed, "An outside tool shows its progress, and cancelling ends what it started") {
    ::setenv("XDG_CACHE_HOME", home.path().c_str(), 1);
    const Path child = home / "child";
    const OutsideTool tool{
        .name = "Slow",
        .command = {"sh", "-c", R"(sleep 600 & echo $! > "$0"; printf ' 10%%|#\r 42%%|###'; wait)", child}};
    Job job;
    const DisplaySetPtr ct = catalogueOf(home / "Example Erin").displaySets[0];
    const Layer layer = layerOf(ct, 0, ct->load(0, job));
    auto running = std::async(std::launch::async, [&] { segmentsFromTool(tool, layer, job); });
    CHECK(eventually([&] { return job.fraction() == 0.42; }));
    job.cancel();
    CHECK_THROWS_AS(running.get(), Cancelled);
    const std::string id = std::to_string(std::stoi(contentOf(child)));
    CHECK(eventually([&] { return runProgram({"grep", "-q", "State:.*S", "/proc/" + id + "/status"}).status != 0; }));
}

TEST_CASE("The tools that the manual describes are read") {
    const std::vector<Path> files = filesEndingIn(TRIVOX_ROOT "/docs/tools", kToolEnding);
    CHECK(files.size() >= 3);
    for (const Path& file : files) CHECK(toolOfText(contentOf(file), file).command.size() > 1);
}

}  // namespace
}  // namespace trivox::test
