#include <dcmtk/dcmdata/dcdatset.h>

#include "io/json_document.h"
#include "segmentation/label_volumes.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/dicom_folder.h"

namespace trivox::test {
namespace {

using Catch::Contains;

DcmItem& addMapping(DcmItem& parent, const char* units, int first, int last, const Tags& tags) {
    DcmItem& mapping = addItem(parent, DCM_RealWorldValueMappingSequence, tags);
    putWords(mapping, DcmTag(DCM_RealWorldValueFirstValueMapped, EVR_US), {static_cast<Uint16>(first)});
    putWords(mapping, DcmTag(DCM_RealWorldValueLastValueMapped, EVR_US), {static_cast<Uint16>(last)});
    addItem(mapping, DCM_MeasurementUnitsCodeSequence, {{DCM_CodeValue, units}});
    return mapping;
}

TEST_CASE_METHOD(DicomFolder, "A value mapping starts from the stored numbers, and takes the window along") {
    const char* modality = GENERATE("MR", "CT", "NM", "OT");
    addUniform(
        76, 0, {{DCM_Modality, modality}, {DCM_WindowCenter, "76"}, {DCM_WindowWidth, "100"}}, [](DcmDataset& data) {
            addMapping(data, "ms", 0, 65535, {{DCM_RealWorldValueSlope, "0.5"}, {DCM_RealWorldValueIntercept, "3"}});
            addMapping(data, "s", 0, 65535, {{DCM_RealWorldValueSlope, "0.0005"}});
        });
    CHECK(loadVolume(path())->valueAt({1, 1, 0}) == 553);
    CHECK(displaySet()->units == "ms");
    CHECK(scene().mainLayer().slicePresentation.window == Window{50, 553});
}

TEST_CASE_METHOD(DicomFolder, "A mapping may be a table, or come in pieces, and what it leaves out has no value") {
    addPicture(
        "map", "MR", {}, [](int column, int) { return column; },
        [](DcmDataset& data) {
            addMapping(data, "%", 1, 3, {{DCM_RealWorldValueLUTData, R"(0.5\7\2.25)"}});
            addMapping(data, "%", 4, 9, {{DCM_RealWorldValueSlope, "10"}, {DCM_RealWorldValueIntercept, "-1"}});
        });
    CHECK(runCli({"probe", path(), "--ijk=0,0,0", "--ijk=1,0,0", "--ijk=3,0,0", "--ijk=9,0,0", "--ijk=10,0,0"}).out ==
          "nan\n0.5\n2.25\n89\nnan\n");
}

/// 70 kg and 350 MBq make 2e-4, and each hour is one half-life.
struct Pet : DicomFolder {
    void addSlice(int value, double zMm, Tags tags, Tags tracer = {}, const Change& change = {}) const {
        tags.insert({{DCM_Modality, "PT"},
                     {DCM_Units, "BQML"},
                     {DCM_DecayCorrection, "START"},
                     {DCM_PatientWeight, "70"},
                     {DCM_PatientSize, "1.72"},
                     {DCM_SeriesDate, "20200304"},
                     {DCM_SeriesTime, "110000"},
                     {DCM_AcquisitionTime, "110500"}});
        tracer.insert({{DCM_RadionuclideTotalDose, "350000000"},
                       {DCM_RadionuclideHalfLife, "3600"},
                       {DCM_RadiopharmaceuticalStartTime, "100000"}});
        addUniform(value, zMm, tags, [&](DcmDataset& data) {
            addItem(data, DCM_RadiopharmaceuticalInformationSequence, tracer);
            if (change) change(data);
        });
    }
    Outcome measure() const { return runCli({"measure", path(), "--sphere=0,0,0,50", "--suv", "--json"}); }
};

TEST_CASE_METHOD(Pet, "SUV follows the decay reference, and says what it assumed or why there is none") {
    const auto [tags, tracer, factor, remark] = GENERATE(table<Tags, Tags, double, std::string>(
        {{{}, {}, 4e-4, ""},
         {{{DCM_DecayCorrection, "ADMIN"}}, {}, 2e-4, ""},
         {{{DCM_DecayCorrection, "NONE"}, {DCM_AcquisitionTime, "120000"}}, {}, 8e-4, ""},
         {{{DCM_SeriesTime, "003000"}, {DCM_AcquisitionTime, "003000"}},
          {{DCM_RadiopharmaceuticalStartTime, "2330"}},
          4e-4,
          ""},
         {{{DCM_SeriesTime, "180000"},
           {DCM_AcquisitionTime, "111000"},
           {DCM_FrameReferenceTime, "600000"},
           {DCM_ActualFrameDuration, "1"}},
          {},
          4e-4,
          ""},
         {{{DCM_TimezoneOffsetFromUTC, "-0330"}},
          {{DCM_RadiopharmaceuticalStartDateTime, "20200304133000+0100"}},
          8e-4,
          ""},
         {{}, {{DCM_RadiopharmaceuticalStartDateTime, "20200304090000+0000"}}, 4e-4, ""},
         {{},
          {{DCM_RadiopharmaceuticalStartDateTime, "20200304090000+0100"}, {DCM_RadiopharmaceuticalStartTime, ""}},
          8e-4,
          "time zone"},
         {{{DCM_Units, "GML"}}, {}, 1, ""},
         {{{DCM_Units, "GML"}, {DCM_SUVType, "IBW"}, {DCM_PatientSex, "O"}},
          {},
          70 / ((69.2 + 63.7) / 2),
          "men and women"},
         {{}, {{DCM_RadionuclideTotalDose, "350"}}, 4e-4, "taken as megabecquerels"},
         {{}, {{DCM_RadionuclideTotalDose, "10"}}, 0, "dose is implausible"},
         {{{DCM_PatientWeight, ""}}, {}, 0, "weight is missing"},
         {{{DCM_PatientWeight, "70000"}}, {}, 0, "weight is implausible"},
         {{{DCM_PatientWeight, ""}}, {{DCM_RadionuclideHalfLife, ""}}, 0, "half-life is missing"},
         {{{DCM_CorrectedImage, "DECY"}, {DCM_Units, "GML"}}, {}, 0, "attenuation"},
         {{}, {{DCM_RadiopharmaceuticalStartTime, "130000"}}, 0, "injection to scan"},
         {{{DCM_Units, "CNTS"}}, {}, 0, "units"}}));
    CAPTURE(remark, factor);
    addSlice(100, 0, tags, tracer);
    CHECK(displaySet()->suvBwFactor.value_or(0) == Approx(factor));
    CHECK_THAT(warningsOf(path()), Contains(remark));
    if (factor == 0) CHECK((measure().err.find("--weight") != std::string::npos) == remark.starts_with("weight"));
}

TEST_CASE_METHOD(Pet, "Philips' factors count without their creator, on Philips' scanners only") {
    const auto [element, factor] = GENERATE(table<int, double>({{0x1000, 0.25}, {0x1009, 1e-4}}));
    const bool isPhilips = GENERATE(true, false);
    addSlice(100, 0, {{DCM_Units, "CNTS"}, {DCM_Manufacturer, isPhilips ? "Philips Medical Systems" : "Other"}}, {},
             [element = element](DcmDataset& data) { putText(data, DcmTag(0x7053, element, EVR_DS), "0.25"); });
    CHECK(displaySet()->suvBwFactor.value_or(0) == Approx(isPhilips ? factor : 0));
    CHECK_THAT(warningsOf(path()), Contains(isPhilips ? "without its creator" : "no SUV"));
}

TEST_CASE_METHOD(Pet, "Beds without decay correction get one SUV for one uptake") {
    addSlice(8000, 0, {{DCM_DecayCorrection, "NONE"}, {DCM_AcquisitionTime, "110000"}});
    addSlice(4000, 2, {{DCM_DecayCorrection, "NONE"}, {DCM_AcquisitionTime, "120000"}});
    const Json measurements = Json::parse(measure().out);
    CHECK(measurements["min"].get<double>() == Approx(3.2));
    CHECK(measurements["max"].get<double>() == Approx(3.2));
    CHECK_THAT(warningsOf(path()), Contains("corrected to the time of the first"));
}

TEST_CASE_METHOD(Pet, "Enhanced PET's SUV starts from its mapping, and needs attenuation correction") {
    const std::string corrected = GENERATE("YES", "NO");
    addSlice(976, 0,
             {{DCM_Units, ""},
              {DCM_DecayCorrection, ""},
              {DCM_DecayCorrected, "YES"},
              {DCM_AttenuationCorrected, corrected},
              {DCM_DecayCorrectionDateTime, "20200304120000"}},
             {{DCM_RadionuclideTotalDose, "350"}}, [](DcmDataset& data) {
                 DcmItem& shared = addItem(data, DCM_SharedFunctionalGroupsSequence);
                 addMapping(shared, "{SUVlbm}g/ml", 0, 65535, {{DCM_RealWorldValueSlope, "0.001"}});
                 addMapping(shared, "Bq/ml", 0, 65535, {{DCM_RealWorldValueSlope, "2.5"}});
             });
    if (corrected == "YES") CHECK(Json::parse(measure().out)["mean"].get<double>() == Approx(2000 * 2.5 * 8e-4));
    if (corrected == "NO") CHECK_THAT(measure().err, Contains("attenuation"));
}

TEST_CASE("OncoRay's reference objects give their published SUVs") {
    const auto path = realData(std::string("studies/pet-dro/") + GENERATE("2_2", "2_5", "3_4"));
    if (!path) return;
    CHECK(Json::parse(runCli({"measure", *path, "--sphere=512,512,40,900", "--suv", "--json"}).out)["max"]
              .get<double>() == Approx(4).margin(0.02));
}

TEST_CASE("Whole numbers of 32 bits stay exact, as values, as labels and in a copy") {
    const TemporaryFolder folder;
    const std::vector<std::uint32_t> numbers{0, 607'344'830, 607'344'834, 4'294'967'295};
    const Path path = folder.write("a.nii", NiftiHeader({4, 1, 1}, 768).bytes + bytesOf(numbers));
    const std::string name = GENERATE("b.nii", "b.nrrd");
    REQUIRE(runCli({"convert", path, folder / name}).status == 0);
    CHECK(runCli({"probe", folder / name, "--ijk=1,0,0", "--ijk=2,0,0", "--ijk=3,0,0"}).out ==
          "607344830\n607344834\n4294967295\n");
    Job job;
    CHECK(std::ranges::equal(regionsOfLabels(*loadVolume(path), path, job), std::span(numbers).subspan(1), {},
                             [](const auto& entry) { return entry.first; }));
}

TEST_CASE("convert keeps NIfTI's time step and space") {
    const TemporaryFolder folder;
    NiftiHeader header({2, 1, 1}, 2);
    header.sform(uprightGrid({2, 1, 1}, Vec3(1))).put<std::int16_t>(254, {4}).put<std::int16_t>(40, {4, 2, 1, 1, 3});
    header.put<float>(92, {2500}).put<std::uint8_t>(123, {2 | 16});
    REQUIRE(runCli({"convert", folder.write("a.nii", header.bytes + "abcdef"), folder / "b.nii"}).status == 0);
    for (const auto& [offset, length] : {std::pair(254, 2), {92, 4}, {123, 1}})
        CHECK(contentOf(folder / "b.nii").substr(offset, length) == header.bytes.substr(offset, length));
    CHECK(largestDisplaySet(catalogueOf(folder / "b.nii"))->frames[2].values.timeS == 5);
}

}  // namespace
}  // namespace trivox::test
