#pragma once

#include <wx/dialog.h>

#include "pacs/search.h"
#include "session/session.h"
#include "views/pacs/outcome_line.h"
#include "views/pacs/saved_servers.h"
#include "views/widgets/list_view.h"

class wxButton;
class wxChoice;
class wxTextCtrl;

namespace trivox::views {

/// Searches a server, lists studies and their series, and starts retrievals. Closed, it keeps its results.
class SearchDialog final : public wxDialog {
public:
    SearchDialog(wxWindow* parent, Session& session, SavedServers& servers);

    void present();
    /// Lists the other studies of the open patient.
    void presentPriors();

private:
    wxSizer* createFields();
    wxButton* addButton(const char* label, const char* name, const std::function<void()>& run);
    void listServers();
    /// Nothing when the user cancels the login.
    std::optional<pacs::Server> chosenServer();
    void search(const std::function<pacs::FoundStudies(const pacs::Server&, Job&)>& find);
    void searchByFields();
    void chooseStudy(std::size_t row);
    void showLists();
    void retrieve(bool compares);

    Session& session_;
    SavedServers& servers_;
    wxChoice* serverChoice_;
    std::map<std::string, wxTextCtrl*> fields_;
    ListView* studyList_ = nullptr;
    ListView* seriesList_ = nullptr;
    OutcomeLine* outcome_ = nullptr;
    wxButton* open_ = nullptr;
    wxButton* compare_ = nullptr;

    pacs::Server searched_;  ///< Where the results are from.
    bool showsPriors_ = false;
    std::vector<pacs::RemoteStudy> studies_;
    std::optional<std::size_t> study_, firstSeries_;
    std::vector<pacs::RemoteSeries> series_;
    std::set<std::size_t> untickedSeries_;
    BackgroundTasks tasks_;
};

}  // namespace trivox::views
