#include <dcmtk/dcmdata/dcdatset.h>

#include "io/measurement_table.h"
#include "scene/measurement/measurements.h"
#include "tests/runner/catch.h"
#include "tests/support/dicom_folder.h"

namespace trivox::test {
namespace {

using Catch::Contains;

int rampAt(int column, int row) {
    return 10 * column + row;
}

TEST_CASE_METHOD(DicomFolder, "A projection says which scale it has, and so does every copy of it") {
    const Tags imager{{DCM_ImagerPixelSpacing, R"(0.139\0.139)"}};
    auto [tags, mm, scale, caption] = GENERATE(table<Tags, double, Scale, std::string>(
        {{{}, 0.139, Scale::Detector, "Scale at the detector"},
         {{{DCM_PixelSpacing, R"(0.14\0.14)"}}, 0.14, Scale::Detector, "Scale at the detector"},
         {{{DCM_PixelSpacing, R"(0.13900001\0.13900001)"}}, 0.139, Scale::Detector, "Scale at the detector"},
         {{{DCM_EstimatedRadiographicMagnificationFactor, "1.39"}}, 0.1, Scale::Corrected, "Scale corrected for ×1.39"},
         {{{DCM_PixelSpacing, R"(0.139\0.139)"}, {DCM_EstimatedRadiographicMagnificationFactor, "1.39"}},
          0.1,
          Scale::Corrected,
          "×1.39"},
         {{{DCM_PixelSpacing, R"(0.1\0.1)"}, {DCM_EstimatedRadiographicMagnificationFactor, "1.39"}},
          0.1,
          Scale::Corrected,
          "×1.39"},
         {{{DCM_PixelSpacing, R"(0.12\0.12)"}, {DCM_PixelSpacingCalibrationType, "FIDUCIAL"}},
          0.12,
          Scale::Calibrated,
          "to the patient"},
         {{{DCM_PixelSpacing, R"(0.125\0.125)"}}, 0.125, Scale::Calibrated, "to the patient"}}));
    tags.insert(imager.begin(), imager.end());
    tags.insert({{DCM_ImageLaterality, "L"}, {DCM_ViewPosition, "MLO"}});
    addPicture("image", "MG", tags, rampAt);
    CAPTURE(caption, mm);
    CHECK(displaySet()->geometry.spacingMm().x == Approx(mm));
    CHECK(displaySet()->calibration.scale == scale);
    CHECK_THAT(captionsOf(scene()), Contains(caption));

    const TemporaryFolder out;
    REQUIRE(runCli({"export", path(), "--as=stack", "--dicom", "-o", out / "dicom"}).status == 0);
    for (const char* name : {"a.nii", "a.nrrd"}) REQUIRE(runCli({"convert", path(), out / name}).status == 0);
    for (const char* name : {"dicom", "a.nii", "a.nrrd"}) {
        CAPTURE(name);
        const DisplaySetPtr copy = largestDisplaySet(catalogueOf(out / name));
        CHECK(copy->calibration.scale == scale);
        CHECK(copy->geometry.spacingMm().x == Approx(mm));
        CHECK(copy->sideAndView() == "Left MLO");
    }
}

TEST_CASE_METHOD(DicomFolder, "Side and view show with all text off, and stand in the table") {
    const auto [tag, side] =
        GENERATE(table<DcmTagKey, std::string>({{DCM_ImageLaterality, "R"}, {DCM_Laterality, "L"}}));
    addPicture("knee", "DX", {{tag, side}}, rampAt, [](DcmDataset& data) {
        addItem(addItem(data, DCM_ViewCodeSequence, {{DCM_CodeMeaning, "antero-posterior"}}),
                DCM_ViewModifierCodeSequence, {{DCM_CodeMeaning, "Standing"}});
    });
    Scene shown = scene();
    shown.display.text = TextLevel::None;
    CHECK(captionsOf(shown) == (side == "R" ? "Right AP, standing|" : "Left AP, standing|"));
    shown.addAnnotation({.displaySet = shown.mainLayer().displaySet, .points = {{1, 1, 0}, {4, 5, 0}}});
    CHECK_THAT(measurementsAsCsv(shown),
               Contains("laterality,view_position") && Contains("\"" + side + "\",\"AP, standing\""));
}

TEST_CASE_METHOD(DicomFolder, "Ultrasound measures by the region that the points lie in") {
    const double rightCm = GENERATE(0.01, 0.03);
    addPicture("us", "US", {{DCM_PixelSpacing, R"(5\5)"}}, rampAt, [&](DcmDataset& data) {
        const auto addRegion = [&](int left, int top, int right, int bottom, const char* unitsAcross, double cm) {
            addItem(data, DCM_SequenceOfUltrasoundRegions,
                    {{DCM_RegionLocationMinX0, std::to_string(left)},
                     {DCM_RegionLocationMinY0, std::to_string(top)},
                     {DCM_RegionLocationMaxX1, std::to_string(right)},
                     {DCM_RegionLocationMaxY1, std::to_string(bottom)},
                     {DCM_PhysicalUnitsXDirection, unitsAcross},
                     {DCM_PhysicalUnitsYDirection, "3"},
                     {DCM_PhysicalDeltaX, decimals({cm})},
                     {DCM_PhysicalDeltaY, decimals({2 * cm})}});
        };
        addRegion(0, 0, 7, 7, "3", 0.01);
        addRegion(8, 0, 15, 7, "3", rightCm);
        addRegion(0, 8, 15, 11, "4", 0.5);
    });
    const Scene shown = scene();
    const auto measured = [&](AnnotationKind kind, const Vec2& from, const Vec2& to) {
        const Geometry& geometry = shown.mainLayer().volume->geometry();
        return measurementsOf(shown, {.kind = kind,
                                      .displaySet = shown.mainLayer().displaySet,
                                      .points = {geometry.patientFromVoxel({from.x, from.y, 0}),
                                                 geometry.patientFromVoxel({to.x, to.y, 0})}})[0];
    };
    CHECK(measured(AnnotationKind::Length, {1, 1}, {4, 3})[Quantity::Length] == Approx(0.5));
    CHECK(measured(AnnotationKind::Length, {9, 1}, {12, 3})[Quantity::Length] == Approx(50 * rightCm));
    CHECK(measured(AnnotationKind::Rectangle, {9, 1}, {12, 3})[Quantity::Area] == Approx(1200 * rightCm * rightCm));
    CHECK_FALSE(measured(AnnotationKind::Length, {9, 1}, {12, 3}).isInPixels);
    for (const Vec2& to : {Vec2(10, 2), Vec2(2, 10)}) {
        CHECK(measured(AnnotationKind::Length, {2, 2}, to).isInPixels);
        CHECK(measured(AnnotationKind::Length, {2, 2}, to).caveat() == "Not within one calibrated region");
    }
    CHECK(measured(AnnotationKind::Length, {2, 9}, {12, 9}).isInPixels);
}

}  // namespace
}  // namespace trivox::test
