#include <sys/resource.h>

#include <fstream>
#include <future>

#include "core/files.h"
#include "core/text.h"
#include "interaction/edits/async_edits.h"
#include "tests/gui/driver.h"
#include "tests/runner/catch.h"
#include "tests/support/orthanc.h"
#include "tests/support/phantoms.h"
#include "views/actions/opening.h"
#include "views/shell/workstation.h"
#include "workflows/recovery.h"
#include "workflows/scenes.h"

namespace trivox::test {
namespace {

using Catch::Contains;
using views::Workstation;
namespace fs = std::filesystem;

/// Lowers a limit of the whole program for a while.
class Cap {
public:
    Cap(int resource, rlim_t most) : resource_(resource) {
        ::getrlimit(resource, &before_);
        const rlimit lowered{most, before_.rlim_max};
        ::setrlimit(resource, &lowered);
    }
    ~Cap() { ::setrlimit(resource_, &before_); }
    Cap(const Cap&) = delete;
    Cap& operator=(const Cap&) = delete;

private:
    int resource_;
    rlimit before_{};
};

/// A study is open, with one measurement that was made by keys and is saved.
struct Mishap {
    Mishap() {
        writeCtSeries(folder / "study/ct", 20);
        inWindow([&](Workstation& workstation) { views::openPaths(workstation, {folder / "study"}); });
        Driver::keys({"F2"});
        driver.click("view0", {30, 100});
        Driver::keys({"l", "shift+Return", "ctrl+Right", "ctrl+Right", "ctrl+Right", "ctrl+Right", "ctrl+Right",
                      "shift+Return", "w"});
        REQUIRE(driver.sceneBecomes([](const Scene& s) { return s.annotations.size() == 1; }));
        measured = driver.scene().annotations[0].points;
        inWindow([&](Workstation& workstation) {
            workstation.saved.path = folder / "work.trivox";
            workstation.run("save");
        });
    }

    // NOLINTNEXTLINE(bugprone-exception-escape): a window that cannot be put back must end the run
    ~Mishap() {
        CHECK((driver.scene().annotations.size() == 1 && driver.scene().annotations[0].points == measured));
        inWindow([](Workstation& workstation) {
            workstation.saved = SavedWork::of(workstation.document.scene(), std::nullopt);
            views::openPaths(workstation, {"phantom:orientation"});
        });
    }
    Mishap(const Mishap&) = delete;
    Mishap& operator=(const Mishap&) = delete;

    void inWindow(const std::function<void(Workstation&)>& act) const {
        driver.inspect(act);
        driver.settle();
    }

    std::string notice() const {
        std::string text;
        driver.inspect([&](Workstation& workstation) { text = workstation.notice().text; });
        return text;
    }

