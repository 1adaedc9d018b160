// Times a series that loads in parts, in the real window.
// Usage: trivox-bench-parts STUDY STARTED_NS; see in_window.h.

#include <fmt/core.h>

#include <atomic>

#include "tests/bench/in_window.h"

namespace trivox::test {
namespace {

class PartsBench {
public:
    explicit PartsBench(views::MainFrame& frame) : ui_(frame, Backend::Auto) {
        frame.workstation().onPainted = [this, &workstation = frame.workstation()](const views::PaintedFrame&) {
            const Layer& layer = workstation.scene().mainLayer();
            paintedAtMs_.try_emplace(layer.volume->voxels().size().z, clockMs());
            isWhole_ = !layer.partOffset;
        };
    }

    void run(double startedMs) {
        while (!isWhole_) std::this_thread::sleep_for(std::chrono::milliseconds(200));
        ui_.inspect([&](views::Workstation& workstation) {
            fmt::print("| Images to scroll through | From the start, s |\n|---|---|\n");
            for (const auto& [count, atMs] : paintedAtMs_)
                fmt::print("| {} | {:.2f} |\n", count, (atMs - startedMs) / 1000);
            workstation.run("quit");
        });
    }

private:
    Driver ui_;
    std::map<int, double> paintedAtMs_;
    std::atomic<bool> isWhole_ = false;
};

}  // namespace
}  // namespace trivox::test

int main(int argc, char** argv) {
    return trivox::test::runInWindow<trivox::test::PartsBench>(argc, argv);
}
