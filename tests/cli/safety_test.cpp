#include <dcmtk/dcmdata/dcdatset.h>
#include <fmt/core.h>

#include <csignal>

#include "core/files.h"
#include "io/json_document.h"
#include "session/session.h"
#include "tests/runner/catch.h"
#include "tests/support/orthanc.h"
#include "workflows/recovery.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct Workplace : TemporaryFolder {
    Path study(const std::string& name, const Tags& tags = {}, int slices = 8) const {
        writeCtSeries(*this / name / "ct", slices, tags);
        return *this / name;
    }
    Outcome run(const std::vector<std::string>& words) const { return runCliAt(path(), words); }
    /// Of a small picture of the study, as DICOM.
    std::string exportedTag(const Path& source, const DcmTagKey& tag, std::vector<std::string> words = {}) const {
        words.insert(words.begin(), {"export", source, "--size=500x400", "-o", *this / "out.dcm"});
        const Outcome outcome = run(words);
        INFO(outcome.err);
        REQUIRE(outcome.status == 0);
        return tagOf(*this / "out.dcm", tag);
    }
    static std::string tagOf(const Path& path, const DcmTagKey& tag) {
        DcmFileFormat file;
        REQUIRE(file.loadFile(path.c_str()).good());
        OFString text;
        file.getDataset()->findAndGetOFStringArray(tag, text);
        return {text.c_str(), text.size()};
    }
    Json rowsOf(const Path& scene) const { return Json::parse(run({"measure", scene, "--json"}).out)["measurements"]; }
};

TEST_CASE_METHOD(Workplace, "No command replaces a file that it reads, or finds among its input") {
    const Path folder = study("d");
    REQUIRE(run({"convert", "phantom:orientation", folder / "small.nii.gz"}).status == 0);
    REQUIRE(run({"scene", folder, "-o", *this / "look.trivox"}).status == 0);
    write("d/notes.png", "not even a picture");
    for (const std::vector<std::string>& call : std::vector<std::vector<std::string>>{
             {"convert", folder, "--series=2.25.2000", folder / "small.nii.gz"},
             {"export", folder, "--size=8x8", "--dicom", "-o", folder / "ct-1.dcm"},
             {"slice", folder, "-o", folder / "notes.png"},
             {"scene", folder, "--template", *this / "look.trivox", "-o", *this / "look.trivox"}}) {
        const std::string before = contentOf(call.back());
        CHECK_THAT(run(call).err, Contains("never changed"));
        CHECK(contentOf(call.back()) == before);
    }
}

TEST_CASE_METHOD(Workplace, "Two people with one ID get two pseudonyms, and the first keeps that of version 1") {
    const std::string fixture = GENERATE("pseudonym-key-version-1.json", "pseudonym-key-version-2.json");
    write("trivox/pseudonym-key.json", contentOf(Path(TRIVOX_FIXTURES) / fixture));
    const auto pseudonymOf = [&](const Tags& tags) {
        return exportedTag(study("s", tags, 2), DCM_PatientID, {"--deidentify"});
    };
    const Tags other{{DCM_PatientName, "Other^Olga"}};
    const std::string early = fixture.ends_with("2.json") ? pseudonymOf(other) : "";
    CHECK(pseudonymOf({}) == "ANON-518ac6f109b2");
    const std::string second = pseudonymOf(other);
    CHECK(second != "ANON-518ac6f109b2");
    CHECK((early.empty() || early == second));
    CHECK(pseudonymOf({{DCM_PatientName, "OTHER^OLGA^^"}, {DCM_PatientSex, "F"}}) == second);
    CHECK(pseudonymOf({{DCM_PatientName, "Other^Olga"}, {DCM_PatientSex, "M"}}) != second);
    CHECK(pseudonymOf({}) == "ANON-518ac6f109b2");
    CHECK_THAT(contentOf(*this / "trivox/pseudonym-key.json"),
               !Contains("olga", Catch::CaseSensitive::No) && !Contains("ID-4711"));
}

