#include "views/dialogs/screenshot_dialog.h"

#include <wx/button.h>
#include <wx/checkbox.h>
#include <wx/clipbrd.h>
#include <wx/dialog.h>
#include <wx/image.h>
#include <wx/radiobut.h>
#include <wx/spinctrl.h>
#include <wx/stattext.h>

#include "core/crypto.h"
#include "core/text.h"
#include "io/image_file.h"
#include "scene/model/series.h"
#include "views/dialogs/file_dialogs.h"
#include "views/shell/workstation.h"
#include "views/widgets/form.h"
#include "workflows/scenes.h"
#include "workflows/screenshot.h"

namespace trivox::views {
namespace {

void copyToClipboard(Workstation& workstation, PixelSize size, std::vector<unsigned char>& rgb) {
    const wxClipboardLocker clipboard;
    if (!clipboard || !wxTheClipboard->SetData(
                          new wxBitmapDataObject(wxBitmap(wxImage(size.width, size.height, rgb.data(), true))))) {
        workstation.notify(Notice::Kind::Error, "The clipboard cannot be opened. Save the picture instead.");
        return;
    }
    workstation.setStatus("Copied the picture");
}

/// Without a path, the picture goes to the clipboard.
void startScreenshot(Workstation& workstation, const Scene& scene, const ScreenshotOptions& options,
                     const std::optional<Path>& path, bool embedsScene = false) {
    workstation.tasks.start(
        "", [&workstation, scene, options, path, embedsScene](Job& job) -> BackgroundTasks::Completion {
            job.beginStage("Rendering the screenshot", 0);
            const Image image = takeScreenshot(scene, options, [&](const Request& request) {
                return workstation.renderService().renderAndWait(request, job);
            });
            job.beginStage("Saving the screenshot", 0);
            if (!path) {
                return [&workstation, size = image.size,
                        rgb = std::make_shared<std::vector<unsigned char>>(image.rgbBytes())] {
                    copyToClipboard(workstation, size, *rgb);
                };
            }

            writeImageFile(*path, image, embedsScene ? embeddableSceneText(scene, options) : "");
            return [&workstation, name = printable(path->string())] { workstation.setStatus("Saved " + name); };
        });
}

Scene sceneToShoot(const Workstation& workstation, bool keepsCrosshair) {
    Scene scene = workstation.scene();
    scene.display.showsCrosshair = scene.display.showsCrosshair && keepsCrosshair;
    return scene;
}

ScreenshotOptions activeViewAsItIs(const ViewArea& area) {
    const double scale = area.GetContentScaleFactor();
    const glm::ivec2 size = glm::min(glm::ivec2(area.activeViewSize().vec() * scale), kMaxPictureSide);
    return {false, {size.x, size.y}, scale, true, false};
}

std::optional<Path> askPicturePath(ViewArea& area, Workstation& workstation, const std::string& title,
                                   const std::string& name) {
    return askSavePath(wxGetTopLevelParent(&area), workstation, title, name,
                       {{"PNG", {".png"}}, {"JPEG", {".jpg", ".jpeg"}}, {"TIFF", {".tif", ".tiff"}}});
}

class ScreenshotDialog final : public wxDialog {
public:
    explicit ScreenshotDialog(ViewArea& area)
        : wxDialog(wxGetTopLevelParent(&area), wxID_ANY, "Screenshot"),
          area_(area),
          wholeLayout_(
              new wxRadioButton(this, wxID_ANY, "The &whole layout", wxDefaultPosition, wxDefaultSize, wxRB_GROUP)),
          activeView_(new wxRadioButton(this, wxID_ANY, "The &active view")),
          width_(sideField("shot-width")),
          height_(sideField("shot-height")),
          keepsShape_(new wxCheckBox(this, wxID_ANY, "&Keep the shape")),
          overlays_(new wxCheckBox(this, wxID_ANY, "&Text and lines")),
          crosshair_(new wxCheckBox(this, wxID_ANY, "C&rosshair")),
          font_(new wxSpinCtrlDouble(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, wxSP_ARROW_KEYS, 2, 200, 9,
                                     0.5, "shot-font")),
          dpi_(new wxSpinCtrl(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, wxSP_ARROW_KEYS, 10, 9600, 96,
                              "shot-dpi")),
          identity_(new wxCheckBox(this, wxID_ANY, "Patient &identity")),
          scene_(new wxCheckBox(this, wxID_ANY, "&Embed the scene in a PNG, without identity or paths")) {
        for (const char* text : {"Colour &bar", "Sca&le", "Letters", "Corner te&xt"}) {
            parts_.push_back(new wxCheckBox(this, wxID_ANY, text, wxDefaultPosition, wxDefaultSize, wxCHK_3STATE));
            parts_.back()->Set3StateValue(wxCHK_UNDETERMINED);
            parts_.back()->SetToolTip("With a dash, as each view has it");
        }
        keepsShape_->SetValue(true);
        overlays_->SetValue(true);
        crosshair_->SetValue(true);
        auto* save = new wxButton(this, wxID_OK, toWx("&Save…"));
        auto* copy = new wxButton(this, wxID_APPLY, "C&opy");
        save->SetDefault();
        copy->Bind(wxEVT_BUTTON, [this](wxCommandEvent&) { EndModal(wxID_APPLY); });

        auto* column = new wxBoxSizer(wxVERTICAL);
        for (wxSizer* row :
             {rowOf({wholeLayout_, activeView_}, 16),
              rowOf({width_, new wxStaticText(this, wxID_ANY, toWx("×")), height_, keepsShape_}, 8),
              rowOf({new wxStaticText(this, wxID_ANY, "Dots per inch"), dpi_,
                     new wxStaticText(this, wxID_ANY, "Font, points"), font_},
                    8),
              rowOf({overlays_, crosshair_, identity_}, 16), rowOf({parts_[0], parts_[1], parts_[2], parts_[3]}, 16),
              rowOf({scene_}), rowOf({nullptr, new wxButton(this, wxID_CANCEL), copy, save}, 6)}) {
            column->Add(row, 0, wxEXPAND | wxLEFT | wxRIGHT | wxTOP, 14);
        }
        column->AddSpacer(14);
        SetSizerAndFit(column);
        CentreOnParent();

        Bind(wxEVT_RADIOBUTTON, [this](wxCommandEvent&) { scaleTo(1); });
        width_->Bind(wxEVT_SPINCTRL, [this](wxSpinEvent&) { keepShape(width_->GetValue() / onScreen().x); });
        height_->Bind(wxEVT_SPINCTRL, [this](wxSpinEvent&) { keepShape(height_->GetValue() / onScreen().y); });
        overlays_->Bind(wxEVT_CHECKBOX, [this](wxCommandEvent& event) {
            for (wxCheckBox* box : {crosshair_, identity_}) box->Enable(event.IsChecked());
            for (wxCheckBox* box : parts_) box->Enable(event.IsChecked());
        });
        font_->Bind(wxEVT_SPINCTRLDOUBLE, [this](wxSpinDoubleEvent&) { hasOwnFont_ = true; });
        Bind(wxEVT_UPDATE_UI, [this](wxUpdateUIEvent&) {
            const double points = std::round(options().fontPoints() * 10) / 10;
            if (!hasOwnFont_ && !font_->HasFocus() && font_->GetValue() != points) font_->SetValue(points);
        });
        scaleTo(1);
    }

