// Three readings from start to end, on real scans, by pointer and keys.
#include "scene/layout/arrangements.h"
#include "scene/layout/positions.h"
#include "tests/gui/radiologist.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct Trauma : Radiologist {
    void readHead() const {
        REQUIRE(ui.scene().mainLayer().displaySet->geometry.size().z == 28);
        activate(axial());
        for (const auto& [key, width] : {std::pair("1", 80), {"2", 200}, {"8", 1800}}) {
            press({key});
            CHECK(ui.scene().mainLayer().slicePresentation.window.width == width);
        }
        CHECK_THAT(textIn(axial()), Contains("Axial oblique"));
        press({"shift+x", "1"});
        const Crosshair crosshair = Crosshair::of(ui.scene(), axial(), frameOf(axial()));
        const Vec2 end = crosshair.handles(ui.scene(), axial(), frameOf(axial())).at(4).position;
        ui.drag(nameOf(axial()), end, end + Vec2(14, 0));
        press({"shift+s"});
        CHECK(std::abs(frameOf(axial()).axes.right.y) ==
              Approx(14 / std::hypot(14, end.y - crosshair.centre.y)).margin(0.01));
        CHECK(glm::length(glm::cross(frameOf(axial()).axes.right, frameOf(sagittal()).axes.normal())) < 1e-9);
        press({"l"});
        dragFrom(axial(), crosshairOf(ui.scene(), axial()), {0, -20}, {9, -20});
        CHECK(figure(Quantity::Length) == Approx(9).margin(frameOf(axial()).pixelMm));
        press({"w"});
    }

    void readSlabs() const {
        activate(sagittal());
        press({"j", "j", "j"});
        ui.click("slab-mm");
        press({"2", "Return"});
        activate(coronal());
        press({"7", "j", "j"});
        CHECK_THAT(textIn(sagittal()), Contains("Mean 2 mm"));
        CHECK_THAT(textIn(coronal()), Contains("MinIP 10 mm"));
    }

    void comparePhases() const {
        REQUIRE(ui.scene().layerOf(newest()).displaySet->uid == "2.25.55");
        for (int notch = 0; notch < 4; ++notch) ui.click(nameOf(newest()), {70, 45}, 5);
        ui.settle();
        CHECK(std::abs(frameOf(axial()).plane().distanceMm(frameOf(newest()).centre)) < 0.01);
        press({"4", "e"});
        CHECK(ui.scene().mainLayer().slicePresentation.window == Window{400, 40});
        dragFrom(axial(), crosshairOf(ui.scene(), axial()), {-10, -25}, {10, -5});
        const double firstHu = figure(Quantity::Mean);
        press({"shift+c", "w"});
        CHECK(figure(Quantity::Mean) == Approx(firstHu + 40));
        CHECK_THAT(ui.textOf("change"), Contains("mean +40.0 HU"));
    }

    void showIn3d() const {
        press({"F2", "shift+y"});
        const auto tableVoxels = ui.scene().layerOf(volume()).removed->count();
        const auto brightness = [&](const Vec2& position) {
            const Image image = ui.grab(nameOf(volume()));
            int sum = 0;
            for (int y = -20; y < 20; ++y)
                sum += image.rgbAt(static_cast<int>(position.x), static_cast<int>(position.y) + y).r;
            return sum;
        };
        const Vec2 ribs = ui.sizeOf(nameOf(volume())) / 2.0 + Vec2(50, 30);
        REQUIRE(brightness(ribs) > 500);
        press({"shift+k"});
        ui.moveTo(nameOf(volume()), ribs + Vec2(-25, -25));
        Driver::xdotool({"mousedown", "1"});
        for (const Vec2& corner : {Vec2(70, -25), Vec2(70, 40), Vec2(-25, 40)}) {
            ui.moveTo(nameOf(volume()), ribs + corner);
            ui.settle();
        }
        Driver::xdotool({"mouseup", "1"});
        CHECK(ui.sceneBecomes([&](const Scene& s) { return s.volumeLayer().removed->count() > tableVoxels; }));
        CHECK(eventually([&] { return brightness(ribs) == 0; }));
    }
};

