// Several series side by side, on real scans, by pointer and keys.
#include "scene/layout/positions.h"
#include "scene/presentation/defaults.h"
#include "tests/gui/radiologist.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct GridReading : Radiologist {
    ViewportId viewIn(std::size_t cell) const { return ui.scene().screen.cells.at(cell).viewport; }

    void pickGrid(int rows, int columns) const {
        Driver::keys({"ctrl+g"});
        Driver::keys({}, "Grid");
        ui.click("grid-picker", Vec2(columns, rows) * 44.0 - 14.0);
        REQUIRE(ui.sceneBecomes([&](const Scene& s) { return std::ssize(s.screen.cells) == 1L * rows * columns; }));
        ui.settle();
    }

    /// `top` is that of the series' row in the list.
    void drop(int top, std::size_t cell) const {
        const Rect rect = ui.scene().screen.cells.at(cell).rect;
        const Vec2 middle =
            Vec2(ui.originOf("views") - ui.originOf("series")) + ui.sizeOf("views") * (rect.low + rect.high) / 2.0;
        ui.drag("series", {120, top + 30}, middle);
    }

    void scroll(std::size_t cell, int notches) const {
        for (int notch = 0; notch < std::abs(notches); ++notch)
            ui.click(nameOf(viewIn(cell)), {70, 45}, notches > 0 ? 5 : 4);
        ui.settle();
    }

    void saveAndReopen() const {
        ui.moveTo("status", {5, 5});
        Driver::keys({"ctrl+s"});
        const Path saved = saveAs("Save scene", "grid.trivox");
        const Scene before = ui.scene();
        const Image picture = ui.grab("views");
        press({"ctrl+w"});
        REQUIRE(ui.scene().isEmpty());
        ui.open(saved);
        const Scene after = ui.scene();
        CHECK(after.screen == before.screen);
        for (const ViewportId view : before.screen.viewports()) {
            CHECK(after.layerOf(view).volume->checksum() == before.layerOf(view).volume->checksum());
            CHECK((after.viewport(view).sync == before.viewport(view).sync &&
                   sliceFrameOf(after, view, kSize) == sliceFrameOf(before, view, kSize)));
        }
        CHECK(eventually([&] { return differenceOf(ui.grab("views"), picture, 0).shareAbove == 0; }));
    }
};

TEST_CASE_METHOD(GridReading, "The six series of a prostate MR in a grid", "[reading]") {
    const auto study = realData("studies/mr-prostate-a");
    if (!study) return;
    openFolder(*study);
    pickGrid(2, 3);
    for (int cell = 0; cell < 6; ++cell) drop(48 + 72 * cell, cell);

    std::set<DisplaySetPtr> shown;
    std::vector<std::size_t> axial;
    for (std::size_t cell = 0; cell < 6; ++cell) {
        const Viewport viewport = ui.scene().viewport(viewIn(cell));
        shown.insert(viewport.base().displaySet);
        CHECK(glm::length(glm::cross(frameOf(viewport.id).axes.normal(), viewport.base().grid().normalOf(2))) < 1e-6);
        CHECK(viewport.base().slicePresentation ==
              defaultPresentation(*viewport.base().displaySet, 0, *viewport.base().volume));
        if (viewport.slice()->kind == Orientation::Axial) axial.push_back(cell);
    }
    REQUIRE(shown.size() == 6);
    REQUIRE(axial.size() == 4);

    const auto checkInSync = [&](std::size_t led, int notches) {
        const Plane before = frameOf(viewIn(led)).plane();
        scroll(led, notches);
        const SliceFrame leader = frameOf(viewIn(led));
        const double gapMm = ui.scene().layerOf(viewIn(led)).grid().spacingMm().z;
        CHECK(std::abs(before.distanceMm(leader.centre)) == Approx(std::abs(notches) * gapMm).margin(0.05));
        for (const std::size_t cell : axial) {
            const double ownGapMm = ui.scene().layerOf(viewIn(cell)).grid().spacingMm().z;
            CHECK(std::abs(frameOf(viewIn(cell)).plane().distanceMm(crosshairOf(ui.scene(), viewIn(led)))) <=
                  ownGapMm / 2 + 0.01);
            CHECK_THAT(textIn(viewIn(cell)), Contains("Image "));
        }
    };
    checkInSync(axial[0], 3);

    const Vec2 size = ui.sizeOf("views");
    const double dividerX = ui.sizeOf(nameOf(viewIn(0))).x + 2;
    ui.drag("views", {dividerX, size.y / 4}, {dividerX + 60, size.y / 4});
    CHECK(ui.sizeOf(nameOf(viewIn(3))).x == Approx(dividerX + 58).margin(2));
    saveAndReopen();
    checkInSync(axial.back(), -5);
}

