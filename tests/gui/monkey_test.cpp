#include <fmt/core.h>
#include <wx/app.h>
#include <wx/dirdlg.h>
#include <wx/filedlg.h>
#include <wx/modalhook.h>
#include <wx/msgdlg.h>

#include <atomic>

#include "tests/gui/driver.h"
#include "tests/support/orthanc.h"
#include "tests/support/phantoms.h"

#include "core/text.h"
#include "tests/runner/catch.h"
#include "tests/support/made_studies.h"
#include "views/actions/opening.h"
#include "views/shell/workstation.h"
#include "views/widgets/wx_support.h"
#include "workflows/scenes.h"

#include "scene/measurement/typed_annotations.h"

namespace trivox::test {
namespace {

using views::Workstation;

int settingIn(const char* variable, int otherwise) {
    return std::getenv(variable) != nullptr ? std::atoi(std::getenv(variable)) : otherwise;
}

/// Keeps random input from choosing files, servers or networks.
class Minder final : public wxModalDialogHook {
    int Enter(wxDialog* dialog) override {
        if (dynamic_cast<wxMessageDialog*>(dialog) != nullptr) return wxID_NO;
        const bool reachesOut = dynamic_cast<wxFileDialog*>(dialog) != nullptr ||
                                dynamic_cast<wxDirDialog*>(dialog) != nullptr || dialog->GetTitle() == "Servers" ||
                                dialog->GetTitle() == "Share view";
        return reachesOut ? wxID_CANCEL : wxID_NONE;
    }
};

std::atomic<int> failedAssertions = 0;

class Monkey {
public:
    explicit Monkey(int seed) : random_(seed) {
        writeCtSeries(folder_ / "study/ct", 24);
        writeCtSeries(folder_ / "study/pet", 12,
                      {{DCM_SeriesInstanceUID, "2.25.2001"}, {DCM_Modality, "PT"}, {DCM_Units, "GML"}});
        writeCtSeries(folder_ / "study/prior", 9,
                      {{DCM_StudyInstanceUID, "2.25.1001"},
                       {DCM_SeriesInstanceUID, "2.25.2002"},
                       {DCM_FrameOfReferenceUID, "2.25.3001"},
                       {DCM_StudyDate, "20200101"}});
        for (const char* time : {"1", "2", "3"})
            writeCtSeries(folder_ / "study/time" / time, 5,
                          {{DCM_SeriesInstanceUID, "2.25.2003"}, {DCM_TemporalPositionIdentifier, time}});
        writeCtSeries(folder_ / "study/single", 1, {{DCM_SeriesInstanceUID, "2.25.2004"}});
        const Grid grid = random_.grid({40, 36, 30});
        paths_ = {folder_ / "study",
                  folder_ / "study",
                  folder_.write("body.nii", niftiOf(grid, lopsidedBody)),
                  "phantom:orientation",
                  folder_.write("labels.nii", niftiOf(grid,
                                                      [](const PatientPoint& p) {
                                                          return glm::length(p.vec()) < 12 ? 1 + (p.x > 0 ? 1 : 0) : 0;
                                                      })),
                  folder_.write("cut.nii", niftiOf(grid, lopsidedBody).substr(0, 9000))};
        MadeStudy{folder_ / "chest"}.addChest({9, 7, 8});
        MadeStudy{folder_ / "chest", "20230301"}.addChest({6, 5, 5}, {3, -2, 4});
        MadeStudy{folder_ / "breast"}.addFourMammograms({60, 80});
        paths_.insert(paths_.end(), {folder_ / "chest", folder_ / "breast"});
        if (const char* more = std::getenv("TRIVOX_MONKEY_STUDY")) paths_.emplace_back(more);
        driver_.inspect([&](Workstation& workstation) {
            for (Action& action : workstation.actions) {
                if (action.id == "quit") quit_ = std::exchange(action.run, [] {});
                if (!action.shortcut.empty()) keys_.push_back(keyOf(action.shortcut));
                if (isToolOrLayout(action.id)) toolsAndLayouts_.insert(action.id);
            }
            exploreAgain();
            minder_.Register();
            wxSetAssertHandler([](const wxString& file, int line, const wxString&, const wxString& condition,
                                  const wxString& message) {
                ++failedAssertions;
                fmt::print("{}:{}: {} {}\n", file.utf8_string(), line, condition.utf8_string(), message.utf8_string());
            });
        });
    }

