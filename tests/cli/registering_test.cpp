#include <fmt/format.h>

#include "io/json_document.h"
#include "tests/runner/catch.h"
#include "tests/support/dicom_folder.h"
#include "tests/support/made_studies.h"

namespace trivox::test {
namespace {

using Catch::Contains;

/// A chest, and the same after a breath and a shift on the table.
struct Breathing : TemporaryFolder {
    /// Where a point of the second scan was in the first.
    static PatientPoint earlierPlaceOf(const PatientPoint& p) {
        const double breath = std::exp(-glm::dot(p.vec() - Vec3(20, -5, -15), p.vec() - Vec3(20, -5, -15)) / 2200);
        return p + Vec3(3, -2, 4) + Vec3(1.5, -2.5, 7) * breath;
    }
    static Json registered(std::vector<std::string> call, const std::vector<PatientPoint>& points) {
        call.insert(call.begin(), {"register", "--json"});
        for (const PatientPoint& p : points) call.push_back(fmt::format("--lps={},{},{}", p.x, p.y, p.z));
        const Outcome outcome = runCli(call);
        INFO(outcome.err);
        REQUIRE(outcome.status == 0);
        return Json::parse(outcome.out);
    }
    /// By plastimatch, which reads transforms as ITK does.
    double largestDifferenceThrough(const Path& transform, const Path& ours) const {
        for (const Path& source : {fixed, moving}) runCli({"convert", source, source.string() + ".nrrd"});
        const Outcome warped = runProgram({"env", "-C", path(), "plastimatch", "warp", "--input", "then.nii.nrrd",
                                           "--xf", transform.filename(), "--fixed", "now.nii.nrrd", "--output-img",
                                           "theirs.nrrd", "--default-value", "-1000"});
        INFO(warped.out + warped.err);
        REQUIRE(warped.status == 0);
        const VolumePtr a = loadVolume(ours), b = loadVolume(*this / "theirs.nrrd");
        Random random(3);
        double largest = 0;
        for (int count = 0; count < 500; ++count) {
            const PatientPoint point = PatientPoint::at(random.inCube(30));
            largest = std::max(largest, std::abs(probe(*a, point) - probe(*b, point)));
        }
        return largest;
    }

    Path fixed = write("now.nii", niftiOf(uprightGrid({104, 80, 56}, {1.5, 1.5, 2}),
                                          [](const PatientPoint& p) { return smallChest(earlierPlaceOf(p)); }));
    Path moving = write("then.nii", niftiOf(uprightGrid({100, 84, 70}, {1.6, 1.4, 1.8}), smallChest));
};

TEST_CASE_METHOD(Breathing, "A deformable registration follows a breath, does not fold, and is read by ITK", "[slow]") {
    Random random(1);
    std::vector<PatientPoint> points(40);
    std::ranges::generate(points, [&] { return PatientPoint{32, -3, 0} + random.inCube(17); });
    const auto meanErrorMm = [&](const Json& result) {
        double sum = 0;
        for (std::size_t index = 0; index < points.size(); ++index) {
            const Json& found = result["points"][index];
            sum += glm::length(PatientPoint{found[0], found[1], found[2]} - earlierPlaceOf(points[index]));
        }
        return sum / 40;
    };
    const Json rigid =
        registered({fixed, moving, "--transform", *this / "rigid.tfm", "-o", *this / "rigid.nii"}, points);
    const Json deformed = registered(
        {fixed, moving, "--deformable", "--transform", *this / "field.nrrd", "-o", *this / "warped.nii"}, points);
    CHECK(meanErrorMm(rigid) > 1.5);
    CHECK(meanErrorMm(deformed) < 0.9);
    CHECK(deformed["least_jacobian"] > 0.3);
    CHECK(deformed["agreement"] > rigid["agreement"]);
    CHECK(largestDifferenceThrough(*this / "rigid.tfm", *this / "rigid.nii") < 2);
    CHECK(largestDifferenceThrough(*this / "field.nrrd", *this / "warped.nii") < 40);
}

TEST_CASE("Thin slabs that hardly overlap where they lie are not tilted onto each other", "[slow]") {
    const TemporaryFolder folder;
    const Grid grid = uprightGrid({160, 120, 12}, {1, 1, 1.5});
    const Path now = folder.write("now.nii", niftiOf(grid, smallChest));
    // It has lost weight, too.
    const Path then = folder.write("then.nii", niftiOf(grid.movedBy({Mat3(1), {0, 0, 15}}), [](const PatientPoint& p) {
                                       return smallChest({p.x / 1.06, p.y / 1.06, p.z - 15});
                                   }));
    const Json found = Breathing::registered({now, then}, {});
    CHECK(found["angle_degrees"] < 3);
    CHECK(found["shift_mm"][2].get<double>() == Approx(-15).margin(3));
}

TEST_CASE("Scans that do not overlap, one b-value and a centreline outside a lumen are refused", "[slow]") {
    const DicomFolder folder;
    const auto refusal = [](const std::vector<std::string>& call) {
        const Outcome outcome = runCli(call);
        CHECK(outcome.status == 1);
        return outcome.err;
    };
    for (int slice = 0; slice < 3; ++slice)
        folder.addUniform(300, 2.0 * slice, {{DCM_Modality, "MR"}, {DCM_DiffusionBValue, "800"}});
    CHECK_THAT(refusal({"compute", folder.path(), "--map", "adc", "-o", folder / "adc.nii"}),
               Contains("b-value") && Contains("at least two"));
    CHECK_FALSE(std::filesystem::exists(folder / "adc.nii"));

    const Grid grid = uprightGrid({80, 60, 24}, {2, 2, 2});
    const Grid lower = grid.movedBy({Mat3(1), {0, 0, -400}});
    const Path chest = folder.write("chest.nii", niftiOf(grid, smallChest));
    const Path legs = folder.write("legs.nii", niftiOf(lower, [](const PatientPoint& p) {
                                       const double apartMm = std::hypot(std::abs(p.x) - 38, p.y);
                                       return apartMm < 7 ? 900 : (apartMm < 30 ? 50 : -1000);
                                   }));
    CHECK_THAT(refusal({"register", chest, legs, "--deformable"}),
               Contains("legs.nii") && Contains("does not overlap"));
    CHECK_THAT(refusal({"vessel", chest, "--between", "0,-30,-15,0,-28,15"}),
               Contains("chest.nii") && Contains("lumen"));
}

}  // namespace
}  // namespace trivox::test
