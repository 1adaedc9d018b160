#pragma once

#include "views/widgets/form.h"

namespace trivox::views {

/// A form whose rows stand one below the other.
class Column : public Form {
public:
    /// A page of the side panel. It scrolls when the window is too low for it.
    static Column page(wxWindow* parent, Session& session);

    /// The same for what only a 3D viewport has. Without one, it offers to add that.
    static Column pageFor3d(wxWindow* parent, Session& session);

    wxWindow* window() const { return parent_; }

    void add(wxWindow* control, int proportion = 0) const;
    void add(wxSizer* row) const;
    void addHeading(const std::string& text) const;
    /// Text that follows the scene, on as many lines as it needs, and none while it is empty.
    void addParagraph(const std::string& name, const Getter<std::string>& get, float scale = 1) const;
    /// With a label to its left.
    void add(const std::string& text, wxSizer* controls) const;
    void add(const std::string& text, wxWindow* control) const;
    /// `field` returns a reference to a number of the scene, const or not.
    template <class Field>
    void addSlider(const std::string& text, double lowest, double highest, const Field& field) const {
        add(text, slider(text, lowest, highest, field, setterOf<double>(text, field)));
    }
    template <class Field>
    void addColour(const std::string& text, const Field& field) const {
        add(text, rowOf({nullptr, colour(text, field, setterOf<Colour>(text, field))}));
    }

    void addVolumeSlider(const std::string& text, const std::string& numberId) const {
        add(text, volumeSlider(text, numberId));
    }

    /// Rows that are there only while `isShown` holds.
    Column addWhen(const Getter<bool>& isShown) const;
    /// Rows that a click on their title folds out.
    Column addFold(const std::string& title) const;

private:
    Column(wxWindow* parent, wxWindow* page, Session& session);

    wxWindow* page_;
};

/// For a Column's fields: a reference to a member of the look that the 3D controls act on.
template <class... Members>
auto inProperty(Members... members) {
    return [=](auto& scene) -> auto& { return (scene.volumeLayer().volumeProperty.*....*members); };
}

}  // namespace trivox::views
