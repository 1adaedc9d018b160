#include <wx/button.h>
#include <wx/scrolwin.h>
#include <wx/sizer.h>
#include <wx/stattext.h>

#include <wx/dcclient.h>
#include "core/text.h"
#include "views/actions/opening.h"
#include "views/panels/panels.h"
#include "views/shell/action_menus.h"
#include "views/shell/workstation.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

class StartScreen final : public wxScrolledWindow {
public:
    StartScreen(wxWindow* parent, Workstation& workstation)
        : wxScrolledWindow(parent, wxID_ANY, wxDefaultPosition, {kWidth + 24, -1}, wxVSCROLL | wxTAB_TRAVERSAL,
                           "start"),
          workstation_(workstation) {
        SetScrollRate(0, 20);
        SetSizer(new wxBoxSizer(wxVERTICAL));
        Hide();
        workstation.onRefresh([this] { follow(); });
    }

private:
    static constexpr int kWidth = 236;

    void follow() {
        const Scene& scene = workstation_.scene();
        if (!scene.isEmpty() && !scene.mainLayer().displaySet->isSynthetic) workstation_.showsStart = false;
        const std::vector<Path> recent = workstation_.shownRecentPaths();
        if (workstation_.showsStart && recent != listed_) fill(listed_.emplace(recent));
        if (Show(workstation_.showsStart && workstation_.showsPanels)) GetParent()->Layout();
    }

    void fill(const std::vector<Path>& recent) {
        GetSizer()->Clear(true);
        addText("Open", true);
        for (const char* id : {"study-list", "open-folder", "open-files"}) addAction(workstation_.action(id));
        addAction(workstation_.action("pacs-search"), "Search a PACS…");
        addText("Or drop files onto the window.", false);
        if (!recent.empty()) addText("Recent", true);
        for (const Path& path : std::span(recent).first(std::min<std::size_t>(recent.size(), 6))) {
            addButton("start-recent", shortNameOf(path), printable(path.string()),
                      [this, path] { openPaths(workstation_, {path}); });
        }
        addText("Samples", true);
        for (const Action& action : workstation_.actions) {
            if (action.id.starts_with("sample-")) addAction(action);
        }
        addText("Help", true);
        for (const char* id : {"palette", "shortcuts"}) addAction(workstation_.action(id));
        FitInside();
        Layout();
    }

    void addText(const char* text, bool isHeading) {
        auto* label = new wxStaticText(this, wxID_ANY, text);
        isHeading ? label->SetFont(label->GetFont().Bold()) : label->SetForegroundColour({150, 154, 160});
        GetSizer()->AddSpacer(isHeading ? 14 : 4);
        GetSizer()->Add(label, 0, wxLEFT, 10);
        GetSizer()->AddSpacer(2);
    }

    void addAction(const Action& action, const std::string& label = "") {
        addButton("start-" + action.id, label.empty() ? action.label : label, tooltipOf(action),
                  [this, id = action.id] { workstation_.run(id); });
    }

    void addButton(const std::string& name, const std::string& label, const std::string& tooltip,
                   const std::function<void()>& run) {
        const wxString fitted =
            wxControl::Ellipsize(toWx(label), wxClientDC(this), wxELLIPSIZE_END, kWidth - 30, wxELLIPSIZE_FLAGS_NONE);
        auto* button = new wxButton(this, wxID_ANY, wxControl::EscapeMnemonics(fitted), wxDefaultPosition, {kWidth, 30},
                                    wxBU_LEFT, wxDefaultValidator, toWx(name));
        button->SetToolTip(toWx(tooltip));
        // The button may be gone before what it runs has returned.
        button->Bind(wxEVT_BUTTON, [this, run](wxCommandEvent&) { CallAfter(run); });
        GetSizer()->AddSpacer(3);
        GetSizer()->Add(button, 0, wxLEFT, 10);
    }

    Workstation& workstation_;
    std::optional<std::vector<Path>> listed_;
};

}  // namespace

wxWindow* createStartScreen(wxWindow* parent, Workstation& workstation) {
    return new StartScreen(parent, workstation);
}

}  // namespace trivox::views
