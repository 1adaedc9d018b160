#include "views/shell/main_frame.h"

#include <wx/display.h>
#include <wx/dnd.h>
#include <wx/msgdlg.h>
#include <wx/panel.h>
#include <wx/sizer.h>
#include <wx/toolbar.h>

#include <wx/menu.h>
#include "views/actions/export_actions.h"
#include "views/actions/file_actions.h"
#include "views/actions/opening.h"
#include "views/actions/preset_files.h"
#include "views/actions/reading_actions.h"
#include "views/actions/registration_actions.h"
#include "views/actions/saved_work.h"
#include "views/actions/segment_actions.h"
#include "views/actions/shader_files.h"
#include "views/actions/study_actions.h"
#include "views/actions/tool_actions.h"
#include "views/dialogs/command_palette.h"
#include "views/dialogs/questions.h"
#include "views/dialogs/report_dialog.h"
#include "views/dialogs/screenshot_dialog.h"
#include "views/dialogs/settings_dialogs.h"
#include "views/pacs/pacs_actions.h"
#include "views/panels/panels.h"
#include "views/shell/action_menus.h"
#include "views/shell/workstation.h"
#include "views/viewport/anatomy_keeper.h"
#include "views/viewport/filters.h"
#include "views/viewport/flicker.h"
#include "views/viewport/grid_picker.h"
#include "views/viewport/view_canvas.h"
#include "views/widgets/form.h"
#include "views/widgets/list_view.h"
#include "views/widgets/sash.h"

namespace trivox::views {
namespace {

constexpr const char* kAbout =
    "A medical imaging workstation, under the MIT licence.\n\n"
    "Trivox is not a certified medical device. Do not rely on it for diagnosis or treatment.";

class DropTarget final : public wxFileDropTarget {
public:
    explicit DropTarget(Workstation& workstation) : workstation_(workstation) {}

