// Times the real window under input from the X server. It runs on a display of its own.
// Usage: trivox-bench-window VOLUME STARTED_NS, the latter being the system clock just before the program was started.
#include <fmt/core.h>

#include <numbers>

#include "interaction/overlays/clip_handles.h"
#include "io/presets/library.h"
#include "scene/layout/arrangements.h"
#include "tests/bench/in_window.h"
#include "tests/bench/translucent.h"
#include "tests/support/phantoms.h"
#include "transfer/window_presets.h"

#include "views/widgets/wx_support.h"

namespace trivox::test {
namespace {

using namespace std::chrono_literals;
using views::Workstation;

/// As a common mouse reports.
constexpr int kEventsPerSecond = 125;
constexpr int kEvents = 3 * kEventsPerSecond;

double processorMs() {
    timespec spent{};
    ::clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &spent);
    return 1e3 * static_cast<double>(spent.tv_sec) + 1e-6 * static_cast<double>(spent.tv_nsec);
}

struct Paint {
    double atMs;
    views::PaintedFrame frame;
};

class WindowBench {
public:
    /// On the window's thread.
    explicit WindowBench(views::MainFrame& frame) : ui_(frame, Backend::Auto) {
        frame.workstation().onPainted = [this](const views::PaintedFrame& painted) {
            paints_.push_back({clockMs(), painted});
        };
    }

    void run(double startedMs) {
        ui_.settle();
        printStart(startedMs);
        printIdle();
        fmt::print(
            "\n| Drag | View | Frames a second | 95% within, ms | Least resolution | Full quality after, ms "
            "|\n|---|---|---|---|---|---|\n");
        timeSlices();
        timePainting();
        ui_.click("tab-3D");

        time3d("");
        change([](Layer& layer) { layer.volumeProperty.function = translucentFunctionOf(*layer.volume); });
        time3d(", translucent");
        ui_.click("view3", {40, 200});
        Driver::keys({"F5"});
        time3d(", translucent");
        change([](Layer& layer) { applyPreset(layer, *findBuiltInPreset("ct-glass-skin")); });
        timeRotating(", with an isosurface");
        timeSixViewports();
        ui_.forgetWork();
        Driver::keys({"ctrl+q"});
    }

private:
    std::vector<Paint> takePaints() {
        std::vector<Paint> taken;
        ui_.inspect([&](Workstation&) { taken.swap(paints_); });
        return taken;
    }

    void printStart(double startedMs) {
        std::map<ViewportId, double> firstMs;
        const std::vector<Paint> paints = takePaints();
        for (const Paint& paint : paints) {
            if (paint.frame.view) firstMs.emplace(*paint.frame.view, paint.atMs);
        }
        const auto [least, most] =
            std::ranges::minmax_element(firstMs, {}, [](const auto& entry) { return entry.second; });
        fmt::print(
            "From the start, in ms: a first slice {:.0f}, the first view {:.0f}, all {} views {:.0f}, full quality "
            "{:.0f}.\n",
            paints.at(0).atMs - startedMs, least->second - startedMs, firstMs.size(), most->second - startedMs,
            paints.back().atMs - startedMs);
    }

    static void printIdle() {
        // The gallery's thumbnails come first.
        std::this_thread::sleep_for(5s);
        const double beforeMs = processorMs();
        std::this_thread::sleep_for(3s);
        fmt::print("Idle for 3 s: {:.1f} ms of processor time.\n", processorMs() - beforeMs);
    }

    void timeScrolling(const std::string& name, ViewportId watched) {
        ui_.moveTo("view0", ui_.sizeOf("view0") * 0.3);
        std::vector<std::string> wheel;
        for (const char* button : {"4", "5", "5", "4", "4", "5"})
            wheel.insert(wheel.end(), {"click", "--repeat", std::to_string(kEvents / 6), "--delay",
                                       std::to_string(1000 / kEventsPerSecond), button});
        time(name, watched, wheel);
    }

    /// Each in its own window. The last one is watched: it is rendered last.
    void timeSixViewports() {
        ui_.inspect([](Workstation& workstation) {
            workstation.document.apply("", [](Scene& scene) {
                arrangeGrid(scene, 2, 3);
                for (std::size_t cell = 0; cell < scene.screen.cells.size(); ++cell)
                    scene.layerOf(showInCell(scene, cell, Layer(scene.mainLayer()))).slicePresentation.window =
                        kCtWindows[cell].window;
            });
        });
        ui_.settle();
        timeScrolling("Scrolling six linked viewports", ui_.scene().screen.cells.back().viewport);
    }

    void timeSlices() {
        const Vec2 size = ui_.sizeOf("view0");
        timeScrolling("Scrolling", kAxial);
        timeDrag("Windowing", kAxial, "view0", size * 0.3, Vec2(60));
        timeDrag("Crosshair", kCoronal, "view0", size / 2.0, Vec2(120));
    }

