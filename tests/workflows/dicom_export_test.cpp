#include <fmt/format.h>
#include <set>

#include "core/files.h"
#include "core/text.h"
#include "io/dicom/data_set.h"
#include "session/session.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/orthanc.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

using Catch::Contains;
using Words = std::vector<std::string>;

const Words kMeasurements{"--normal", "0,0,1",
                          "--add",    "length:0,0,0,3,4,12:Läsion 1",
                          "--add",    "sphere:2,-3,1,2,-3,7:Ball",
                          "--add",    "ellipse:-8,-4,2,8,4,2",
                          "--add",    "rectangle:0,0,1,5,6,1",
                          "--add",    "polygon:0,0,0,9,0,0,0,7,0",
                          "--add",    "angle:5,0,0,0,0,0,0,5,5",
                          "--add",    "cobb:0,0,0,9,1,0,0,8,0,9,5,0",
                          "--add",    "point:1,2,3",
                          "--add",    "bidirectional:0,-1,0,0,1,0,-4,0,0,4,0,0",
                          "--add",    "path:0,0,0,1,1,1,5,1,1",
                          "--add",    "arrow:0,0,0,5,5,0",
                          "--add",    "text:1,1,1:Note"};

struct Exporting {
    explicit Exporting(Tags tags = {}) {
        tags.insert({{DCM_PatientName, "Geheim^Zoë"},
                     {DCM_PatientBirthDate, "19610203"},
                     {DCM_AccessionNumber, "ACC-SECRET"},
                     {DCM_InstitutionName, "Secret clinic"},
                     {DCM_SeriesDescription, "Secret series"},
                     {DCM_StudyDescription, "Secret study"},
                     {DCM_PatientWeight, "71"}});
        writeCtSeries(source / "ct", 20, tags);
    }

    /// Returns the new files.
    std::vector<Path> run(const std::string& kind, Words more = {}) {
        const Path out = folder / fmt::format("{}-{}", kind, ++count);
        more.insert(more.begin(), {"export", source, "--as", kind, "--dicom", "-o", out});
        const Outcome outcome = runCliAt(folder.path(), more);
        said = outcome.err;
        INFO(said);
        REQUIRE(outcome.status == 0);
        return filesEndingIn(out, ".dcm");
    }

    TemporaryFolder folder;
    Path source = folder / "source";
    int count = 0;
    std::string said;
};

/// But for those that it takes over from `source`.
std::string errorsIn(const Path& file, const Path& source = {}) {
    const std::string inherited = source.empty() ? "" : runProgram({"dciodvfy", source}).err;
    const std::string report = runProgram({"dciodvfy", file}).err;
    std::string errors = report.empty() ? "dciodvfy said nothing" : "";
    for (const std::string_view line : split(report, '\n')) {
        if (line.find("Error") != std::string_view::npos &&
            (inherited.find(line) == std::string::npos || line.find("ttribute") != std::string_view::npos))
            errors += std::string(line) + "\n";
    }
    return errors;
}

Json oracleOn(const char* what, const Path& file) {
    const Outcome outcome =
        runProgram({"/usr/bin/python3", TRIVOX_ROOT "/tests/workflows/dicom_oracle.py", what, file});
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return Json::parse(outcome.out);
}

std::string tagIn(const Path& file, const DcmTagKey& tag) {
    return dicom::Attributes(dicom::openFile(file)->getDataset()).text(tag);
}

Words plus(Words words, const Words& more) {
    words.insert(words.end(), more.begin(), more.end());
    return words;
}

const std::vector<std::pair<std::string, Words>> kEveryKind{{"picture", {"--size", "65x33"}},
                                                            {"turntable", {"--size", "32x32", "--frames", "3"}},
                                                            {"stack", {"--normal", "1,2,3", "--slab-mm", "4"}},
                                                            {"report", kMeasurements},
                                                            {"segmentation", kMeasurements}};

