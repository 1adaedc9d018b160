#include "views/dialogs/study_list_dialog.h"

#include <fmt/format.h>
#include <wx/wx.h>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "views/dialogs/file_dialogs.h"
#include "views/pacs/outcome_line.h"
#include "views/widgets/form.h"
#include "views/widgets/list_view.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

std::string studiesText(std::size_t count) {
    return count == 1 ? "1 study" : fmt::format("{} studies", count);
}

}  // namespace

StudyListDialog::StudyListDialog(wxWindow* parent, Session& session)
    : wxDialog(parent, wxID_ANY, "Study list", wxDefaultPosition,
               {std::min(1180, parent->GetSize().x - 40), std::min(720, parent->GetSize().y - 80)},
               wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER),
      session_(session),
      tasks_(
          postToWindow, [] {}, [this](const std::string& message) { outcome_->say(message, true); }) {
    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(createFields(), 0, wxEXPAND | wxALL, 10);
    studyList_ = new ListView(this, "list-studies", 120,
                              {{"", 66},
                               {"Date", 135},
                               {"Patient", 190},
                               {"ID", 130},
                               {"Born", 95},
                               {"Modality", 75},
                               {"Description", 0},
                               {"Accession", 110},
                               {"Images", 62}});
    timelineList_ =
        new ListView(this, "list-timeline", 60,
                     {{"", 66}, {"Date", 135}, {"Modality", 75}, {"Description", 0}, {"Series", 62}, {"Images", 62}});
    outcome_ = new OutcomeLine(this, "list-outcome");
    outcome_->SetMinSize({100, 36});
    column->Add(studyList_, 5, wxEXPAND | wxLEFT | wxRIGHT, 10);
    column->Add(new wxStaticText(this, wxID_ANY, "The patient's timeline"), 0, wxLEFT | wxTOP, 10);
    column->Add(timelineList_, 2, wxEXPAND | wxALL, 10);
    column->Add(outcome_, 0, wxEXPAND | wxLEFT | wxRIGHT, 10);
    column->Add(createButtons(), 0, wxEXPAND | wxLEFT | wxRIGHT | wxBOTTOM, 10);
    SetSizer(column);
    SetMinSize({840, 460});
    CentreOnParent();

    studyList_->onChoose = [this](std::size_t row) { choose(studies_[row]); };
    timelineList_->onChoose = [this](std::size_t row) { choose(timeline_[row]); };
    for (ListView* list : {studyList_, timelineList_})
        list->Bind(wxEVT_LIST_ITEM_ACTIVATED, [this](wxListEvent&) { leaveFor(&Worklist::open); });
    // So that a name, the arrows and Enter are all that it takes.
    Bind(wxEVT_CHAR_HOOK, [this](wxKeyEvent& event) {
        const int step = event.GetKeyCode() == WXK_DOWN ? 1 : (event.GetKeyCode() == WXK_UP ? -1 : 0);
        if (step == 0 || studies_.empty() || dynamic_cast<wxTextCtrl*>(FindFocus()) == nullptr) return event.Skip();
        choose(studies_[std::clamp<std::ptrdiff_t>(std::ranges::find(studies_, chosen_) - studies_.begin() + step, 0,
                                                   std::ssize(studies_) - 1)]);
    });
    session.onRefresh([this, showedIdentity = true]() mutable {
        if (!session_.studyList()) Hide();
        if (std::exchange(showedIdentity, session_.display().showsIdentity) != session_.display().showsIdentity)
            showLists();
        if (IsShown() && generation_ != session_.listGeneration) search();
    });
}

wxSizer* StudyListDialog::createFields() {
    const std::vector<std::tuple<const char*, const char*, int>> fields{
        {"Name", "Family, given", 4}, {"Patient ID", "", 3},   {"Accession", "", 3},
        {"From", "YYYY-MM-DD", 2},    {"To", "YYYY-MM-DD", 2}, {"Modality", "CT, MR, PT…", 2}};
    auto* row = new wxBoxSizer(wxHORIZONTAL);
    for (const auto& [name, hint, share] : fields) {
        auto* cell = new wxBoxSizer(wxVERTICAL);
        cell->Add(new wxStaticText(this, wxID_ANY, name), 0, wxBOTTOM, 2);
        wxTextCtrl* field = fields_[name] =
            new wxTextCtrl(this, wxID_ANY, "", wxDefaultPosition, {60, -1}, wxTE_PROCESS_ENTER, wxDefaultValidator,
                           std::string("list-") + name);
        field->SetHint(toWx(hint));
        field->Bind(wxEVT_TEXT, [this](wxCommandEvent&) { search(); });
        // Until the search has answered, the chosen study is one of the search before.
        field->Bind(wxEVT_TEXT_ENTER, [this](wxCommandEvent&) {
            if (!tasks_.isRunning("search")) leaveFor(&Worklist::open);
        });
        cell->Add(field, 0, wxEXPAND);
        row->Add(cell, share, wxRIGHT, 8);
    }
    onlyDue_ = new wxCheckBox(this, wxID_ANY, "&To be read", wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator,
                              "list-due");
    onlyDue_->SetToolTip("Unread studies from their patient's latest day");
    onlyDue_->Bind(wxEVT_CHECKBOX, [this](wxCommandEvent&) { search(); });
    row->Add(onlyDue_, 0, wxALIGN_BOTTOM | wxBOTTOM, 3);
    return row;
}