TEST_CASE_METHOD(Workplace, "No free text reaches a picture without identity, and its tags are true") {
    const auto pixelsOf = [&](const std::string& text, std::vector<std::string> words) {
        words.insert(words.end(), {"--overlays", "--view=axial"});
        return exportedTag(study("s", {{DCM_StudyDescription, text}, {DCM_SeriesDescription, text}}), DCM_PixelData,
                           words);
    };
    CHECK((pixelsOf("MÜLLER 05.03.2024", {}) == pixelsOf("ACC998877", {})));
    CHECK((pixelsOf("MÜLLER", {"--identity"}) != pixelsOf("ACC998877", {"--identity"})));
    const auto labelled = [&](const std::string& label) {
        return pixelsOf("", {"--deidentify", "--at=0,0,-9", "--add=sphere:0,0,-9,9,0,-9:" + label});
    };
    CHECK((labelled("Ask Müller") == labelled("Liver")));
    CHECK(tagOf(*this / "out.dcm", DCM_BurnedInAnnotation) == "NO");
    CHECK(tagOf(*this / "out.dcm", DCM_PatientIdentityRemoved) == "YES");
    CHECK(exportedTag(*this / "s", DCM_BurnedInAnnotation, {"--overlays", "--add=text:0,0,-9:Müller"}) == "YES");
    CHECK(exportedTag(study("t", {{DCM_BurnedInAnnotation, "YES"}}), DCM_PatientIdentityRemoved, {"--deidentify"}) ==
          "NO");
}

TEST_CASE_METHOD(Workplace, "A picture for the PACS says which way it faces") {
    REQUIRE(run({"scene", "phantom:orientation", "-o", *this / "plain.trivox"}).status == 0);
    CHECK(exportedTag(*this / "plain.trivox", DCM_PatientOrientation, {"--view=sagittal"}) == "P\\F");
    Json json = Json::parse(contentOf(*this / "plain.trivox"));
    json["viewports"][0]["mirrored"] = true;
    CHECK(exportedTag(write("mirrored.trivox", json.dump()), DCM_PatientOrientation, {"--view=axial"}) == "R\\P");
    REQUIRE(run({"export", "phantom:orientation", "--as=turntable", "--frames=2", "--size=8x8", "--dicom", "-o",
                 *this / "turn"})
                .status == 0);
    const std::vector<Path> turn = filesEndingIn(*this / "turn", ".dcm");
    CHECK(tagOf(turn.at(0), DCM_PatientOrientation) == "L\\F");
    CHECK(tagOf(turn.at(1), DCM_PatientOrientation) == "R\\F");
}

TEST_CASE_METHOD(Workplace, "A registered stack lies where it was registered to, and one across a gap says so") {
    const Path prior = study("prior", {{DCM_SeriesInstanceUID, "2.25.2001"}, {DCM_FrameOfReferenceUID, "2.25.3001"}});
    std::filesystem::remove(prior / "ct-3.dcm");
    REQUIRE(run({"scene", study("now"), "--compare", prior, "-o", *this / "a.trivox"}).status == 0);
    Json json = Json::parse(contentOf(*this / "a.trivox"));
    json["registrations"][0].update({{"by", "registered"}, {"shift", {30, -20, 5}}});
    json["series"][1]["weight_kg"] = 83;
    const Path scene = write("b.trivox", json.dump());
    for (const char* name : {"stack.nii", "stack"}) {
        std::vector<std::string> call{"export", scene, "--view=compared", "--as=stack", "-o", *this / name};
        if (!Path(name).has_extension()) call.emplace_back("--dicom");
        REQUIRE(run(call).status == 0);
        const PatientPoint own = loadVolume(prior)->geometry().grid().centre();
        CHECK(glm::length(loadVolume(*this / name)->geometry().grid().centre() - (own + Vec3(30, -20, 5))) < 2);
        CHECK_THAT(warningsOf(*this / name), Contains("interpolated"));
    }
    const Path first = filesEndingIn(*this / "stack", ".dcm").at(0);
    CHECK(tagOf(first, DCM_FrameOfReferenceUID) == "2.25.3000");
    CHECK(std::stod(tagOf(first, DCM_PatientWeight)) == 83);
}

TEST_CASE_METHOD(Workplace, "A mesh of voxels without a size does not say millimetres") {
    const Path raw = write("cube.raw", std::string(13, '\0') + "\x7F" + std::string(13, '\0'));
    REQUIRE(run({"mesh", raw, "--raw-size=3,3,3", "--raw-type=uint8", "--level=50", "-o", *this / "a.obj"}).status ==
            0);
    CHECK_THAT(contentOf(*this / "a.obj"), Contains("in voxels") && !Contains("millimetres") && !Contains("LPS"));
}