    /// Returns how many presses, releases, moves and keys it sent.
    int play() {
        words_.clear();
        count_ = 0;
        const std::string dialog = topDialog();
        runProgram({"xdotool", "search", "--onlyvisible", "--name", "^" + (dialog.empty() ? "Trivox" : dialog) + "$",
                    "windowfocus"});
        if (random_.below(3) == 0) interfere();
        while (count_ < 20) addGesture();
        if (!dialog.empty() || random_.below(4) == 0)
            add({"key", dialog.empty() || random_.below(3) > 0 ? "Escape" : "Return"});
        Driver::xdotool(words_);
        if (!dialog.empty() && random_.below(2) == 0) closeDialogs();
        return count_;
    }

    /// Works one of the tools and layouts that are still unreached with the mouse, if the scene allows any.
    int explore() {
        calmDown();
        std::string chosen;
        driver_.inspect([&](Workstation& workstation) {
            const auto found =
                std::ranges::find_if(unreached_, [&](const std::string& id) { return workstation.run(id); });
            if (found != unreached_.end()) chosen = *found;
            if (chosen.empty() && !unreached_.empty()) enrich(workstation);
        });
        if (chosen.empty()) {
            eventually([&] {
                bool isIdle = false;
                driver_.inspect([&](Workstation& workstation) { isIdle = workstation.tasks.current() == nullptr; });
                return isIdle;
            });
            return 0;
        }
        words_.clear();
        count_ = 0;
        for (int stroke = 0; stroke < 4; ++stroke) {
            move({random_.between(350, 950), random_.between(150, 650)});
            add({"mousedown", "1"});
            for (int step = 0; step < 3 * (stroke % 2); ++step) move(at_ + Vec2(random_.inCube(60)));
            add({"mouseup", "1"});
        }
        Driver::xdotool(words_);
        unreached_.erase(chosen);
        return count_;
    }

    void exploreAgain() { unreached_ = toolsAndLayouts_; }
    const std::set<std::string>& unreached() const { return unreached_; }

    /// Random input may go on for long without finishing a measurement, so this adds one.
    void measure() {
        calmDown();
        driver_.inspect([&](Workstation& workstation) {
            workstation.tasks.cancelAll();
            if (workstation.document.scene().isEmpty()) views::openPaths(workstation, {paths_[0]});
        });
        driver_.sceneBecomes([](const Scene& scene) { return !scene.isEmpty(); });
        driver_.inspect([&](Workstation& workstation) {
            workstation.document.apply("Measure", [&](Scene& scene) {
                const Layer& layer = scene.mainLayer();
                const PatientPoint centre = layer.grid().centre();
                scene.addAnnotation({.displaySet = layer.displaySet, .points = {centre, centre + random_.inCube(9)}});
            });
        });
    }

    /// Leaves the window in a state that can be saved and quit.
    void finish() {
        calmDown();
        driver_.inspect([&](Workstation& workstation) {
            workstation.tasks.cancelAll();
            std::ranges::find(workstation.actions, "quit", &Action::id)->run = quit_;
            workstation.changeSettings([](Settings& settings) { settings = {}; });
            workstation.saved = SavedWork::of(workstation.document.scene(), std::nullopt);
            minder_.Unregister();
        });
    }

private:
    static bool isToolOrLayout(const std::string& id) {
        return findCommand(id) != nullptr &&
               std::ranges::any_of(std::array{"tool-", "layout-", "grid-", "show-as-", "split-right", "split-down"},
                                   [&](const char* start) { return id.starts_with(start); });
    }

