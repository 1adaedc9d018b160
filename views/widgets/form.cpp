#include "views/widgets/form.h"

#include <wx/bmpbuttn.h>
#include <wx/checkbox.h>
#include <wx/choice.h>
#include <wx/slider.h>
#include <wx/stattext.h>
#include <wx/textctrl.h>
#include <wx/tglbtn.h>

#include <algorithm>

#include "core/text.h"
#include "scene/presentation/volume_numbers.h"
#include "views/shell/action_menus.h"
#include "views/widgets/colour_button.h"

namespace trivox::views {
namespace {

wxArrayString textsOf(const std::vector<std::string>& items) {
    wxArrayString texts;
    for (const std::string& item : items) texts.Add(toWx(item));
    return texts;
}

wxControl* boundTo(const std::string& actionId, wxToggleButton* control, const Form& form, Session& session) {
    const Action& action = session.action(actionId);
    control->SetToolTip(toWx(tooltipOf(action)));
    control->Bind(wxEVT_TOGGLEBUTTON, [control, &session, actionId](wxCommandEvent&) {
        focusViews(control, session);
        session.run(actionId);
    });
    form.follow(control, [control, &action](const Scene&) {
        control->SetValue(action.isChecked && action.isChecked());
        control->Enable(!action.isEnabled || action.isEnabled());
    });
    return control;
}

}  // namespace

bool Form::isOff() const {
    const Scene& scene = session_.scene();
    return scene.isEmpty() || (needs3d_ && !scene.has3d());
}

void Form::follow(wxWindow* control, const std::function<void(const Scene&)>& update) const {
    session_.onRefresh([form = *this, control, update, wasOff = false]() mutable {
        const bool isOff = form.isOff();
        if (std::exchange(wasOff, isOff) != isOff) control->Enable(!isOff);
        if (!isOff) update(form.session_.scene());
    });
}

wxControl* Form::label(const std::string& text) const {
    return new wxStaticText(parent_, wxID_ANY, wxControl::EscapeMnemonics(toWx(text)));
}

wxControl* Form::heading(const std::string& text) const {
    wxControl* control = label(text);
    control->SetFont(control->GetFont().Bold());
    // In a window that is on show already, GTK measures by the old font until it next paints.
    control->SetMinSize({control->GetTextExtent(control->GetLabelText()).x + 2, -1});
    return control;
}

wxControl* Form::checkBox(const std::string& name, const std::string& text, const Getter<bool>& get,
                          const Setter<bool>& set) const {
    auto* box =
        new wxCheckBox(parent_, wxID_ANY, toWx(text), wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator, name);
    box->Bind(wxEVT_CHECKBOX, [set](wxCommandEvent& event) { set(event.IsChecked()); });
    follow(box, [box, get](const Scene& scene) { box->SetValue(get(scene)); });
    return box;
}

wxControl* Form::checkBox(const std::string& actionId, const std::string& text) const {
    const Action& action = session_.action(actionId);
    wxControl* box = checkBox(
        actionId, text.empty() ? action.label : text, [&action](const Scene&) { return action.isChecked(); },
        [&session = session_, actionId](bool) { session.run(actionId); });
    box->SetToolTip(toWx(tooltipOf(action)));
    follow(box, [box, &action](const Scene&) { box->Enable(!action.isEnabled || action.isEnabled()); });
    return box;
}

wxControl* Form::button(const std::string& actionId, const std::string& text) const {
    const Action& action = session_.action(actionId);
    auto* control = new wxToggleButton(parent_, wxID_ANY, toWx(text.empty() ? action.label : text), wxDefaultPosition,
                                       wxDefaultSize, wxBU_EXACTFIT, wxDefaultValidator, actionId);
    return boundTo(actionId, control, *this, session_);
}

wxControl* Form::iconButton(const std::string& icon, const std::string& tooltip, const std::function<void()>& run,
                            const std::function<bool()>& isEnabled) const {
    auto* control = new wxBitmapButton(parent_, wxID_ANY, iconOf(icon, 18), wxDefaultPosition, {26, 26}, wxBORDER_NONE,
                                       wxDefaultValidator, icon);
    control->SetToolTip(toWx(tooltip));
    control->Bind(wxEVT_BUTTON, [&session = session_, run](wxCommandEvent&) {
        run();
        session.refreshSoon();
    });
    follow(control, [control, isEnabled](const Scene&) { control->Enable(!isEnabled || isEnabled()); });
    return control;
}

wxControl* Form::iconButton(const std::string& actionId) const {
    const Action& action = session_.action(actionId);
    return iconButton(
        actionId, tooltipOf(action), [&session = session_, actionId] { session.run(actionId); }, action.isEnabled);
}

wxControl* Form::iconToggle(const std::string& actionId) const {
    auto* control = new wxBitmapToggleButton(parent_, wxID_ANY, iconOf(actionId), wxDefaultPosition, {32, 28},
                                             wxBU_EXACTFIT, wxDefaultValidator, actionId);
    return boundTo(actionId, control, *this, session_);
}

wxControl* Form::toggle(const std::string& name, const std::string& text, const Getter<bool>& isOn,
                        const std::function<void()>& run) const {
    auto* control = new wxToggleButton(parent_, wxID_ANY, toWx(text), wxDefaultPosition, wxDefaultSize, wxBU_EXACTFIT,
                                       wxDefaultValidator, name);
    control->Bind(wxEVT_TOGGLEBUTTON, [&session = session_, run](wxCommandEvent&) {
        session.attempt(run);
        session.refreshSoon();
    });
    follow(control, [control, isOn](const Scene& scene) { control->SetValue(isOn && isOn(scene)); });
    return control;
}

wxControl* Form::readout(const std::string& name, const Getter<std::string>& get) const {
    auto* control = new wxStaticText(parent_, wxID_ANY, " ", wxDefaultPosition, {60, -1},
                                     wxST_NO_AUTORESIZE | wxST_ELLIPSIZE_END, name);
    follow(control, [control, get, shown = std::string()](const Scene& scene) mutable {
        if (const std::string text = get(scene); std::exchange(shown, text) != text) control->SetLabelText(toWx(text));
    });
    return control;
}

wxControl* Form::hint(const std::string& text) const {
    auto* control = static_cast<wxStaticText*>(label(text));
    control->SetForegroundColour({150, 154, 160});
    control->Wrap(295);
    return control;
}

wxChoice* Form::choice(const std::string& name, const std::vector<std::string>& items, const Getter<int>& get,
                       const Setter<int>& set) const {
    auto* control =
        new wxChoice(parent_, wxID_ANY, wxDefaultPosition, wxDefaultSize, textsOf(items), 0, wxDefaultValidator, name);
    control->Bind(wxEVT_CHOICE, [control, set, &session = session_](wxCommandEvent& event) {
        set(event.GetSelection());
        focusViews(control, session);
        session.refreshSoon();
    });
    follow(control, [control, get](const Scene& scene) {
        if (const int index = get(scene); control->GetSelection() != index) control->SetSelection(index);
    });
    return control;
}

wxControl* Form::colour(const std::string& name, const Getter<Colour>& get, const Setter<Colour>& set) const {
    auto* button = new ColourButton(parent_, name, session_, set);
    follow(button, [button, get](const Scene& scene) { button->show(get(scene)); });
    return button;
}

wxTextCtrl* Form::field(const std::string& name, long style, const Setter<std::string>& commit) const {
    auto* made = new wxTextCtrl(parent_, wxID_ANY, "", wxDefaultPosition, {72, -1}, wxTE_PROCESS_ENTER | style,
                                wxDefaultValidator, name);
    const auto take = [=, &session = session_] {
        if (!made->IsModified()) return;
        made->DiscardEdits();
        commit(fromWx(made->GetValue()));
        session.refreshSoon();
    };
    made->Bind(wxEVT_TEXT_ENTER, [made, take, &session = session_](wxCommandEvent&) {
        take();
        focusViews(made, session);
    });
    // So that a click and a number replace the old one.
    made->Bind(wxEVT_LEFT_DOWN, [made](wxMouseEvent& event) {
        if (made->HasFocus()) return event.Skip();
        made->SetFocus();
        made->SelectAll();
    });
    made->Bind(wxEVT_KILL_FOCUS, [take](wxFocusEvent& event) {
        take();
        event.Skip();
    });
    return made;
}

wxControl* Form::text(const std::string& name, const Getter<std::string>& get, const Setter<std::string>& set) const {
    wxTextCtrl* made = field(name, 0, [set](const std::string& typed) { set(printable(trimmed(typed))); });
    made->SetMaxLength(kMaxLabelBytes / 4);
    follow(made, [made, get](const Scene& scene) {
        if (const wxString text = toWx(get(scene)); !made->IsModified() && made->GetValue() != text)
            made->ChangeValue(text);
    });
    return made;
}

wxControl* Form::number(const std::string& name, const std::string& tooltip, double lowest, double highest,
                        const Getter<std::optional<double>>& get, const Setter<double>& set) const {
    wxTextCtrl* field = this->field(name, wxTE_RIGHT, [=, &session = session_](std::string text) {
        // A decimal comma; but "1,500" may be fifteen hundred, and is refused.
        const std::size_t comma = text.find(',');
        if (comma != std::string::npos &&
            (trimmed(text.substr(comma + 1)).size() != 3 || parseNumber(text.substr(0, comma)) == 0))
            text[comma] = '.';
        const auto value = parseNumber(text);
        if (value && *value >= lowest && *value <= highest) {
            set(*value);
        } else {
            const std::string range = highest < 1e9 ? " from " + formatNumber(lowest) + " to " + formatNumber(highest)
                                                    : (lowest > 0 ? " above 0" : "");
            session.notify(Notice::Kind::Error,
                           "“" + printable(text) + "” is not a number" + range + ", so the value stays as it was.");
        }
    });
    field->SetToolTip(toWx(tooltip));
    follow(field, [field, get](const Scene& scene) {
        const auto value = get(scene);
        const wxString text = value && !std::isnan(*value) ? formatNumber(*value) : "";
        field->Enable(value.has_value());
        if (!field->IsModified() && field->GetValue() != text) field->ChangeValue(text);
    });
    return field;
}

Form::Setter<double> Form::runnerOf(const std::string& commandId) const {
    return [&session = session_, commandId](double value) { session.run(commandId, {value}); };
}

wxControl* Form::volumeField(const std::string& name, const std::string& numberId) const {
    const VolumeNumber& own = volumeNumber(numberId);
    return number(
        name, own.label, own.lowest, own.highest,
        [&own](const Scene& scene) { return own.get(scene.volumeLayer().volumeProperty); },
        runnerOf("set-" + numberId));
}

wxSizer* Form::volumeSlider(const std::string& name, const std::string& numberId, const Getter<Window>& range) const {
    const VolumeNumber& own = volumeNumber(numberId);
    const Getter<Window> whole = [&own](const Scene&) { return Window::between(own.lowest, own.highest); };
    return slider(
        name, range ? range : whole, own.lowest, own.highest,
        [&own](const Scene& scene) { return own.get(scene.volumeLayer().volumeProperty); },
        runnerOf("set-" + numberId));
}

wxSizer* Form::slider(const std::string& name, double lowest, double highest, const Getter<double>& get,
                      const Setter<double>& set) const {
    return slider(
        name, [=](const Scene&) { return Window::between(lowest, highest); }, lowest, highest, get, set);
}

wxSizer* Form::slider(const std::string& name, const Getter<Window>& range, double lowest, double highest,
                      const Getter<double>& get, const Setter<double>& set) const {
    constexpr int kTicks = 200;
    auto* control = new wxSlider(parent_, wxID_ANY, 0, 0, kTicks, wxDefaultPosition, {90, -1}, wxSL_HORIZONTAL,
                                 wxDefaultValidator, name + "-slider");
    Document& document = session_.document;
    control->Bind(wxEVT_SCROLL_THUMBTRACK, [&document](wxScrollEvent&) {
        if (!document.isInGesture() && wxGetMouseState().LeftIsDown()) document.beginGesture();
    });
    control->Bind(wxEVT_SCROLL_THUMBRELEASE, [&document](wxScrollEvent&) { document.endGesture(); });
    control->Bind(wxEVT_SLIDER, [=, &document](wxCommandEvent&) {
        const Window span = range(document.scene());
        const double value = roundedToDigits(span.low() + span.width * control->GetValue() / kTicks, span.width, 3);
        set(std::clamp(value, lowest, highest));
    });
    follow(control, [=, shown = std::optional<double>()](const Scene& scene) mutable {
        const double share = range(scene).greyOf(get(scene));
        if (std::exchange(shown, share) != share) control->SetValue(static_cast<int>(std::lround(share * kTicks)));
    });
    auto* row = new wxBoxSizer(wxHORIZONTAL);
    row->Add(control, 1, wxALIGN_CENTRE_VERTICAL);
    row->Add(number(name, "", lowest, highest, get, set), 0, wxALIGN_CENTRE_VERTICAL);
    return row;
}

void focusViews(wxWindow* control, const Session& session) {
    const std::string name = canvasNameOf(session.scene().activeViewport);
    wxWindow* canvas = wxWindow::FindWindowByName(name, wxGetTopLevelParent(control));
    if (canvas != nullptr) canvas->SetFocus();
}

void setItems(wxChoice* choice, const std::vector<std::string>& items) {
    if (const wxArrayString texts = textsOf(items); choice->GetStrings() != texts) choice->Set(texts);
}

wxSizer* rowOf(std::initializer_list<wxWindow*> controls, int gap) {
    auto* row = new wxBoxSizer(wxHORIZONTAL);
    for (wxWindow* control : controls) {
        if (control == nullptr) {
            row->AddStretchSpacer();
        } else {
            row->Add(control, 0, wxALIGN_CENTRE_VERTICAL | wxLEFT, row->IsEmpty() ? 0 : gap);
        }
    }
    return row;
}

}  // namespace trivox::views
