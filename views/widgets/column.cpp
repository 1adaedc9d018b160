#include "views/widgets/column.h"

#include <wx/button.h>
#include <wx/panel.h>
#include <wx/scrolwin.h>

namespace trivox::views {
namespace {

wxSizerFlags rowFlags(int proportion = 0) {
    return wxSizerFlags(proportion).Expand().Border(wxLEFT | wxRIGHT | wxTOP, 5);
}

}  // namespace

Column::Column(wxWindow* parent, wxWindow* page, Session& session) : Form(parent, session), page_(page) {
    parent->SetSizer(new wxBoxSizer(wxVERTICAL));
}

Column Column::page(wxWindow* parent, Session& session) {
    auto* panel = new wxScrolledWindow(parent);
    panel->SetScrollRate(0, 12);
    return {panel, panel, session};
}

Column Column::pageFor3d(wxWindow* parent, Session& session) {
    Column column = page(parent, session);
    const Column without = column.addWhen(std::not_fn(&Scene::has3d));
    without.add(rowOf({without.hint("There is no 3D view."), nullptr,
                       without.toggle("add-first-view", " Add one ", {}, [&session] { session.run("add-view"); })}));
    column.needs3d_ = true;
    return column;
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
    session_.onRefresh([form = *this, rows, isShown, page = page_, &session = session_] {
        if (!rows->Show(!form.isOff() && isShown(session.scene()))) return;
        for (wxWindow* outer = rows; outer != page; outer = outer->GetParent()) outer->InvalidateBestSize();
        page->FitInside();
        page->Layout();
        session.refreshSoon();
    });
    Column inner(rows, page_, session_);
    inner.needs3d_ = needs3d_;
    return inner;
}

Column Column::addFold(const std::string& title) const {
    const auto isOpen = std::make_shared<bool>(false);
    auto* header = new wxButton(parent_, wxID_ANY, toWx("▸ " + title), wxDefaultPosition, wxDefaultSize,
                                wxBU_LEFT | wxBU_EXACTFIT | wxBORDER_NONE, wxDefaultValidator, title);
    header->SetFont(header->GetFont().Bold());
    // In a window that is on show already, GTK measures by the old font until it next paints.
    header->SetMinSize({header->GetTextExtent(header->GetLabel()).x + 20, -1});
    header->Bind(wxEVT_BUTTON, [=, &session = session_](wxCommandEvent&) {
        *isOpen = !*isOpen;
        header->SetLabel(toWx((*isOpen ? "▾ " : "▸ ") + title));
        session.refreshSoon();
    });
    parent_->GetSizer()->Add(header, wxSizerFlags().Border(wxLEFT | wxTOP, 4));
    return addWhen([isOpen](const Scene&) { return *isOpen; });
}

}  // namespace trivox::views