TEST_CASE_METHOD(Trauma, "Trauma CT", "[reading]") {
    const auto head = realData("ct-head-tilt-uneven");
    const auto chest = realData("ct-chest-lidc");
    if (!head || !chest) return;
    const Tags patient{{DCM_PatientID, "T1"},
                       {DCM_PatientName, "Trauma"},
                       {DCM_PatientBirthDate, ""},
                       {DCM_StudyDate, "20200304"},
                       {DCM_StudyInstanceUID, "2.25.50"}};
    const auto derive = [&](const Path& from, int number, std::size_t stride, double addedHu) {
        deriveSeries(from, folder / "study" / std::to_string(number), stride, patient, [&](DcmDataset& data) {
            data.putAndInsertString(DCM_SeriesNumber, std::to_string(number).c_str());
            data.putAndInsertString(DCM_SeriesInstanceUID, ("2.25.5" + std::to_string(number)).c_str());
            data.putAndInsertString(DCM_RescaleIntercept,
                                    decimals({numberIn(data, DCM_RescaleIntercept) + addedHu}).c_str());
        });
    };
    derive(*head, 3, 1, 0);
    derive(*chest, 4, 1, 0);
    derive(*chest, 5, 3, 40);
    openFolder(folder / "study");
    ui.inspect(
        [](views::Workstation& w) { CHECK((w.catalogue->displaySets.size() == 3 && w.catalogue->skipped.empty())); });

    chooseSeries(48);
    readHead();
    std::vector<Viewport> headViews;
    for (const ViewportId view : fourViewsOf(ui.scene())) headViews.push_back(ui.scene().viewport(view));
    chooseSeries(120);
    readSlabs();
    activate(axial());
    chooseSeries(192, "c");
    comparePhases();
    showIn3d();

    press({"q"});
    dragFrom(axial(), crosshairOf(ui.scene(), axial()), {60, 60}, {100, 100});
    Driver::keys({"ctrl+shift+k"});
    const Image key = readPng(saveAs("Save numbered pictures", "key.png"));
    const glm::ivec2 shaft(positionOf(axial(), crosshairOf(ui.scene(), axial())) + 85.0 / frameOf(axial()).pixelMm);
    CHECK(key.rgbAt(shaft.x, shaft.y).b > key.rgbAt(shaft.x, shaft.y).r + 60);
    press({"Down", "ctrl+shift+k"});
    CHECK(eventually([&] { return fs::exists(folder / "key-2.png"); }));

    // The head's measurement has outlived the change of series, and its row leads back.
    showTab("Measure");
    ui.click("measurements", {80, 36});
    CHECK(ui.sceneBecomes(
        [](const Scene& s) { return s.mainLayer().displaySet->number == 3 && s.annotations.size() == 4; }));
    ui.settle();
    CHECK_THAT(
        textIn(axial()),
        Contains(" mm|") && Contains(fmt::format("{:.1f} mm", glm::length(ui.scene().annotations[0].points[1] -
                                                                          ui.scene().annotations[0].points[0]))));
    CHECK((ui.scene().active().slice()->axes == headViews[0].slice()->axes));
    // The table has the focus, and keys go on working.
    press({"w"});
    ui.inspect([](views::Workstation& w) { CHECK(w.interactor.tool().info().id == kDefaultTool); });
}

struct Angiography : Radiologist {
    static constexpr PatientPoint kAscending{4.5, -184, 700};
    static constexpr PatientPoint kDescending{21.5, -114, 700};
    static constexpr PatientPoint kVertebra{5, -79, 700};

