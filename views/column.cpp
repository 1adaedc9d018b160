#include "views/column.h"

#include <wx/button.h>
#include <wx/panel.h>
#include <wx/scrolwin.h>

namespace trivox::views {
namespace {

wxSizerFlags rowFlags(int proportion = 0) {
    return wxSizerFlags(proportion).Expand().Border(wxLEFT | wxRIGHT | wxTOP, 5);
}

}  // namespace

Column::Column(wxWindow* parent, wxWindow* page, Workstation& workstation) : Form(parent, workstation), page_(page) {
    parent->SetSizer(new wxBoxSizer(wxVERTICAL));
}

Column Column::page(wxWindow* parent, Workstation& workstation) {
    auto* panel = new wxScrolledWindow(parent);
    panel->SetScrollRate(0, 12);
    return {panel, panel, workstation};
}

void Column::add(wxWindow* control, int proportion) const {
    parent_->GetSizer()->Add(control, rowFlags(proportion));
}

void Column::add(wxSizer* row) const {
    parent_->GetSizer()->Add(row, rowFlags());
}

void Column::addHeading(const std::string& text) const {
    parent_->GetSizer()->AddSpacer(6);
    add(heading(text));
}

void Column::add(const std::string& text, wxSizer* controls) const {
    wxControl* name = label(text);
    name->SetMinSize({parent_->GetTextExtent("Classification  ").x, -1});
    wxSizer* row = rowOf({name});
    row->Add(controls, 1);
    add(row);
}

void Column::add(const std::string& text, wxWindow* control) const {
    auto* row = new wxBoxSizer(wxHORIZONTAL);
    control->SetMinSize({60, -1});
    row->Add(control, 1);
    add(text, row);
}

Column Column::addWhen(const Getter<bool>& isShown) const {
    auto* rows = new wxPanel(parent_);
    rows->Hide();
    parent_->GetSizer()->Add(rows, 0, wxEXPAND);
    workstation_.onRefresh([rows, isShown, page = page_, &workstation = workstation_] {
        const Document& document = workstation.document;
        if (!rows->Show(!document.scene().isEmpty() && isShown(document.scene()))) return;
        for (wxWindow* outer = rows; outer != page; outer = outer->GetParent()) outer->InvalidateBestSize();
        page->FitInside();
        page->Layout();
        workstation.refreshSoon();
    });
    return {rows, page_, workstation_};
}

Column Column::addFold(const std::string& title) const {
    const auto isOpen = std::make_shared<bool>(false);
    auto* header = new wxButton(parent_, wxID_ANY, toWx("▸ " + title), wxDefaultPosition, wxDefaultSize,
                                wxBU_LEFT | wxBU_EXACTFIT | wxBORDER_NONE, wxDefaultValidator, title);
    header->SetFont(header->GetFont().Bold());
    // In a window that is on show already, GTK measures by the old font until it next paints.
    header->SetMinSize({header->GetTextExtent(header->GetLabel()).x + 20, -1});
    header->Bind(wxEVT_BUTTON, [=, &workstation = workstation_](wxCommandEvent&) {
        *isOpen = !*isOpen;
        header->SetLabel(toWx((*isOpen ? "▾ " : "▸ ") + title));
        workstation.refreshSoon();
    });
    parent_->GetSizer()->Add(header, wxSizerFlags().Border(wxLEFT | wxTOP, 4));
    return addWhen([isOpen](const Scene&) { return *isOpen; });
}

}  // namespace trivox::views