struct ChestReading : GridReading {
    static constexpr Vec3 kShiftMm{9, -14, 420};
    static constexpr double kWarpMm = 2;

    /// Where the prior's tissue at `then`, before the shift, lies now: bent, and spread round a nodule that has grown
    /// since.
    static PatientPoint currentOf(const PatientPoint& then, const PatientPoint& nodule) {
        const Vec3 away = then - nodule;
        const Vec3 bend = kWarpMm * Vec3(std::sin(away.z / 50), std::sin(away.x / 60), 0);
        return then + bend + away * (0.3 * std::exp(-glm::dot(away, away) / 400));
    }

    /// With slices twice as thick.
    static void derivePrior(const DisplaySet& set, const PatientPoint& nodule, const Path& to) {
        Job job;
        const VolumePtr current = set.load(0, job).volume;
        const Grid& grid = current->geometry().grid();
        const Mat3& steps = grid.patientFromVoxel.linear;
        const Tags tags{{DCM_PatientID, set.identity.patientId},
                        {DCM_PatientName, set.identity.patientName},
                        {DCM_PatientBirthDate, ""},
                        {DCM_PatientSex, ""},
                        {DCM_StudyDate, "19990101"},
                        {DCM_StudyInstanceUID, "2.25.70"},
                        {DCM_SeriesInstanceUID, "2.25.71"},
                        {DCM_FrameOfReferenceUID, "2.25.72"}};
        for (int k = 0; k + 1 < grid.size.z; k += 2) {
            DicomImage image{grid.size.x / 2, grid.size.y / 2, grid.patientFromVoxel({0, 0, k + 0.5}) + kShiftMm,
                             2.0 * steps[0],  2.0 * steps[1],  tags};
            image
                .fill([&](const PatientPoint& p) {
                    double sum = 0;
                    for (const double side : {-0.5, 0.5}) {
                        const auto voxel =
                            current->geometry().nearestVoxel(currentOf(p - kShiftMm + steps[2] * side, nodule));
                        sum += voxel ? std::max(current->valueAt(*voxel), -1000.0) : -1000;
                    }
                    return sum / 2;
                })
                .write(fmt::format("{}-{}", to.string(), k));
        }
    }
};

TEST_CASE_METHOD(ChestReading, "A chest CT in lung and mediastinal windows, beside its prior", "[reading]") {
    const auto chest = realData("ct-chest-lidc");
    if (!chest) return;
    const DisplaySetPtr current = largestDisplaySet(catalogueOf(*chest));
    const PatientPoint nodule = current->geometry.patientFromVoxel({185, 240, 157});
    deriveSeries(*chest, folder / "studies/now", 1, {}, [](DcmDataset&) {});
    derivePrior(*current, nodule, folder / "studies/then");
    hangFolder(folder / "studies");
    REQUIRE(
        ui.sceneBecomes([](const Scene& s) { return std::ranges::any_of(s.registrations, &Registration::isWork); }));
    ui.settle();
    REQUIRE(ui.scene().screen.viewports().size() == 4);

    std::map<std::string, std::size_t> cellOf;
    for (std::size_t cell = 0; cell < 4; ++cell) {
        const Layer layer = ui.scene().layerOf(viewIn(cell));
        const std::string window = layer.slicePresentation.window.width == 1500 ? "lung" : "mediastinum";
        cellOf[layer.displaySet->uid != "2.25.71" ? window : (window == "lung" ? "prior" : "prior mediastinum")] = cell;
    }
    REQUIRE(cellOf.size() == 4);
    const ViewportId prior = viewIn(cellOf["prior"]);
    CHECK_THAT(textIn(prior),
               Contains("PRIOR 1999-01-01") && Contains("Registered") && Contains("Image ") && !Contains("PATIENTS"));

    const auto checkInSync = [&](const char* led, int notches) {
        const double beforeMm = frameOf(viewIn(cellOf["lung"])).centre.z;
        scroll(cellOf[led], notches);
        const double levelMm = frameOf(viewIn(cellOf["lung"])).centre.z;
        const double gapMm = ui.scene().layerOf(prior).grid().spacingMm().z;
        CHECK(std::abs(levelMm - beforeMm) > gapMm);
        CHECK(frameOf(viewIn(cellOf["mediastinum"])).centre.z == levelMm);
        CHECK(frameOf(prior).centre.z - kShiftMm.z == Approx(levelMm).margin(gapMm / 2 + kWarpMm).epsilon(0));
        const double k =
            ui.scene().layerOf(prior).volume->geometry().voxelFromPatient(frameOf(prior).pointAt({0, 0})).z;
        CHECK(k == Approx(std::round(k)).margin(1e-6));
    };
    checkInSync("mediastinum", 5);
    saveAndReopen();
    checkInSync("prior", -3);
}

}  // namespace
}  // namespace trivox::test
