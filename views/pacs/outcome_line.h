#pragma once

#include <wx/stattext.h>

#include "views/widgets/wx_support.h"

namespace trivox::views {

/// Two lines at the foot of a dialog, for what came of the last thing that was tried.
class OutcomeLine final : public wxStaticText {
public:
    OutcomeLine(wxWindow* parent, const char* name)
        : wxStaticText(parent, wxID_ANY, "", wxDefaultPosition, {100, 54}, wxST_NO_AUTORESIZE, name) {}

    void say(const std::string& text, bool isError = false) {
        SetForegroundColour(isError ? wxColour(255, 140, 130) : wxColour(190, 194, 200));
        SetLabelText(toWx(text));
        Wrap(GetSize().x);
    }
};

}  // namespace trivox::views
