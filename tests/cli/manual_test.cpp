
#include "core/files.h"
#include "core/text.h"
#include "io/json_document.h"

#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/orthanc.h"

namespace trivox::test {
namespace {

using Catch::Contains;

/// The `trivox-cli` calls in a page's shell blocks.
std::vector<std::string> callsIn(const Path& page) {
    std::vector<std::string> calls;
    const std::string text = contentOf(page);
    bool isContinued = false;
    for (const std::string_view line : split(text, '\n')) {
        if (isContinued) calls.back() += std::string(line) + "\n";
        const bool starts = line.starts_with("trivox-cli ");
        if (starts) calls.push_back(std::string(line) + "\n");
        isContinued = (starts || isContinued) && line.ends_with('\\');
    }
    return calls;
}

TEST_CASE("Installing gives working programs, manual pages and completion, and the layers hold") {
    const TemporaryFolder folder;
    const Path build = Path(TRIVOX_BIN_FOLDER).parent_path();
    REQUIRE(runProgram({"cmake", "--install", build, "--prefix", folder.path()}).status == 0);
    CHECK(runProgram(
              {folder / "bin/trivox-cli", "render", "phantom:orientation", "--size", "8x8", "-o", folder / "a.png"})
              .status == 0);
    CHECK(runProgram({"env", "PYTHONPATH=" + (folder / "lib/python3/dist-packages").string(), "/usr/bin/python3", "-B",
                      "-c", "import trivox; trivox.open('phantom:orientation').set_window(9, 1)"})
              .status == 0);
    CHECK_THAT(runProgram({folder / "bin/trivox", "--version"}).out, Contains("Trivox"));
    CHECK(runProgram({"desktop-file-validate", folder / "share/applications/trivox.desktop"}).out.empty());
    const Outcome page = runProgram(
        {"sh", "-c", "zcat \"$0\" | groff -k -man -Tutf8 -P-cbou -wmac", folder / "share/man/man1/trivox-cli.1.gz"});
    CHECK_THAT(page.out, Contains("pacs find") && Contains("--slab-mm T"));
    CHECK_THAT(page.err, !Contains("macro"));

    const auto completed = [&](const std::string& words) {
        return runProgram(
                   {"bash", "-c",
                    R"(. "$0"; COMP_WORDS=(trivox-cli $1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _trivox_cli x "${COMP_WORDS[-1]}"; echo "${COMPREPLY[*]}")",
                    folder / "share/bash-completion/completions/trivox-cli", words})
            .out;
    };
    CHECK(completed("ren") == "render\n");
    CHECK(completed("pacs f") == "find\n");
    CHECK(completed("slice ct --plane co") == "coronal\n");
    CHECK(completed("pacs get --rec") == "--receive-port\n");

    folder.write("tree/views/a.cpp", "#include \"scene/scene.h\"\n#include <wx/app.h>\n");
    CHECK(runProgram({TRIVOX_ROOT "/scripts/check-layers", madeFolder(folder / "tree/src").parent_path()}).status == 0);
    folder.write("tree/src/io/b.cpp", "#include \"render/plan.h\"\n#include <unistd.h>\n");
    CHECK_THAT(runProgram({TRIVOX_ROOT "/scripts/check-layers", folder / "tree"}).err,
               Contains("render/plan.h") && Contains("unistd.h"));
}

/// A folder with everything that the manual's commands name, and a PACS that stands in for theirs.
struct ManualReader {
    void gather(const Path& data, const Path& presets) const {
        for (const auto& [name, target] : {std::pair("ct", data / "ct-abdomen-3mm"),
                                           {"cta", data / "cta-aorta"},
                                           {"dwi", data / "studies/mr-prostate-a/dwi"},
                                           {"pet", data / "pet-dro-midnight"},
                                           {"now", data / "petct-sarcoma/CT"},
                                           {"then", data / "petct-sarcoma/PET"},
                                           {"ct.nii.gz", data / "nifti-ct-and-labels/example_ct_sm.nii.gz"},
                                           {"labels.nii.gz", data / "nifti-ct-and-labels/example_seg.nii.gz"},
                                           {"presets.xml", presets / "slicer-xml/presets.xml"}})
            std::filesystem::copy(target, folder / name);
        std::filesystem::permissions(folder / "ct.nii.gz", std::filesystem::perms::owner_all);
        writeCtSeries(folder / "study/ct", 12, {{DCM_StudyInstanceUID, "1.2.3"}, {DCM_PatientID, "12345"}});
        folder.write("secret", "made-up");
        folder.write("trivox/tools/dense-bone.tool.json", contentOf(TRIVOX_ROOT "/docs/tools/dense-bone.tool.json"));
        folder.write("trivox/servers.json",
                     jsonText({{"format", "trivox-servers"},
                               {"version", 1},
                               {"servers", {{{"name", "Archive"}, {"address", orthanc.server(Route::Get).address}}}}}));
        run("trivox-cli pacs send --server Archive study");
        run("trivox-cli scene study --add sphere:0,0,0,5,0,0:Mark -o work.trivox");
        run("trivox-cli render work.trivox --size 64x64 --embed-scene -o key-image.png");
    }

    /// Servers become ours, and large pictures small.
    std::string adapted(std::string call) const {
        const std::vector<std::pair<std::string, std::string>> changes{
            {"pacs.example.org:104/ARCHIVE", orthanc.server(Route::Get).address},
            {"https://pacs.example.org/dicom-web", orthanc.server(Route::Web).address},
            {"11112", std::to_string(orthanc.receivePort)},
            {"4000x3000", "400x300"},
            {"--samples 128", "--samples 2"},
            {"--turntable 36", "--turntable 2"}};
        for (const auto& [from, to] : changes) {
            if (const std::size_t at = call.find(from); at != std::string::npos) call.replace(at, from.size(), to);
        }
        return call;
    }

    void run(const std::string& call) const {
        INFO(call);
        Process process({"env", "-C", folder.path(), "XDG_CONFIG_HOME=" + folder.path().string(),
                         "XDG_CACHE_HOME=" + folder.path().string(), "XDG_DATA_HOME=" + folder.path().string(),
                         std::string("PATH=" TRIVOX_BIN_FOLDER ":/usr/bin:/bin"), "sh", "-c", "exec " + adapted(call)});
        if (call.starts_with("trivox-cli serve")) {
            CHECK(eventually([&] { return process.output().out.starts_with("http"); }));
            return;
        }
        const Outcome outcome = process.wait();
        INFO(outcome.err);
        CHECK(outcome.status == 0);
    }

    Orthanc orthanc;
    TemporaryFolder folder;
};

TEST_CASE("The manual's commands work", "[.][manual]") {
    const auto data = realData("");
    const auto presets = realData("", "TRIVOX_TEST_PRESETS");
    if (!data || !presets) return;
    const ManualReader reader;
    reader.gather(*data, *presets);
    int count = 0;
    for (const Path& page : filesEndingIn(TRIVOX_ROOT "/docs", ".md")) {
        for (const std::string& call : callsIn(page)) {
            reader.run(call);
            ++count;
        }
    }
    CHECK(count >= 30);
}

}  // namespace
}  // namespace trivox::test