    ScreenshotOptions options() const {
        const PixelSize size{width_->GetValue(), height_->GetValue()};
        const Vec2 scale = size.vec() / onScreen();
        ScreenshotOptions options{wholeLayout_->GetValue(),   size,
                                  std::min(scale.x, scale.y), overlays_->GetValue(),
                                  identity_->GetValue(),      dpi_->GetValue()};
        if (hasOwnFont_) options.setFontPoints(font_->GetValue());
        return options;
    }

    OverlaySwitches switches() const {
        OverlaySwitches switches;
        for (std::size_t index = 0; index < parts_.size(); ++index) {
            const wxCheckBoxState state = parts_[index]->Get3StateValue();
            if (state != wxCHK_UNDETERMINED) switches.*kOverlaySwitches[index].second = state == wxCHK_CHECKED;
        }
        return switches;
    }

    bool keepsCrosshair() const { return crosshair_->GetValue(); }
    bool embedsScene() const { return scene_->GetValue(); }

private:
    wxSpinCtrl* sideField(const char* name) {
        return new wxSpinCtrl(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, wxSP_ARROW_KEYS, 16,
                              kMaxPictureSide, 16, name);
    }
    Vec2 onScreen() const { return (wholeLayout_->GetValue() ? area_.layoutSize() : area_.activeViewSize()).vec(); }
    void keepShape(double scale) {
        if (keepsShape_->GetValue()) scaleTo(scale);
    }
    void scaleTo(double scale) {
        const glm::ivec2 size(
            glm::round(onScreen() * std::min(scale, kMaxPictureSide / std::max(onScreen().x, onScreen().y))));
        width_->SetValue(size.x);
        height_->SetValue(size.y);
    }