    const Driver& driver = *Driver::current();
    TemporaryFolder folder;
    std::vector<PatientPoint> measured;
};

TEST_CASE_METHOD(Mishap, "Keys alone measure, turn, pan and window, and the palette finds a preset", "[mishap]") {
    CHECK(glm::length(measured[1] - measured[0]) == Approx(5 * 0.8).margin(0.01));
    const Scene before = driver.scene();
    Driver::keys({"alt+Right", "shift+Down", "v", "v", "v", "Left", "ctrl+shift+p"});
    Driver::keys({}, "Find a command");
    Driver::xdotool({"type", "lun 3d\n"});
    CHECK(driver.sceneBecomes(
        [](const Scene& s) { return s.volumeLayer().presetName.find("Lung") != std::string::npos; }));
    const Scene after = driver.scene();
    CHECK(after.mainLayer().slicePresentation.window.width > before.mainLayer().slicePresentation.window.width);
    CHECK(after.viewport(kAxial).slice()->panMm != before.viewport(kAxial).slice()->panMm);
    CHECK(after.volumeView().camera != before.volumeView().camera);
}

TEST_CASE_METHOD(Mishap, "A closed study comes back from the start screen", "[mishap]") {
    Driver::keys({"ctrl+w"});
    REQUIRE(driver.sceneBecomes(&Scene::isEmpty));
    driver.settle();
    driver.click("start-recent");
    CHECK(driver.sceneBecomes([](const Scene& s) { return !s.isEmpty(); }));
}

TEST_CASE_METHOD(Mishap, "A full disk keeps the last good scene", "[mishap]") {
    const std::string before = contentOf(folder / "work.trivox");
    {
        const Cap cap(RLIMIT_FSIZE, 500);
        inWindow([](Workstation& workstation) { workstation.run("save"); });
    }
    CHECK_THAT(notice(), Contains("cannot be written"));
    CHECK(contentOf(folder / "work.trivox") == before);
    CHECK(std::distance(fs::directory_iterator(folder.path()), {}) == 2);
}

TEST_CASE_METHOD(Mishap, "Settings that cannot be written, or are damaged, are named and left alone", "[mishap]") {
    const Path away = configurationFolder().string() + "-away";
    const bool isDamaged = GENERATE(false, true);
    fs::rename(configurationFolder(), away);
    // Permissions would not stop root.
    const Path obstacle = isDamaged ? madeFolder(configurationFolder()) / "settings.json" : configurationFolder();
    writeWholeFile(obstacle, "{\"format\": ");
    inWindow([](Workstation& workstation) { workstation.run("clear-recent"); });
    CHECK_THAT(notice(), Contains(configurationFolder().string()));
    CHECK(contentOf(obstacle) == "{\"format\": ");
    fs::remove_all(configurationFolder());
    fs::rename(away, configurationFolder());
}

TEST_CASE_METHOD(Mishap, "A source that vanishes or stalls leaves the window working", "[mishap]") {
    writeCtSeries(folder / "other/ct", 6, {{DCM_SeriesInstanceUID, "2.25.2001"}});
    DisplaySet stalling = *largestDisplaySet(catalogueOf(folder / "other"));
    fs::remove_all(folder / "other");
    const auto listAndOpen = [&](Workstation& workstation) {
        const auto displaySet = std::make_shared<const DisplaySet>(stalling);
        addToList(workstation, {{displaySet}, {}});
        openSeries(workstation, displaySet);
    };
    inWindow(listAndOpen);
    CHECK_THAT(notice(), Contains("no such file"));

    std::promise<void> release;
    stalling.load = [load = stalling.load, released = release.get_future().share()](int frame, Job& job) {
        parallelFor(8, [&](int) { released.wait(); });
        return load(frame, job);
    };
    driver.inspect(listAndOpen);
    const Image before = driver.grab("view3");
    Driver::keys({"ctrl+3"});
    CHECK(eventually([&] { return differenceOf(driver.grab("view3"), before, 20).shareAbove > 0.01; }));
    driver.click("cancel");
    driver.settle();
    release.set_value();
}

TEST_CASE_METHOD(Mishap, "A study larger than memory is refused by name", "[mishap]") {
    const Path huge =
        folder.write("huge.nii", NiftiHeader({1500, 1500, 1500}, 4).sform(uprightGrid(Index3(1500), Vec3(1))).bytes);
    fs::resize_file(huge, 352 + 2ULL * 1500 * 1500 * 1500);
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const Cap cap(RLIMIT_AS, pages * ::getpagesize() + (2ULL << 30));
    inWindow([&](Workstation& workstation) { views::openPaths(workstation, {huge}); });
    CHECK_THAT(notice(), Contains("huge.nii") && Contains("memory"));
}

TEST_CASE_METHOD(Mishap, "A second window, on a display without OpenGL, draws and leaves the first one's work alone",
                 "[mishap]") {
    REQUIRE(eventually([] { return filesEndingIn(RecoveryFile::folder(), kSceneExtension).size() == 1; }));
    const Process second({"env", "__EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent", "LIBGL_DRIVERS_PATH=/nonexistent",
                          Path(TRIVOX_BIN_FOLDER) / "trivox", folder / "study"});
    // It notes the study as recent once that is on show, which a question about recovery would keep it from.
    CHECK(eventually([&] { return readSettings(settingsPath()).recentPaths.at(0) == folder / "study"; }));
    CHECK(runProgram({"xdotool", "search", "--name", "Recover work"}).status != 0);
    CHECK(filesEndingIn(RecoveryFile::folder(), kSceneExtension).size() == 1);
    inWindow([](Workstation& workstation) { workstation.run("use-cache"); });
    CHECK(readSettings(settingsPath()).recentPaths.at(0) == folder / "study");
    inWindow([](Workstation& workstation) { workstation.run("use-cache"); });
}

TEST_CASE_METHOD(Mishap, "Two hundred cuts are undone, and done again", "[mishap]") {
    Random random(8);
    std::vector<RegionPtr> masks{nullptr};
    while (masks.size() <= 200) {
        const Scene scene = driver.scene();
        const Vec2 corner(random.between(120, 280), random.between(140, 260));
        Job job;
        const AsyncEdit work = scalpelEdit(scene, k3d, projectionOf(scene, k3d, Vec2(400)),
                                           {corner, corner + Vec2(9, 0), corner + Vec2(0, 9)}, true);
        driver.inspect([&, outcome = work.run(job)](Workstation& workstation) {
            workstation.document.apply(work.label, outcome.edit);
        });
        if (const RegionPtr mask = driver.scene().volumeLayer().removed; mask != masks.back()) masks.push_back(mask);
    }
    Driver::keys({});
    Driver::xdotool({"key", "--repeat", "200", "--delay", "2", "ctrl+z"});
    CHECK(driver.sceneBecomes([](const Scene& s) { return s.volumeLayer().removed == nullptr; }));
    Driver::xdotool({"key", "--repeat", "200", "--delay", "2", "ctrl+shift+z"});
    CHECK(driver.sceneBecomes([&](const Scene& s) { return s.volumeLayer().removed == masks.back(); }));
}

}  // namespace

}  // namespace trivox::test
