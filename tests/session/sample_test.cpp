#include "scene/model/segments.h"
#include "segmentation/tally.h"
#include "tests/runner/catch.h"
#include "tests/session/station.h"
#include "workflows/scenes.h"

namespace trivox::test {
namespace {

TEST_CASE("The sample study hangs with its prior, has a nodule that grew, and stays out of the study list", "[slow]") {
    const TemporaryFolder home;
    Station station(home.path());
    station.open("phantom:chest");
    REQUIRE(station.shown() == Names{"Lung 1.5 mm", "Soft tissue 3 mm", "Lung 1.5 mm 2025", "Soft tissue 3 mm 2025"});
    for (const auto& [cell, radiusMm] : {std::pair(1, 8.0), {3, 5.0}}) {
        station.say(fmt::format("select-cell {}", cell));
        station.say("segment-lesion -78,-14,34");
        SegmentTally tally;
        tally.update(*selectedSegmentOf(station.scene()), station.viewportIn(cell).base().volume);
        CHECK(tally.volumeMl == Approx(4 * std::numbers::pi / 3 * 0.72 * std::pow(radiusMm / 10, 3)).epsilon(0.2));
    }
    CHECK(station.studyList()->find({}, false).empty());

    saveScene(home / "sample.trivox", station.scene(), {});
    Job job;
    const OpenedScene opened = openScene(home / "sample.trivox", {}, {}, VolumeStore(), job);
    CHECK(opened.warnings.empty());
    const auto uidOf = [](const LoadedSeries& own) { return own.displaySet->uid; };
    CHECK(std::ranges::equal(opened.scene.series, station.scene().series, {}, uidOf, uidOf));
}

}  // namespace
}  // namespace trivox::test