    ViewArea& area_;
    wxRadioButton* wholeLayout_;
    wxRadioButton* activeView_;
    wxSpinCtrl* width_;
    wxSpinCtrl* height_;
    wxCheckBox* keepsShape_;
    wxCheckBox* overlays_;
    wxCheckBox* crosshair_;
    wxSpinCtrlDouble* font_;
    wxSpinCtrl* dpi_;
    wxCheckBox* identity_;
    wxCheckBox* scene_;
    std::vector<wxCheckBox*> parts_;  ///< In the order of `kOverlaySwitches`.
    bool hasOwnFont_ = false;         ///< Otherwise it follows the size.
};

}  // namespace

void askForScreenshot(ViewArea& area, Workstation& workstation) {
    ScreenshotDialog dialog(area);
    const int answer = dialog.ShowModal();
    Scene scene = sceneToShoot(workstation, dialog.keepsCrosshair());
    scene.display.switches = dialog.switches();
    if (answer == wxID_APPLY) startScreenshot(workstation, scene, dialog.options(), std::nullopt);
    const auto path =
        answer == wxID_OK ? askPicturePath(area, workstation, "Save screenshot", "screenshot.png") : std::nullopt;
    if (path) startScreenshot(workstation, scene, dialog.options(), path, dialog.embedsScene());
}

void copyActiveView(const ViewArea& area, Workstation& workstation) {
    startScreenshot(workstation, workstation.scene(), activeViewAsItIs(area), std::nullopt);
}

std::string keyImageNameOf(const Scene& scene) {
    const bool isOfOther = areOfDifferentPatients(*scene.activeLayer().displaySet, *scene.mainLayer().displaySet);
    const DisplaySet& own = *(isOfOther ? scene.activeLayer() : scene.mainLayer()).displaySet;
    const std::string study = own.studyUid.empty() ? own.source.string() : own.studyUid;
    return "key-" + hexDigestOf(joined({study, own.identity.patientId, own.identity.patientName}), 6) + ".png";
}

void KeyImages::save(ViewArea& area, Workstation& workstation) {
    const Scene scene = sceneToShoot(workstation, false);
    const std::string study = keyImageNameOf(scene);
    std::error_code ignored;
    const bool asks = study != study_ || !std::filesystem::is_directory(first_.parent_path(), ignored);
    const auto path =
        asks ? askPicturePath(area, workstation, "Save numbered pictures", study) : freePathLike(first_, taken_);
    if (!path) return;
    if (asks) std::tie(study_, first_, taken_) = std::tuple(study, *path, std::set<Path>{});
    taken_.insert(*path);
    startScreenshot(workstation, scene, activeViewAsItIs(area), path);
}

}  // namespace trivox::views
