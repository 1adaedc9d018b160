#include "views/shell/main_frame.h"

#include <wx/display.h>
#include <wx/dnd.h>
#include <wx/msgdlg.h>
#include <wx/notebook.h>
#include <wx/panel.h>
#include <wx/sizer.h>
#include <wx/toolbar.h>

#include <wx/menu.h>
#include "scene/layout/comparison.h"
#include "views/actions/export_actions.h"
#include "views/actions/file_actions.h"
#include "views/actions/opening.h"
#include "views/actions/preset_files.h"
#include "views/actions/saved_work.h"
#include "views/actions/shader_files.h"
#include "views/actions/study_actions.h"
#include "views/dialogs/command_palette.h"
#include "views/dialogs/questions.h"
#include "views/dialogs/screenshot_dialog.h"
#include "views/dialogs/settings_dialogs.h"
#include "views/pacs/pacs_actions.h"
#include "views/panels/panels.h"
#include "views/shell/action_menus.h"
#include "views/shell/workstation.h"
#include "views/viewport/filters.h"
#include "views/viewport/grid_picker.h"
#include "views/widgets/form.h"
#include "views/widgets/list_view.h"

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

/// A page whose controls are made when it is first turned to. All at once would delay the first picture.
void addLazyPage(wxNotebook* tabs, const char* title, Workstation& workstation,
                 const std::function<wxWindow*(wxWindow*, Workstation&)>& create) {
    auto* page = new wxPanel(tabs);
    page->SetSizer(new wxBoxSizer(wxVERTICAL));
    tabs->AddPage(page, title);
    workstation.onRefresh([=, &workstation] {
        if (tabs->GetCurrentPage() != page || !page->GetChildren().empty()) return;
        page->GetSizer()->Add(create(page, workstation), 1, wxEXPAND);
        page->Layout();
    });
}

/// Turns to the second page with each new layer, and when the last 3D view goes. Turns to the first with the first
/// measurement since, and with a curve.
void followWork(wxNotebook* tabs, Workstation& workstation) {
    struct Seen {
        std::size_t layers = 0, annotations = 0;
        int curve = 0;
        bool awaitsMeasurement = true;
        bool has3d = true;
    };
    workstation.onRefresh([tabs, &workstation, seen = Seen{}]() mutable {
        const Scene& scene = workstation.scene();
        const std::size_t layers = comparedViews(scene).size() + scene.fusions.size();
        const int curve =
            scene.isEmpty() || scene.curvedInUse() == kNoViewport ? 0 : curveOf(scene, scene.curvedInUse()).id;
        const bool hasLost3d = seen.has3d && !scene.isEmpty() && !scene.has3d() && tabs->GetSelection() > 1;
        const bool hasNewLayer = layers > seen.layers || hasLost3d;
        const bool hasMeasured = scene.annotations.size() > seen.annotations &&
                                 (seen.awaitsMeasurement || (curve != 0 && curve != seen.curve));
        seen = {layers, scene.annotations.size(), curve,
                !hasMeasured && (seen.awaitsMeasurement || hasNewLayer || scene.annotations.empty()),
                scene.isEmpty() || scene.has3d()};
        if (!hasNewLayer && !hasMeasured) return;
        tabs->ChangeSelection(hasMeasured ? 0 : 1);
        focusViews(tabs, workstation);
        workstation.refreshSoon();
    });
}

/// A list would take every letter for its search, also those of shortcuts. It keeps the keys that it moves and ticks
/// by.
bool runShortcutOverList(Workstation& workstation, const wxKeyEvent& event) {
    const int key = event.GetKeyCode();
    if (key <= ' ' || key >= WXK_DELETE || dynamic_cast<ListView*>(wxWindow::FindFocus()) == nullptr) return false;
    const auto action = std::ranges::find(workstation.actions, shortcutOf(event).value_or("none"), &Action::shortcut);
    if (action == workstation.actions.end()) return false;
    workstation.run(action->id);
    return true;
}

}  // namespace

