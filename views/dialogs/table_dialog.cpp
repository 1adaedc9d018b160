#include "views/dialogs/table_dialog.h"

#include <wx/button.h>
#include <wx/dialog.h>
#include <wx/sizer.h>
#include <wx/stattext.h>
#include <wx/textctrl.h>

#include <algorithm>

#include "core/text.h"
#include "views/widgets/list_view.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

std::string textOf(const std::vector<std::string>& cells, const char* separator) {
    std::string text;
    for (const std::string& cell : cells) text.append(trimmed(cell)).append(separator);
    return text;
}

/// Shows the rows that hold every word, in any case and column, and says how many they are.
std::string showMatching(ListView& list, const Table& table, const std::string& words) {
    std::vector<ListView::Row> rows;
    for (const std::vector<std::string>& cells : table.rows) {
        if (holdsWords(textOf(cells, " "), words)) rows.push_back({cells});
    }
    list.show(std::move(rows), std::nullopt);
    return counted(list.GetItemCount(), "row");
}

}  // namespace

void showTable(wxWindow* parent, Table table) {
    const wxSize size(std::min(1050, parent->GetSize().x - 60), std::min(720, parent->GetSize().y - 80));
    auto* dialog = new wxDialog(parent, wxID_ANY, toWx(table.title), wxDefaultPosition, size,
                                wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER);
    auto* search =
        new wxTextCtrl(dialog, wxID_ANY, "", wxDefaultPosition, {260, -1}, 0, wxDefaultValidator, "table-search");
    search->SetHint("Search");
    auto* summary = new wxStaticText(dialog, wxID_ANY, wxControl::EscapeMnemonics(toWx(table.summary)),
                                     wxDefaultPosition, {100, -1}, wxST_ELLIPSIZE_START);
    auto* list = new ListView(dialog, "table-rows", 100, table.columns);
    auto* detail = new wxTextCtrl(dialog, wxID_ANY, "", wxDefaultPosition, {-1, 56}, wxTE_MULTILINE | wxTE_READONLY);
    auto* count = new wxStaticText(dialog, wxID_ANY, showMatching(*list, table, ""), wxDefaultPosition, wxDefaultSize,
                                   0, "table-count");
    search->Bind(wxEVT_TEXT, [=, table = std::make_shared<const Table>(std::move(table))](wxCommandEvent&) {
        count->SetLabel(showMatching(*list, *table, fromWx(search->GetValue())));
    });
    list->onChoose = [=](std::size_t row) { detail->ChangeValue(toWx(textOf(list->rows()[row].cells, "   "))); };
    dialog->Bind(
        wxEVT_BUTTON, [dialog](wxCommandEvent&) { dialog->Destroy(); }, wxID_CANCEL);

    auto* top = new wxBoxSizer(wxHORIZONTAL);
    top->Add(search);
    top->Add(summary, 1, wxALIGN_CENTRE_VERTICAL | wxLEFT, 12);
    auto* bottom = new wxBoxSizer(wxHORIZONTAL);
    bottom->Add(count, 1, wxALIGN_CENTRE_VERTICAL);
    bottom->Add(new wxButton(dialog, wxID_CANCEL, "Close"));
    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(top, 0, wxEXPAND | wxALL, 8);
    column->Add(list, 1, wxEXPAND | wxLEFT | wxRIGHT, 8);
    column->Add(detail, 0, wxEXPAND | wxLEFT | wxRIGHT | wxTOP, 8);
    column->Add(bottom, 0, wxEXPAND | wxALL, 8);
    dialog->SetSizer(column);
    dialog->CentreOnParent();
    dialog->Show();
    search->SetFocus();
}

}  // namespace trivox::views
