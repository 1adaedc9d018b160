#include "views/pacs/search_dialog.h"

#include <wx/button.h>
#include <wx/choice.h>
#include <wx/sizer.h>
#include <wx/textctrl.h>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "pacs/study_store.h"
#include "views/pacs/retrieving.h"
#include "views/widgets/form.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

std::string textOf(const std::optional<int>& number) {
    return number ? std::to_string(*number) : "";
}

}  // namespace

SearchDialog::SearchDialog(wxWindow* parent, Session& session, SavedServers& servers)
    : wxDialog(parent, wxID_ANY, "Search a PACS", wxDefaultPosition,
               {std::min(1120, parent->GetSize().x - 60), std::min(660, parent->GetSize().y - 80)},
               wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER),
      session_(session),
      servers_(servers),
      serverChoice_(new wxChoice(this, wxID_ANY, wxDefaultPosition, {220, -1})),
      tasks_(
          postToWindow, [] {}, [this](const std::string& message) { outcome_->say(message, true); }) {
    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(rowOf({new wxStaticText(this, wxID_ANY, "Server"), serverChoice_,
                       addButton("Ser&vers…", "pacs-servers",
                                 [this] {
                                     editServers(this, servers_);
                                     listServers();
                                 })},
                      8),
                0, wxALL, 10);
    column->Add(createFields(), 0, wxEXPAND | wxLEFT | wxRIGHT, 10);
    studyList_ = new ListView(this, "pacs-studies", 120,
                              {{"Date", 135},
                               {"Patient", 190},
                               {"ID", 140},
                               {"Born", 95},
                               {"Modality", 80},
                               {"Description", 0},
                               {"Accession", 110},
                               {"Images", 65}});
    seriesList_ =
        new ListView(this, "pacs-series", 80,
                     {{"Series", 90}, {"Modality", 80}, {"Description", 0}, {"Images", 70}, {"Retrieved", 105}});
    outcome_ = new OutcomeLine(this, "pacs-outcome");
    auto* bottom = new wxBoxSizer(wxHORIZONTAL);
    bottom->Add(outcome_, 1, wxRIGHT, 10);
    auto* close = new wxButton(this, wxID_CANCEL, "Close");
    compare_ = addButton("&Compare", "pacs-compare", [this] { retrieve(true); });
    open_ = addButton("&Open", "pacs-open", [this] { retrieve(false); });
    compare_->SetToolTip("Retrieve the ticked series, and show the selected one beside the open study");
    open_->SetToolTip("Retrieve the ticked series; the selected one, or else the largest, opens first");
    bottom->Add(rowOf({close, compare_, open_}, 6), 0, wxALIGN_BOTTOM);
    column->Add(studyList_, 3, wxEXPAND | wxALL, 10);
    column->Add(seriesList_, 2, wxEXPAND | wxLEFT | wxRIGHT, 10);
    column->Add(bottom, 0, wxEXPAND | wxALL, 10);
    SetSizer(column);
    SetMinSize({840, 460});
    CentreOnParent();

    studyList_->onChoose = [this](std::size_t row) { chooseStudy(row); };
    seriesList_->onChoose = [this](std::size_t row) { firstSeries_ = row; };
    seriesList_->onTick([this](std::size_t row) {
        if (untickedSeries_.erase(row) == 0) untickedSeries_.insert(row);
        showLists();
    });
    for (ListView* list : {studyList_, seriesList_})
        list->Bind(wxEVT_LIST_ITEM_ACTIVATED, [this](wxListEvent&) { retrieve(showsPriors_); });
    close->Bind(wxEVT_BUTTON, [this](wxCommandEvent& event) {
        if (tasks_.current() != nullptr) outcome_->say("");
        tasks_.cancelAll();
        event.Skip();
    });
}

wxSizer* SearchDialog::createFields() {
    const std::vector<std::tuple<const char*, const char*, int>> fields{
        {"Name", "Family, given", 4}, {"Patient ID", "", 3},   {"Accession", "", 3},
        {"From", "YYYY-MM-DD", 2},    {"To", "YYYY-MM-DD", 2}, {"Modality", "CT, MR, PT…", 2}};
    auto* row = new wxBoxSizer(wxHORIZONTAL);
    for (const auto& [name, hint, share] : fields) {
        auto* cell = new wxBoxSizer(wxVERTICAL);
        cell->Add(new wxStaticText(this, wxID_ANY, name), 0, wxBOTTOM, 2);
        wxTextCtrl* field = fields_[name] =
            new wxTextCtrl(this, wxID_ANY, "", wxDefaultPosition, {60, -1}, wxTE_PROCESS_ENTER, wxDefaultValidator,
                           std::string("pacs-") + name);
        field->SetHint(toWx(hint));
        field->Bind(wxEVT_TEXT_ENTER, [this](wxCommandEvent&) { searchByFields(); });
        cell->Add(field, 0, wxEXPAND);
        row->Add(cell, share, wxRIGHT, 8);
    }
    row->Add(addButton("&Search", "pacs-search", [this] { searchByFields(); }), 0, wxALIGN_BOTTOM);
    return row;
}

wxButton* SearchDialog::addButton(const char* label, const char* name, const std::function<void()>& run) {
    auto* button =
        new wxButton(this, wxID_ANY, toWx(label), wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator, name);
    button->Bind(wxEVT_BUTTON, [this, run](wxCommandEvent&) {
        try {
            run();
        } catch (const FileError& error) {
            outcome_->say(error.what(), true);
        }
    });
    return button;
}

