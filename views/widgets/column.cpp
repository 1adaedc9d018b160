#include "views/widgets/column.h"

#include <wx/button.h>
#include <wx/panel.h>
#include <wx/scrolwin.h>
#include <wx/stattext.h>

namespace trivox::views {
namespace {

wxSizerFlags rowFlags(int proportion = 0) {
    return wxSizerFlags(proportion).Expand().Border(wxLEFT | wxRIGHT | wxTOP, 5);
}

void layOutAround(wxWindow* changed, wxWindow* page) {
    for (wxWindow* outer = changed; outer != page; outer = outer->GetParent()) outer->InvalidateBestSize();
    page->FitInside();
    page->Layout();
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

void Column::addParagraph(const std::string& name, const Getter<std::string>& get, float scale) const {
    // GTK breaks a label's lines to the width that it is given, but does not tell how many they are.
    auto* control = new wxStaticText(parent_, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, wxST_NO_AUTORESIZE, name);
    control->SetFont(control->GetFont().Scaled(scale));
    control->Hide();
    add(control);
    follow(control, [=, page = page_, shown = std::pair<std::string, int>()](const Scene& scene) mutable {
        const std::pair now{get(scene), std::max(page->GetClientSize().x - 24, 200)};
        if (std::exchange(shown, now) == now) return;
        control->SetLabelText(toWx(now.first));
        control->Wrap(now.second);
        control->SetMinSize(
            {60, static_cast<int>(control->GetLabelText().Freq('\n') + 1) * (control->GetCharHeight() + 1)});
        control->Show(!now.first.empty());
        layOutAround(control, page);
    });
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
        layOutAround(rows, page);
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
