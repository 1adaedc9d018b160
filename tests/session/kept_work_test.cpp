#include <dcmtk/dcmdata/dctk.h>

#include "core/files.h"
#include "scene/model/cutting.h"
#include "tests/runner/catch.h"
#include "tests/session/station.h"
#include "workflows/scenes.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct TwoDays {
    TwoDays() {
        first.addSlices("CT", "then", Orientation::Axial, {{DCM_BodyPartExamined, "ABDOMEN"}});
        second.addSlices("CT", "now", Orientation::Axial, {{DCM_BodyPartExamined, "ABDOMEN"}});
    }

    /// As a new run of the program finds them.
    std::multiset<long> lengthsIn(const Path& folder) const {
        Station station(home.path());
        station.open(folder);
        std::multiset<long> lengths;
        for (const Annotation& own : station.scene().annotations) lengths.insert(std::lround(own.radiusMm()));
        return lengths;
    }

    TemporaryFolder home;
    MadeStudy first{home / "first", "20230301"};
    MadeStudy second{home / "second", "20240301"};
};

TEST_CASE_METHOD(TwoDays, "Work is there the next day, and next year on the prior") {
    {
        Station station(home.path());
        station.open(first.folder);
        station.addLength(1, 14);
        station.say("scroll 1");
        station.say("set-window 321 45");
        station.say("mark-key-image");
        CHECK(station.keptWork.coversScene());
    }
    Station station(home.path());
    station.open(second.folder);
    REQUIRE(station.shown() == Names{"now", "then 2023"});
    REQUIRE(station.scene().annotations.size() == 1);
    CHECK(station.scene().annotations[0].displaySet == station.viewportIn(2).base().displaySet);
    CHECK(station.document.undoLabel().empty());
    station.say("next-key-image");
    CHECK_THAT(captionsOf(station.scene(), station.viewportIn(2).id), Contains("Image 4 of 5") && Contains("W 321"));

    station.addLength(1, 17);
    CHECK(lengthsIn(second.folder) == std::multiset<long>{14, 17});
    CHECK(lengthsIn(first.folder) == std::multiset<long>{14});
    station.say("undo");
    CHECK(lengthsIn(second.folder) == std::multiset<long>{14});
    station.say("delete-measurements");
    CHECK(lengthsIn(second.folder).empty());
}

TEST_CASE_METHOD(TwoDays,
                 "Two windows on one study lose nothing of each other's, and work follows a study that moves") {
    Station one(home.path());
    one.open(first.folder);
    one.addLength(1, 5);
    Station two(home.path());
    two.open(first.folder);
    one.addLength(1, 7);
    two.addLength(1, 9);
    std::filesystem::rename(first.folder, home / "moved");
    CHECK(lengthsIn(home / "moved") == std::multiset<long>{5, 7, 9});
    CHECK(lengthsIn(second.folder) == std::multiset<long>{5, 7, 9});
}

TEST_CASE_METHOD(TwoDays,
                 "Work never comes back on another patient with the same UIDs, nor goes into a scene's study") {
    Station station(home.path());
    station.open(first.folder);
    station.addLength(1, 5);
    MadeStudy twin{home / "twin",
                   first.date,
                   "Other^Olga",
                   first.id,
                   {{DCM_StudyInstanceUID, first.uid()}, {DCM_SeriesInstanceUID, first.uid() + ".1"}}};
    twin.addSlices("CT", "then", Orientation::Axial);
    CHECK(lengthsIn(twin.folder).empty());

    saveScene(home / "own.trivox", station.scene(), {});
    Job job;
    showScene(station, openScene(home / "own.trivox", {}, {}, VolumeStore(), job));
    station.addLength(1, 8);
    CHECK_FALSE(station.keptWork.coversScene());
    CHECK(lengthsIn(first.folder) == std::multiset<long>{5});
}

TEST_CASE_METHOD(TwoDays, "Work that cannot be read is left as it is, and a list that is off keeps nothing") {
    Station station(home.path());
    station.open(first.folder);
    station.addLength(1, 5);
    const Path file = station.studyList()->workFilesOf(*station.scene().mainLayer().displaySet).at(0);
    const std::string whole = contentOf(file);
    writeWholeFile(file, whole.substr(0, 200));
    Station later(home.path());
    later.open(first.folder);
    CHECK_THAT(later.notice().text, Contains("stays as it is"));
    later.addLength(1, 7);
    writeWholeFile(file, whole);
    CHECK(lengthsIn(first.folder) == std::multiset<long>{5, 7});

    Station off(home / "elsewhere");
    off.changeSettings([](Settings& settings) { settings.usesStudyList = false; });
    off.open(first.folder);
    off.addLength(1, 3);
    CHECK_FALSE(off.keptWork.coversScene());
    CHECK_FALSE(std::filesystem::exists(home / "elsewhere"));
}

TEST_CASE_METHOD(TwoDays, "The next patient is the next that is due, and is read again if the files have changed") {
    MadeStudy ned{home / "ned", "20240228", "Next^Ned", "ID-2"};
    ned.addSlices("CT", "one", Orientation::Axial);
    MadeStudy{home / "gone", "20240229", "Gone^Gil", "ID-3"}.addSlices("CT", "gone", Orientation::Axial);
    Station station(home.path());
    for (const char* name : {"first", "ned", "gone"}) station.studyList()->add(catalogueOf(home / name));
    std::filesystem::remove_all(home / "gone");
    station.open(second.folder);
    REQUIRE(station.worklist.hasNextReady());
    ned.addSlices("CT", "two", Orientation::Coronal);
    station.say("next-patient");
    CHECK_THAT(station.shown(), Catch::UnorderedEquals(Names{"one", "two"}));
    station.say("next-patient");
    CHECK_THAT(station.notice().text, Contains("No other study"));
    std::vector<bool> read;
    for (const library::ListedStudy& study : station.studyList()->find({})) read.push_back(study.isRead);
    CHECK(read == std::vector{true, false, true, false});
}

}  // namespace
}  // namespace trivox::test
