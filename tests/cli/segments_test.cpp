#include <fmt/format.h>

#include "analysis/statistics.h"
#include "core/files.h"
#include "core/text.h"
#include "io/json_document.h"
#include "io/mesh_file.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/dicom_folder.h"
#include "tests/support/orthanc.h"
#include "tests/support/scan_files.h"
#include "workflows/layer_set.h"
#include "workflows/segment_files.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct Segmenting : TemporaryFolder {
    static Outcome succeeding(const std::vector<std::string>& call) {
        Outcome outcome = call[0] == "segment" || call[0] == "measure" || call[0] == "mesh" || call[0] == "convert"
                              ? runCli(call)
                              : runProgram(call);
        INFO(outcome.out + outcome.err);
        REQUIRE(outcome.status == 0);
        return outcome;
    }
    static Json segmentsIn(const Path& volume, const Path& mask) {
        return Json::parse(succeeding({"measure", volume, "--mask", mask, "--all", "--json"}).out)["segments"];
    }
    static std::vector<Segment> read(const Path& volume, const Path& mask) {
        Job job;
        std::vector<std::string> warnings;
        return readSegments(listSegmentPaths({mask}, job),
                            loadLayer(largestDisplaySet(catalogueOf(volume)), VolumeStore(), warnings, job), job)
            .segments;
    }
    /// A ball with a cavity, a rod through it, and a bead apart.
    Path writeShapes(const Grid& grid) const {
        return write("shapes.nii", niftiOf(grid, [](const PatientPoint& p) {
                         const double apartMm = glm::length(p - PatientPoint{2, -1, 1});
                         return (apartMm < 11 && apartMm > 5) || std::hypot(p.y - 7, p.z - 1) < 2 ||
                                        glm::length(p - PatientPoint{-14, -11, -6}) < 3
                                    ? 500
                                    : 0;
                     }));
    }
};

TEST_CASE_METHOD(Segmenting,
                 "Margins, islands, holes, smoothing and booleans agree with SciPy on an oblique, anisotropic grid") {
    const Path shapes =
        writeShapes(uprightGrid({54, 40, 22}, {0.8, 1.1, 1.9}).movedBy({rotationAbout({0.6, 0, 0.8}, 0.4), {}}));
    const std::map<std::string, std::vector<std::string>> edits{
        {"given", {}},
        {"grown", {"segment-margin 3.05"}},
        {"shrunk", {"segment-margin -2.05"}},
        {"smooth", {"smooth-segment 2.55"}},
        {"largest", {"keep-largest-island"}},
        {"large", {"remove-small-islands 0.2"}},
        {"filled", {"fill-holes"}},
        {"shell",
         {"segment-margin 3.05", "threshold-segment", "select-segment 1", "combine-segments difference 2",
          "select-segment 2", "delete-segment"}}};
    for (const auto& [name, commands] : edits) {
        std::vector<std::string> call{"segment", shapes, "--threshold", "250,1000", "-o", *this / (name + ".nii.gz")};
        for (const std::string& command : commands) call.insert(call.end(), {"--do", command});
        succeeding(call);
    }
    CHECK(succeeding({"/usr/bin/python3", TRIVOX_ROOT "/tests/support/scipy_effects.py", path()}).out == "7 agree\n");
}

TEST_CASE_METHOD(Segmenting, "Overlapping segments come back whole from each format, with names, colours and codes") {
    writeCtSeries(*this / "ct/image", 20);
    const std::string name = GENERATE("a.seg.nrrd", "a.dcm", "rtstruct.dcm", "each/");
    const auto make = [&](const std::string& out) {
        succeeding({"segment", *this / "ct", "-o", *this / out, "--do=brush ball 16", "--do=add-segment Lob/e <é>",
                    "--do=paint 0,0,0 6,2,0", "--do=segment-type liver", "--do=segment-colour 0.2 0.4 1",
                    "--do=brush ball 6", "--do=erase 2,1,0 2,1,0", "--do=add-segment Spot", "--do=paint 5,2,0 9,9,0"});
        return read(*this / "ct", *this / out);
    };
    const Geometry geometry = loadVolume(*this / "ct")->geometry();
    const std::vector<Segment> found = make(name);
    REQUIRE(found.size() == 2);
    CHECK(!(*found[0].on(geometry) & *found[1].on(geometry)).isEmpty());
    CHECK((found[0].name == "Lob/e <é>" && found[0].coding.algorithm == SegmentAlgorithm::Manual));
    CHECK(glm::length(found[0].colour - Colour(0.2, 0.4, 1)) < 0.01);
    CHECK((name == "each/" || found[0].coding.type.value == "10200004"));
    const std::vector<Segment> flat = make("flat.nii");
    CHECK(*found[1].on(geometry) == *flat[1].on(geometry));
    CHECK(*found[0].on(geometry) - *found[1].on(geometry) == *flat[0].on(geometry));
    if (name.ends_with(".dcm")) CHECK_THAT(runProgram({"dciodvfy", *this / name}).err, !Contains("Error"));
    if (name.ends_with(".nrrd")) CHECK_THAT(succeeding({"teem-unu", "minmax", *this / name}).out, Contains("max: 2"));
    if (name != "rtstruct.dcm") return;
    succeeding({"plastimatch", "convert", "--input", *this / name, "--referenced-ct", *this / "ct", "--output-prefix",
                *this / "theirs", "--prefix-format", "nrrd"});
    const std::vector<Segment> theirs = read(*this / "ct", *this / "theirs");
    REQUIRE(theirs.size() == 2);
    CHECK((*theirs[0].on(geometry) == *found[0].region && *theirs[1].on(geometry) == *found[1].region &&
           theirs[1].name == "Spot"));
}

