
#include "core/files.h"
#include "core/text.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

using Catch::Contains;

std::string scriptInManual(std::size_t number) {
    const std::string page = contentOf(TRIVOX_ROOT "/docs/cohorts.md");
    std::size_t start = 0;
    for (std::size_t block = 0; block <= number; ++block) start = page.find("```sh\n", start) + 6;
    return page.substr(start, page.find("```", start) - start);
}

TEST_CASE("The manual's cohort scripts show every study as the template shows its own") {
    const TemporaryFolder folder;
    const Grid grid = Random(3).grid({40, 36, 30});
    const auto study = [&](const std::string& name, const Vec3& shiftMm) {
        return folder
            .write(name, niftiOf(grid.movedBy({Mat3(1), shiftMm}),
                                 [&](const PatientPoint& p) { return lopsidedBody(p - shiftMm); }))
            .string();
    };
    const std::string model = study("model.nii", Vec3(0));
    REQUIRE(runCli({"scene", model, "--tf", "ct-bone", "--window", "700,200", "--normal", "1,2,4", "--slab-mm", "5",
                    "--at", "3,-2,4", "-o", folder / "look.trivox"})
                .status == 0);
    REQUIRE(runCli({"export", folder / "look.trivox", "--backend", "cpu", "-o", folder / "model.png"}).status == 0);
    std::filesystem::remove(model);
    folder.write("studies.txt", study("a b.nii", {120, -40, 800}) + "\n" + folder.write("broken.nii", "?").string() +
                                    "\n" + study("c;d.nii", {-7, 3, -90}) + "\n");
    const auto run = [&](const std::string& script) {
        return runProgram({"env", "-C", madeFolder(folder / "pictures").parent_path(), "HOME=" + folder.path().string(),
                           "SLURM_ARRAY_TASK_ID=3", std::string("PATH=" TRIVOX_BIN_FOLDER ":/usr/bin:/bin"), "sh", "-c",
                           script});
    };
    const auto isAlike = [&](const char* name) {
        return differenceOf(readPng(folder / name), readPng(folder / "model.png"), 8).shareAbove < 0.002;
    };

    const Outcome outcome = run(scriptInManual(0));
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains("broken.nii") && Contains("has no units"));
    CHECK(isAlike("pictures/1.png"));
    CHECK(isAlike("pictures/3.png"));
    std::filesystem::remove(folder / "pictures/3.png");
    CHECK(run(scriptInManual(1)).status == 0);
    CHECK(isAlike("pictures/3.png"));

    REQUIRE(runCli({"export", folder / "a b.nii", "--backend", "cpu", "-o", folder / "plain.png"}).status == 0);
    CHECK_FALSE(isAlike("plain.png"));
}

}  // namespace

}  // namespace trivox::test
