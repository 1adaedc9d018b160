// A day's readings from the study list, on a wide monitor and a portrait one; see scripts/two-monitors.

#include "scene/findings/findings.h"
#include "tests/gui/radiologist.h"
#include "tests/runner/runner.h"
#include "tests/support/made_studies.h"
#include "views/widgets/list_view.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct Room : Radiologist {
    Room() {
        ui.inspect([](views::Workstation& workstation) {
            workstation.changeSettings([](Settings& settings) {
                settings.usesStudyList = true;
                settings.keepsPanelOpen = false;
            });
        });
    }

    /// From 1.
    ViewportId cell(int number) const { return ui.scene().screen.cells.at(number - 1).viewport; }
    std::string descriptionIn(int number) const { return ui.scene().layerOf(cell(number)).displaySet->description; }
    void pointAt(int number) const { ui.moveTo(nameOf(cell(number)), ui.sizeOf(nameOf(cell(number))) * 0.4); }
    Image pictureIn(int number) const { return ui.grab(nameOf(cell(number))); }

    void watch(const Path& watched) const {
        ui.inspect([&](views::Workstation& workstation) {
            workstation.changeSettings([&](Settings& settings) { settings.watchedFolders = {watched}; });
        });
    }

    void openFromList(const std::string& name, std::size_t studies) const {
        Driver::keys({"ctrl+y"});
        Driver::keys({}, "Study list");
        Driver::xdotool({"type", name});
        REQUIRE(eventually([&] {
            bool isListed = false;
            ui.inspect([&](views::Workstation& workstation) {
                const auto& rows = static_cast<views::ListView*>(wxWindow::FindWindowByName("list-studies"))->rows();
                isListed =
                    !workstation.worklist.isUpdating() && rows.size() == studies && rows[0].cells[2].starts_with(name);
            });
            return isListed;
        }));
        ui.settle();
        Driver::xdotool({"key", "Up", "Return"});
        REQUIRE(ui.sceneBecomes([&](const Scene& scene) {
            return !scene.isEmpty() && scene.mainLayer().displaySet->identity.patientName.starts_with(name);
        }));
        press({});
    }

    void addPortraitMonitor() const {
        press({"ctrl+shift+n"});
        REQUIRE(ui.originOf("views-2").x == 1920);
        REQUIRE(ui.sizeOf("views-2") == Vec2(1200, 1600));
    }
};

TEST_CASE_METHOD(Room, "Prostate MR", "[room]") {
    const auto study = realData("studies/mr-prostate-a");
    if (!study) return;
    Driver::keys({"ctrl+shift+o"});
    Driver::choosePath("Open folder", *study);
    ui.settle();
    REQUIRE(ui.scene().screen.viewports().size() == 6);
    CHECK(ui.sizeOf("views").x > 0.84 * 1920);
    CHECK_THAT(textIn(cell(1)), Contains("t2_tse_tra") && Contains("TE 104"));
    CHECK_THAT(descriptionIn(5), Contains("ADC"));

    const PatientPoint spot =
        frameOf(cell(1)).centre + frameOf(cell(1)).axes.right * 9.0 + frameOf(cell(1)).axes.down * 12.0;
    clickAt(cell(1), spot, "ctrl");
    for (int number = 2; number <= 6; ++number) CHECK(std::abs(frameOf(cell(number)).plane().distanceMm(spot)) < 2.6);

    // Keys go to the viewport under the pointer.
    pointAt(6);
    CHECK_THAT(textIn(cell(6)), Contains("b 800"));
    press({"comma", "comma"});
    CHECK_THAT(textIn(cell(6)), Contains("b 50"));

    press({"e"});
    dragFrom(cell(5), spot, {-4, -4}, {4, 4});
    CHECK(figure(Quantity::Mean) == Approx(probe(*ui.scene().layerOf(cell(5)).volume, spot)).epsilon(0.4));
    CHECK_THAT(ui.textOf("figures-1"), Contains("Mean"));

    pointAt(3);
    press({"w", "Right"});
    const std::string swapped = descriptionIn(3);
    REQUIRE(swapped != "t2_tse_cor");
    Driver::keys({"ctrl+shift+h"});
    Driver::keys({"Return"}, "Name of your protocol");
    REQUIRE(ui.sceneBecomes([](const Scene& scene) { return scene.hanging->protocol == "My Prostate MR"; }));
    press({"ctrl+Next"});
    CHECK(ui.scene().screen.cells.size() == 3);

    // Nothing is asked, and the next time all is there again.
    press({"ctrl+w"});
    REQUIRE(ui.scene().isEmpty());
    openFromList("ProstateX", 1);
    CHECK(ui.scene().hanging->protocol == "My Prostate MR");
    CHECK(descriptionIn(3) == swapped);
    CHECK(ui.sceneBecomes([](const Scene& scene) { return scene.annotations.size() == 1; }));
}