wxSizer* StudyListDialog::createButtons() {
    const auto button = [this](const char* label, const std::string& name, const std::function<void()>& run) {
        wxButton* made = buttons_[name] = new wxButton(this, wxID_ANY, toWx(label), wxDefaultPosition, wxDefaultSize, 0,
                                                       wxDefaultValidator, "list-" + name);
        made->Bind(wxEVT_BUTTON, [this, run](wxCommandEvent&) { session_.attempt(run); });
        return made;
    };
    return rowOf(
        {button("&Watched folders…", "watched", [this] { editWatchedFolders(); }),
         button("Mark as un&read", "read", [this] { session_.worklist.markRead({chosen_->key}, !chosen_->isRead); }),
         button("Remove the patient…", "remove", [this] { askToRemovePatient(); }), nullptr,
         new wxButton(this, wxID_CANCEL, "Close"),
         button("&Compare", "compare", [this] { leaveFor(&Worklist::compare); }),
         button("&Open", "open", [this] { leaveFor(&Worklist::open); })},
        6);
}

void StudyListDialog::present() {
    session_.worklist.update();
    chosen_.reset();
    search();
    showLists();
    Show();
    Raise();
    fields_["Name"]->SetFocus();
    fields_["Name"]->SelectAll();
}

void StudyListDialog::search() {
    generation_ = session_.listGeneration;
    const auto text = [&](const char* name) { return fromWx(fields_[name]->GetValue()); };
    const pacs::Query query{
        text("Name"), text("Patient ID"), text("Accession"), text("From"), text("To"), text("Modality"), ""};
    if (!query.fault().empty()) return outcome_->say(query.fault(), true);
    // Looking a patient up is no reason to skip all others afterwards.
    session_.worklist.query = {"", "", "", query.fromDate, query.toDate, query.modality, ""};
    tasks_.start("search", [this, query, list = *session_.studyList(), areOnlyDue = onlyDue_->GetValue()](Job&) {
        return [this, found = list.find(query, areOnlyDue)] {
            studies_ = found;
            const bool isCut = found.size() == library::StudyList::kMostFound;
            outcome_->say(
                isCut
                    ? fmt::format("The newest {} studies. Narrow the search for others.", found.size())
                    : (found.empty()
                           ? "No study. Those that you open or retrieve, and those in watched folders, are listed here."
                           : studiesText(found.size()) + "."));
            auto same = std::ranges::find(studies_, chosen_);
            if (const std::vector<std::string> open = session_.worklist.openKeys(); !chosen_ && !open.empty())
                same = std::ranges::find(studies_, open[0], &library::ListedStudy::key);
            choose(found.empty() ? std::nullopt : std::optional(same != studies_.end() ? *same : found[0]));
        };
    });
}

void StudyListDialog::choose(const std::optional<library::ListedStudy>& study) {
    chosen_ = study;
    if (std::ranges::count(timeline_, chosen_) == 0) timeline_.clear();
    showLists();
    tasks_.start("timeline", [this, study = chosen_, list = *session_.studyList()](Job&) {
        std::vector<library::ListedStudy> all =
            study ? list.timelineOf(study->identity) : std::vector<library::ListedStudy>{};
        if (study && all.empty()) all = {*study};
        return [this, all] {
            timeline_ = all;
            showLists();
        };
    });
}