    /// Starts afresh, and then adds in turn the things that some tools and layouts need.
    void enrich(Workstation& workstation) {
        const int kind = workstation.scene().isEmpty() ? 0 : enrichments_++ % 5;
        if (kind == 0) {
            workstation.saved = SavedWork::of(workstation.scene(), std::nullopt);
            return closeStudy(workstation, [&] { views::openPaths(workstation, {paths_[2]}); });
        }
        if (kind < 3)
            return joinPaths(workstation, {"phantom:orientation"}, {kind == 1 ? Joining::Fused : Joining::Compared});
        workstation.run("layout-grid");
        if (kind == 3) return void(workstation.run("add-view") && workstation.run("mode-cinematic"));
        workstation.document.apply("Curve", [&](Scene& scene) {
            const PatientPoint centre = scene.mainLayer().grid().centre();
            addTypedAnnotation(scene, "curve", {centre, centre + random_.inCube(9), centre + random_.inCube(20)}, "");
        });
    }

    void calmDown() const {
        Driver::xdotool(
            {"mouseup", "1", "mouseup", "2", "mouseup", "3", "key", "Escape", "key", "Escape", "key", "Escape"});
        while (!topDialog().empty()) closeDialogs();
    }

    static std::string keyOf(std::string shortcut) {
        static const std::map<char, std::string> names{{',', "comma"},     {'.', "period"},      {'-', "minus"},
                                                       {'=', "equal"},     {'[', "bracketleft"}, {']', "bracketright"},
                                                       {'\\', "backslash"}};
        const std::size_t start = shortcut.rfind('+') + 1;
        if (const std::size_t page = shortcut.find("Page"); page != std::string::npos)
            return shortcut.insert(page + 4, "_");
        if (names.contains(shortcut.back())) return shortcut.replace(start, 1, names.at(shortcut.back()));
        return shortcut.size() == start + 1 || shortcut.ends_with("Space") ? lowerCase(shortcut) : shortcut;
    }

    template <class T>
    const T& anyOf(const std::vector<T>& all) {
        return all[random_.below(static_cast<int>(all.size()))];
    }

    void add(std::initializer_list<std::string> words) {
        words_.insert(words_.end(), words);
        ++count_;
    }

    void move(const Vec2& to) {
        at_ = glm::clamp(to, Vec2(0), Vec2(1365, 767));
        add({"mousemove", std::to_string(static_cast<int>(at_.x)), std::to_string(static_cast<int>(at_.y))});
    }

    void addGesture() {
        const int kind = random_.below(100);
        if (kind < 28) return add({"key", anyOf(keys_)});
        if (kind < 34) {
            return add({"key", anyOf<std::string>({"", "ctrl+", "shift+", "alt+", "ctrl+shift+"}) +
                                   anyOf<std::string>({"Up", "Down", "Left", "Right", "Return", "Tab", "Next"})});
        }
        // Mostly near the last place, so that handles are hit and shapes get finished.
        move(random_.below(2) == 0 ? at_ + Vec2(random_.inCube(70))
                                   : Vec2(random_.between(0, 1366), random_.between(kind % 9 == 0 ? 0 : 24, 768)));
        const std::string button = anyOf<std::string>({"1", "1", "1", "1", "1", "1", "2", "3"});
        if (kind < 44) return add({"click", "--repeat", "3", "--delay", "1", kind % 2 == 0 ? "4" : "5"});
        if (kind < 72) return add({"click", "--repeat", kind % 8 == 0 ? "2" : "1", "--delay", "1", button});
        const bool hasControl = kind % 7 == 0;
        if (hasControl) add({"keydown", "ctrl"});
        add({"mousedown", button});
        for (int step = random_.below(5); step >= 0; --step) {
            move(at_ + Vec2(random_.inCube(90)));
            words_.insert(words_.end(), {"sleep", "0.01"});
            if (random_.below(12) == 0) add({"key", anyOf(keys_)});
        }
        if (hasControl) add({"keyup", "ctrl"});
        if (random_.below(8) > 0) add({"mouseup", button});
    }

