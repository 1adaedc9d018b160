#include <wx/dialog.h>
#include <wx/frame.h>
#include <wx/scrolwin.h>
#include <wx/sizer.h>
#include <wx/stattext.h>

#include "views/action_menus.h"
#include "views/wx_support.h"

namespace trivox::views {

void showShortcuts(wxFrame* frame, const Workstation& workstation) {
    wxDialog dialog(frame, wxID_ANY, "Mouse and keys", wxDefaultPosition, wxDefaultSize,
                    wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER);
    auto* page = new wxScrolledWindow(&dialog);
    const auto add = [&](wxSizer* grid, const std::string& text, bool isBold = false) {
        auto* label = new wxStaticText(page, wxID_ANY, wxControl::EscapeMnemonics(toWx(text)));
        if (isBold) label->SetFont(label->GetFont().Bold());
        grid->Add(label);
    };
    auto* mouse = new wxFlexGridSizer(3, 2, 24);
    for (const char* heading : {"", "In a slice", "In 3D"}) add(mouse, heading, true);
    for (const MouseBinding& binding : mouseBindings()) {
        add(mouse, binding.input, true);
        add(mouse, binding.inSlice);
        add(mouse, binding.inSpace);
    }
    std::vector<const Action*> keyed;
    for (const Action& action : workstation.actions) {
        if (!action.shortcut.empty()) keyed.push_back(&action);
    }
    auto* keys = new wxFlexGridSizer(6, 2, 16);
    const std::size_t rows = (keyed.size() + 2) / 3;
    for (std::size_t cell = 0; cell < 3 * rows; ++cell) {
        const std::size_t index = cell % 3 * rows + cell / 3;
        add(keys, index < keyed.size() ? keyed[index]->shortcut : "", true);
        add(keys, index < keyed.size() ? keyed[index]->label : "");
    }
    auto* content = new wxBoxSizer(wxVERTICAL);
    content->Add(mouse, 0, wxALL, 14);
    content->Add(keys, 0, wxALL, 14);
    page->SetSizer(content);
    page->SetScrollRate(10, 10);
    page->SetMinSize({content->GetMinSize().x + 60, std::min(content->GetMinSize().y + 30, frame->GetSize().y - 120)});
    auto* whole = new wxBoxSizer(wxVERTICAL);
    whole->Add(page, 1, wxEXPAND);
    whole->Add(dialog.CreateStdDialogButtonSizer(wxOK), 0, wxEXPAND | wxALL, 8);
    dialog.SetSizerAndFit(whole);
    dialog.CentreOnParent();
    dialog.ShowModal();
}

}  // namespace trivox::views
