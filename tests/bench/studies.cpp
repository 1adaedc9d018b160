// Reads 200 studies from the study list in the real window, and prints the memory that stays.
// Usage: trivox-bench-studies PATH STARTED_NS; see in_window.h. The studies are made up, each with a prior.

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>

#include "tests/bench/in_window.h"
#include "tests/support/made_studies.h"

namespace trivox::test {
namespace {

double residentMb() {
    double pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * ::getpagesize() / 1e6;
}

class StudiesBench {
public:
    explicit StudiesBench(views::MainFrame& frame) : ui_(frame, Backend::Auto) {}

    void run(double /*startedMs*/) {
        constexpr int kStudies = 200;
        const TemporaryFolder folder;
        const library::StudyList list;
        for (int number = 0; number < 2 * kStudies; ++number) {
            const Path own = folder / std::to_string(number);
            MadeStudy{own, number % 2 == 0 ? "20230301" : "20240301", "Example^Erin", fmt::format("ID-{}", number / 2)}
                .addChest({9, 7, 8});
            list.add(catalogueOf(own));
        }
        fmt::print("| Studies read | Resident, MB |\n|---|---|\n");
        std::set<std::string> read;
        for (int count = 1; count <= kStudies; ++count) {
            ui_.inspect([](views::Workstation& workstation) { workstation.run("next-patient"); });
            ui_.settle();
            ui_.inspect([](views::Workstation& workstation) {
                workstation.run("segment-lesion", {kNodule});
                workstation.run("next-stage");
            });
            ui_.settle();
            if (!read.insert(ui_.scene().hanging.value().study->studyUid).second)
                throw std::runtime_error("no next study came");
            if (count == 1 || count == 10 || count % 50 == 0) fmt::print("| {} | {:.0f} |\n", count, residentMb());
            std::fflush(stdout);
        }
        ui_.inspect([](views::Workstation& workstation) { workstation.run("quit"); });
    }

private:
    Driver ui_;
};

}  // namespace
}  // namespace trivox::test

int main(int argc, char** argv) {
    return trivox::test::runInWindow<trivox::test::StudiesBench>(argc, argv);
}