MainFrame::MainFrame(std::optional<Backend> forcedBackend)
    : wxFrame(nullptr, wxID_ANY, "Trivox", wxDefaultPosition, wxDisplay().GetClientArea().GetSize()),
      workstation_(forcedBackend),
      sharing_(this, workstation_) {
    // The list is complete before any control refers to its entries.
    for (const std::vector<Action>& more :
         {fileActions(this, workstation_), saveActions(this, workstation_), exportActions(this, workstation_),
          settingsActions(this, workstation_), presetActions(this, workstation_), shaderActions(this, workstation_),
          studyActions(this, workstation_), pacsActions(this, workstation_), sharing_.actions(), windowActions()}) {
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
    watchShaders(area_, workstation_);
    workstation_.reloadPresets();
    saveAutomatically(area_, workstation_);
    Bind(wxEVT_CLOSE_WINDOW, [this](wxCloseEvent& event) {
        if (!event.CanVeto()) return event.Skip();
        event.Veto();
        askBeforeLeaving(workstation_, [this] { Destroy(); });
    });
    SetDropTarget(new DropTarget(workstation_));
    Bind(wxEVT_CHAR_HOOK, [this](wxKeyEvent& event) {
        // An open menu hands its keys to the bar.
        if (event.GetEventObject() == GetMenuBar()) return event.Skip();
        if (event.GetKeyCode() == WXK_ESCAPE) return escape();
        if (!runShortcutOverList(workstation_, event)) event.Skip();
    });

    SetMinSize({900, 600});
    Maximize();
    workstation_.refreshSoon();
}

// Controls use the workstation until they are gone, and it would go first.
MainFrame::~MainFrame() {
    SetEvtHandlerEnabled(false);
    DestroyChildren();
}

void MainFrame::createContent() {
    auto* root = new wxPanel(this);
    auto* middle = new wxPanel(root);
    area_ = new ViewArea(middle, workstation_);
    paintOnlyAround(root, area_);
    auto* stack = new wxBoxSizer(wxVERTICAL);
    stack->Add(sharing_.createBar(middle), 0, wxEXPAND);
    stack->Add(createBanner(middle, workstation_), 0, wxEXPAND);
    stack->Add(area_, 1, wxEXPAND);
    stack->Add(createFrameBar(middle, workstation_), 0, wxEXPAND);
    middle->SetSizer(stack);

    auto* tabs = new wxNotebook(root, wxID_ANY, wxDefaultPosition, wxDefaultSize, 0, "tabs");
    wxWindow* presentation = createPropertyPanel(tabs, workstation_);
    addLazyPage(tabs, "Measure", workstation_, createMeasurePanel);
    addLazyPage(tabs, "Layers", workstation_, createLayerPanel);
    tabs->AddPage(presentation, "3D", true);
    addLazyPage(tabs, "Light", workstation_, createLightPanel);
    addLazyPage(tabs, "View", workstation_, createRenderPanel);
    addLazyPage(tabs, "Clip", workstation_, createClipPanel);
    addLazyPage(tabs, "Mesh", workstation_, createSurfacePanel);
    // A click on a tab would leave the keys with the page's first field.
    tabs->Bind(wxEVT_NOTEBOOK_PAGE_CHANGED, [this, tabs](wxBookCtrlEvent& event) {
        workstation_.refreshSoon();
        const wxRect row(tabs->GetScreenPosition(), wxSize(tabs->GetSize().x, 32));
        if (row.Contains(wxGetMousePosition())) CallAfter([this, tabs] { focusViews(tabs, workstation_); });
        event.Skip();
    });
    followWork(tabs, workstation_);
    tabs->SetMinSize({std::max(336, presentation->GetSizer()->GetMinSize().x + 14), 200});
    workstation_.onRefresh([this, root, tabs] {
        if (tabs->Show(workstation_.showsPanels)) root->Layout();
    });

    auto* row = new wxBoxSizer(wxHORIZONTAL);
    row->Add(createStartScreen(root, workstation_), 0, wxEXPAND);
    row->Add(createSeriesBrowser(root, workstation_, *area_), 0, wxEXPAND);
    row->Add(middle, 1, wxEXPAND);
    row->Add(tabs, 0, wxEXPAND);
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
        {"screenshot", "File#screenshot", "Screenshot…", "Ctrl+P", [this] { askForScreenshot(*area_, workstation_); },
         nullptr, hasScene},
        {"key-image", "File#screenshot", "Save a key image", "Ctrl+Shift+K",
         [this, images = std::make_shared<KeyImages>()] { images->save(*area_, workstation_); }, nullptr, hasScene},
        {"copy-view", "File#screenshot", "Copy the active view", "Ctrl+Shift+C",
         [this] { copyActiveView(*area_, workstation_); }, nullptr, hasScene},
        {"close", "File#quit", "Close the study", "Ctrl+W",
         [this] { closeStudy(workstation_, [this] { workstation_.showsStart = true; }); }, nullptr, hasScene},
        {"quit", "File#quit", "Quit", "Ctrl+Q", [this] { Close(); }},
        {"grid-picker", "View/Grid#cells", "Choose a grid…", "Ctrl+G", [this] { showGridPicker(this, workstation_); },
         nullptr, hasScene},
        {"panels", "View#window", "Side panels", "F9", [this] { workstation_.showsPanels = !workstation_.showsPanels; },
         [this] { return workstation_.showsPanels; }},
        {"next-page", "View#window", "Go to the side panel, or to its next page", "Ctrl+J", [this] { turnPage(); }},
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

void MainFrame::turnPage() {
    auto* tabs = static_cast<wxNotebook*>(FindWindow("tabs"));
    if (tabs->IsDescendant(FindFocus())) tabs->AdvanceSelection();
    workstation_.showsPanels = true;
    workstation_.refreshSoon();
    CallAfter([tabs] { tabs->SetFocus(); });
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
    } else if (!area_->IsDescendant(FindFocus()) && workstation_.notice().kind == Notice::Kind::None &&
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