    void survey() const {
        goTo(kAscending);
        press({"9", "e"});
        dragFrom(kAxial, kAscending, {-6, -6}, {6, 6});
        CHECK(figure(Quantity::Mean) == Approx(450).margin(80));
        press({"w"});
        ui.typeInto("slab-mm", "15");
        const double beforeMm = crosshairOf(ui.scene(), kAxial).z;
        for (int notch = 0; notch < 2; ++notch) ui.click("view0", {70, 45}, 5);
        CHECK(ui.sceneBecomes([&](const Scene& s) { return crosshairOf(s, kAxial).z == Approx(beforeMm + 3); }));
        CHECK_THAT(textIn(kAxial), Contains("MIP 15 mm"));
        ui.typeInto("slab-mm", "0");
        ui.settle();
        press({"shift+v"});
        clickAt(kAxial, kAscending);
        CHECK(ui.scene().volumeLayer().presetName == "Fitted");
        press({"shift+d"});
        clickAt(kAxial, kAscending);
        CHECK(ui.scene().volumeLayer().volumeProperty.function.widgets.at(0).weightAt(450) == 1);
    }

    void hideBone() const {
        press({"shift+y"});
        goTo(kVertebra);
        showTab("Clip");
        ui.click("tool-remove-structure");
        clickAt(kAxial, kVertebra);
        const Layer layer = ui.scene().volumeLayer();
        const auto isCut = [&](const PatientPoint& point) {
            return layer.removed->contains(layer.volume->geometry().nearestVoxel(point).value());
        };
        CHECK((isCut(kVertebra) && !isCut(kAscending) && !isCut(kDescending)));
        press({"w"});
        const PatientPoint before = crosshairOf(ui.scene(), kAxial);
        clickAt(k3d, kAscending, "ctrl");
        CHECK(crosshairOf(ui.scene(), kAxial).y < before.y - 60);
    }

    void traceVessel() const {
        press({"shift+u"});
        for (const PatientPoint& end : {kAscending, kDescending}) {
            goTo(end);
            clickAt(kAxial, end);
        }
        REQUIRE(ui.sceneBecomes([](const Scene& s) { return isArranged(s, Arrangement::Curved); }));
        // Over the arch, and never out of the contrast.
        const Scene scene = ui.scene();
        const Graph profile = profileOf(scene.mainLayer(), scene.annotations.back());
        CHECK(std::ranges::min(profile.points, {}, [](const Vec2& p) { return p.y; }).y > 250);
        CHECK(std::ranges::max(scene.annotations.back().points, {}, &PatientPoint::z).z > kAscending.z + 25);
        ui.settle();
        press({"shift+b"});
        dragFrom(kMiddleSection, frameOf(kMiddleSection).centre, {-13, 0}, {13, 0});
        dragFrom(kMiddleSection, frameOf(kMiddleSection).centre, {0, -11}, {0, 11});
        CHECK(figure(Quantity::ShortAxis) == Approx(22).margin(0.5));
        CHECK(figure(Quantity::Length) == Approx(26).margin(0.5));
        press({"w"});
    }

