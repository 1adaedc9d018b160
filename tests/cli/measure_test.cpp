
#include "io/json_document.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

using Catch::Contains;

Json measured(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"measure", "--json"});
    const Outcome outcome = runCli(arguments);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return Json::parse(outcome.out);
}

TEST_CASE("measure agrees with NumPy on a real CT and its labels", "[slow]") {
    const auto folder = realData("nifti-ct-and-labels");
    if (!folder) return;
    const std::string ct = *folder / "example_ct_sm.nii.gz";
    const std::string labels = *folder / "example_seg.nii.gz";
    const Outcome oracle =
        runProgram({"/usr/bin/python3", Path(TRIVOX_FIXTURES).parent_path() / "cli/measure_oracle.py", ct, labels});
    INFO(oracle.err);
    const Json cases = Json::parse(oracle.out);
    REQUIRE(cases.size() > 10);
    for (const Json& wanted : cases) {
        std::vector<std::string> arguments = wanted["arguments"];
        arguments.push_back(ct);
        const Json found = measured(arguments);
        CHECK(found["voxels"] == wanted["voxels"]);
        for (const char* key : {"volume_ml", "mean", "sd", "min", "max"})
            CHECK(found[key].get<double>() == Approx(wanted[key].get<double>()).epsilon(1e-6));
    }
    const auto segments = largestDisplaySet(catalogueOf(labels))->segments;
    CHECK(segments.at(4).name == "liver");
}

TEST_CASE("measure gives the reference objects' published SUVs") {
    const auto path = realData(GENERATE("pet-dro-decay-admin", "pet-dro-midnight", "pet-dro-per-slice-slope"));
    if (!path) return;
    const auto [sphere, suv] =
        GENERATE(table<const char*, double>({{"392,512,40,12", 0.2}, {"512,400,40,12", 1}, {"632,512,40,12", 4}}));
    const Json found = measured({*path, "--sphere", sphere, "--suv"});
    CHECK(found["voxels"] > 10);
    for (const char* key : {"mean", "min", "max", "peak"}) CHECK(found[key].get<double>() == Approx(suv).margin(0.005));
}

TEST_CASE("A missing weight is named, and can be given") {
    const TemporaryFolder folder;
    const auto file = DicomImage{.tags = {{DCM_Modality, "PT"}, {DCM_Units, "BQML"}, {DCM_DecayCorrection, "ADMIN"}}}
                          .fill([](const PatientPoint&) { return 5000; })
                          .toFile();
    DcmItem* tracer = nullptr;
    file->getDataset()->findOrCreateSequenceItem(DCM_RadiopharmaceuticalInformationSequence, tracer);
    tracer->putAndInsertString(DCM_RadionuclideTotalDose, "200000000");
    const std::string path = folder / "pet.dcm";
    file->saveFile(path.c_str(), EXS_LittleEndianExplicit);
    const Outcome refused = runCli({"measure", path, "--sphere", "1,1,0,2", "--suv"});
    CHECK(refused.status == 1);
    CHECK_THAT(refused.err, Contains("weight is missing") && Contains("--weight"));
    CHECK(measured({path, "--sphere", "1,1,0,2", "--suv", "--weight", "80"})["mean"].get<double>() == Approx(2));
    CHECK(measured({path, "--sphere", "99,1,0,2"})["mean"].is_null());
    CHECK(runCli({"measure", path}).status == 2);
}

}  // namespace
}  // namespace trivox::test
