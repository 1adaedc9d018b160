#pragma once

#include <wx/sizer.h>

#include "session/session.h"
#include "views/widgets/wx_support.h"

class wxChoice;
class wxControl;
class wxTextCtrl;

namespace trivox::views {

/// Makes controls that follow the scene and edit it. They are off while there is none. A control's window name is the
/// `name` or action id given, so that tests and accessibility tools can find it.
class Form {
public:
    template <class T>
    using Getter = std::function<T(const Scene&)>;
    template <class T>
    using Setter = std::function<void(const T&)>;

    Form(wxWindow* parent, Session& session) : parent_(parent), session_(session) {}

    wxControl* label(const std::string& text) const;
    wxControl* heading(const std::string& text) const;

    wxControl* checkBox(const std::string& actionId, const std::string& text = "") const;
    wxControl* checkBox(const std::string& name, const std::string& text, const Getter<bool>& get,
                        const Setter<bool>& set) const;
    /// It stays pressed while the action is on.
    wxControl* button(const std::string& actionId, const std::string& text = "") const;
    wxControl* iconButton(const std::string& icon, const std::string& tooltip, const std::function<void()>& run,
                          const std::function<bool()>& isEnabled = {}) const;
    wxControl* iconButton(const std::string& actionId) const;
    /// With the action's icon; it stays pressed while the action is on.
    wxControl* iconToggle(const std::string& actionId) const;
    wxControl* toggle(const std::string& name, const std::string& text, const Getter<bool>& isOn,
                      const std::function<void()>& run) const;
    /// Text that follows the scene.
    wxControl* readout(const std::string& name, const Getter<std::string>& get) const;
    wxControl* hint(const std::string& text) const;
    /// `field` returns a reference to an enum of the scene, const or not, in the order of `items`.
    template <class Field>
    wxChoice* choice(const std::string& name, const std::vector<std::string>& items, const std::string& label,
                     const Field& field) const {
        return choice(
            name, items, [field](const Scene& scene) { return static_cast<int>(field(scene)); },
            [&document = session_.document, label, field](int item) {
                document.apply(label, [&](Scene& scene) {
                    field(scene) = static_cast<std::decay_t<decltype(field(scene))>>(item);
                });
            });
    }
    wxChoice* choice(const std::string& name, const std::vector<std::string>& items, const Getter<int>& get,
                     const Setter<int>& set) const;
    wxControl* colour(const std::string& name, const Getter<Colour>& get, const Setter<Colour>& set) const;

    /// Takes the text on Enter or on leaving.
    wxControl* text(const std::string& name, const Getter<std::string>& get, const Setter<std::string>& set) const;
    /// The same for a number. Without a value from `get`, it is empty and off; for NaN, empty and on.
    wxControl* number(const std::string& name, const std::string& tooltip, double lowest, double highest,
                      const Getter<std::optional<double>>& get, const Setter<double>& set) const;
    /// `field` returns a reference to a number of the scene, const or not; `label` names the undo step.
    template <class Field>
    wxControl* number(const std::string& name, const std::string& label, double lowest, double highest,
                      const Field& field) const {
        return number(name, label, lowest, highest, field, setterOf<double>(label, field));
    }

    /// A slider beside a number. One drag is one undo step.
    wxSizer* slider(const std::string& name, double lowest, double highest, const Getter<double>& get,
                    const Setter<double>& set) const;

    /// Over `range`, which may follow the scene. Typed numbers may lie from `lowest` to `highest`.
    wxSizer* slider(const std::string& name, const Getter<Window>& range, double lowest, double highest,
                    const Getter<double>& get, const Setter<double>& set) const;

    /// For one of `volumeNumbers`, through its command. The slider spans `range`, or else all that the number may be.
    wxControl* volumeField(const std::string& name, const std::string& numberId) const;
    wxSizer* volumeSlider(const std::string& name, const std::string& numberId, const Getter<Window>& range = {}) const;
    /// Runs a command of one number.
    Setter<double> runnerOf(const std::string& commandId) const;

    template <class T, class Field>
    Setter<T> setterOf(const std::string& label, const Field& field) const {
        return [&document = session_.document, label, field](const T& value) {
            document.apply(label, [&](Scene& scene) { field(scene) = value; });
        };
    }

    /// Calls `update` after every change, while there is a scene.
    void follow(wxWindow* control, const std::function<void(const Scene&)>& update) const;

protected:
    /// `commit` gets what the user has typed.
    wxTextCtrl* field(const std::string& name, long style, const Setter<std::string>& commit) const;

    bool isOff() const;

    bool needs3d_ = false;  ///< Its controls are off while there is no 3D viewport, too.
    wxWindow* parent_;
    Session& session_;
};

/// Hands the keys back to the views, where single letters are shortcuts.
void focusViews(wxWindow* control, const Session& session);

/// Lists `items` afresh, if they are not listed already.
void setItems(wxChoice* choice, const std::vector<std::string>& items);

/// Side by side, centred vertically. A null stands for a stretching space.
wxSizer* rowOf(std::initializer_list<wxWindow*> controls, int gap = 4);

}  // namespace trivox::views