TEST_CASE("Every kind of export is valid DICOM, and joins its study under new UIDs") {
    Exporting exporting({{DCM_Modality, GENERATE("CT", "MR", "PT", "US")}});
    std::set<std::string> uids{"2.25.2000"};
    for (const auto& [kind, words] : kEveryKind) {
        const std::vector<Path> files = exporting.run(kind, words);
        INFO(kind + " of " + tagIn(exporting.source / "ct-0.dcm", DCM_Modality));
        CHECK_THAT(errorsIn(files.at(0)), Catch::Equals(""));
        CHECK(tagIn(files[0], DCM_StudyInstanceUID) == "2.25.1000");
        CHECK(tagIn(files[0], DCM_PatientName) == "Geheim^Zoë");
        CHECK(uids.insert(tagIn(files[0], DCM_SeriesInstanceUID)).second);
        for (const Path& file : files) CHECK(uids.insert(tagIn(file, DCM_SOPInstanceUID)).second);
    }
}

TEST_CASE("Exports of real scans, of any source, are valid DICOM", "[slow]") {
    const auto source =
        realData(GENERATE("petct-sarcoma", "pet-dro-midnight", "mr-enhanced-siemens", "mr-oblique-hitachi",
                          "ct-head-tilt-uneven", "nrrd-oblique-gzip", "cr-monochrome1", "charset-japanese"));
    if (!source) return;
    Exporting exporting;
    exporting.source = *source;
    const Catalogue catalogue = catalogueOf(*source);
    const auto ct = std::ranges::find(catalogue.displaySets, "CT", &DisplaySet::modality);
    const DisplaySetPtr displaySet = ct != catalogue.displaySets.end() ? *ct : largestDisplaySet(catalogue);
    const Grid& grid = displaySet->geometry.grid();
    const Vec3 centre = displaySet->geometry.patientFromVoxel(VoxelPoint::at(displaySet->geometry.size() / 2)).vec();
    const std::string points =
        fmt::format("{0},{1},{2},{3},{1},{2}", centre.x, centre.y, centre.z, centre.x + grid.radiusMm() / 10);
    for (const std::string& kind : std::vector<std::string>{"picture", "stack", "report", "segmentation"}) {
        if (kind == "segmentation" && !displaySet->hasOrientation) continue;
        INFO(kind + " of " + source->string());
        const std::vector<Path> files = exporting.run(
            kind, {"--size", "64x64", "--add", "sphere:" + points, "--add", "length:" + points, "--pixel-mm",
                   std::to_string(grid.radiusMm() / 20), "--gap-mm", std::to_string(grid.radiusMm() / 4)});
        CHECK_THAT(errorsIn(files.at(0), displaySet->source), Catch::Equals(""));
    }
}

TEST_CASE("dcm2niix finds a reformat's values in the right places", "[slow]") {
    const auto [words, aboveCentre] =
        GENERATE(table<Words, double>({{{"--normal", "1,-2,3"}, 0},
                                       {{"--view", "sagittal"}, 0},
                                       {{"--normal", "0,0.6,0.8", "--slab-mm", "4", "--slab", "mean"}, 0},
                                       {{"--normal", "0,0.6,0.8", "--slab-mm", "4"}, 2 * (13 * 0.6 + 29 * 0.8)}}));
    Exporting exporting({{DCM_Modality, GENERATE("CT", "MR")}});
    const Path folder =
        exporting.run("stack", plus(words, {"--pixel-mm", "0.9", "--gap-mm", "1.3"})).at(0).parent_path();
    REQUIRE(runProgram({"dcm2niix", "-f", "back", "-o", exporting.folder.path(), folder}).status == 0);
    const VolumePtr source = loadVolume(exporting.source);
    int inside = 0;
    for (const Json& sample : oracleOn("nifti", exporting.folder / "back.nii")) {
        const PatientPoint point{sample[0], sample[1], sample[2]};
        const Vec3 voxel = source->geometry().voxelFromPatient(point).vec();
        if (voxel != glm::clamp(voxel, Vec3(3), Vec3(source->geometry().size()) - 4.0)) continue;
        ++inside;
        // Source, export and `positionCode` each round to whole numbers.
        REQUIRE(sample[3].get<double>() == Approx(positionCode(point) + aboveCentre).margin(1.5));
    }
    CHECK(inside > 200);
}

