#include <wx/dialog.h>
#include <wx/frame.h>
#include <wx/scrolwin.h>
#include <wx/sizer.h>
#include <wx/stattext.h>

#include "views/shell/action_menus.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {

void showShortcuts(wxFrame* frame, const Session& session) {
    wxDialog dialog(frame, wxID_ANY, "Mouse and keys", wxDefaultPosition, wxDefaultSize,
                    wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER);
    auto* page = new wxScrolledWindow(&dialog);
    const auto add = [&](wxSizer* grid, const std::string& text, bool isBold = false) {
        auto* label = new wxStaticText(page, wxID_ANY, wxControl::EscapeMnemonics(toWx(text)));
        if (isBold) label->SetFont(label->GetFont().Bold());
        grid->Add(label);
        return label;
    };
    auto* mouse = new wxFlexGridSizer(3, 2, 24);
    for (const char* heading : {"", "In a slice", "In 3D"}) add(mouse, heading, true);
    for (const MouseBinding& binding : mouseBindings()) {
        add(mouse, binding.input, true);
        add(mouse, binding.inSlice);
        add(mouse, binding.inSpace);
    }
    auto* keys = new wxBoxSizer(wxHORIZONTAL);
    const std::ptrdiff_t perColumn =
        std::ranges::count_if(session.actions, [](const Action& a) { return !a.shortcut.empty(); }) / 3;
    wxSizer* column = nullptr;
    for (const std::string menu : kMenuOrder) {
        bool hasHeading = false;
        for (const Action& action : session.actions) {
            if (action.shortcut.empty() || !action.menu.starts_with(menu)) continue;
            if (!std::exchange(hasHeading, true)) {
                if (column == nullptr || static_cast<std::ptrdiff_t>(column->GetItemCount()) > 2 * perColumn)
                    keys->Add(column = new wxFlexGridSizer(2, 2, 12), 0, wxRIGHT, 24);
                add(column, "\n" + menu, true)->SetForegroundColour({110, 175, 255});
                add(column, "");
            }
            add(column, action.shortcut, true);
            add(column, action.label);
        }
    }

    auto* content = new wxBoxSizer(wxVERTICAL);
    content->Add(mouse, 0, wxALL, 14);
    content->Add(keys, 0, wxLEFT | wxBOTTOM, 14);
    page->SetSizer(content);
    page->SetScrollRate(10, 10);
    page->SetMinSize({std::min(content->GetMinSize().x + 60, frame->GetSize().x - 20),
                      std::min(content->GetMinSize().y + 30, frame->GetSize().y - 120)});
    auto* whole = new wxBoxSizer(wxVERTICAL);
    whole->Add(page, 1, wxEXPAND);
    whole->Add(dialog.CreateStdDialogButtonSizer(wxOK), 0, wxEXPAND | wxALL, 8);
    dialog.SetSizerAndFit(whole);
    dialog.CentreOnParent();
    dialog.ShowModal();
}

}  // namespace trivox::views