    void timePainting() {
        const auto run = [&](const char* id, const Values& values = {}) {
            ui_.inspect([&](Workstation& workstation) { workstation.run(id, values); });
            ui_.settle();
        };
        run("segment-lungs");
        run("segment-bone");
        run("tool-brush");
        run("brush", {1.0, 20.0});
        timeDrag("Painting bone with a 20 mm ball, beside the lungs", kAxial, "view0", ui_.sizeOf("view0") * 0.4,
                 Vec2(120));
        while (ui_.scene().mainLayer().segmentation) run("undo");
        run("tool-window");
    }

    void change(const std::function<void(Layer&)>& edit) const {
        ui_.inspect([&](Workstation& workstation) {
            workstation.document.apply("", [&](Scene& scene) { edit(scene.volumeLayer()); });
        });
    }

    void timeRotating(const std::string& remark) {
        ui_.settle();
        const Vec2 size = ui_.sizeOf("view3");
        timeDrag("Rotating" + remark, k3d, "view3", size * 0.3, size * 0.25);
    }

    void time3d(const std::string& remark) {
        timeRotating(remark);
        const Vec2 size = ui_.sizeOf("view3");

        Vec2 grip;
        ui_.inspect([&](Workstation& workstation) {
            const auto grips = gripsOf(workstation.document.scene().volumeLayer().volumeProperty,
                                       workstation.transferEditor.plot(), {});
            grip = grips.at(grips.size() / 2).position;
        });
        timeDrag("Editing the function" + remark, k3d, "transfer-editor", grip, Vec2(25));

        ui_.inspect([](Workstation& workstation) { workstation.run("add-clip-plane"); });
        ui_.settle();
        timeDrag("Clipping" + remark, k3d, "view3",
                 ClipHandles::of(ui_.scene(), k3d, size, nullptr).handles.back().position, Vec2(size.y / 8));
        change([](Layer& layer) { layer.clipping = {}; });
    }

    /// Twice round a rhombus, and back to where it began. Unlike on an ellipse, neither coordinate ever rests.
    void timeDrag(const std::string& name, ViewportId view, const std::string& control, const Vec2& from,
                  const Vec2& radii) {
        ui_.moveTo(control, from);
        const Vec2 start = Vec2(ui_.originOf(control)) + from;
        std::vector<std::string> input{"mousedown", "1"};
        for (int event = 1; event <= kEvents; ++event) {
            const double angle = 4 * std::numbers::pi * event / kEvents;
            const Vec2 corner = glm::asin(Vec2(std::sin(angle), std::cos(angle))) / (std::numbers::pi / 2);
            const glm::ivec2 place(start + radii * (corner - Vec2(0, 1)) * Vec2(1, -0.5));
            input.insert(input.end(), {"sleep", std::to_string(1.0 / kEventsPerSecond), "mousemove",
                                       std::to_string(place.x), std::to_string(place.y)});
        }
        input.insert(input.end(), {"mouseup", "1"});
        time(name, view, input);
    }

    void time(const std::string& name, ViewportId view, const std::vector<std::string>& input) {
        ui_.settle();
        takePaints();
        Driver::xdotool(input);
        const double releasedMs = clockMs();
        ui_.settle();
        std::vector<double> timesMs;
        double leastShare = 1;
        double lastMs = 0;
        for (const Paint& paint : takePaints()) {
            if (paint.frame.view != view) continue;
            lastMs = paint.atMs;
            if (paint.atMs > releasedMs) continue;
            timesMs.push_back(paint.atMs);
            leastShare = std::min(leastShare, paint.frame.resolutionFraction);
        }
        if (timesMs.empty()) throw std::runtime_error(name + " drew no frame");
        timesMs.push_back(releasedMs);
        std::vector<double> gapsMs;
        for (std::size_t index = 1; index < timesMs.size(); ++index)
            gapsMs.push_back(timesMs[index] - timesMs[index - 1]);
        std::ranges::sort(gapsMs);
        const Vec2 size = ui_.sizeOf(views::canvasNameOf(view));
        fmt::print("| {} | {} × {} | {:.0f} | {:.0f} | {:.2f} | {:.0f} |\n", name, size.x, size.y,
                   1000 * static_cast<double>(gapsMs.size()) / (releasedMs - timesMs.front()),
                   gapsMs[gapsMs.size() * 95 / 100], leastShare, std::max(lastMs - releasedMs, 0.0));
        std::fflush(stdout);
    }

    Driver ui_;
    std::vector<Paint> paints_;  ///< Belongs to the window's thread.
};

}  // namespace
}  // namespace trivox::test

int main(int argc, char** argv) {
    return trivox::test::runInWindow<trivox::test::WindowBench>(argc, argv);
}
