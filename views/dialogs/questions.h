#pragma once

#include <wx/dialog.h>
#include <functional>
#include <optional>
#include <string>
#include <vector>

class wxFlexGridSizer;

namespace trivox::views {

/// A small dialog of labelled fields. The variables are set when the user agrees, and must outlive it.
class Questions final : public wxDialog {
public:
    Questions(wxWindow* parent, const std::string& title);

    void addWhole(const std::string& label, int& value, int lowest, int highest);
    void addNumber(const std::string& label, double& value, double lowest, double highest);
    void addSwitch(const std::string& label, bool& value);
    void addChoice(const std::string& label, const std::vector<std::string>& items, int& chosen);
    void addNote(const std::string& text);
    /// Returns whether the user agreed.
    bool ask(const std::string& agreeLabel = "OK");

private:
    void addRow(const std::string& label, wxWindow* control, std::function<void()> take);

    wxFlexGridSizer* grid_;
    std::vector<std::function<void()>> takers_;
};

/// Printable, and at most kMaxLabelBytes long. Nothing when the user cancels.
std::optional<std::string> askText(wxWindow* parent, const std::string& title, const std::string& text);

}  // namespace trivox::views