TEST_CASE("A PET's reformat reads back with the same SUV") {
    const auto source = realData("pet-dro-midnight");
    if (!source) return;
    Exporting exporting;
    exporting.source = *source;
    const Path folder = exporting.run("stack", {"--deidentify"}).at(0).parent_path();
    const Grid grid = largestDisplaySet(catalogueOf(*source))->geometry.grid();
    const std::string ball = fmt::format("{},{},{},60", grid.centre().x, grid.centre().y, grid.centre().z);
    const auto meanOf = [&](const Path& path) {
        return Json::parse(runCli({"measure", path, "--sphere", ball, "--suv", "--json"}).out)["mean"].get<double>();
    };
    CHECK(meanOf(folder) == Approx(meanOf(*source)).epsilon(2e-3));
}

TEST_CASE("A captured picture has the screenshot's pixels") {
    Exporting exporting;
    const Words words{"--size", "101x77", "--overlays", "--view", "all"};
    const Path file = exporting.run("picture", plus(words, {"--identity"})).at(0);
    CHECK(tagIn(file, DCM_BurnedInAnnotation) == "YES");
    REQUIRE(
        runCli(plus({"export", exporting.source, "--identity", "-o", exporting.folder / "plain.png"}, words)).status ==
        0);
    REQUIRE(runProgram({"dcmj2pnm", "+on", file, exporting.folder / "back.png"}).status == 0);
    CHECK(differenceOf(readPng(exporting.folder / "back.png"), readPng(exporting.folder / "plain.png"), 0).largest ==
          0);
}

TEST_CASE("A report has the figures, units and coordinates") {
    Exporting exporting;
    const Path file = exporting.run("report", kMeasurements).at(0);
    const Outcome dump = runProgram({"dsrdump", file});
    CHECK_THAT(dump.err, !Contains("E: "));
    CHECK(dump.status == 0);
    const Json groups = oracleOn("report", file);
    CHECK(groups.size() == 12);
    CHECK(groups["Läsion 1"]["Length"] == Json::array({13.0, "mm"}));
    CHECK(groups["Läsion 1"]["POLYLINE"] == Json{0, 0, 0, 3, 4, 12});
    CHECK(groups["Ball"]["Mean"][0].get<double>() == Approx(positionCode({2, -3, 1})).margin(3));
    CHECK(groups["Ball"]["Mean"][1] == "[hnsf'U]");
    CHECK(groups["Ball"]["Volume"][0].get<double>() == Approx(0.288 * std::numbers::pi));
    CHECK(groups["Ball"]["ELLIPSOID"] == Json{-4, -3, 1, 8, -3, 1, 2, -9, 1, 2, 3, 1, 2, -3, -5, 2, -3, 7});
    CHECK(groups["Angle 6"]["Angle"] == Json::array({90.0, "deg"}));
    CHECK(groups["Bidirectional diameter 9"]["Long axis"][0] == 8);
    CHECK(groups["Note"]["POINT"] == Json{1, 1, 1});
}