    void exportAll() const {
        ui.click("view4", {70, 45});
        Driver::keys({"ctrl+shift+e"});
        Driver::keys({"alt+s"}, "Reformatted stack");
        const VolumePtr straight = loadVolume(saveAs("Save stack", "aorta.nii.gz"));
        for (const int k : {0, 40, 80}) CHECK(straight->valueAt({20, 20, k}) > 250);
        press({"F2", "F7"});
        activate(k3d);
        Driver::keys({"ctrl+m"});
        Driver::keys({}, "Turntable");
        ui.click("Frames", {20, 10});
        Driver::keys({"ctrl+a", "6", "Tab", "alt+s"}, "Turntable");
        const Image last = readPng(saveAs("Save film", "mip.png", "mip-0005.png"));
        CHECK(differenceOf(last, readPng(folder / "mip-0000.png"), 20).shareAbove > 0.05);
        showTab("Mesh");
        ui.click("make-mesh");
        REQUIRE(ui.sceneBecomes([](const Scene& s) { return !s.volumeLayer().surfaces.empty(); }));
        ui.settle();
        ui.click("export-mesh");
        Job job;
        const std::size_t triangles = readStlFile(saveAs("Export surface", "aorta.stl"), job).mesh.triangles.size();
        CHECK(triangles > 10'000);
        Driver::keys({"ctrl+shift+m"});
        CHECK(readStlFile(saveAs("Export surface", "direct.stl"), job).mesh.triangles.size() == triangles);
    }
};

TEST_CASE_METHOD(Angiography, "CT angiography", "[reading]") {
    const auto aorta = realData("cta-aorta/ct_cropped.nii.gz");
    if (!aorta) return;
    fs::create_directory(folder / "study");
    fs::copy(*aorta, folder / "study/thin.nii.gz");
    runCli({"export", *aorta, "--slab-mm", "6", "--slab", "mean", "--gap-mm", "6", "-o", folder / "study/5mm.nii.gz"});
    openFolder(folder / "study");
    chooseSeries(27);
    CHECK(ui.scene().mainLayer().grid().spacingMm().z == Approx(6));
    chooseSeries(99);
    survey();
    hideBone();
    traceVessel();
    exportAll();

    // The automatic copy is there, and opening another study asks.
    CHECK(eventually([] { return filesEndingIn(RecoveryFile::folder(), ".trivox").size() == 1; }));
    const Scene before = ui.scene();
    Driver::keys({"ctrl+o"});
    Driver::choosePath("Open files", folder / "study/5mm.nii.gz");
    Driver::keys({"alt+s"}, "Unsaved work");
    saveAs("Save scene", "work.trivox");
    REQUIRE(ui.sceneBecomes([](const Scene& s) { return s.annotations.empty(); }));
    ui.open(folder / "work.trivox");
    const Scene after = ui.scene();
    CHECK(after.annotations.at(1).points == before.annotations[1].points);
    CHECK(*after.volumeLayer().removed == *before.volumeLayer().removed);
    CHECK(after.volumeLayer().surfaces.size() == 1);
    press({"l"});
    ui.drag("view1", {150, 100}, {200, 100});
    press({"w", "ctrl+s"});
    CHECK(Json::parse(contentOf(folder / "work.trivox"))["annotations"].size() == 4);
}

struct FollowUp : Radiologist {
    static constexpr PatientPoint kLiver{-75, 0, -378};
    const Rigid priorFromCurrent{rotationAbout({0.28, 0, 0.96}, 0.1), {12, -20, 300}};

    void makeStudies(const Path& current) const {
        for (const std::string modality : {"CT", "PET"}) {
            deriveSeries(current / modality, folder / ("studies/now" + modality), 1, {}, [](DcmDataset&) {});
            const Tags tags{{DCM_StudyInstanceUID, "2.25.60"},
                            {DCM_FrameOfReferenceUID, "2.25.61"},
                            {DCM_StudyDate, "20000307"},
                            {DCM_SeriesInstanceUID, modality == "CT" ? "2.25.62" : "2.25.63"}};
            deriveSeries(current / modality, folder / ("studies/then" + modality), 1, tags, [&](DcmDataset& data) {
                moveImage(data, priorFromCurrent);
                if (modality == "PET")
                    data.putAndInsertString(DCM_RescaleSlope,
                                            decimals({1.25 * numberIn(data, DCM_RescaleSlope)}).c_str());
            });
        }
    }

