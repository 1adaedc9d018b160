#include <dcmtk/dcmdata/dcdatset.h>
#include <fmt/format.h>

#include "interaction/editor/plot.h"
#include "io/json_document.h"
#include "scene/layout/stacks.h"
#include "scene/presentation/slicing.h"
#include "tests/runner/catch.h"
#include "tests/support/dicom_folder.h"

namespace trivox::test {
namespace {

using Catch::Contains;
using Contents = std::vector<std::vector<std::vector<int>>>;

/// The values 100 × `kind` + k.
std::vector<int> stackOf(int kind, int count, int first = 0) {
    std::vector<int> values(count);
    std::iota(values.begin(), values.end(), 100 * kind + first);
    return values;
}

template <class T>
void shuffle(std::vector<T>& items, Random& random) {
    for (int last = static_cast<int>(items.size()) - 1; last > 0; --last)
        std::swap(items[last], items[random.below(last + 1)]);
}

/// Writes a frame's place on one axis, as classic attributes and as functional groups.
struct Axis {
    std::function<void(DcmItem&, int index, int k)> classic, enhanced;
};

/// In the order in which they sort. Those that vary with `k` differ within a frame, as they do in real scans.
std::vector<Axis> allAxes() {
    const auto simple = [](const DcmTagKey& classic, const DcmTagKey& macro, const DcmTagKey& tag, double first,
                           double step, double perSlice = 0) {
        const auto text = [=](int index, int k) { return decimals({first + step * index + perSlice * k}); };
        return Axis{[=](DcmItem& data, int index, int k) { putText(data, classic, text(index, k)); },
                    [=](DcmItem& groups, int index, int k) {
                        addItem(groups, macro, {{tag, text(index, k)}});
                    }};
    };
    const auto dixon = [](int index) {
        return std::string(R"(ORIGINAL\PRIMARY\DIXON\)") + std::array{"WATER", "FAT", "IN_PHASE"}[index];
    };
    const auto time = [](int index, int k) { return fmt::format("10{:02}{:02}", 10 + index, k * 3 % 5); };
    return {
        {[=](DcmItem& data, int index, int) { putText(data, DCM_ImageType, dixon(index)); },
         [=](DcmItem& groups, int index, int) {
             addItem(groups, DCM_MRImageFrameTypeSequence, {{DCM_FrameType, dixon(index)}});
         }},
        simple(DCM_EchoTime, DCM_MREchoSequence, DCM_EffectiveEchoTime, 2.3, 2.3),
        simple(DCM_InversionTime, DCM_MRModifierSequence, DCM_InversionTimes, 150, 700, 3),
        simple(DCM_DiffusionBValue, DCM_MRDiffusionSequence, DCM_DiffusionBValue, 0, 500),
        simple(DCM_TriggerTime, DCM_CardiacSynchronizationSequence, DCM_NominalCardiacTriggerDelayTime, 0, 40, 1.5),
        {[=](DcmItem& data, int index, int k) { putText(data, DCM_AcquisitionTime, time(index, k)); },
         [=](DcmItem& groups, int index, int k) {
             addItem(groups, DCM_FrameContentSequence, {{DCM_FrameAcquisitionDateTime, "20200304" + time(index, k)}});
         }}};
}

TEST_CASE("Display sets follow attributes, whatever the order of files, numbers and frames") {
    const unsigned seed = GENERATE(range(0U, 40U));
    CAPTURE(seed);
    Random random(seed);
    const std::vector<Axis> axes = allAxes();
    const int outer = random.below(5);
    const int inner = outer + 1 + random.below(5 - outer);
    const glm::ivec2 counts(2 + random.below(2), 2 + random.below(2));
    const int slices = 3 + random.below(3);
    CAPTURE(outer, inner, slices);
    // Value, place on both axes, and slice.
    std::vector<glm::ivec4> images;
    Contents wanted(1);
    for (int frame = 0; frame < counts[0] * counts[1]; ++frame) {
        wanted[0].push_back(stackOf(frame, slices));
        for (int k = 0; k < slices; ++k) images.emplace_back(100 * frame + k, frame / counts[1], frame % counts[1], k);
    }
    std::vector<int> numbers = stackOf(0, static_cast<int>(images.size()), 1);
    shuffle(images, random);
    shuffle(numbers, random);

    const DicomFolder classic;
    for (const glm::ivec4& image : images) {
        const Tags tags{{DCM_Modality, "MR"},
                        {DCM_InstanceNumber, std::to_string(numbers[&image - images.data()])},
                        {DCM_AcquisitionNumber, std::to_string(seed % 2 == 0 ? 1 : random.below(3))}};
        classic.addUniform(image[0], 2 * image[3], tags, [&](DcmDataset& data) {
            axes[outer].classic(data, image[1], image[3]);
            axes[inner].classic(data, image[2], image[3]);
        });
    }
    CHECK(classic.contents() == wanted);

    const DicomFolder enhanced;
    enhanced.addUniform(0, 0, {{DCM_Modality, "MR"}, {DCM_ImagePositionPatient, ""}}, [&](DcmDataset& data) {
        std::vector<int> values;
        for (const glm::ivec4& image : images) {
            DcmItem& groups = addItem(data, DCM_PerFrameFunctionalGroupsSequence);
            addItem(groups, DCM_PlanePositionSequence, {{DCM_ImagePositionPatient, decimals({0, 0, 2.0 * image[3]})}});
            axes[outer].enhanced(groups, image[1], image[3]);
            axes[inner].enhanced(groups, image[2], image[3]);
            values.push_back(image[0]);
        }
        putFrames(data, values);
    });
    CHECK(enhanced.contents() == wanted);
}

TEST_CASE_METHOD(DicomFolder, "Each vendor's b-values and directions tell frames apart, with or without their types") {
    const std::string vendor = GENERATE("SIEMENS", "GE MEDICAL SYSTEMS", "Philips", "UIH", "CANON_MEC");
    const auto syntax = GENERATE(EXS_LittleEndianExplicit, EXS_LittleEndianImplicit);
    CAPTURE(vendor, syntax);
    const std::array<std::pair<int, Vec3>, 3> frames{{{0, {0, 0, 0}}, {800, {0, 1, 0}}, {800, {1, 0, 0}}}};
    for (int index = 0; index < 9; ++index) {
        const int kind = (index + index / 3) % 3;
        const std::string b = std::to_string(frames[kind].first);
        const Vec3 g = frames[kind].second;
        addUniform(
            100 * kind + index / 3, 2 * std::floor(index / 3.0),
            {{DCM_Modality, "MR"}, {DCM_Manufacturer, vendor}, {DCM_InstanceNumber, std::to_string(index + 1)}},
            [&](DcmDataset& data) {
                const auto put = [&](Uint16 group, const char* creator, Uint16 offset, DcmEVR type,
                                     const std::string& value) {
                    putText(data, DcmTag(group, 0x10, EVR_LO), creator);
                    putText(data, DcmTag(group, 0x1000 + offset, type), value);
                };
                if (vendor == "SIEMENS") put(0x19, "SIEMENS MR HEADER", 0x0C, EVR_IS, b);
                if (vendor == "SIEMENS") put(0x19, "SIEMENS MR HEADER", 0x0E, EVR_FD, decimals({g.x, g.y, g.z}));
                if (vendor == "UIH") put(0x65, "Image Private Header", 0x09, EVR_FD, b);
                if (vendor == "UIH") put(0x65, "Image Private Header", 0x37, EVR_FD, decimals({g.x, g.y, g.z}));
                if (vendor == "Philips") put(0x2001, "Philips Imaging DD 001", 0x03, EVR_FL, b);
                if (vendor[0] == 'G')
                    put(0x43, "GEMS_PARM_01", 0x39, EVR_IS,
                        fmt::format(R"({}\8\0\0)", 1'000'000'000 + frames[kind].first));
                for (int axis = 0; axis < 3; ++axis) {
                    if (vendor == "Philips")
                        put(0x2005, "Philips MR Imaging DD 001", 0xB0 + axis, EVR_FL, decimals({g[axis]}));
                    if (vendor[0] == 'G') put(0x19, "GEMS_ACQU_01", 0xBB + axis, EVR_DS, decimals({g[axis]}));
                }
                if (vendor[0] == 'C') putText(data, DCM_ImageComments, fmt::format("b={}({},{},{})", b, g.x, g.y, g.z));
            },
            syntax);
    }
    CHECK(contents() == Contents{{stackOf(0, 3), stackOf(1, 3), stackOf(2, 3)}});
    CHECK(displaySet()->frames[2].values.bValue == 800);
    CHECK(displaySet()->frames[2].label == "b 800 (1.00, 0.00, 0.00)");
}

TEST_CASE_METHOD(DicomFolder, "Dimension indices outrank attributes, and each frame keeps its units") {
    addUniform(0, 0, {{DCM_Modality, "MR"}, {DCM_ImagePositionPatient, ""}}, [](DcmDataset& data) {
        addItem(data, DCM_DimensionIndexSequence, {{DCM_DimensionIndexPointer, "(0020,9057)"}});
        addItem(data, DCM_DimensionIndexSequence, {{DCM_DimensionIndexPointer, "(0018,9082)"}});
        std::vector<int> values;
        for (const int index : {4, 0, 5, 2, 3, 1}) {
            const int kind = index / 3;
            DcmItem& groups = addItem(data, DCM_PerFrameFunctionalGroupsSequence);
            addItem(groups, DCM_PlanePositionSequence,
                    {{DCM_ImagePositionPatient, decimals({0, 0, 2.0 * (index % 3)})}});
            addItem(groups, DCM_FrameContentSequence,
                    {{DCM_DimensionIndexValues, fmt::format("{}\\{}", 3 - index % 3, kind + 1)}});
            addItem(groups, DCM_MREchoSequence, {{DCM_EffectiveEchoTime, kind == 0 ? "90" : "10"}});
            addItem(groups, DCM_PixelValueTransformationSequence,
                    {{DCM_RescaleIntercept, "-1024"}, {DCM_RescaleType, kind == 0 ? "ms" : "Hz"}});
            values.push_back(100 * kind + index % 3);
        }
        putFrames(data, values);
    });
    CHECK(contents() == Contents{{stackOf(0, 3), stackOf(1, 3)}});
    const Json series = Json::parse(runCli({"info", path(), "--json"}).out)["series"][0];
    CHECK(series["frame_values"] == Json::parse(R"([{"echo_time_ms": 90}, {"echo_time_ms": 10}])"));
    CHECK(series["frame_units"] == Json{"ms", "Hz"});
}

TEST_CASE_METHOD(DicomFolder, "Times tell which frame lacks an image, also across midnight") {
    const int missing = GENERATE(range(0, 12));
    Contents wanted{{{}, {}, {}}};
    for (int index = 0; index < 12; ++index) {
        if (index == missing) continue;
        const int seconds = (86'395 + 6 * (index / 4) + std::array{0, 2, 1, 3}[index % 4]) % 86'400;
        addUniform(
            100 * (index / 4) + index % 4, 2 * (index % 4),
            {{DCM_Modality, "MR"},
             {DCM_SeriesTime, "235900"},
             {DCM_InstanceNumber, std::to_string(index * 5 % 12)},
             {DCM_AcquisitionTime, fmt::format("{:02}{:02}{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)}});
        wanted[0][index / 4].push_back(100 * (index / 4) + index % 4);
    }
    CHECK(contents() == wanted);
    if (missing % 4 != 0) CHECK(displaySet()->frames[2].values.timeS == 12);
}

struct Passes : DicomFolder {
    void addPass(int kind, double firstMm, double stepMm, int count, Tags tags = {}) const {
        tags.insert({{DCM_AcquisitionNumber, std::to_string(kind + 1)}, {DCM_SliceThickness, "2"}});
        for (int k = 0; k < count; ++k) {
            tags[DCM_InstanceNumber] = std::to_string(20 * kind + k + 1);
            addUniform(100 * kind + k, firstMm + stepMm * k, tags);
        }
    }
};

TEST_CASE_METHOD(Passes, "One repeated position is a seam, and its second image is kept apart") {
    const Tags first = GENERATE(Tags{}, Tags{{DCM_TemporalPositionIdentifier, "1"}, {DCM_AcquisitionTime, "101010"}});
    addPass(0, 0, 2, 3, first);
    addPass(1, 4, 2, 3, {{DCM_TemporalPositionIdentifier, "2"}, {DCM_AcquisitionTime, "101020"}});
    CHECK(contents() == Contents{{{0, 1, 2, 101, 102}}, {{100}}});
    CHECK_THAT(warningsOf(path()), Contains("1 image repeats a position"));
}

TEST_CASE_METHOD(Passes, "Passes that overlap are stacks of their own") {
    const auto [firstMm, stepMm] = GENERATE(table<double, double>({{5, 2}, {6, 2}, {2, 2}, {1, 2}, {3, 3}}));
    CAPTURE(firstMm, stepMm);
    addPass(0, 0, 2, 6);
    addPass(1, firstMm, stepMm, 6);
    CHECK(contents() == Contents{{stackOf(0, 6)}, {stackOf(1, 6)}});
}

TEST_CASE_METHOD(Passes, "Passes come apart without acquisition numbers too") {
    addPass(0, 0, 2, 6, {{DCM_AcquisitionNumber, ""}});
    addPass(1, 5, 2, 6, {{DCM_AcquisitionNumber, ""}});
    CHECK(contents() == Contents{{stackOf(0, 6)}, {stackOf(1, 6)}});
}

TEST_CASE_METHOD(Passes, "Acquisitions that interleave are one volume") {
    addPass(0, 0, 4, 3, {{DCM_Modality, "MR"}});
    addPass(1, 2, 4, 3, {{DCM_Modality, "MR"}});
    CHECK(contents() == Contents{{{0, 100, 1, 101, 2, 102}}});
}

TEST_CASE_METHOD(DicomFolder, "Stations side by side are stacks of their own, also on the same planes") {
    const double shiftMm = GENERATE(0.0, 0.7);
    for (int index = 0; index < 8; ++index)
        addUniform(100 * (index / 4) + index % 4, 0,
                   {{DCM_Modality, "MR"},
                    {DCM_ImagePositionPatient, decimals({0, 4.5 * std::floor(index / 4.0),
                                                         2 * (index % 4) + shiftMm * std::floor(index / 4.0)})}});
    CHECK(contents() == Contents{{stackOf(0, 4)}, {stackOf(1, 4)}});
}

TEST_CASE_METHOD(Passes, "Series whose UIDs were made equal or empty are not mixed") {
    const std::string uid = GENERATE("", "1.2.3");
    const Tags second =
        GENERATE(Tags{{DCM_SeriesNumber, "2"}}, Tags{{DCM_PatientID, "Other"}}, Tags{{DCM_StudyInstanceUID, "2.25.9"}},
                 Tags{{DCM_SeriesDescription, "T2"}, {DCM_SeriesTime, "102200"}});
    const Tags common{{DCM_SeriesInstanceUID, uid}, {DCM_SOPInstanceUID, uid}, {DCM_AcquisitionNumber, "1"}};
    Tags tags = second;
    tags.insert(common.begin(), common.end());
    addPass(0, 0, 2, 3, common);
    addPass(1, 0, 2, 3, tags);
    CHECK_THAT(contents(), Catch::UnorderedEquals(Contents{{stackOf(0, 3)}, {stackOf(1, 3)}}));
    CHECK(catalogueOf(path()).displaySets[0]->uid != catalogueOf(path()).displaySets[1]->uid);
}

TEST_CASE_METHOD(DicomFolder, "Only equal pixels make a copy, in whatever syntax") {
    const Tags tags{{DCM_SOPInstanceUID, "1.2.3"}, {DCM_Modality, "DX"}, {DCM_ImagePositionPatient, ""}};
    addUniform(7, 0, tags);
    addUniform(7, 0, tags, {}, EXS_LittleEndianImplicit);
    addUniform(8, 0, tags);
    CHECK_THAT(contents(), Catch::UnorderedEquals(Contents{{{7}}, {{8}}}));
    CHECK(catalogueOf(path()).skipped.size() == 1);
}

TEST_CASE_METHOD(DicomFolder, "Slices that each got new UIDs are one volume again") {
    for (int k = 0; k < 4; ++k)
        addUniform(k, 2 * k,
                   {{DCM_SeriesInstanceUID, fmt::format("1.{}", k)},
                    {DCM_StudyInstanceUID, fmt::format("2.{}", k)},
                    {DCM_FrameOfReferenceUID, fmt::format("3.{}", k)}});
    CHECK(contents() == Contents{{stackOf(0, 4)}});
    CHECK_THAT(warningsOf(path()), Contains("series UID of its own"));
}

TEST_CASE_METHOD(DicomFolder, "Slabs angled to the discs page from head to foot, each image in its own plane") {
    const auto downOf = [](int disc) { return Vec3(0, std::cos(0.25 * disc - 0.1), std::sin(0.25 * disc - 0.1)); };
    const auto originOf = [&](int disc, int k) {
        return Vec3(0, disc, -30 * disc) - glm::cross(Vec3(1, 0, 0), downOf(disc)) * (4.0 * k);
    };
    for (int index = 0; index < 9; ++index) {
        const Vec3 origin = originOf(index / 3, index % 3);
        const Vec3 down = downOf(index / 3);
        addUniform(index, 0,
                   {{DCM_Modality, "MR"},
                    {DCM_InstanceNumber, std::to_string(index * 4 % 9)},
                    {DCM_ImagePositionPatient, decimals({origin.x, origin.y, origin.z})},
                    {DCM_ImageOrientationPatient, decimals({1, 0, 0, down.x, down.y, down.z})}});
    }
    CHECK(contents() == Contents{{{0}, {1}, {2}, {3}, {4}, {5}, {6}, {7}, {8}}});
    const Scene shown = scene(7);
    const SliceFrame frame = sliceFrameOf(shown, kAxial, {60, 50});
    CHECK(glm::length(frame.axes.down - downOf(2)) < 1e-6);
    CHECK(std::abs(frame.plane().distanceMm(PatientPoint::at(originOf(2, 1)))) < 1e-6);
    CHECK(pagesThroughFrames(shown.active()));
    CHECK_THAT(captionsOf(shown), Contains("Image 8 of 9"));
}

TEST_CASE_METHOD(DicomFolder, "A rotating MIP pages by angle, and is never mirrored on the way") {
    const int stepDegrees = GENERATE(15, 30);
    Contents wanted(1);
    for (int view = 0; view < 12; ++view) {
        const Vec2 right(std::cos(glm::radians(1.0 * stepDegrees * view)),
                         std::sin(glm::radians(1.0 * stepDegrees * view)));
        addUniform(view, 0,
                   {{DCM_Modality, "MR"},
                    {DCM_InstanceNumber, std::to_string(view * 5 % 12)},
                    {DCM_ImagePositionPatient, decimals({-2 * right.x, -2 * right.y, 0})},
                    {DCM_ImageOrientationPatient, decimals({right.x, right.y, 0, 0, 0, -1})}});
        wanted[0].push_back({view});
    }
    CHECK(contents() == wanted);
    const Scene shown = scene(11);
    CHECK(sliceFrameOf(shown, shown.activeViewport, {60, 50}).axes.right.x ==
          Approx(std::cos(glm::radians(11.0 * stepDegrees))));
}

TEST_CASE_METHOD(DicomFolder, "Doses of one series are separate, and in their units") {
    for (const char* units : {"GY", "RELATIVE"}) {
        addUniform(0, 0,
                   {{DCM_Modality, "RTDOSE"},
                    {DCM_DoseUnits, units},
                    {DCM_GridFrameOffsetVector, R"(0\3)"},
                    {DCM_RescaleSlope, ""},
                    {DCM_RescaleIntercept, ""},
                    {DCM_DoseGridScaling, "0.5"}},
                   [](DcmDataset& data) {
                       putFrames(data, {0, 2});
                   });
    }
    CHECK(contents() == Contents{{{512, 513}}, {{512, 513}}});
    const Catalogue catalogue = catalogueOf(path());
    CHECK(std::set{catalogue.displaySets[0]->units, catalogue.displaySets[1]->units} ==
          std::set<std::string>{"Gy", "relative"});
}

TEST_CASE_METHOD(DicomFolder, "Cone-beam CT in one file is a volume, and says what was assumed") {
    addUniform(0, 10, {{DCM_SliceThickness, "0.3"}}, [](DcmDataset& data) { putFrames(data, {0, 3, 6, 9}); });
    CHECK(worstError(*loadVolume(path()), [](const PatientPoint& p) { return 10 * (p.z - 10); }) < 1e-9);
    CHECK(displaySet()->frameCount == 1);
    CHECK_THAT(warningsOf(path()), Contains("a slice thickness apart"));
}

TEST_CASE_METHOD(DicomFolder, "An ultrasound volume is stacked in its own space, which names no sides") {
    addUniform(0, 0, {{DCM_Modality, "US"}, {DCM_ImagePositionPatient, ""}, {DCM_ImageOrientationPatient, ""}},
               [](DcmDataset& data) {
                   addItem(addItem(data, DCM_SharedFunctionalGroupsSequence), DCM_PlaneOrientationVolumeSequence,
                           {{DCM_ImageOrientationVolume, R"(1\0\0\0\1\0)"}});
                   for (const double z : {1.4, 0.0, 0.7})
                       addItem(addItem(data, DCM_PerFrameFunctionalGroupsSequence), DCM_PlanePositionVolumeSequence,
                               {{DCM_ImagePositionVolume, decimals({0, 0, z})}});
                   putFrames(data, {14, 0, 7});
               });
    CHECK(worstError(*loadVolume(path()), [](const PatientPoint& p) { return 10 * p.z; }) < 1e-9);
    CHECK(displaySet()->geometry.size().z == 3);
    CHECK_FALSE(displaySet()->hasOrientation);
}

TEST_CASE_METHOD(DicomFolder, "A UIH grid is cut into its slices, each at its own position") {
    // Five slices of 2 × 2 pixels take three columns and two rows.
    addUniform(
        0, 99, {{DCM_Modality, "MR"}, {DCM_Rows, "4"}, {DCM_ImageType, R"(ORIGINAL\PRIMARY\M\VFRAME)"}},
        [](DcmDataset& data) {
            std::vector<Uint16> pixels(24);
            for (int index = 0; index < 24; ++index) pixels[index] = 1024 + index / 12 * 3 + index % 6 / 2;
            putWords(data, DCM_PixelData, pixels);
            putText(data, DcmTag(0x65, 0x10, EVR_LO), "Image Private Header");
            putText(data, DcmTag(0x65, 0x1050, EVR_DS), "5");
            for (int k = 0; k < 5; ++k)
                addItem(data, DcmTag(0x65, 0x1051, EVR_SQ), {{DCM_ImagePositionPatient, decimals({1, 2, -3.0 * k})}});
        });
    CHECK(displaySet()->geometry.size() == Index3(2, 2, 5));
    CHECK(worstError(*loadVolume(path()), [](const PatientPoint& p) { return -p.z / 3; }) < 1e-9);
}

TEST_CASE_METHOD(DicomFolder, "Objects without pixels are listed with their study, and are enough for info") {
    addUniform(0, 0,
               {{DCM_Modality, "SR"},
                {DCM_SOPClassUID, "1.2.840.10008.5.1.4.1.1.88.22"},
                {DCM_SOPInstanceUID, "1.2.3"},
                {DCM_SeriesInstanceUID, "2.25.7"}},
               [](DcmDataset& data) { data.findAndDeleteElement(DCM_PixelData); });
    const Outcome outcome = runCli({"info", path(), "--json"});
    const Json json = Json::parse(outcome.out);
    CHECK((outcome.status == 0 && json["series"].empty() && json["skipped"].empty()));
    CHECK((json["objects"][0]["uid"] == "1.2.3" && json["objects"][0]["modality"] == "SR" &&
           json["objects"][0]["kind"] == "structured report"));
    CHECK_THAT(runCli({"probe", path(), "--ijk=0,0,0"}).err, Contains("no image") && Contains("structured report"));

    addUniform(0, 0);
    addUniform(0, 0, {{DCM_PatientName, "Test^Zed"}});
    const std::vector<Patient> patients = catalogueOf(path()).patients();
    REQUIRE(patients.size() == 2);
    REQUIRE(patients[0].studies.size() == 1);
    CHECK(patients[0].studies[0].series.size() == 2);
}

TEST_CASE_METHOD(DicomFolder, "A structure set with an empty image is an object") {
    add("ct", 0);
    add("contours", 0, {{DCM_SOPClassUID, "1.2.840.10008.5.1.4.1.1.481.3"}, {DCM_Modality, "RTSTRUCT"}},
        [](DcmDataset& data) {
            putTags(data, {{DCM_Rows, "0"}, {DCM_Columns, "0"}});
        });
    CHECK(catalogueOf(path()).objects.at(0)->kind == DisplaySetKind::StructureSet);
}

}  // namespace
}  // namespace trivox::test