void SearchDialog::listServers() {
    setItems(serverChoice_, servers_.names());
    if (!serverChoice_->IsEmpty())
        serverChoice_->SetSelection(std::max(serverChoice_->FindString(toWx(servers_.list().chosen), true), 0));
}

void SearchDialog::present() {
    listServers();
    showLists();
    Show();
    Raise();
    fields_["Name"]->SetFocus();
}

void SearchDialog::presentPriors() {
    present();
    const DisplaySetPtr open = session_.scene().mainLayer().displaySet;
    for (const auto& [name, field] : fields_)
        field->ChangeValue(name == "Patient ID" ? toWx(open->identity.patientId) : "");
    showsPriors_ = true;
    search([open](const pacs::Server& server, Job& job) { return pacs::findPriors(server, *open, job); });
}

std::optional<pacs::Server> SearchDialog::chosenServer() try {
    return servers_.use(this, fromWx(serverChoice_->GetStringSelection()));
} catch (const FileError& error) {
    outcome_->say(error.what(), true);
    return std::nullopt;
}

void SearchDialog::searchByFields() {
    const auto text = [&](const char* name) { return fromWx(fields_[name]->GetValue()); };
    const pacs::Query query{
        text("Name"), text("Patient ID"), text("Accession"), text("From"), text("To"), text("Modality"), ""};
    if (!query.fault().empty()) return outcome_->say(query.fault(), true);
    showsPriors_ = false;
    search([query](const pacs::Server& server, Job& job) { return pacs::findStudies(server, query, job); });
}

void SearchDialog::search(const std::function<pacs::FoundStudies(const pacs::Server&, Job&)>& find) {
    tasks_.cancelAll();
    studies_.clear();
    series_.clear();
    study_.reset();
    showLists();
    const std::optional<pacs::Server> server = chosenServer();
    if (!server) return;
    searched_ = *server;
    outcome_->say("Searching…");
    tasks_.start("", [this, find, server](Job& job) {
        return [this, found = find(*server, job)] {
            studies_ = found.studies;
            const std::string count = studies_.size() == 1
                                          ? "1 study"
                                          : (studies_.empty() ? "No" : std::to_string(studies_.size())) + " studies";
            outcome_->say(count + (showsPriors_ ? " of this patient besides the open one." : ".") +
                              (found.isCut ? " The server has more; narrow the search." : "") +
                              (found.warnings.empty() ? "" : " " + found.warnings[0]),
                          found.isCut || !found.warnings.empty());
            if (studies_.empty()) return;
            chooseStudy(0);
            studyList_->SetFocus();
        };
    });
}

void SearchDialog::chooseStudy(std::size_t row) {
    if (study_ == row) return;
    study_ = row;
    series_.clear();
    untickedSeries_.clear();
    firstSeries_.reset();
    showLists();
    tasks_.start("series", [this, server = searched_, uid = studies_[row].uid](Job& job) {
        return [this, series = pacs::findSeries(server, uid, job)] {
            series_ = series;
            showLists();
        };
    });
}

void SearchDialog::showLists() {
    const Scene& scene = session_.scene();
    std::vector<ListView::Row> rows;
    for (const pacs::RemoteStudy& study : studies_) {
        const Identity& patient = study.identity;
        const bool isDoubtful =
            showsPriors_ && !scene.isEmpty() &&
            matchPatients(patient, scene.mainLayer().displaySet->identity) == PatientMatch::Different;
        rows.push_back(
            {{patient.studyDate + " " + study.time, readableName(patient.patientName), patient.patientId,
              patient.birthDate, study.modalities, (isDoubtful ? "ANOTHER PATIENT. " : "") + study.description,
              study.accession, textOf(study.instanceCount)},
             false,
             isDoubtful ? std::optional(kHighlightColour) : std::nullopt});
    }
    studyList_->show(std::exchange(rows, {}), study_);
    for (const pacs::RemoteSeries& series : series_) {
        const pacs::Holding holding = pacs::holdingOf(pacs::StudyStore().folderOf(studies_[*study_].uid), series);
        rows.push_back({{textOf(series.number), series.modality, series.description, textOf(series.instanceCount),
                         std::array{"", "Incomplete", "Yes"}[static_cast<std::size_t>(holding)]},
                        !untickedSeries_.contains(rows.size()),
                        holding == pacs::Holding::Part ? std::optional(kHighlightColour) : std::nullopt});
    }
    seriesList_->show(rows, firstSeries_);
    const bool hasChoice = study_ && (series_.empty() || untickedSeries_.size() < series_.size());
    open_->Enable(hasChoice);
    compare_->Enable(hasChoice && !scene.isEmpty());
}

void SearchDialog::retrieve(bool compares) {
    if (!(compares ? compare_ : open_)->IsEnabled()) return;
    pacs::Retrieval retrieval{studies_[*study_].uid};
    for (std::size_t row = 0; row < series_.size() && !untickedSeries_.empty(); ++row) {
        if (!untickedSeries_.contains(row)) retrieval.seriesUids.push_back(series_[row].uid);
    }
    if (firstSeries_) retrieval.firstSeriesUid = series_.at(*firstSeries_).uid;
    Hide();
    session_.attempt([&] { retrieveAndShow(session_, searched_, servers_.list().storeGb, retrieval, compares); });
}

}  // namespace trivox::views
