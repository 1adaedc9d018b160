#include <dcmtk/dcmdata/dctk.h>

#include "core/files.h"
#include "io/json_document.h"
#include "io/protocol_file.h"
#include "scene/layout/viewports.h"
#include "tests/runner/catch.h"
#include "tests/session/station.h"
#include "workflows/scenes.h"

namespace trivox::test {
namespace {

using Catch::Contains;
using enum Orientation;

Tags timing(const char* sequence, int repetitionMs, int echoMs, int inversionMs = 0) {
    return {{DCM_ScanningSequence, sequence},
            {DCM_RepetitionTime, std::to_string(repetitionMs)},
            {DCM_EchoTime, std::to_string(echoMs)},
            {DCM_InversionTime, inversionMs > 0 ? std::to_string(inversionMs) : ""}};
}

Tags diffusion(int bValue) {
    Tags tags = timing("EP", 4000, 70);
    tags[DCM_DiffusionBValue] = std::to_string(bValue);
    return tags;
}

/// Its descriptions say nothing, or mislead.
void addProstate(MadeStudy& study) {
    study.tags = {{DCM_BodyPartExamined, "PROSTATE"}};
    study.addSlices("MR", "survey", Axial, {{DCM_ImageType, R"(ORIGINAL\PRIMARY\LOCALIZER)"}});
    study.addSlices("MR", "s1", Coronal, timing("SE", 4200, 110));
    study.addSlices("MR", "before t2", Axial, timing("SE", 520, 9));
    study.addSlices("MR", "s3", Axial, diffusion(1400));
    study.addSlices("MR", "s4", Axial, diffusion(50));
    study.addSlices("MR", "s5", Axial, timing("SE", 4200, 110));
    study.addSlices("MR", "s6", Axial, {{DCM_ImageType, R"(DERIVED\PRIMARY\DIFFUSION\ADC)"}});
    study.addSlices("MR", "s7", Sagittal, timing("SE", 4200, 110));
}

struct HangingDesk {
    TemporaryFolder home;
    Path data = home / "data";
    Station station{home.path()};
};

TEST_CASE_METHOD(HangingDesk,
                 "A prostate hangs by its attributes, and the stages leave out no series but the localizer") {
    MadeStudy study{data};
    addProstate(study);
    station.open(data);
    CHECK(station.scene().hanging->protocol == "Prostate MR");
    const Names first = station.shown();
    CHECK(Names(first.begin(), first.begin() + 5) == Names{"s5", "s7", "s1", "s3", "s6"});
    std::set<std::string> seen;
    do {
        for (const std::string& name : station.shown()) seen.insert(name);
        CHECK(station.scene().screen.isWhole());
    } while (station.run("next-stage"));
    CHECK(seen == std::set<std::string>{"s1", "before t2", "s3", "s4", "s5", "s6", "s7"});

    station.say("stage 1");
    station.say("find-point 6,-6,6");
    CHECK(slicePlaneOf(station.scene(), station.viewportIn(2).id).point.x == Approx(6));
    CHECK(slicePlaneOf(station.scene(), station.viewportIn(5).id).point.z == Approx(6));
    station.say("next-series");
    CHECK(station.shown()[0] == "s6");
    station.say("undo");
    CHECK(station.shown() == first);
}

TEST_CASE_METHOD(HangingDesk, "Brain, spine and head hang by other scanners' names too") {
    MadeStudy study{data};
    SECTION("brain") {
        study.tags = {{DCM_StudyDescription, "IRM cérébrale"}};
        study.addSlices("MR", "a", Axial, timing("SE\\IR", 9000, 120, 2500));
        study.addSlices("MR", "b", Sagittal, timing("SE", 500, 10));
        study.addSlices("MR", "c", Axial, timing("SE", 5000, 100));
        station.open(data);
        CHECK(station.scene().hanging->protocol == "Brain MR");
        CHECK_THAT(station.shown(), Catch::UnorderedEquals(Names{"a", "b", "c"}));
    }
    SECTION("spine") {
        study.tags = {{DCM_StudyDescription, "MRT LWS"}};
        study.addSlices("MR", "tra", Axial, timing("SE", 4000, 100));
        study.addSlices("MR", "stir", Sagittal, timing("SE\\IR", 4000, 50, 160));
        study.addSlices("MR", "one", Sagittal, timing("SE", 500, 10));
        study.addSlices("MR", "two", Sagittal, timing("SE", 4000, 100));
        station.open(data);
        CHECK(station.scene().hanging->protocol == "Spine MR");
        CHECK(station.shown() == Names{"two", "one", "stir", "tra"});
    }
    SECTION("head") {
        study.addSlices("CT", "5 mm", Axial, {{DCM_BodyPartExamined, "HEAD"}});
        station.open(data);
        std::set<double> widths;
        for (const Viewport& own : station.scene().viewports) widths.insert(own.base().slicePresentation.window.width);
        CHECK(std::ranges::includes(widths, std::set<double>{80, 200, 1800}));
    }
}

TEST_CASE_METHOD(HangingDesk, "Priors are the same patient's, of the same part, and keys step through them") {
    for (const char* date : {"20240301", "20230301", "20210301"}) MadeStudy{data, date}.addRadiograph("PA", "L");
    MadeStudy{data, "20231201", "Other^Olga", "ID-1"}.addRadiograph("PA", "L");
    MadeStudy{.folder = data, .date = "20240101"}.addSlices("DX", "knee", Axial, {{DCM_BodyPartExamined, "KNEE"}}, 1);
    station.open(data);
    CHECK(station.shown() == Names{"Chest PA", "Chest PA 2023"});
    CHECK_THAT(captionsOf(station.scene(), station.viewportIn(2).id),
               Contains("PRIOR 2023-03-01") && Contains("125 kVp") && Contains("Fit, "));
    station.say("earlier-prior");
    CHECK(station.shown() == Names{"Chest PA", "Chest PA 2021"});
    CHECK_FALSE(station.run("earlier-prior"));
    station.say("later-prior");
    CHECK(station.shown()[1] == "Chest PA 2023");
}

TEST_CASE_METHOD(HangingDesk, "Mammograms meet at their chest walls, at one scale, however they are stored") {
    MadeStudy{data}.addFourMammograms({104, 128});
    MadeStudy{data, "20220301"}.addFourMammograms({78, 96});
    const PixelSize size = GENERATE(PixelSize{1600, 900}, PixelSize{600, 960});
    station.monitors = {{size}, {size}};
    station.open(data);
    REQUIRE(station.shown() ==
            Names{"R CC", "L CC", "R MLO", "L MLO", "R CC 2022", "L CC 2022", "R MLO 2022", "L MLO 2022"});
    for (int cell = 1; cell <= 8; ++cell) {
        INFO(cell);
        const bool isRight = cell % 2 == 1;
        const Image picture = station.pictureIn(cell);
        CHECK(station.scene().screen.cells[cell - 1].monitor == (cell - 1) / 4);
        CHECK(picture.rgbAt(isRight ? picture.size.width - 1 : 0, picture.size.height / 2).r > 80);
        CHECK(picture.rgbAt(isRight ? 0 : picture.size.width - 1, picture.size.height / 2).r == 0);
        const auto spot =
            std::ranges::max_element(picture.pixels, {}, [](std::uint32_t pixel) { return pixel & 255; }) -
            picture.pixels.begin();
        CHECK(spot / picture.size.width < picture.size.height / 2);
        CHECK(station.frameIn(cell).pixelMm == Approx(station.frameIn(1).pixelMm).epsilon(0.01));
    }

    // A scene of two monitors opens whole on one.
    saveScene(home / "two.trivox", station.scene(), {});
    Job job;
    Station other(home.path());
    showScene(other, openScene(home / "two.trivox", {}, {}, VolumeStore(), job));
    other.settle();
    CHECK(other.shown() == station.shown());
    CHECK((other.scene().screen.monitorCount() == 1 && other.scene().screen.isWhole()));
    CHECK(other.viewportIn(4).slice()->isMirrored);
}

TEST_CASE_METHOD(HangingDesk, "At 100% every pixel is shown as it is, once its part has come") {
    MadeStudy{data}.addRadiograph("PA", "L", {230, 170});
    station.monitors = {{{101, 64}}};
    station.open(data);
    const Volume& volume = *station.scene().mainLayer().volume;
    std::set<std::pair<int, int>> seen;
    int parts = 0;
    for (station.say("next-part"); station.viewportIn(1).slice()->fixedScale && parts < 99;
         station.say("next-part"), ++parts) {
        const Image picture = station.pictureIn(1);
        const SliceFrame frame = station.frameIn(1);
        int worst = 0;
        for (int index = 0; index < 101 * 64; ++index) {
            const auto voxel =
                volume.geometry().nearestVoxel(frame.pointAt(Vec2(glm::ivec2(index % 101, index / 101)) + 0.5));
            if (!voxel) continue;
            seen.emplace(voxel->x, voxel->y);
            worst = std::max(worst, std::abs(picture.rgbAt(index % 101, index / 101).r -
                                             static_cast<int>(std::lround(volume.valueAt(*voxel) * 255 / 4095))));
        }
        CHECK(worst <= 1);
    }
    CHECK(parts == 9);
    CHECK(seen.size() == std::size_t{230} * 170);

    station.monitors = {{{500, 400}, 0, 2, 0.1}};
    station.document.apply("", [](Scene& scene) { setFixedScale(scene, scene.activeViewport, FixedScale{true}); });
    station.settle();
    CHECK(station.frameIn(1).pixelMm == Approx(0.2));

    station.monitors = {{{101, 64}}};
    station.say("actual-pixels");
    const auto contrast = [&] {
        return std::abs(station.pictureIn(1).rgbAt(50, 30).r - station.pictureIn(1).rgbAt(51, 30).r);
    };
    const int plain = contrast();
    station.say("sharpen");
    CHECK(contrast() > 3 * plain);
    CHECK_THAT(captionsOf(station.scene()), Contains("Sharpened"));
}

TEST_CASE_METHOD(HangingDesk, "Clips play together, each at its own rate") {
    MadeStudy study{data};
    study.addClip(100, 20);
    study.addClip(100, 50);
    station.open(data);
    const Cine::Clock::time_point start{std::chrono::hours(1)};
    for (int ms = 0; ms < 1000; ms += 7) {
        station.cine.advance(station.document, start + std::chrono::milliseconds(ms));
        station.settle();
    }
    CHECK(station.viewportIn(1).base().frame == 50);
    CHECK(station.viewportIn(2).base().frame == 20);
    station.say("cine");
    CHECK(station.cine.isPlaying(station.scene(), station.viewportIn(2).id));
    CHECK_FALSE(station.cine.isPlaying(station.scene(), station.viewportIn(1).id));
}

TEST_CASE_METHOD(HangingDesk,
                 "A screen that is kept hangs the next patient alike, under other names and in another order") {
    MadeStudy study{data};
    addProstate(study);
    station.open(data);
    station.say("grid 1 2");
    station.say("show-series 2 s4");
    keepScreenAsProtocol(station, "Mine");

    MadeStudy next{home / "next", "20240302", "Next^Ned", "ID-2", {{DCM_BodyPartExamined, "PROSTATE"}}};
    next.addSlices("MR", "DWI high", Axial, diffusion(800));
    next.addSlices("MR", "DWI low", Axial, diffusion(0));
    next.addSlices("MR", "Cor T2", Coronal, timing("SE", 3000, 95));
    next.addSlices("MR", "Ax T2", Axial, timing("SE", 3000, 95));
    Station tomorrow(home.path());
    tomorrow.open(next.folder);
    CHECK(tomorrow.scene().hanging->protocol == "Mine");
    CHECK(tomorrow.shown() == Names{"Ax T2", "DWI low"});

    MadeStudy{home / "ct", "20240303", "Next^Ned", "ID-2"}.addSlices("CT", "thin", Axial, {}, 24, 2);
    tomorrow.open(home / "ct");
    CHECK(kindOf(tomorrow.viewportIn(4)) == ViewportKind::Volume);
}

TEST_CASE_METHOD(HangingDesk, "Protocol files are read back as written, and their mistakes are named") {
    for (const Protocol& own : builtInProtocols()) CHECK(protocolOfText(textOfProtocol(own), "own") == own);
    const Path fixture = Path(TRIVOX_FIXTURES) / "version-1.protocol.json";
    MadeStudy study{data};
    addProstate(study);
    const Json hung = Json::parse(runCli({"hang", data, "--protocol", fixture, "--json"}).out);
    CHECK(hung["protocol"] == "Two windows");
    CHECK(hung["screens"][0]["viewports"][0]["description"] == "s5");
    CHECK(hung["screens"][0]["viewports"][1]["window"] == Json{300, 100});
    CHECK(hung["screens"][0]["viewports"][1]["rect"] == Json{0.75, 0, 0.25, 1});

    for (const auto& [from, to, words] : {std::tuple("plane is axial", "plain is axial", "plain"),
                                          {"\"selector\": \"T2\"", "\"selector\": \"T3\"", "no selector"},
                                          {"\"version\": 1", "\"version\": 2", "newer"}}) {
        std::string text = contentOf(fixture);
        const Path file =
            home.write("protocols/bad.protocol.json", text.replace(text.find(from), std::strlen(from), to));
        CHECK_THAT(runCli({"hang", data, "--protocol", file}).err, Contains("bad.protocol.json") && Contains(words));
        Station warned(home.path());
        CHECK_THAT(warned.notice().text, Contains("left out"));
        CHECK(warned.protocols->all.size() == builtInProtocols().size());
    }
}

}  // namespace
}  // namespace trivox::test
