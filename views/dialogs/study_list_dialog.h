#pragma once

#include <wx/dialog.h>

#include <map>

#include "session/session.h"

class wxButton;
class wxCheckBox;
class wxTextCtrl;

namespace trivox::views {

class ListView;
class OutcomeLine;

/// Searches the study list as the user types, and shows the chosen patient's timeline. Closed, it keeps its search.
class StudyListDialog final : public wxDialog {
public:
    StudyListDialog(wxWindow* parent, Session& session);

    void present();

private:
    wxSizer* createFields();
    wxSizer* createButtons();
    void search();
    void choose(const std::optional<library::ListedStudy>& study);
    void showLists();
    void leaveFor(void (Worklist::*use)(const std::string&));
    void askToRemovePatient();
    void editWatchedFolders();

    Session& session_;
    std::map<std::string, wxTextCtrl*> fields_;
    wxCheckBox* onlyDue_ = nullptr;
    ListView* studyList_ = nullptr;
    ListView* timelineList_ = nullptr;
    OutcomeLine* outcome_ = nullptr;
    std::map<std::string, wxButton*> buttons_;

    int generation_ = 0;
    std::vector<library::ListedStudy> studies_, timeline_;
    std::optional<library::ListedStudy> chosen_;
    BackgroundTasks tasks_;
};

}  // namespace trivox::views