TEST_CASE_METHOD(Room, "Chest CT with a prior", "[room]") {
    const auto clickNodule = [&](const PatientPoint& at) {
        ui.inspect([&](views::Workstation& workstation) { workstation.run("find-point", {at}); });
        pointAt(1);
        press({"alt+n"});
        clickAt(cell(1), at);
    };
    const Vec3 offsetMm{4, -3, 6};
    MadeStudy{folder, "20240301", "Nodule^Carla", "ID-5"}.addChest({14, 11, 12}, offsetMm);
    watch(folder);
    openFromList("Nodule", 1);
    clickNodule(kNodule + offsetMm);
    press({"alt+j"});
    ui.typeInto("finding-name", "Nodule");
    REQUIRE(ui.sceneBecomes([](const Scene& s) { return findingsOf(s).at(0).tag().name == "Nodule"; }));
    press({"ctrl+w"});

    MadeStudy{folder, "20250301", "Nodule^Carla", "ID-5"}.addChest({17, 13, 15});
    MadeStudy{folder, "20250301", "Other^Olga", "ID-6"}.addChest({6, 6, 6});
    openFromList("Nodule", 2);
    REQUIRE(ui.sceneBecomes([](const Scene& s) { return findingsOf(s).size() == 1; }));
    REQUIRE(ui.sceneBecomes([](const Scene& s) {
        return !s.registrations.empty() && s.registrations[0].kind == RegistrationKind::Automatic;
    }));
    ui.settle();
    std::set<std::pair<std::string, double>> shown;
    for (int number = 1; number <= 4; ++number) {
        const Layer layer = ui.scene().layerOf(cell(number));
        shown.emplace(layer.displaySet->identity.studyDate, layer.slicePresentation.window.width);
    }
    CHECK(shown.size() == 4);

    clickNodule(kNodule);
    CHECK_THAT(ui.textOf("finding-question"), Contains("Nodule"));
    CHECK_THAT(ui.textOf("finding-figures"), Contains(" ml") && Contains("doubling"));
    ui.click("confirm-finding");
    ui.settle();
    press({"ctrl+c"});
    CHECK_THAT(runProgram({"xclip", "-selection", "clipboard", "-out"}).out,
               Catch::Matches(
                   R"(Nodule 17 × 13 mm \(series 1, image 29\), was 14 × 1[01] mm on 2024-03-01, \+(1[7-9]|2[0-4])%)"));
    ui.click("report-text");
    Driver::xdotool({"type", "Larger than a year ago."});
    press({"Escape"});
    ui.inspect([](views::Workstation& workstation) { workstation.run("mark-key-image"); });

    Driver::keys({"ctrl+shift+r"});
    Driver::keys({"alt+n"}, "Report");
    REQUIRE(eventually([&] { return ui.textOf("report-pages") == "Page 1 of 1"; }));
    ui.click("report-pdf");
    const Path pdf = saveAs("Save report", "report.pdf");
    CHECK_THAT(runProgram({"pdftotext", "-raw", pdf, "-"}).out, Contains("Carla") &&
                                                                    Contains("Larger than a year ago.") &&
                                                                    Contains("17 × 13 mm") && Contains("Key images"));

    ui.settle();
    Driver::keys({});
    ui.inspect([](views::Workstation& workstation) { workstation.run("next-patient"); });
    REQUIRE(ui.sceneBecomes(
        [](const Scene& s) { return !s.isEmpty() && s.mainLayer().displaySet->identity.patientId != "ID-5"; }));
    ui.settle();
    CHECK(findingsOf(ui.scene()).empty());
    CHECK(ui.textOf("report-text").empty());
    openFromList("Nodule", 2);
    CHECK(ui.sceneBecomes([](const Scene& s) {
        const std::vector<Finding> all = findingsOf(s);
        return all.size() == 1 && all[0].observations.size() == 2 && all[0].observations[1].isConfirmed() &&
               s.notes.size() == 1;
    }));
}

