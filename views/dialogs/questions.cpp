#include "views/dialogs/questions.h"

#include <wx/button.h>
#include <wx/checkbox.h>
#include <wx/choice.h>
#include <wx/sizer.h>
#include <wx/spinctrl.h>
#include <wx/stattext.h>
#include <wx/textdlg.h>

#include "core/text.h"
#include "views/widgets/form.h"

namespace trivox::views {

Questions::Questions(wxWindow* parent, const std::string& title)
    : wxDialog(parent, wxID_ANY, toWx(title)), grid_(new wxFlexGridSizer(2, 7, 14)) {}

void Questions::addRow(const std::string& label, wxWindow* control, std::function<void()> take) {
    grid_->Add(new wxStaticText(this, wxID_ANY, toWx(label)), 0, wxALIGN_CENTRE_VERTICAL);
    grid_->Add(control, 0, wxEXPAND);
    if (!label.empty()) control->SetName(toWx(label));
    takers_.push_back(std::move(take));
}

void Questions::addWhole(const std::string& label, int& value, int lowest, int highest) {
    auto* field =
        new wxSpinCtrl(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, wxSP_ARROW_KEYS, lowest, highest, value);
    addRow(label, field, [field, &value] { value = field->GetValue(); });
}

void Questions::addNumber(const std::string& label, double& value, double lowest, double highest) {
    const double step = std::pow(10, std::floor(std::log10(value)) - 1);
    auto* field = new wxSpinCtrlDouble(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, wxSP_ARROW_KEYS, lowest,
                                       highest, value, step);
    field->SetDigits(static_cast<unsigned>(std::clamp(1 - std::log10(step), 0.0, 15.0)));
    field->SetValue(value);
    // A field that was left alone keeps the digits that it does not show.
    addRow(label, field, [field, &value, step] {
        value = std::abs(field->GetValue() - value) > step / 19 ? field->GetValue() : value;
    });
}

void Questions::addSwitch(const std::string& label, bool& value) {
    auto* box = new wxCheckBox(this, wxID_ANY, toWx(label), wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator,
                               toWx(label));
    box->SetValue(value);
    addRow("", box, [box, &value] { value = box->GetValue(); });
}

void Questions::addChoice(const std::string& label, const std::vector<std::string>& items, int& chosen) {
    auto* choice = new wxChoice(this, wxID_ANY);
    setItems(choice, items);
    choice->SetSelection(chosen);
    addRow(label, choice, [choice, &chosen] { chosen = choice->GetSelection(); });
}

void Questions::addNote(const std::string& text) {
    auto* note = new wxStaticText(this, wxID_ANY, toWx(text));
    note->SetForegroundColour({150, 154, 160});
    note->Wrap(280);
    addRow("", note, [] {});
}

bool Questions::ask(const std::string& agreeLabel) {
    auto* agree = new wxButton(this, wxID_OK, toWx("&" + agreeLabel));
    agree->SetDefault();
    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(grid_, 0, wxALL, 14);
    column->Add(rowOf({nullptr, new wxButton(this, wxID_CANCEL), agree}, 6), 0, wxEXPAND | wxLEFT | wxRIGHT | wxBOTTOM,
                14);
    SetSizerAndFit(column);
    CentreOnParent();
    agree->SetFocus();
    if (ShowModal() != wxID_OK) return false;
    for (const auto& take : takers_) take();
    return true;
}

std::optional<std::string> askText(wxWindow* parent, const std::string& title, const std::string& text) {
    wxTextEntryDialog dialog(parent, "", toWx(title), toWx(text));
    dialog.SetMaxLength(kMaxLabelBytes / 4);
    return dialog.ShowModal() == wxID_OK ? std::optional(printable(trimmed(fromWx(dialog.GetValue())))) : std::nullopt;
}

}  // namespace trivox::views