TEST_CASE("A segmentation has the voxels of regions, and of labels on another grid") {
    Exporting exporting;
    const auto isLabelled = [](const PatientPoint& p) {
        return p.x > 3 && p.x < 15 && p.y < -4 && p.y > -12 && p.z > 2 && p.z < 9;
    };
    const Path labels = exporting.folder.write(
        "labels.nii",
        niftiOf(uprightGrid({90, 90, 70}, Vec3(1)), [&](const PatientPoint& p) { return isLabelled(p) ? 7 : 0; }));
    const Path file = exporting.run("segmentation", {"--add", "sphere:2,-3,1,2,-3,7:Ball", "--labels", labels}).at(0);
    const Json segments = oracleOn("segments", file);
    const Geometry geometry = loadVolume(exporting.source)->geometry();
    for (const auto& [name, holds] : std::map<std::string, std::function<bool(const PatientPoint&)>>{
             {"Ball",
              [](const PatientPoint& p) {
                  return glm::length(p - PatientPoint{2, -3, 1}) <= 6;
              }},
             {"Label 7", isLabelled}}) {
        std::size_t count = 0;
        (~Region(geometry.size(), [](int, int, Region::Runs&) {
        })).forEachVoxel([&, &test = holds](const Index3& voxel) {
            count += test(geometry.patientFromVoxel(VoxelPoint::at(voxel))) ? 1 : 0;
        });
        CHECK((count > 100 && segments[name].size() == count));
        for (const Json& point : segments[name]) REQUIRE(holds({point[0], point[1], point[2]}));
    }
    CHECK(catalogueOf(file).displaySets.at(0)->segments.size() == 2);
}

TEST_CASE("De-identified exports hold no identity, stay together, and warn of text in pixels") {
    Exporting exporting({{DCM_BurnedInAnnotation, "YES"}});
    exporting.folder.write("trivox/pseudonym-key.json",
                           contentOf(Path(TRIVOX_FIXTURES) / "pseudonym-key-version-1.json"));
    const std::string sourceInstance = tagIn(exporting.source / "ct-10.dcm", DCM_SOPInstanceUID);
    std::set<std::string> studies;
    for (const auto& [kind, words] : kEveryKind) {
        INFO(kind);
        const Path file = exporting.run(kind, plus(words, {"--deidentify"})).at(0);
        CHECK_THAT(errorsIn(file), Catch::Equals(""));
        CHECK_THAT(exporting.said, Contains("may hold burned-in text"));
        const std::string dump = runProgram({"dcmdump", "+L", file}).out;
        for (const std::string& secret :
             Words{"Geheim", "ID-4711", "ecret", "SECRET", "19610203", "20240305", "Läsion", "Ball", "[71]",
                   "[2.25.1000]", "[2.25.2000]", "[2.25.3000]", fmt::format("[{}]", sourceInstance)})
            CHECK(dump.find(secret) == std::string::npos);
        CHECK(tagIn(file, DCM_PatientIdentityRemoved) == (tagIn(file, DCM_BurnedInAnnotation) == "YES" ? "NO" : "YES"));
        CHECK((tagIn(file, DCM_BurnedInAnnotation) == "YES") ==
              (tagIn(file, DCM_Modality) != "SR" && tagIn(file, DCM_Modality) != "SEG"));
        studies.insert(tagIn(file, DCM_PatientID) + " " + tagIn(file, DCM_StudyInstanceUID));
    }
    // From Python's hashlib. A later release must give the same, or earlier exports would no longer belong with new
    // ones.
    CHECK(studies == std::set<std::string>{"ANON-518ac6f109b2 2.25.266337115547093750422570953604537174920"});
    Exporting another;
    CHECK_THAT(*studies.begin(),
               !Contains(tagIn(another.run("picture", {"--deidentify", "--size", "8x8"}).at(0), DCM_StudyInstanceUID)));
}

TEST_CASE("A DICOM export that fails leaves nothing, and never replaces a source") {
    const Exporting exporting;
    const Path out = madeFolder(exporting.folder / "out");
    const auto errorTo = [&](const char* kind, const Path& path) {
        return runCli({"export", exporting.source, "--as", kind, "--dicom", "-o", path}).err;
    };
    CHECK_THAT(errorTo("report", out), Contains("no measurement"));
    CHECK_THAT(errorTo("segmentation", out / "new"), Contains("no mask"));
    CHECK_THAT(errorTo("stack", out / "one.dcm"), Contains("Choose a folder"));
    CHECK(std::filesystem::is_empty(out));
    const std::string before = contentOf(exporting.source / "ct-0.dcm");
    CHECK_FALSE(errorTo("picture", exporting.source / "ct-0.dcm").empty());
    CHECK(contentOf(exporting.source / "ct-0.dcm") == before);
}

}  // namespace

}  // namespace trivox::test
