// Times a study's hanging, the next patient's, and searches of a long study list, in the real window.
// Usage: trivox-bench-room STUDY STARTED_NS, the latter being the system clock just before the program was started.

#include <dcmtk/dcmdata/dctk.h>
#include <fmt/format.h>

#include "core/crypto.h"
#include "core/files.h"
#include "tests/bench/in_window.h"
#include "tests/support/dicom_folder.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

/// Of 5,000 patients. They are written as the list would, but without waiting for the disk each time.
void fillList(const library::StudyList& list, const Path& folder, int count) {
    for (int number = 0; number < count; ++number) {
        const std::string word = hexDigestOf(std::to_string(number % 5000), 8);
        OutputFile file(madeFolder(folder / "studies" / hexDigestOf(fmt::format("study {}", number), 32)) /
                        "study.json");
        file.write(fmt::format(
            R"({{"format": "trivox-study", "version": 1, "uid": "2.25.{0}", "patient": {{"name": "N{1}^Given", "id": "{1}"}},)"
            R"("date": "{2}-0{3}-1{3}", "accession": "A{0}", "read": true, "series": [{{"uid": "1", "modality": "{4}", "images": 90}}]}})",
            number, word, 1980 + number % 20, 1 + number % 9, number % 3 == 0 ? "MR" : "CT"));
        file.commit();
    }
    Job job;
    const double startedMs = clockMs();
    list.reconcile(job);
    fmt::print("Indexing {} studies: {:.0f} ms.\n", count, clockMs() - startedMs);
}

void timeSearches(const library::StudyList& list) {
    fmt::print("\n| Search | Found | Slowest of 5, ms |\n|---|---|---|\n");
    const std::vector<std::tuple<const char*, pacs::Query, bool>> searches{
        {"Everything", {}, false},
        {"A name", {"n5f"}, false},
        {"A name that nobody has", {"zzz"}, false},
        {"An ID", {"", "a3"}, false},
        {"An accession number", {"", "", "A1999"}, false},
        {"A year of MR", {"", "", "", "1990-01-01", "1990-12-31", "MR"}, false},
        {"To be read", {}, true}};
    for (const auto& [name, query, areOnlyDue] : searches) {
        double slowestMs = 0;
        std::size_t found = 0;
        for (int round = 0; round < 5; ++round) {
            const double startedMs = clockMs();
            found = list.find(query, areOnlyDue).size();
            slowestMs = std::max(slowestMs, clockMs() - startedMs);
        }
        fmt::print("| {} | {} | {:.0f} |\n", name, found, slowestMs);
    }
}

class RoomBench {
public:
    /// On the window's thread.
    explicit RoomBench(views::MainFrame& frame) : ui_(frame, Backend::Auto) {
        frame.workstation().onPainted = [this](const views::PaintedFrame&) { paintedAtMs_ = clockMs(); };
    }

    void run(double startedMs) {
        ui_.settle();
        fmt::print("From the start to the last of {} viewports: {:.0f} ms.\n", ui_.scene().screen.viewports().size(),
                   paintedAtMs_ - startedMs);
        const library::StudyList list;
        const TemporaryFolder copies;
        for (int patient = 0; patient < kPatients; ++patient)
            list.add(catalogueOf(copyForPatient(copies / std::to_string(patient), patient)));
        fillList(list, library::StudyList::usualFolder(), 20'000);
        ui_.inspect([](views::Workstation& workstation) {
            ++workstation.listGeneration;
            workstation.refreshSoon();
        });
        for (int patient = 0; patient < kPatients; ++patient) {
            std::this_thread::sleep_for(std::chrono::seconds(4));
            const double pressedMs = clockMs();
            ui_.inspect([](views::Workstation& workstation) { workstation.run("next-patient"); });
            ui_.settle();
            if (paintedAtMs_ < pressedMs) throw std::runtime_error("no next patient came");
            fmt::print("The next patient: {:.0f} ms.\n", paintedAtMs_ - pressedMs);
        }
        timeSearches(list);
        ui_.inspect([](views::Workstation& workstation) { workstation.run("quit"); });
    }

private:
    static constexpr int kPatients = 3;

    Path copyForPatient(const Path& folder, int patient) {
        int count = 0;
        if (sources_.empty())
            ui_.inspect([&](views::Workstation& workstation) { sources_ = workstation.catalogue->displaySets; });
        for (const DisplaySetPtr& series : sources_) {
            for (const Path& source : series->files) {
                DcmFileFormat file;
                file.loadFile(source.c_str());
                putText(*file.getDataset(), DCM_PatientID, fmt::format("NEXT-{}", patient));
                file.saveFile((madeFolder(folder) / std::to_string(++count)).c_str());
            }
        }
        return folder;
    }

    Driver ui_;
    std::vector<DisplaySetPtr> sources_;
    std::atomic<double> paintedAtMs_ = 0;
};

}  // namespace
}  // namespace trivox::test

int main(int argc, char** argv) {
    return trivox::test::runInWindow<trivox::test::RoomBench>(argc, argv);
}