TEST_CASE_METHOD(Room, "Radiographs", "[room]") {
    for (const char* date : {"20240301", "20220301"}) {
        MadeStudy study{folder, date, "Chest^Charlie", "ID-7"};
        study.addRadiograph("LL", "A", {2400, 3000});
        study.addRadiograph("PA", "L", {2400, 3000});
    }
    MadeStudy{folder, "20240229", "Next^Ned", "ID-8"}.addRadiograph("AP", "L");
    watch(folder);
    openFromList("Chest", 2);
    REQUIRE(ui.scene().screen.cells.size() == 4);
    CHECK_THAT(textIn(cell(1)), Contains("PA|") && !Contains("PRIOR"));
    CHECK_THAT(textIn(cell(3)), Contains("PA|") && Contains("PRIOR 2022-03-01"));
    bool showsPanel = true;
    ui.inspect([&](views::Workstation& workstation) {
        showsPanel = wxWindow::FindWindowByName("tabs")->IsShown();
        workstation.notify(Notice::Kind::Warning, "A notice");
    });
    const Vec2 before = ui.sizeOf("views");
    ui.settle();
    CHECK((!showsPanel && ui.sizeOf("views") == before));

    addPortraitMonitor();
    press({"ctrl+Next"});
    REQUIRE(ui.scene().screen.cells.size() == 2);
    pointAt(2);
    press({"shift+z"});
    for (const int number : {1, 2}) {
        CHECK_THAT(textIn(cell(number)), Contains("Zoom 100%"));
        // Neighbours differ by 500 of 4096.
        const Image picture = pictureIn(number);
        CHECK(std::abs(picture.rgbAt(400, 300).r - picture.rgbAt(401, 300).r) == Approx(31).margin(1));
    }
    press({"l"});
    ui.drag(nameOf(cell(1)), {300, 400}, {800, 400});
    CHECK(figure(Quantity::Length) == Approx(500 * 0.2 / 1.25));

    press({"w", "ctrl+n"});
    CHECK(ui.scene().mainLayer().displaySet->identity.patientId == "ID-8");
    ui.inspect([](views::Workstation& workstation) {
        CHECK(workstation.settings().windows.size() == 2);
        workstation.run("close-monitor");
    });
}

TEST_CASE_METHOD(Room, "Mammography", "[room]") {
    constexpr PixelSize kFull{3328, 4096};
    MadeStudy current{folder, "20240301", "Breast^Bea", "ID-9"};
    current.addFourMammograms(kFull);
    current.addMammogram("R", "CC", {1664, 2048}, false, 6);
    MadeStudy{folder, "20220301", "Breast^Bea", "ID-9"}.addFourMammograms(kFull);
    watch(folder);
    addPortraitMonitor();
    openFromList("Breast", 2);
    REQUIRE(ui.scene().screen.viewports().size() == 8);
    for (int number = 1; number <= 8; ++number) {
        INFO(number);
        const bool isRight = number % 2 == 1;
        CHECK_THAT(textIn(cell(number)),
                   Contains(std::string(isRight ? "Right " : "Left ") + ((number - 1) % 4 < 2 ? "CC" : "MLO")));
        CHECK((ui.originOf(nameOf(cell(number))).x >= 1920) == (number > 4));
        const Image picture = pictureIn(number);
        const int y = picture.size.height * 2 / 5;
        CHECK(picture.rgbAt(isRight ? picture.size.width - 3 : 2, y).r > 80);
        CHECK(picture.rgbAt(isRight ? 2 : picture.size.width - 3, y).r == 0);
    }

    press({"ctrl+Next", "ctrl+Next"});
    REQUIRE(descriptionIn(2) == "L MLO");
    pointAt(1);
    const Image plain = pictureIn(1);
    press({"shift+m"});
    const glm::ivec2 pointer(plain.size.vec() * 0.4);
    CHECK(eventually(
        [&] { return pictureIn(1).rgbAt(pointer.x - 190, pointer.y) != plain.rgbAt(pointer.x - 190, pointer.y); }));
    press({"Escape", "shift+Next"});
    for (const int number : {1, 2}) CHECK_THAT(textIn(cell(number)), Contains("Zoom 100%"));
    const PatientPoint firstPart = frameOf(cell(1)).centre;
    press({"shift+Next", "l"});
    CHECK(glm::length(frameOf(cell(1)).centre - firstPart) > 30);
    ui.drag(nameOf(cell(2)), {300, 500}, {300, 900});
    CHECK(figure(Quantity::Length) == Approx(400 * 0.07 / 1.07));

    press({"w"});
    for (int stage = 0; stage < 3; ++stage) press({"ctrl+Next"});
    REQUIRE(descriptionIn(1) == "R CC tomosynthesis");
    pointAt(1);
    press({"Home"});
    std::vector<bool> showsSpot;
    for (int slice = 0; slice < 6; ++slice) {
        const Image picture = pictureIn(1);
        showsSpot.push_back(std::ranges::count_if(picture.pixels, [](std::uint32_t pixel) {
                                return (pixel & 0xFFFFFF) == 0xF9F9F9;
                            }) > 200);
        Driver::xdotool({"click", "5"});
        ui.settle();
    }
    CHECK(showsSpot == std::vector{false, false, true, false, false, false});
    ui.inspect([](views::Workstation& workstation) { workstation.run("close-monitor"); });
}

}  // namespace
}  // namespace trivox::test
