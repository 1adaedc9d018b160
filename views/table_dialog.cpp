#include "views/table_dialog.h"

#include <wx/button.h>
#include <wx/dialog.h>
#include <wx/listctrl.h>
#include <wx/sizer.h>
#include <wx/stattext.h>
#include <wx/textctrl.h>

#include <algorithm>

#include "core/text.h"
#include "views/wx_support.h"

namespace trivox::views {
namespace {

class RowList final : public wxListCtrl {
public:
    RowList(wxWindow* parent, Table table)
        : wxListCtrl(parent, wxID_ANY, wxDefaultPosition, wxDefaultSize, wxLC_REPORT | wxLC_VIRTUAL | wxLC_SINGLE_SEL),
          table_(std::move(table)) {
        for (const Table::Column& column : table_.columns)
            AppendColumn(toWx(column.title), wxLIST_FORMAT_LEFT, column.width);
    }

    /// Keeps the rows that hold every word, in any case and column. Returns how many there are.
    std::size_t search(const std::string& words) {
        shown_.clear();
        for (std::size_t row = 0; row < table_.rows.size(); ++row) {
            if (holdsWords(textOf(row, " "), words)) shown_.push_back(row);
        }
        SetItemCount(std::ssize(shown_));
        Refresh();
        return shown_.size();
    }

    std::string fullTextOf(long item) const {
        return item >= 0 && item < std::ssize(shown_) ? textOf(shown_[item], "   ") : "";
    }

private:
    std::string textOf(std::size_t row, const char* separator) const {
        std::string text;
        for (const std::string& cell : table_.rows[row]) text += std::string(trimmed(cell)) + separator;
        return text;
    }
    wxString OnGetItemText(long item, long column) const override {
        return item < std::ssize(shown_) ? toWx(table_.rows[shown_[item]][column]) : "";
    }

    Table table_;
    std::vector<std::size_t> shown_;
};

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
    auto* list = new RowList(dialog, std::move(table));
    auto* detail = new wxTextCtrl(dialog, wxID_ANY, "", wxDefaultPosition, {-1, 56}, wxTE_MULTILINE | wxTE_READONLY);
    auto* count = new wxStaticText(dialog, wxID_ANY, counted(list->search(""), "row"), wxDefaultPosition, wxDefaultSize,
                                   0, "table-count");
    search->Bind(wxEVT_TEXT,
                 [=](wxCommandEvent&) { count->SetLabel(counted(list->search(fromWx(search->GetValue())), "row")); });
    list->Bind(wxEVT_LIST_ITEM_SELECTED,
               [=](wxListEvent& event) { detail->ChangeValue(toWx(list->fullTextOf(event.GetIndex()))); });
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