    bool OnDropFiles(wxCoord /*x*/, wxCoord /*y*/, const wxArrayString& names) override {
        std::vector<Path> paths;
        for (const wxString& name : names) paths.push_back(pathFromWx(name));
        openPaths(workstation_, paths);
        return true;
    }

private:
    Workstation& workstation_;
};

/// A list would take every letter for its search, also those of shortcuts. It keeps the keys that it moves and ticks
/// by.
bool isLetterOverList(const wxKeyEvent& event) {
    const int key = event.GetKeyCode();
    return key > ' ' && key < WXK_DELETE && dynamic_cast<ListView*>(wxWindow::FindFocus()) != nullptr;
}

}  // namespace

MainFrame::MainFrame(std::optional<Backend> forcedBackend)
    : wxFrame(nullptr, wxID_ANY, "Trivox", wxDefaultPosition, wxDisplay().GetClientArea().GetSize()),
      workstation_(forcedBackend),
      sharing_(this, workstation_),
      monitorWindows_(this, workstation_, [this](wxKeyEvent& event) { handleKey(event, false); }) {
    // The list is complete before any control refers to its entries.
    for (const std::vector<Action>& more :
         {fileActions(this, workstation_), saveActions(this, workstation_), exportActions(this, workstation_),
          settingsActions(this, workstation_), presetActions(this, workstation_), shaderActions(this, workstation_),
          studyActions(this, workstation_), pacsActions(this, workstation_), readingActions(this, workstation_),
          segmentActions(this, workstation_), toolActions(this, workstation_), registrationActions(this, workstation_),
          monitorWindows_.actions(), sharing_.actions(), windowActions()}) {
        workstation_.actions.insert(workstation_.actions.end(), more.begin(), more.end());
    }
    workstation_.applySettings();
    workstation_.interactor.askLabel = [this](const std::string& label) { return askText(this, "Label", label); };
}

void MainFrame::createControls() {
    SetIcon(iconOf("trivox", 64).GetIcon({64, 64}));
    createMenuBar(this, workstation_);
    createToolBar(this, workstation_);
    createContent();
    keepFiltersReady(workstation_);
    keepAnatomyReady(workstation_);
    keepFlickering(area_, workstation_);
    watchShaders(area_, workstation_);
    workstation_.reloadPresets();
    saveAutomatically(area_, workstation_);
    watchStudyFolders(area_, workstation_);
    Bind(wxEVT_CLOSE_WINDOW, [this](wxCloseEvent& event) {
        if (!event.CanVeto()) return event.Skip();
        event.Veto();
        askBeforeLeaving(workstation_, [this] {
            monitorWindows_.remember();
            Destroy();
        });
    });
    SetDropTarget(new DropTarget(workstation_));
    Bind(wxEVT_CHAR_HOOK, [this](wxKeyEvent& event) { handleKey(event, true); });
    SetMinSize({900, 600});
    Maximize();
    monitorWindows_.reopen();
    workstation_.refreshSoon();
}

void MainFrame::handleKey(wxKeyEvent& event, bool hasMenuBar) {
    const int key = event.GetKeyCode();
    // An open menu hands its keys to the bar.
    if (event.GetEventObject() == GetMenuBar() || key == WXK_SHIFT || key == WXK_CONTROL || key == WXK_ALT)
        return event.Skip();
    if (key == WXK_ESCAPE) return escape();
    const bool isInViews = dynamic_cast<ViewCanvas*>(FindFocus()) != nullptr;
    if (const ViewportId pointed = std::exchange(workstation_.pointedView, kNoViewport);
        isInViews && !workstation_.interactor.isPressed()) {
        workstation_.document.apply("Choose view", [&](Scene& scene) {
            if (std::ranges::count(scene.visibleViewports(), pointed) > 0 && pointed != kNoViewport)
                scene.activeViewport = pointed;
        });
    }
    // A menu's items are enabled a moment later than the actions, and GTK keeps Ctrl + Page Down for itself.
    const bool isOurs = isLetterOverList(event) ||
                        (isInViews ? event.HasModifiers() : !hasMenuBar || key == WXK_PAGEUP || key == WXK_PAGEDOWN);
    const auto action = std::ranges::find(workstation_.actions, shortcutOf(event).value_or("none"), &Action::shortcut);
    if (!isOurs || action == workstation_.actions.end()) return event.Skip();
    workstation_.run(action->id);
}

// Controls use the workstation until they are gone, and it would go first.
MainFrame::~MainFrame() {
    SetEvtHandlerEnabled(false);
    DestroyChildren();
}

void MainFrame::createContent() {
    auto* root = new wxPanel(this);
    auto* middle = new wxPanel(root);
    area_ = new ViewArea(middle, workstation_, 0);
    paintOnlyAround(root, area_);
    auto* stack = new wxBoxSizer(wxVERTICAL);
    stack->Add(sharing_.createBar(middle), 0, wxEXPAND);
    createBanner(middle, area_, workstation_);
    stack->Add(area_, 1, wxEXPAND);
    stack->Add(createFrameBar(middle, workstation_), 0, wxEXPAND);
    middle->SetSizer(stack);

    auto* row = new wxBoxSizer(wxHORIZONTAL);
    row->Add(createStartScreen(root, workstation_), 0, wxEXPAND);
    wxWindow* list = createSeriesBrowser(root, workstation_);
    wxWindow* sash = createSash(root, list, 1, kLeastListWidth, [this](int width) {
        workstation_.changeSettings([&](Settings& settings) { settings.listWidth = width; });
    });
    workstation_.onRefresh([=] {
        if (sash->Show(list->IsShown())) root->Layout();
    });
    row->Add(list, 0, wxEXPAND);
    row->Add(sash, 0, wxEXPAND);
    row->Add(middle, 1, wxEXPAND);
    sidePanel_.emplace(root, row, workstation_);
    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(row, 1, wxEXPAND);
    column->Add(createStatusLine(root, workstation_), 0, wxEXPAND);
    root->SetSizer(column);
}

std::vector<Action> MainFrame::windowActions() {
    const auto hasScene = workstation_.hasScene();
    const auto backendAction = [this](Backend backend, const char* label) {
        return Action{std::string("backend-") + nameOf(backend),
                      "3D/Renderer#backend",
                      label,
                      "",
                      [this, backend] { workstation_.chooseBackend(backend); },
                      [this, backend] { return workstation_.backend() == backend; }};
    };
    return {
        {"screenshot", "File#screenshot", "Screenshot…", "Ctrl+P",
         [this] { askForScreenshot(*activeAreaOf(workstation_), workstation_); }, nullptr, hasScene},
        {"key-image", "File#screenshot", "Save the active view as the next numbered picture", "Ctrl+Shift+K",
         [this, images = std::make_shared<KeyImages>()] { images->save(*activeAreaOf(workstation_), workstation_); },
         nullptr, hasScene},
        {"copy-view", "File#screenshot", "Copy the active view", "Ctrl+Shift+C",
         [this] { copyActiveView(*activeAreaOf(workstation_), workstation_); }, nullptr, hasScene},
        {"report", "File#screenshot", "Report…", "Ctrl+Shift+R", [this] { showReport(this, workstation_); }, nullptr,
         hasScene},
        {"close", "File#quit", "Close the study", "Ctrl+W",
         [this] { closeStudy(workstation_, [this] { workstation_.showsStart = true; }); }, nullptr, hasScene},
        {"quit", "File#quit", "Quit", "Ctrl+Q", [this] { Close(); }},
        {"grid-picker", "View/Grid#cells", "Choose a grid…", "Ctrl+G", [this] { showGridPicker(this, workstation_); },
         nullptr, hasScene},
        {"panels", "View#window", "Side panels", "F9", [this] { workstation_.showsPanels = !workstation_.showsPanels; },
         [this] { return workstation_.showsPanels; }},
        {"next-page", "View#window", "Go to the side panel, or to its next page", "Ctrl+J",
         [this] { sidePanel_->enter(); }},
        {"full-screen", "View#window", "Full screen", "F11",
         [this] { ShowFullScreen(!IsFullScreen(), wxFULLSCREEN_NOBORDER | wxFULLSCREEN_NOCAPTION); },
         [this] { return IsFullScreen(); }},
        backendAction(Backend::Auto, "Automatic"),
        backendAction(Backend::Cpu, "CPU"),
        backendAction(Backend::Gl, "OpenGL"),
        {"palette", "Help", "Find a command…", "Ctrl+Shift+P", [this] { showCommandPalette(this, workstation_); }},
        {"shortcuts", "Help", "Mouse and keys", "F1", [this] { showShortcuts(this, workstation_); }},
        {"about", "Help", "About Trivox", "",
         [this] { wxMessageBox(kAbout, "Trivox " TRIVOX_VERSION, wxOK | wxICON_INFORMATION, this); }},
    };
}

/// Ends the most recent thing that can be ended.
void MainFrame::escape() {
    if (workstation_.document.isInGesture() || workstation_.interactor.isPressed() ||
        workstation_.scene().sketch != Sketch{}) {
        workstation_.interactor.cancel();
        workstation_.transferEditor.cancel();
        workstation_.document.cancelGesture();
    } else if (workstation_.tasks.current() != nullptr && !workstation_.tasks.isRunning("save")) {
        workstation_.tasks.cancelAll();
        workstation_.setStatus("Cancelled");
    } else if (dynamic_cast<ViewCanvas*>(FindFocus()) == nullptr && workstation_.notice().kind == Notice::Kind::None &&
               !workstation_.scene().isEmpty()) {
        focusViews(this, workstation_);
    } else if (workstation_.notice().kind != Notice::Kind::None) {
        workstation_.notify(Notice::Kind::None, "");
    } else if (!workstation_.interactor.tool().info().staysOnEscape) {
        workstation_.run("tool-window");
    } else if (IsFullScreen()) {
        workstation_.run("full-screen");
    }
}

}  // namespace trivox::views