TEST_CASE_METHOD(Workplace, "A scene opens without a missing layer, and has it again when that is back") {
    const Path labels = write("labels.nii", niftiOf(uprightGrid({12, 12, 12}, Vec3(2)),
                                                    [](const PatientPoint& p) { return p.x > 4 ? 7 : 0; }));
    const Path prior = study("far/prior", {{DCM_SeriesInstanceUID, "2.25.2001"}}, 5);
    const Path work = madeFolder(*this / "scenes") / "a.trivox";
    REQUIRE(run({"scene", study("now", {}, 20), "--fuse", labels, "--compare", prior, "--add=length:0,0,0,30,0,0",
                 "--add=length:0,0,0,7,0,0", "-o", work})
                .status == 0);
    Json json = Json::parse(contentOf(work));
    json["annotations"][1]["source"] = 2;
    // As a scene of the first release names a label map.
    json["label_files"] = {{{"base", 0}, {"source", 1}, {"entries", {{{"value", 7}, {"name", "Liver"}}}}}};
    json.erase("fusions");
    for (Json& viewport : json["viewports"]) viewport["layers"] = Json::array({viewport["layers"][0]});
    write("scenes/a.trivox", json.dump());
    const TemporaryFolder away;
    for (const Path& gone : {labels, prior}) std::filesystem::rename(gone, away / gone.filename());

    const Path again = *this / "scenes/b.trivox";
    CHECK_THAT(run({"scene", work, "--add=length:0,0,0,0,4,0", "-o", again}).err,
               Contains("labels.nii") && Contains("far/prior") && Contains("1 measurement"));
    CHECK(rowsOf(again).size() == 2);
    for (const Path& gone : {labels, prior}) std::filesystem::rename(away / gone.filename(), gone);
    const Json rows = rowsOf(again);
    REQUIRE(rows.size() == 3);
    CHECK((rows[1]["length"] == 7 && rows[2]["length"] == 4));
    REQUIRE(run({"scene", again, "-o", *this / "c.trivox"}).err.empty());
    CHECK(Json::parse(contentOf(*this / "c.trivox"))["series"][0]["segmentation"]["segments"][0]["name"] == "Liver");
    CHECK_THAT(RecoveryFile::describe(again, true), Contains("ID-4711") && Contains("3 measurements"));
    CHECK_THAT(RecoveryFile::describe(again, false), Contains("CT of 61") && !Contains("ID-4711"));
}

TEST_CASE_METHOD(Workplace, "An export that is stopped leaves nothing that counts, and the next clears up") {
    const std::string signal = GENERATE("TERM", "KILL");
    const Path out = madeFolder(*this / "out");
    Process process({"sh", "-c", R"(echo $$; exec "$@")", "sh", Path(TRIVOX_BIN_FOLDER) / "trivox-cli", "export",
                     "phantom:orientation", "--as=turntable", "--frames=3000", "--size=16x16", "--backend=cpu",
                     "--dicom", "-o", out});
    REQUIRE(eventually([&] {
        return !std::filesystem::is_empty(out) &&
               filesEndingIn(*std::filesystem::directory_iterator(out), ".dcm").size() > 2;
    }));
    ::kill(std::stoi(process.output().out), signal == "TERM" ? SIGTERM : SIGKILL);
    process.wait();
    CHECK(std::filesystem::is_empty(out) == (signal == "TERM"));
    CHECK_THAT(run({"info", out}).err, Contains("empty"));
    CHECK_THAT(run({"pacs", "send", "--server=127.0.0.1:1/A", out}).err, Contains("no DICOM file"));
    REQUIRE(run({"export", "phantom:orientation", "--size=8x8", "--dicom", "-o", out}).status == 0);
    CHECK(std::distance(std::filesystem::directory_iterator(out), {}) == 1);
}

TEST_CASE_METHOD(Workplace, "Files that a killed export had half moved are no series") {
    const Path folder = study("out");
    write("out/.trivox-0-1.part/moving", "ct-0.dcm\nct-1.dcm\nct-2.dcm\n");
    CHECK(largestDisplaySet(catalogueOf(folder))->geometry.size().z == 5);
}

TEST_CASE_METHOD(Workplace, "The command line names a path of two patients, and refuses what it cannot hold") {
    study("two/a");
    study("two/b", {{DCM_PatientID, "ID-2"}, {DCM_SeriesInstanceUID, "2.25.2001"}});
    CHECK_THAT(run({"slice", *this / "two", "-o", *this / "a.png"}).err,
               Contains("2 different patients") && !Contains("ID-2"));
    std::vector<std::string> call{"scene", *this / "two/a", "-o", *this / "a.trivox"};
    call.insert(call.end(), 16, "--compare=phantom:orientation");
    CHECK_THAT(run(call).err, Contains("16 series, which is the most"));
    call.resize(4);
    call.insert(call.end(), 2001, "--add=point:0,0,0");
    CHECK(run(call).status == 1);
    CHECK_FALSE(std::filesystem::exists(*this / "a.trivox"));
}

}  // namespace
}  // namespace trivox::test
