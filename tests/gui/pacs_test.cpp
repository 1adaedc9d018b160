
#include "core/files.h"
#include "pacs/search.h"
#include "pacs/sending.h"
#include "pacs/server_list.h"
#include "scene/layout/comparison.h"
#include "tests/gui/driver.h"
#include "tests/runner/catch.h"
#include "tests/support/orthanc.h"
#include "views/shell/workstation.h"

namespace trivox::test {
namespace {

using Catch::Contains;

TEST_CASE("A study is found, retrieved, compared with its prior and reported on", "[orthanc]") {
    const Driver& driver = *Driver::current();
    const Orthanc orthanc;
    const TemporaryFolder folder;
    Job job;
    writeCtSeries(folder / "large", 30, {{DCM_SeriesDescription, "Large"}});
    writeCtSeries(folder / "small", 20, {{DCM_SeriesInstanceUID, "2.25.2001"}, {DCM_SeriesNumber, "1"}});
    writeCtSeries(
        folder / "prior", 8,
        {{DCM_StudyInstanceUID, "2.25.1001"}, {DCM_SeriesInstanceUID, "2.25.2002"}, {DCM_StudyDate, "20200101"}});
    pacs::send(orthanc.server(Route::Get), {folder.path()}, job);
    Relay relay(orthanc.portOf(Route::Get));
    const auto says = [&](const char* control, const char* text) {
        return eventually([&] { return driver.textOf(control).find(text) != std::string::npos; });
    };
    const auto listedCount = [&] {
        std::size_t count = 0;
        driver.inspect([&](views::Workstation& workstation) { count = workstation.catalogue->displaySets.size(); });
        return count;
    };

    driver.settle();
    Driver::keys({"ctrl+f"});
    Driver::keys({}, "Servers");
    Driver::xdotool({"type", orthanc.server(Route::Get, relay.port()).address + "X"});
    driver.click("server-test");
    CHECK(says("server-outcome", "AE title is not ORTHANCX"));
    driver.click("Address");
    Driver::keys({"End", "BackSpace"}, "Servers");
    driver.click("server-test");
    CHECK(says("server-outcome", "The server answers."));
    driver.click("server-save");

    // The transfer breaks: nothing opens, and the banner says how far it got.
    relay.budgetBytes = 100'000;
    Driver::keys({}, "Search a PACS");
    Driver::xdotool({"type", "test phan\n"});
    REQUIRE(says("pacs-outcome", "2 studies"));
    driver.click("pacs-open");
    CHECK(says("notice", "series 2 is incomplete"));
    CHECK(driver.scene().mainLayer().displaySet->isSynthetic);

    // The rest of the first series passes, and opens while the second hangs.
    relay.budgetBytes = 120'000;
    relay.stalls = true;
    Driver::keys({"ctrl+f"});
    Driver::keys({"alt+o"}, "Search a PACS");
    REQUIRE(driver.sceneBecomes([](const Scene& s) { return s.mainLayer().displaySet->description == "Large"; }));
    CHECK(says("status", "Retrieving"));
    CHECK(worstError(*driver.scene().mainLayer().volume, positionCode) <= 1);
    driver.click("cancel");
    driver.settle();
    CHECK(listedCount() == 1);

    relay.budgetBytes = SIZE_MAX;
    Driver::keys({"ctrl+f"});
    Driver::keys({"alt+o"}, "Search a PACS");
    CHECK(eventually([&] { return listedCount() == 2; }));
    driver.settle();

    Driver::keys({"ctrl+shift+f"});
    Driver::keys({}, "Search a PACS");
    REQUIRE(says("pacs-outcome", "1 study of this patient"));
    driver.click("pacs-compare");
    REQUIRE(driver.sceneBecomes([](const Scene& s) { return !comparedViews(s).empty(); }));
    driver.settle();

    driver.inspect([](views::Workstation& workstation) {
        workstation.tasks.post([&workstation] { workstation.run("dicom-picture"); });
    });
    Driver::keys({"Return"}, "Export as DICOM");
    CHECK(says("status", "1 object stored on PACS"));
    CHECK(pacs::findSeries(orthanc.server(Route::Web), "2.25.1000", job).back().description == "Screenshot");
    CHECK(pacs::ServerList::read(pacs::ServerList::usualPath()).servers.size() == 1);
}

}  // namespace

}  // namespace trivox::test