    /// The tumour as a SEG: where the PET reaches SUV 3, in the thigh.
    void addSegmentation() const {
        const Layer pet = ui.scene().layerOf(k3d);
        const Grid ct = ui.scene().mainLayer().grid();
        const auto isTumour = [&](const PatientPoint& p) {
            return glm::length(p - ct.centre()) < 70 && probe(*pet.volume, p) * *pet.displaySet->suvBwFactor >= 3 ? 1
                                                                                                                  : 0;
        };
        writeSegmentation(folder / "seg.dcm", pet.grid(), {{"Tumour", isTumour}},
                          {{DCM_FrameOfReferenceUID, pet.displaySet->frameOfReferenceUid},
                           {DCM_PatientID, pet.displaySet->identity.patientId},
                           {DCM_PatientName, pet.displaySet->identity.patientName}});
        ui.open(folder / "seg.dcm");
        const Segment tumour = ui.scene().layerOf(kAxial).segments()[0];
        CHECK(tumour.name == "Tumour");
        CHECK(probe(*pet.volume, tumour.inside().value()) * *pet.displaySet->suvBwFactor >= 3);
    }
};

TEST_CASE_METHOD(FollowUp, "PET/CT follow-up", "[reading]") {
    const auto current = realData("petct-sarcoma");
    if (!current) return;
    makeStudies(*current);
    openFolder(folder / "studies");
    REQUIRE(ui.scene().mainLayer().displaySet->identity.studyDate == "2000-09-07");
    showTab("Layers");
    CHECK(ui.textOf("suv-weight") + ui.textOf("suv-dose") + ui.textOf("suv-uptake") == "71388.8 MBq45.18 min");
    ui.typeInto("suv-weight", "142");
    CHECK(ui.sceneBecomes([](const Scene& s) { return shownScaleOf(s.layerOf(k3d)) == Approx(2 * 0.00024290298); }));
    ui.click("suv-own-weight");
    ui.settle();
    CHECK_THAT(textIn(k3d), Contains("3D MIP") && Contains("SUV 0 to 5"));
    CHECK(ui.grab("view3").rgbAt(20, 120) == Index3(255));

    goTo(kLiver);
    press({"shift+e"});
    dragFrom(kAxial, kLiver, {0, 0}, {15, 0});
    CHECK(figure(Quantity::Mean, true) == Approx(1.8).margin(0.5));
    press({"w"});
    const PatientPoint thigh = ui.scene().mainLayer().grid().centre();
    clickAt(k3d, thigh + Vec3(25, 0, 0));
    CHECK(glm::length(crosshairOf(ui.scene(), kAxial) - thigh) < 70);

    press({"shift+o"});
    CHECK_THAT(textIn(kAdded), Contains("PRIOR 2000-03-07") && Contains("Registered") && !Contains("PATIENTS"));
    CHECK(glm::length(ui.scene().layerOf(kAdded).placement.referenceFromPatient(priorFromCurrent(thigh)) - thigh) < 1);
    for (int notch = 0; notch < 3; ++notch) ui.click("view0", {70, 45}, 4);
    ui.settle();
    CHECK(std::abs(frameOf(kAdded).plane().distanceMm(priorFromCurrent(frameOf(kAxial).centre))) < 1.7);

    press({"shift+e"});
    dragFrom(kAxial, thigh, {0, 0}, {75, 0});
    const std::array now{figure(Quantity::Maximum, true), figure(Quantity::Peak, true),
                         figure(Quantity::ThresholdVolume, true)};
    press({"shift+c", "w"});
    CHECK(figure(Quantity::Maximum, true) == Approx(1.25 * now[0]).epsilon(0.001));
    CHECK(figure(Quantity::Peak, true) == Approx(1.25 * now[1]).epsilon(0.01));
    CHECK_THAT(ui.textOf("finding-question"), Contains("Is this"));
    CHECK(figure(Quantity::ThresholdVolume, true) == Approx(now[2]).epsilon(0.01));
    press({"alt+j"});
    ui.click("findings", {80, 36});
    ui.settle();
    CHECK_THAT(ui.textOf("finding-change"), Contains("−20%"));
    activate(kAxial);
    addSegmentation();

    Driver::keys({"ctrl+e"});
    CHECK_THAT(contentOf(saveAs("Export measurements", "table.csv")), Contains(R"("prior","PT")") &&
                                                                          Contains(fmt::format("{:.9g}", now[0])) &&
                                                                          !Contains("STS") && !Contains("2000-"));
    Driver::keys({"ctrl+p"});
    Driver::keys({"alt+e", "alt+s"}, "Screenshot");
    const Path shot = saveAs("Save screenshot", "shot.png");
    for (const std::string& secret :
         {std::string("STS_"), std::string("studies"), ui.scene().mainLayer().displaySet->uid,
          ui.scene().annotations.back().finding.value().uid})
        CHECK(embeddedSceneOf(shot).value().find(secret) == std::string::npos);
    // Where the window names the patient, the picture is black.
    const auto inkOf = [](const Image& image) {
        int ink = 0;
        for (int x = 4; x < 70; ++x) ink += image.rgbAt(x, 27).g;
        return ink;
    };
    CHECK(inkOf(ui.grab("views")) > 500);
    CHECK(inkOf(readPng(shot)) == 0);
}

}  // namespace
}  // namespace trivox::test
