#include "views/actions/reading_actions.h"

#include <wx/wx.h>

#include "core/text.h"
#include "session/hanging.h"
#include "views/dialogs/protocol_dialog.h"
#include "views/dialogs/questions.h"
#include "views/dialogs/study_list_dialog.h"
#include "views/shell/monitor_windows.h"
#include "views/viewport/view_area.h"
#include "views/widgets/form.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

void askToKeepProtocol(wxWindow* parent, Session& session) {
    const std::string used = hangingOf(session.scene()).protocol;
    const auto name =
        askText(parent, "Name of your protocol",
                session.protocols->ownFiles.contains(used) ? used : "My " + (used.empty() ? "protocol" : used));
    if (!name || name->empty() || session.scene().isEmpty()) return;
    keepScreenAsProtocol(session, *name);
    session.setStatus("Studies like this one now hang as “" + *name + "”");
}

/// Monitors misreport their size, so the user holds a ruler to this one.
void calibrateMonitor(Workstation& workstation) {
    constexpr int kBarLength = 500;
    wxWindow* area = activeAreaOf(workstation);
    wxDialog dialog(wxGetTopLevelParent(area), wxID_ANY, "Calibrate this monitor");
    auto* bar = new wxWindow(&dialog, wxID_ANY, wxDefaultPosition, {kBarLength, 24});
    paintWith(bar, [](cairo_t* cairo) {
        cairo_set_source_rgb(cairo, 0.9, 0.9, 0.9);
        cairo_paint(cairo);
    });
    auto* length =
        new wxTextCtrl(&dialog, wxID_ANY, "", wxDefaultPosition, {80, -1}, 0, wxDefaultValidator, "bar-length");
    auto* agree = new wxButton(&dialog, wxID_OK);
    const auto lengthMm = [length] {
        std::string text = fromWx(length->GetValue());
        std::ranges::replace(text, ',', '.');
        return parseNumber(trimmed(text)).value_or(0);
    };
    agree->SetDefault();
    agree->Disable();
    length->Bind(wxEVT_TEXT, [=](wxCommandEvent&) { agree->Enable(lengthMm() >= 25 && lengthMm() <= 1000); });
    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(bar, 0, wxALL, 16);
    column->Add(rowOf({new wxStaticText(&dialog, wxID_ANY, "With a ruler on the glass, the bar is"), length,
                       new wxStaticText(&dialog, wxID_ANY, "mm"), nullptr, new wxButton(&dialog, wxID_CANCEL), agree},
                      6),
                0, wxEXPAND | wxLEFT | wxRIGHT | wxBOTTOM, 16);
    dialog.SetSizerAndFit(column);
    dialog.CentreOnParent();
    length->SetFocus();
    if (dialog.ShowModal() != wxID_OK) return;
    workstation.changeSettings([&](Settings& settings) {
        settings.pixelPitchesMm[monitorNameOf(&dialog)] = lengthMm() / (kBarLength * dialog.GetContentScaleFactor());
    });
    workstation.refreshIfDue();
}

bool isAtTrueSize(const Scene& scene) {
    return !scene.isEmpty() && scene.active().isPlane() && scene.active().slice()->fixedScale == FixedScale{true};
}

void switchTrueSize(Workstation& workstation) {
    if (!workstation.monitors[workstation.scene().activeMonitor()].pitchMm) calibrateMonitor(workstation);
    workstation.document.apply("True size", [](Scene& scene) {
        if (scene.active().isPlane())
            setFixedScale(scene, scene.activeViewport,
                          isAtTrueSize(scene) ? std::nullopt : std::optional(FixedScale{true}));
    });
}

}  // namespace

std::vector<Action> readingActions(wxWindow* parent, Workstation& workstation) {
    const auto dialog = std::make_shared<StudyListDialog*>();
    const auto showList = [=, &workstation] {
        if (*dialog == nullptr) *dialog = new StudyListDialog(parent, workstation);
        (*dialog)->present();
    };
    const auto hasSize = [&workstation] {
        const Scene& scene = workstation.scene();
        return !scene.isEmpty() && scene.active().isPlane() && scene.activeLayer().displaySet->hasSpacing;
    };
    return {
        {"study-list", "Reading#list", "Study list…", "Ctrl+Y", showList, nullptr,
         [&workstation] { return workstation.studyList().has_value(); }},
        {"mark-read", "Reading#list", "Mark the study as read", "",
         [&workstation] {
             workstation.worklist.markRead(workstation.worklist.openKeys(), true);
             workstation.setStatus("Marked as read");
         },
         nullptr,
         [&workstation] {
             return workstation.studyList() && !workstation.scene().isEmpty() &&
                    !workstation.scene().mainLayer().displaySet->studyUid.empty();
         }},
        {"keep-protocol", "Reading#own", "Keep this as my protocol…", "Ctrl+Shift+H",
         [parent, &workstation] { askToKeepProtocol(parent, workstation); }, nullptr, workstation.hasScene()},
        {"protocols", "Reading#own", "Hanging protocols…", "",
         [parent, &workstation] { editProtocols(parent, workstation); }},
        {"true-size", "Slices#scale", "True size, or fit", "Ctrl+0", [&workstation] { switchTrueSize(workstation); },
         [&workstation] { return isAtTrueSize(workstation.scene()); }, hasSize},
        {"calibrate-monitor", "Slices#scale", "Calibrate this monitor…", "",
         [&workstation] { calibrateMonitor(workstation); }}};
}

void watchStudyFolders(wxWindow* owner, Session& session) {
    // Folders are looked through, since a network share tells of no change.
    constexpr int kFirstDelayMs = 1500;
    constexpr int kPeriodMs = 30'000;
    const auto timer = std::make_shared<wxTimer>();
    timer->Bind(wxEVT_TIMER, [&session](wxTimerEvent&) {
        session.worklist.update();
        session.refreshSoon();
    });
    timer->StartOnce(kFirstDelayMs);
    // The handler is what keeps it alive.
    owner->Bind(wxEVT_DESTROY, [timer](wxWindowDestroyEvent& event) { event.Skip(); });
    session.onRefresh([&session, weak = std::weak_ptr(timer)] {
        const auto own = weak.lock();
        if (own && !own->IsRunning() && session.studyList() && !session.settings().watchedFolders.empty())
            own->StartOnce(kPeriodMs);
    });
}

}  // namespace trivox::views
