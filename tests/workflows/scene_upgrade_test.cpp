// Version 1 ignored what these files gain after the scene is saved, so the file without it is what version 1 saw.
#include <dcmtk/dcmdata/dcdatset.h>

#include "io/json_document.h"
#include "scene/measurement/measurements.h"
#include "tests/runner/catch.h"
#include "tests/support/dicom_folder.h"
#include "workflows/scenes.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct OldScene : DicomFolder {
    void save(const Scene& shown) const {
        const Json now = Json::parse(sceneText(shown, work.path(), {}));
        Json json = Json::parse(contentOf(Path(TRIVOX_FIXTURES) / "version-1.trivox"));
        json["sources"] = now["sources"];
        json["annotations"] = now.value("annotations", Json::array());
        json["layers"] = Json::array({json["layers"][0]});
        json["layers"][0]["slices"] = now["viewports"][0]["layers"][0]["slices"];
        json["series"] = Json::array({Json::object()});
        json["views"].erase(4);
        json["layout"] = "grid";
        for (const char* key : {"curved", "selected_annotation"}) json.erase(key);
        work.write("old.trivox", json.dump());
    }
    OpenedScene open() const {
        Job job;
        return openScene(work / "old.trivox", {}, {}, VolumeStore(), job);
    }

    TemporaryFolder work;
};

TEST_CASE_METHOD(OldScene, "Marks stay on their pixels when a magnification comes to count") {
    Tags tags{
        {DCM_ImagerPixelSpacing, R"(0.2\0.2)"}, {DCM_SOPInstanceUID, "2.25.5"}, {DCM_SeriesInstanceUID, "2.25.6"}};
    const auto rampAt = [](int column, int row) { return 10 * column + row; };
    addPicture("image", "MG", tags, rampAt);
    Scene shown = scene();
    const auto& patientFromVoxel = shown.mainLayer().grid().patientFromVoxel;
    shown.addAnnotation({.displaySet = shown.mainLayer().displaySet,
                         .points = {patientFromVoxel(VoxelPoint{2, 3, 0}), patientFromVoxel(VoxelPoint{8, 11, 0})}});
    save(shown);
    tags[DCM_EstimatedRadiographicMagnificationFactor] = "1.6";
    addPicture("image", "MG", tags, rampAt);

    const OpenedScene opened = open();
    const Annotation& length = opened.scene.annotations.at(0);
    CHECK(probe(*opened.scene.mainLayer().volume, length.points[0]) == Approx(23));
    CHECK(measurementsOf(opened.scene, length)[0][Quantity::Length] == Approx(10 * 0.2 / 1.6));
    CHECK_THAT(opened.warnings.back(), Contains("Marks stay on their pixels"));
}

TEST_CASE_METHOD(OldScene, "A window keeps its look when a value mapping comes to count") {
    const Tags tags{{DCM_Modality, "MR"}};
    add("slice", 0, tags);
    Scene shown = scene();
    shown.layerOf(kAxial).slicePresentation.window = {200, -900};
    save(shown);
    add("slice", 0, tags, [](DcmDataset& data) {
        DcmItem& mapping = addItem(data, DCM_RealWorldValueMappingSequence,
                                   {{DCM_RealWorldValueSlope, "0.5"}, {DCM_RealWorldValueIntercept, "0"}});
        addItem(mapping, DCM_MeasurementUnitsCodeSequence, {{DCM_CodeValue, "ms"}});
    });
    CHECK(open().scene.layerOf(kAxial).slicePresentation.window == Window{100, 62});
}

TEST_CASE_METHOD(OldScene, "A frame is found again when attributes have changed the order of frames") {
    for (const int echo : {1, 2}) {
        for (const double zMm : {0, 2, 4}) addUniform(100 * echo, zMm, {{DCM_EchoTime, std::to_string(echo)}});
    }
    save(scene(1));
    Json json = Json::parse(contentOf(work / "old.trivox"));
    json["sources"][0]["frame"] = 0;
    work.write("old.trivox", json.dump());
    CHECK(open().scene.mainLayer().volume->valueAt({0, 0, 0}) == 200);
}

}  // namespace
}  // namespace trivox::test