TEST_CASE_METHOD(Segmenting, "Bad contours are refused by name") {
    writeCtSeries(*this / "ct/image", 20);
    succeeding({"segment", *this / "ct", "--do=paint 0,0,0 6,2,0", "-o", *this / "rtss.dcm"});
    const auto [change, words] =
        GENERATE(table<std::string, std::string>({{R"((3006,0050)=1\2\3\4)", "no list of points"},
                                                  {R"((3006,0050)=1\2\x)", "no list of points"},
                                                  {"(3006,0046)=900", "says 900"},
                                                  {"(3006,0042)=POINT", "no closed contours"}}));
    succeeding({"dcmodify", "-nb", "-m", "(3006,0039)[0].(3006,0040)[0]." + change, *this / "rtss.dcm"});
    const Outcome outcome = runCli({"measure", *this / "ct", "--mask", *this / "rtss.dcm"});
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains("rtss.dcm") && Contains(words) && Contains("Export the structure set again"));
}

TEST_CASE_METHOD(Segmenting, "A planning system's contours stay as they are, through a scene, until they are edited",
                 "[slow]") {
    const auto study = realData("studies/rt-breast");
    if (!study) return;
    REQUIRE(runCli({"scene", *study / "ct", "--labels", *study / "rtss.dcm", "--do=select-segment Heart",
                    "--do=segment-margin 2", "-o", *this / "a.trivox"})
                .status == 0);
    succeeding({"segment", *this / "a.trivox", "-o", *this / "rtss.dcm"});
    const std::vector<Segment> before = read(*study / "ct", *study / "rtss.dcm");
    const std::vector<Segment> after = read(*study / "ct", *this / "rtss.dcm");
    REQUIRE(after.size() == before.size());
    for (std::size_t index = 0; index < before.size(); ++index)
        CHECK((after[index].contours->outlines() == before[index].contours->outlines()) ==
              (before[index].name != "Heart"));
}

TEST_CASE_METHOD(Segmenting, "The figures of IBSI's digital phantom are its consensus values") {
    const auto phantom = realData("studies/ibsi-phantom");
    if (!phantom) return;
    std::map<std::string, double> wanted;
    const std::string table = contentOf(*phantom / "truth/ibsi_1_dig_phantom.csv");
    for (const std::string_view line : split(table, '\n')) {
        const std::vector<std::string_view> cells = split(trimmed(line), ';');
        if (cells.size() == 3) wanted[std::string(cells[2])] = parseNumber(cells[0]).value_or(NAN);
    }
    const Json found = segmentsIn(*phantom / "nifti/image", *phantom / "nifti/mask").at(0);
    CHECK(found["volume_ml"].get<double>() * 1000 == Approx(wanted.at("morph_vol_approx")));
    CHECK(found["mean"].get<double>() == Approx(wanted.at("stat_mean")).margin(0.005));
    CHECK(std::pow(found["sd"].get<double>(), 2) == Approx(wanted.at("stat_var")).margin(0.005));
    CHECK((found["min"] == wanted.at("stat_min") && found["max"] == wanted.at("stat_max")));
}

TEST_CASE_METHOD(Segmenting, "The largest part without cavities is one shell, of a level or of a segment") {
    const Path shapes = writeShapes(uprightGrid({54, 40, 22}, {0.8, 1.1, 1.9}));
    const std::string subject = GENERATE("--level=250", "--segment=500");
    const auto shellsOf = [&](std::vector<std::string> flags) {
        flags.insert(flags.begin(), {"mesh", shapes, subject, "-o", *this / "a.stl"});
        succeeding(flags);
        Job job;
        const Mesh mesh = readStlFile(*this / "a.stl", job).mesh;
        // Euler: each shell without handles has two more corners than half its triangles.
        return (std::ssize(mesh.points) - std::ssize(mesh.triangles) / 2) / 2;
    };
    CHECK(shellsOf({}) == 3);
    CHECK(shellsOf({"--largest"}) == 2);
    CHECK(shellsOf({"--largest", "--fill"}) == 1);
    CHECK(shellsOf({"--clip=-10,0,0,1,0,0"}) == 2);
}

TEST_CASE_METHOD(Segmenting, "A cropped or resampled volume keeps its values in their places") {
    const auto ramp = [](const PatientPoint& p) { return 3 * p.x - 5 * p.y + 7 * p.z; };
    const Path source =
        write("ramp.nii",
              niftiOf(uprightGrid({40, 36, 20}, {1, 1.2, 2}).movedBy({rotationAbout({0, 0.6, 0.8}, 0.3), {}}), ramp));
    const std::string spacing = GENERATE("1,1.2,2", "0.7", "2.5");
    succeeding({"convert", source, *this / "out.nrrd", "--box=-6,-5,-4,8,7,5", "--spacing=" + spacing});
    const VolumePtr out = loadVolume(*this / "out.nrrd");
    CHECK(out->geometry().spacingMm().x == Approx(std::stod(spacing)));
    CHECK((out->geometry().grid().contains({7, 6, 4}) && !out->geometry().grid().contains({15, 0, 0})));
    CHECK(worstError(*out, ramp) < 0.01);
}

}  // namespace
}  // namespace trivox::test
