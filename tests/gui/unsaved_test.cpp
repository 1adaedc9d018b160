
#include "core/crypto.h"
#include "core/files.h"
#include "pacs/study_store.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "tests/gui/driver.h"
#include "tests/runner/catch.h"
#include "tests/support/orthanc.h"
#include "views/actions/opening.h"
#include "views/dialogs/screenshot_dialog.h"
#include "views/shell/workstation.h"
#include "workflows/scenes.h"
#include "workflows/surfaces.h"

namespace trivox::test {
namespace {

using Catch::Contains;
using views::Workstation;

/// A folder of two patients is open, at the later study.
struct TwoPatients {
    TwoPatients() {
        writeCtSeries(folder / "both/a", 12);
        writeCtSeries(folder / "both/b", 6,
                      {{DCM_PatientID, "ID-2"},
                       {DCM_StudyInstanceUID, "2.25.1001"},
                       {DCM_SeriesInstanceUID, "2.25.2001"},
                       {DCM_StudyDate, "20250101"}});
        open(folder / "both");
    }
    // NOLINTNEXTLINE(bugprone-exception-escape): a window that cannot be put back must end the run
    ~TwoPatients() { open("phantom:orientation"); }
    TwoPatients(const TwoPatients&) = delete;
    TwoPatients& operator=(const TwoPatients&) = delete;

    void act(const std::function<void(Workstation&)>& step) const {
        driver.inspect(step);
        driver.settle();
    }
    void open(const Path& path) const {
        driver.forgetWork();
        act([&](Workstation& workstation) { views::openPaths(workstation, {path}); });
    }
    void change(const SceneEdit& command) const {
        act([&](Workstation& workstation) { workstation.document.apply("Test", command); });
    }
    void measure() const {
        change([](Scene& s) {
            s.addAnnotation({.displaySet = s.mainLayer().displaySet, .points = {{0, 0, 0}, {9, 0, 0}}});
        });
    }
    bool noticeSays(const std::string& words) const {
        return eventually([&] {
            std::string text;
            driver.inspect([&](Workstation& workstation) { text = workstation.notice().text; });
            return text.find(words) != std::string::npos;
        });
    }

    const Driver& driver = *Driver::current();
    TemporaryFolder folder;
};

TEST_CASE_METHOD(TwoPatients, "Going to another patient's series asks about the work, and takes none along",
                 "[mishap]") {
    measure();
    driver.inspect([](Workstation& workstation) {
        const auto& all = workstation.catalogue->displaySets;
        openSeries(workstation, *std::ranges::find(all, "2.25.2000", &DisplaySet::uid));
    });
    Driver::keys({"alt+d"}, "Unsaved work");
    CHECK(driver.sceneBecomes([](const Scene& s) {
        return s.series.size() == 1 && s.mainLayer().displaySet->uid == "2.25.2000" && s.annotations.empty();
    }));
}

TEST_CASE_METHOD(TwoPatients, "Closing asks about an edited function, a registration and a mesh", "[mishap]") {
    const int kind = GENERATE(0, 1, 2);
    change([&](Scene& s) {
        Layer& layer = s.volumeLayer();
        if (kind == 0) layer.volumeProperty.function = layer.volumeProperty.function.remapped(1, 50);
        if (kind == 1) {
            Layer copy = layer;
            copy.displaySet = std::make_shared<const DisplaySet>(*layer.displaySet);
            addSeries(s, copy);
            addRegistration(s, {copy.displaySet, layer.displaySet});
        }
        if (kind == 2) addSurface(layer, {"Surface", std::make_shared<const Mesh>()});
    });
    Driver::keys({"ctrl+w"});
    Driver::keys({"Escape"}, "Unsaved work");
    driver.settle();
    CHECK_FALSE(driver.scene().isEmpty());
}

TEST_CASE_METHOD(TwoPatients, "A scene that another window has saved is not replaced unasked", "[mishap]") {
    const Path path = folder / "work.trivox";
    saveScene(path, driver.scene(), {});
    open(path);
    measure();
    act([](Workstation& workstation) { workstation.run("save"); });
    const std::string theirs = contentOf(path) + "\n";
    CHECK_THAT(theirs, Contains("\"length\""));
    writeWholeFile(path, theirs);
    Driver::keys({"ctrl+s"});
    Driver::keys({"alt+a"}, "Scene changed");
    Driver::choosePath("Save scene", folder / "mine.trivox");
    CHECK(eventually([&] { return std::filesystem::exists(folder / "mine.trivox"); }));
    CHECK(contentOf(path) == theirs);
}

TEST_CASE_METHOD(TwoPatients, "A mistyped folder is reported, and not left behind", "[mishap]") {
    // xdotool types plain letters best.
    const Path mistyped = std::filesystem::temp_directory_path() / ("trivox-" + randomToken());
    Driver::keys({"ctrl+shift+o"});
    Driver::choosePath("Open folder", mistyped);
    CHECK(noticeSays("no such folder"));
    CHECK_FALSE(std::filesystem::exists(mistyped));
}

TEST_CASE_METHOD(TwoPatients, "Key images of two patients are offered different names", "[mishap]") {
    std::set<Path> names;
    for (const char* file : {"both/a-0.dcm", "both/b-0.dcm"}) {
        open(folder / file);
        names.insert(views::keyImageNameOf(driver.scene()));
    }
    CHECK(names.size() == 2);
}

TEST_CASE_METHOD(TwoPatients, "A stored study cannot be evicted while it is open", "[mishap]") {
    const Path stored = pacs::StudyStore().folderOf("2.25.1000");
    writeCtSeries(stored / "series/ct", 3);
    open(stored);
    CHECK_FALSE(pacs::StudyStore::remove(stored));
    open("phantom:orientation");
    CHECK(pacs::StudyStore::remove(stored));
}

}  // namespace
}  // namespace trivox::test
