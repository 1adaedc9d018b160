#pragma once

#include <wx/button.h>

#include <functional>

#include "session/session.h"

namespace trivox::views {

/// A swatch. A click opens a chooser, whose colour takes effect as it is dragged; that makes one undo step.
class ColourButton final : public wxButton {
public:
    ColourButton(wxWindow* parent, const std::string& name, Session& session, std::function<void(const Colour&)> set);

    void show(const Colour& colour);

private:
    void choose();

    Session& session_;
    std::function<void(const Colour&)> set_;
    Colour colour_{-1};
};

}  // namespace trivox::views