void StudyListDialog::showLists() {
    const auto shown = [showsIdentity = session_.display().showsIdentity](const std::string& text) {
        return showsIdentity ? text : "…";
    };
    const auto rowsOf = [&](const std::vector<library::ListedStudy>& studies, bool withPatient) {
        std::vector<ListView::Row> rows;
        for (const library::ListedStudy& study : studies) {
            const Identity& patient = study.identity;
            std::vector<std::string> cells{study.isRead ? "Read" : "Unread",
                                           shown(patient.studyDate + " " + study.time.substr(0, 5))};
            if (withPatient)
                cells.insert(cells.end(), {shown(readableName(patient.patientName)), shown(patient.patientId),
                                           shown(patient.birthDate)});
            cells.insert(cells.end(), {study.modalities, shown(study.description),
                                       withPatient ? shown(study.accession) : std::to_string(study.seriesCount),
                                       std::to_string(study.imageCount)});
            rows.push_back({cells, false, study.isRead ? std::optional(Colour(0.4)) : std::nullopt});
        }
        return rows;
    };
    studyList_->show(rowsOf(studies_, true), std::ranges::find(studies_, chosen_) - studies_.begin());
    timelineList_->show(rowsOf(timeline_, false), std::ranges::find(timeline_, chosen_) - timeline_.begin());
    for (const char* name : {"read", "remove", "open"}) buttons_[name]->Enable(chosen_.has_value());
    buttons_["read"]->SetLabel(chosen_ && chosen_->isRead ? "Mark as un&read" : "Mark as &read");
    buttons_["compare"]->Enable(chosen_ && !session_.scene().isEmpty() &&
                                std::ranges::count(session_.worklist.openKeys(), chosen_->key) == 0);
}

void StudyListDialog::leaveFor(void (Worklist::*use)(const std::string&)) {
    if (!chosen_ || (use == &Worklist::compare && session_.scene().isEmpty())) return;
    Hide();
    (session_.worklist.*use)(chosen_->key);
}

void StudyListDialog::askToRemovePatient() {
    const library::ListedStudy study = *chosen_;
    const std::string who = session_.display().showsIdentity
                                ? joined({readableName(study.identity.patientName), study.identity.patientId})
                                : "";
    wxMessageDialog dialog(this, toWx("Remove " + (who.empty() ? "this patient" : who) + "?"), "Remove the patient",
                           wxYES_NO | wxNO_DEFAULT | wxICON_WARNING);
    dialog.SetExtendedMessage(toWx(
        "This takes " + studiesText(std::max<std::size_t>(timeline_.size(), 1)) +
        " out of the list, and deletes your measurements and other work on them, and what was retrieved from a PACS. "
        "It cannot be undone. Your own files and saved scenes stay."));
    dialog.SetYesNoLabels("&Remove", "&Keep");
    if (dialog.ShowModal() == wxID_YES && session_.studyList()) session_.worklist.forgetPatientOf(study.key);
}

void StudyListDialog::editWatchedFolders() {
    wxDialog dialog(this, wxID_ANY, "Watched folders", wxDefaultPosition, {620, 320},
                    wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER);
    auto* list = new wxListBox(&dialog, wxID_ANY);
    const auto change = [&](const std::function<void(std::vector<Path>&)>& edit) {
        session_.changeSettings([&](Settings& settings) { edit(settings.watchedFolders); });
        list->Clear();
        for (const Path& folder : session_.settings().watchedFolders) list->Append(toWx(folder.string()));
    };
    auto* add = new wxButton(&dialog, wxID_ANY, toWx("&Add…"), wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator,
                             "watch-add");
    auto* remove = new wxButton(&dialog, wxID_ANY, "&Stop watching");
    add->Bind(wxEVT_BUTTON, [&](wxCommandEvent&) {
        for (const Path& folder : askForFolder(&dialog, session_, "Watch a folder"))
            change([&](std::vector<Path>& all) {
                if (std::ranges::count(all, folder) == 0) all.push_back(folder);
            });
    });
    remove->Bind(wxEVT_BUTTON, [&](wxCommandEvent&) {
        if (list->GetSelection() >= 0)
            change([gone = session_.settings().watchedFolders.at(list->GetSelection())](std::vector<Path>& all) {
                std::erase(all, gone);
            });
    });
    change([](std::vector<Path>&) {});
    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(new wxStaticText(
                    &dialog, wxID_ANY,
                    "Studies that arrive in these folders, or below them, are listed. Their files stay as they are."),
                0, wxALL, 10);
    column->Add(list, 1, wxEXPAND | wxLEFT | wxRIGHT, 10);
    column->Add(rowOf({add, remove, nullptr, new wxButton(&dialog, wxID_CANCEL, "Close")}, 6), 0, wxEXPAND | wxALL, 10);
    dialog.SetSizer(column);
    dialog.CentreOnParent();
    dialog.ShowModal();
    session_.worklist.update();
}

}  // namespace trivox::views
