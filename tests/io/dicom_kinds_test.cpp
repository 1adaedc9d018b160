
#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcrleerg.h>
#include <set>
#include "interaction/overlays/slice_overlay.h"
#include "io/dicom/charset.h"
#include "io/dicom/tags.h"
#include "render/plan/scene_request.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"
#include "tests/render/backends.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/dicom_folder.h"
#include "tests/support/sandbox.h"
#include "workflows/open.h"

namespace trivox::test {
namespace {

using Catch::Contains;

TEST_CASE_METHOD(DicomFolder, "Missing slices are counted, and the others stay where they lie") {
    for (const int k : {0, 1, 2, 5, 6, 7, 9, 10}) add(std::to_string(k), k);
    CHECK(worstError(*loadVolume(path()), positionCode) <= 1);
    CHECK_THAT(warningsOf(path()), Contains("3 slices are missing, the first after image 3"));
}

TEST_CASE_METHOD(DicomFolder, "A slice that cannot be decoded leaves a flagged gap") {
    DcmRLEEncoderRegistration::registerCodecs();
    for (int k = 0; k < 5; ++k) add(std::to_string(k), k, {}, {}, EXS_RLELossless);
    std::string bytes = contentOf(*this / "2");
    bytes.replace(bytes.rfind(bytesOf<std::uint32_t>({2, 64})), 4, bytesOf<std::uint32_t>({9}));
    write("2", bytes);
    CHECK(loadVolume(path())->geometry().size().z == 4);
    CHECK(worstError(*loadVolume(path()), positionCode) <= 1);
    CHECK_THAT(warningsOf(path()), Contains("left a gap") && Contains((*this / "2").string()));
}

TEST_CASE_METHOD(DicomFolder, "An image missing from one time point is not replaced by the next one's") {
    const bool isInterleaved = GENERATE(false, true);
    for (int index = 0; index < 12; ++index) {
        const int time = index / 4;
        const int k = index % 4;
        if (time == 1 && k == 2) continue;
        add(std::to_string(index), k,
            {{DCM_InstanceNumber, std::to_string(1 + (isInterleaved ? 3 * k + time : index))},
             {DCM_RescaleIntercept, std::to_string(-1024 + 100 * time)}});
    }
    REQUIRE(displaySet()->frameCount == 3);
    for (int time = 0; time < 3; ++time)
        CHECK(worstError(*loadVolume(path(), time),
                         [&](const PatientPoint& p) { return positionCode(p) + 100 * time; }) <= 1);
    CHECK_THAT(warningsOf(path()), Contains("Frame 2 lacks 1"));
}

TEST_CASE_METHOD(DicomFolder,
                 "One volume stays whole across acquisitions, and stacks that are not parallel come apart") {
    for (int k = 0; k < 6; ++k) add("a" + std::to_string(k), k, {{DCM_AcquisitionNumber, std::to_string(k / 2)}});
    for (int k = 0; k < 3; ++k)
        add("b" + std::to_string(k), 9 + k, {{DCM_ImageOrientationPatient, R"(1\0\0\0\0.96\0.28)"}});
    add("scout", 1, {{DCM_ImageType, R"(ORIGINAL\PRIMARY\LOCALIZER)"}});
    std::vector<int> slices;
    for (const DisplaySetPtr& found : catalogueOf(path()).displaySets)
        slices.push_back(found->geometry.size().z * found->frameCount);
    CHECK(slices == std::vector{6, 3, 1});
}

TEST_CASE_METHOD(DicomFolder, "A nuclear medicine volume follows its signed spacing") {
    add("nm", 0,
        {{DCM_Modality, "NM"},
         {DCM_SpacingBetweenSlices, "-4"},
         {DCM_ImagePositionPatient, ""},
         {DCM_ImageOrientationPatient, ""}},
        [](DcmDataset& data) {
            addItem(data, DCM_DetectorInformationSequence,
                    {{DCM_ImagePositionPatient, R"(0\0\50)"}, {DCM_ImageOrientationPatient, R"(1\0\0\0\1\0)"}});
            putFrames(data, {0, 1, 2, 3});
        });
    CHECK(worstError(*loadVolume(path()), [](const PatientPoint& p) { return (50 - p.z) / 4; }) < 1e-9);
}

TEST_CASE_METHOD(DicomFolder, "Enhanced frames take their own positions and rescales") {
    add("enhanced", 0, {{DCM_ImagePositionPatient, ""}, {DCM_PixelSpacing, ""}}, [](DcmDataset& data) {
        addItem(addItem(data, DCM_SharedFunctionalGroupsSequence), DCM_PixelMeasuresSequence,
                {{DCM_PixelSpacing, R"(3\2)"}});
        for (const double z : {7.0, -3.0, 2.0}) {
            DcmItem& groups = addItem(data, DCM_PerFrameFunctionalGroupsSequence);
            addItem(groups, DCM_PlanePositionSequence, {{DCM_ImagePositionPatient, decimals({0, 0, z})}});
            addItem(groups, DCM_PixelValueTransformationSequence,
                    {{DCM_RescaleSlope, "1"}, {DCM_RescaleIntercept, decimals({100 * z - 1024})}});
        }
        putFrames(data, {0, 1, 2});
    });
    CHECK(probe(*loadVolume(path()), {10, 12, -3}) == -299);
    CHECK(probe(*loadVolume(path()), {0, 0, 7}) == 700);
}

TEST_CASE_METHOD(DicomFolder, "A mosaic's tiles follow the private slice normal, from the corrected corner") {
    const auto entry = [](std::string name, const std::vector<std::string>& items) {
        name.resize(76);
        name += bytesOf<std::int32_t>({static_cast<int>(items.size()), 77});
        for (const std::string& item : items)
            name += bytesOf<std::int32_t>({4, 4, 77, 4}) + (item + "    ").substr(0, 4);
        return name;
    };
    const std::string csa = "SV10" + std::string(12, '\0') + entry("NumberOfImagesInMosaic", {"3"}) +
                            entry("SliceNormalVector", {"0", "0", "-1"});
    add("mosaic", 0,
        {{DCM_ImageType, R"(ORIGINAL\PRIMARY\M\MOSAIC)"},
         {DCM_Rows, "4"},
         {DCM_PixelSpacing, R"(1\1)"},
         {DCM_SpacingBetweenSlices, "5"}},
        [&](DcmDataset& data) {
            const std::vector<Uint16> pixels{1, 1, 1, 2, 2, 2, 1, 1, 1, 2, 2, 2, 3, 3, 3, 0, 0, 0, 3, 3, 3, 0, 0, 0};
            data.putAndInsertUint16Array(DCM_PixelData, pixels.data(), pixels.size());
            data.putAndInsertString(DcmTag(0x0029, 0x0011, EVR_LO), "SIEMENS CSA HEADER");
            data.putAndInsertUint8Array(DcmTag(0x0029, 0x1110, EVR_OB), reinterpret_cast<const Uint8*>(csa.data()),
                                        csa.size());
        });
    const VolumePtr volume = loadVolume(path());
    CHECK(worstError(*volume, [](const PatientPoint& p) { return -1023 - p.z / 5; }) < 1e-9);
    CHECK(volume->geometry().patientFromVoxel({0, 0, 0}) == PatientPoint{1.5, 1, -10});
}

TEST_CASE_METHOD(DicomFolder, "A data set without preamble or meta header opens") {
    DicomImage image;
    const auto syntax = GENERATE(EXS_LittleEndianImplicit, EXS_LittleEndianExplicit, EXS_BigEndianExplicit);
    REQUIRE(image.fill(positionCode).toFile()->getDataset()->saveFile((*this / "bare").c_str(), syntax).good());
    CHECK(worstError(*loadVolume(path()), positionCode) <= 1);
}

TEST_CASE_METHOD(DicomFolder, "Sequences that nest without end are refused") {
    std::string bytes = bytesOf<std::uint32_t>({0x00050008, 0});
    for (int level = 0; level < 100'000; ++level)
        bytes += bytesOf<std::uint32_t>({0x11400008, 0xFFFFFFFF, 0xE000FFFE, 0xFFFFFFFF});
    CHECK_THAT(errorOf([&] { catalogueOf(write("deep.dcm", bytes)); }), Contains("nest too deep"));
}

TEST_CASE_METHOD(DicomFolder, "A radiograph is inverted, curved, lettered and flagged as its header says") {
    const bool usesTable = GENERATE(false, true);
    add("cr", 0,
        {{DCM_Modality, "CR"},
         {DCM_PhotometricInterpretation, "MONOCHROME1"},
         {DCM_ImagePositionPatient, ""},
         {DCM_PixelSpacing, ""},
         {DCM_ImagerPixelSpacing, R"(0.2\0.2)"},
         {DCM_PatientOrientation, R"(L\F)"},
         {DCM_WindowCenter, R"(-25\9)"},
         {DCM_WindowWidth, R"(100\9)"},
         {DCM_VOILUTFunction, "SIGMOID"}},
        [&](DcmDataset& data) {
            putFrames(data, {0});
            if (!usesTable) return;
            DcmItem& table = addItem(data, DCM_VOILUTSequence);
            table.putAndInsertUint16Array(DcmTag(DCM_LUTDescriptor, EVR_US), std::array<Uint16, 3>{3, 65535, 8}.data(),
                                          3);
            table.putAndInsertUint16Array(DcmTag(DCM_LUTData, EVR_US), std::array<Uint16, 3>{0, 55, 255}.data(), 3);
        });
    Scene shown = scene();
    CHECK(displaySet()->windowsOf(0).size() == (usesTable ? 3 : 2));
    forEachRenderer([&](Renderer& renderer) {
        CHECK(renderer.render(requestFor(shown, kAxial, {9, 9})).image.rgbAt(4, 4).r ==
              (usesTable ? 200 : std::lround(255 / (1 + std::exp(1)))));
    });

    shown.viewport(kAxial).slice()->quarterTurns = 1;
    std::string text;
    for (const OverlayItem& item : sliceOverlay(shown, kAxial, sliceFrameOf(shown, kAxial, {500, 400})))
        text += std::holds_alternative<Label>(item) ? std::get<Label>(item).text + "|" : "";
    CHECK_THAT(text, Contains("F|H|R|L|") && Contains("Scale at the detector") && Contains("Turned 90°"));
}

TEST_CASE_METHOD(DicomFolder, "Ultrasound is calibrated by its regions, and its colour is converted once") {
    add("us", 0,
        {{DCM_Modality, "US"},
         {DCM_PixelSpacing, ""},
         {DCM_ImagePositionPatient, ""},
         {DCM_Columns, "2"},
         {DCM_Rows, "1"},
         {DCM_SamplesPerPixel, "3"},
         {DCM_PhotometricInterpretation, "YBR_FULL_422"},
         {DCM_BitsAllocated, "8"},
         {DCM_BitsStored, "8"},
         {DCM_HighBit, "7"}},
        [](DcmDataset& data) {
            data.putAndInsertUint8Array(DCM_PixelData, std::array<Uint8, 4>{0, 76, 85, 255}.data(), 4);
            addItem(data, DCM_SequenceOfUltrasoundRegions,
                    {{DCM_PhysicalUnitsXDirection, "3"},
                     {DCM_PhysicalUnitsYDirection, "3"},
                     {DCM_PhysicalDeltaX, "0.05"},
                     {DCM_PhysicalDeltaY, "0.025"}});
        });
    CHECK(glm::length(Vec2(displaySet()->geometry.spacingMm()) - Vec2(0.5, 0.25)) < 1e-9);
    Scene shown = scene();
    shown.layerOf(kAxial).slicePresentation.interpolation = Interpolation::Nearest;
    forEachRenderer([&](Renderer& renderer) {
        CHECK(renderer.render(requestFor(shown, kAxial, {4, 1})).image.rgbAt(3, 0) == Index3(254, 0, 0));
    });
}

TEST_CASE_METHOD(DicomFolder, "Padding is left out of the histogram, and keeps its value") {
    add("a", 0, {}, [](DcmDataset& data) {
        std::vector<Uint16> pixels(30, 1100);
        std::fill_n(pixels.begin(), 20, 5);
        data.putAndInsertUint16Array(DCM_PixelData, pixels.data(), pixels.size());
        data.putAndInsertUint16(DcmTag(DCM_PixelPaddingValue, EVR_US), 5);
    });
    CHECK(loadVolume(path())->histogram().percentile(0.01) == 76);
    CHECK(loadVolume(path())->valueAt({0, 0, 0}) == -1019);
}

TEST_CASE("Text is decoded by its character set, and never costs the image") {
    CHECK(dicom::decodeText("M\xFCller", "ISO_IR 100") == "Müller");
    CHECK(dicom::decodeText("M\xFCller", "") == "Müller");
    CHECK(dicom::decodeText("A=\x1B$B;3ED\x1B(B^x", "\\ISO 2022 IR 87") == "A=山田^x");
    CHECK(dicom::decodeText("A=\x1B$)C\xC8\xAB", "\\ISO 2022 IR 149") == "A=홍");
    CHECK(dicom::decodeText("\xCD\xF5", "GB18030") == "王");
    CHECK(dicom::decodeText("a\xFF", "ISO_IR 192") == "a\uFFFD");
}

TEST_CASE_METHOD(DicomFolder, "The tag list reads sequences, and can hide identity") {
    add("a", 0, {}, [](DcmDataset& data) {
        addItem(data, DCM_RadiopharmaceuticalInformationSequence, {{DCM_RadionuclideHalfLife, "3600"}});
    });
    const auto textOf = [&](bool showsIdentity) {
        std::string text;
        for (const dicom::TagRow& row : dicom::listTags(*this / "a", showsIdentity))
            text += row.name + "=" + row.value + "\n";
        return text;
    };
    CHECK_THAT(textOf(true),
               Contains("PatientName=Test^Phantom") && Contains("RadionuclideHalfLife=3600") && Contains("Rows=5"));
    CHECK_THAT(textOf(false), !Contains("Phantom") && !Contains("4711") && Contains("Modality=CT"));
}

TEST_CASE("Every file of a real disc and of a real PET/CT is accounted for") {
    const auto path = realData(GENERATE("dicomdir", "petct-sarcoma"));
    if (!path) return;
    const Catalogue catalogue = catalogueOf(*path);
    std::multiset<Path> listed;
    for (const DisplaySetPtr& displaySet : catalogue.displaySets)
        listed.insert(displaySet->files.begin(), displaySet->files.end());
    for (const DisplaySetPtr& object : catalogue.objects) listed.insert(object->source);
    for (const SkippedFile& skipped : catalogue.skipped) listed.insert(skipped.path);
    for (const auto& entry : std::filesystem::recursive_directory_iterator(*path))
        CHECK(listed.count(entry.path()) == (entry.is_directory() ? 0 : 1));
}

}  // namespace
}  // namespace trivox::test
