#include "views/pacs/stored_studies.h"

#include <fmt/core.h>
#include <wx/menu.h>
#include <wx/window.h>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "views/actions/opening.h"
#include "views/pacs/retrieving.h"

namespace trivox::views {

void StoredStudies::follow() {
    if (std::exchange(generation_, session_.storeGeneration) == session_.storeGeneration) return;
    tasks_.start("list",
                 [this](Job& job) { return [this, studies = pacs::StudyStore().list(job)] { studies_ = studies; }; });
}

Overlay StoredStudies::rowOf(std::size_t index, double width) const {
    const pacs::StoredStudy& study = studies_.at(index);
    const bool showsIdentity = session_.display().showsIdentity;
    Overlay lines;
    const auto add = [&](const std::string& text, const Colour& colour) {
        lines.emplace_back(Label{std::string(trimmed(text)),
                                 {6, 2 + 16.0 * static_cast<double>(lines.size())},
                                 {0, 0},
                                 colour,
                                 11,
                                 false,
                                 width - 10});
    };
    add(showsIdentity ? readableName(study.identity.patientName) + "  " + study.identity.patientId : "Patient",
        Colour(0.95));
    add(showsIdentity ? study.identity.studyDate + "  " + study.description : "Study", {0.62, 0.74, 0.9});
    add(fmt::format("{} series, {} MB{}", study.seriesCount, study.bytes / 1'000'000 + 1,
                    study.isIncomplete ? ", incomplete" : ""),
        study.isIncomplete ? Colour(1, 0.72, 0.25) : Colour(0.7));
    return lines;
}

void StoredStudies::open(std::size_t index) const {
    pacs::StudyStore::markUsed(studies_.at(index).folder);
    openPaths(session_, {studies_[index].folder});
}

void StoredStudies::showMenu(wxWindow* parent, std::size_t index) const {
    const Path folder = studies_.at(index).folder;
    wxMenu menu;
    const auto add = [&](const char* label, bool isEnabled, const std::function<void()>& run) {
        wxMenuItem* item = menu.Append(wxID_ANY, label);
        item->Enable(isEnabled);
        menu.Bind(
            wxEVT_MENU, [run](wxCommandEvent&) { run(); }, item->GetId());
    };
    add("&Compare beside the open series", !session_.scene().isEmpty(), [&] {
        pacs::StudyStore::markUsed(folder);
        joinPaths(session_, {folder}, {Joining::Compared});
    });
    add("&Remove from this machine", !storedStudiesInUse(session_).contains(folder), [&] {
        session_.tasks.start("", [&session = session_, folder](Job& job) {
            job.beginStage("Removing the study", 0);
            if (!pacs::StudyStore::remove(folder))
                throw FileError(folder, "the study cannot be removed now",
                                "Close it in other windows, and wait until its retrieval has ended.");
            return [&session] { ++session.storeGeneration; };
        });
    });
    parent->PopupMenu(&menu);
}

}  // namespace trivox::views