    /// What else may happen at any time: a file is dropped, work is cancelled, a menu's command runs.
    void interfere() {
        const int kind = random_.below(12);
        const Path path = anyOf(paths_);
        const int choice = random_.below(100'000);
        driver_.inspect([=](Workstation& workstation) {
            workstation.tasks.post([=, &workstation] {
                if (kind < 2 || workstation.document.scene().isEmpty()) return views::openPaths(workstation, {path});
                if (kind < 5) return joinPaths(workstation, {path}, {static_cast<Joining>(choice % 4)});
                if (kind == 5) return workstation.tasks.cancelAll();
                if (isModal()) return;
                workstation.run(workstation.actions[choice % workstation.actions.size()].id);
            });
        });
    }

    static std::vector<wxDialog*> shownDialogs() {
        std::vector<wxDialog*> dialogs;
        for (wxWindow* window : wxTopLevelWindows) {
            if (auto* dialog = dynamic_cast<wxDialog*>(window); dialog != nullptr && dialog->IsShown())
                dialogs.push_back(dialog);
        }
        return dialogs;
    }

    static bool isModal() { return std::ranges::any_of(shownDialogs(), &wxDialog::IsModal); }

    std::string topDialog() const {
        std::string title;
        driver_.inspect([&](Workstation&) {
            title = shownDialogs().empty() ? "" : views::fromWx(shownDialogs().back()->GetTitle());
        });
        return title;
    }

    void closeDialogs() const {
        driver_.inspect([](Workstation&) {
            if (!shownDialogs().empty()) shownDialogs().back()->Close();
        });
    }

    const Driver& driver_ = *Driver::current();
    Random random_;
    TemporaryFolder folder_;
    std::vector<Path> paths_;
    std::vector<std::string> keys_;
    std::set<std::string> toolsAndLayouts_;
    std::set<std::string> unreached_;
    std::function<void()> quit_;
    Minder minder_;
    std::vector<std::string> words_;
    int count_ = 0;
    int enrichments_ = 0;
    Vec2 at_{400, 300};
};

TEST_CASE("Random input, with loads and cancels in flight, breaks nothing", "[monkey]") {
    const int seed = settingIn("TRIVOX_MONKEY_SEED", 1);
    Monkey monkey(seed);
    const TemporaryFolder folder;
    int events = 0;
    int measured = 0;
    const int wanted = settingIn("TRIVOX_MONKEY_EVENTS", 2000);
    for (int round = 0; events < wanted || (!monkey.unreached().empty() && round < wanted / 4); ++round) {
        if (events < wanted) events += monkey.play();
        // Over a long run, each is reached on many scenes.
        if (round % 1000 == 999 && monkey.unreached().empty() && events < wanted) monkey.exploreAgain();
        if (!monkey.unreached().empty()) events += monkey.explore();
        if (round % 5 != 0 || events >= wanted) continue;
        if (Driver::current()->scene().annotations.empty()) monkey.measure();
        const Scene scene = Driver::current()->scene();
        if (scene.annotations.empty()) continue;
        // Whatever it has made of the scene, saving it loses no measurement.
        Job job;
        saveScene(folder / "monkey.trivox", scene, {});
        const Scene back = openScene(folder / "monkey.trivox", {}, {}, VolumeStore(), job).scene;
        REQUIRE(std::ranges::equal(back.annotations, scene.annotations, {}, &Annotation::points, &Annotation::points));
        ++measured;
    }
    monkey.finish();
    fmt::print("Seed {}: {} events; {} scenes with measurements saved and opened\n", seed, events, measured);
    CHECK(measured > events / 500);
    CHECK(failedAssertions == 0);
    CHECK(monkey.unreached() == std::set<std::string>{});
}

}  // namespace

}  // namespace trivox::test
