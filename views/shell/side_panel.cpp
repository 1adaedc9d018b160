#include "views/shell/side_panel.h"

#include <wx/simplebook.h>
#include <wx/tglbtn.h>
#include <wx/wx.h>

#include "scene/findings/findings.h"
#include "scene/layout/comparison.h"
#include "scene/layout/curved.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "views/panels/panels.h"
#include "views/widgets/form.h"
#include "views/widgets/sash.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

constexpr int kLeastPanelWidth = 340;

/// A page opens by itself when its work starts, and must not take the keys from the views, as later wxWidgets let it.
class PageBook final : public wxSimplebook {
public:
    explicit PageBook(wxWindow* parent) : wxSimplebook(parent, wxID_ANY, wxDefaultPosition, wxDefaultSize, 0, "tabs") {}

private:
    void DoShowPage(wxWindow* page, bool isShown) override { page->Show(isShown); }
};

struct PageInfo {
    const char* title;
    const char* icon;
    std::function<wxWindow*(wxWindow*, Workstation&)> create;
};

const std::vector<PageInfo>& pageInfos() {
    static const std::vector<PageInfo> pages{
        {"Measure", "tool-length", createMeasurePanel}, {"Findings", "page-findings", createFindingsPanel},
        {"Segment", "tool-brush", createSegmentPanel},  {"Layers", "page-layers", createLayerPanel},
        {"3D", "page-3d", createPropertyPanel},         {"Light", "page-light", createLightPanel},
        {"View", "page-view", createRenderPanel},       {"Clip", "crop", createClipPanel},
        {"Mesh", "page-mesh", createSurfacePanel}};
    return pages;
}

bool couldShow3d(const Scene& scene) {
    return !scene.isEmpty() && canReformat(*scene.volumeLayer().displaySet);
}

}  // namespace

SidePanel::SidePanel(wxWindow* parent, wxSizer* row, Workstation& workstation)
    : workstation_(workstation), book_(new PageBook(parent)), rail_(new wxPanel(parent)) {
    rail_->SetSizer(new wxBoxSizer(wxVERTICAL));
    for (const PageInfo& info : pageInfos()) {
        auto* page = new wxPanel(book_);
        page->SetSizer(new wxBoxSizer(wxVERTICAL));
        book_->AddPage(page, info.title);
        auto* button =
            new wxToggleButton(rail_, wxID_ANY, info.title, wxDefaultPosition, wxDefaultSize,
                               wxBORDER_NONE | wxBU_EXACTFIT, wxDefaultValidator, std::string("tab-") + info.title);
        button->SetBitmap(iconOf(info.icon), wxTOP);
        button->SetCanFocus(false);
        button->SetFont(button->GetFont().Scaled(0.85F));
        button->SetMinSize({54, 50});
        button->Bind(wxEVT_TOGGLEBUTTON,
                     [this, index = static_cast<Page>(buttons_.size())](wxCommandEvent&) { choose(index); });
        rail_->GetSizer()->Add(buttons_.emplace_back(button), 0, wxEXPAND | wxTOP, 4);
    }
    book_->ChangeSelection(Volume);
    book_->SetMinSize({std::max(kLeastPanelWidth, workstation.settings().panelWidth), 200});
    sash_ = createSash(parent, book_, -1, kLeastPanelWidth, [&workstation](int width) {
        workstation.changeSettings([&](Settings& settings) { settings.panelWidth = width; });
    });
    for (wxWindow* part : {sash_, static_cast<wxWindow*>(book_), rail_}) row->Add(part, 0, wxEXPAND);
    isOpen_ = workstation.settings().keepsPanelOpen;
    sash_->Show(isOpen_);
    book_->Show(isOpen_);
    workstation.onRefresh([this] { follow(); });
}

void SidePanel::choose(Page page) {
    isOpen_ = !isOpen_ || book_->GetSelection() != page;
    wasShutByUser_ = !isOpen_;
    book_->ChangeSelection(page);
    focusViews(book_, workstation_);
    workstation_.refreshSoon();
}

void SidePanel::enter() {
    if (isOpen_ && book_->IsDescendant(wxWindow::FindFocus()))
        book_->ChangeSelection((book_->GetSelection() + 1) % book_->GetPageCount());
    workstation_.showsPanels = isOpen_ = true;
    follow();
    workstation_.refreshSoon();
    book_->CallAfter([this] { book_->GetCurrentPage()->SetFocus(); });
}

std::optional<SidePanel::Page> SidePanel::pageOfNewWork() {
    const Scene& scene = workstation_.scene();
    Seen now{workstation_.document.generation(), scene.hanging, comparedViews(scene).size() + scene.fusions.size(),
             scene.annotations.size()};
    if (!scene.isEmpty() && scene.curvedInUse() != kNoViewport) now.curve = curveOf(scene, scene.curvedInUse()).id;
    now.is3dAlone = scene.has3d() && std::ranges::all_of(scene.visibleViewports(), [&](ViewportId view) {
                        return scene.viewport(view).isVolume();
                    });
    if (scene.has3d()) now.volume.emplace(scene.volumeLayer()).dropSeriesData();
    if (!scene.isEmpty() && selectedSegmentOf(scene) != nullptr && selectedSegmentOf(scene)->isShown)
        now.segment = scene.editor.selected;
    now.hasSegmentTool =
        workstation_.interactor.tool().info().menu.starts_with("Segments") || scene.editor.previewsRange;
    now.observations =
        std::ranges::count_if(observationsIn(scene), [](const Observation& own) { return own.tag().has_value(); });
    const bool isNewStudy = now.generation != seen_.generation;
    if (isNewStudy) {
        isOpen_ = workstation_.settings().keepsPanelOpen || workstation_.showsStart;
        wasShutByUser_ = false;
        seen_ = {.annotations = 0};
    }
    // What a protocol has hung is not the user's doing.
    const bool isHung = isNewStudy || now.hanging != seen_.hanging;
    const bool hasNewLayer = !isHung && now.layers > seen_.layers;
    const bool hasMeasured = now.annotations > seen_.annotations &&
                             (seen_.awaitsMeasurement || (now.curve != 0 && now.curve != seen_.curve));
    now.awaitsMeasurement = !hasMeasured && (seen_.awaitsMeasurement || hasNewLayer || now.annotations == 0);
    const Seen before = std::exchange(seen_, now);
    if (const auto selected = isHung || scene.isEmpty() ? std::nullopt : selectedObservationOf(scene);
        selected && selected->tag() && now.observations > before.observations)
        return Findings;
    if (hasMeasured) return Measure;
    if (hasNewLayer) return Layers;
    if (!isHung && ((now.segment != 0 && before.segment == 0) || (now.hasSegmentTool && !before.hasSegmentTool)))
        return Segments;
    if (isOpen_ || isHung || !now.volume) return std::nullopt;
    if (now.is3dAlone && !before.is3dAlone) return Volume;
    if (!before.volume || before.volume->displaySet != now.volume->displaySet) return std::nullopt;
    if (before.volume->clipping != now.volume->clipping || before.volume->lens.isOn != now.volume->lens.isOn)
        return Clip;
    if (before.volume->surfaces.size() < now.volume->surfaces.size()) return Mesh;
    const bool hasNewLook = before.volume->volumeProperty.mode != now.volume->volumeProperty.mode ||
                            before.volume->presetName != now.volume->presetName;
    return hasNewLook && before.volume->frame == now.volume->frame ? std::optional(Volume) : std::nullopt;
}

void SidePanel::follow() {
    const Scene& scene = workstation_.scene();
    // The images must not move under a pointer that is drawing.
    const bool isAtRest =
        !workstation_.document.isInGesture() && !workstation_.interactor.isPressed() && scene.sketch == Sketch{};
    if (const auto page = isAtRest ? pageOfNewWork() : std::nullopt) {
        book_->ChangeSelection(*page);
        isOpen_ = isOpen_ || !wasShutByUser_;
        focusViews(book_, workstation_);
    }
    if (!scene.isEmpty() && !couldShow3d(scene) && book_->GetSelection() >= Volume) book_->ChangeSelection(Measure);

    const bool showsPage = isOpen_ && workstation_.showsPanels;
    // Its controls are made when it is first turned to. All at once would delay the first picture.
    if (wxWindow* page = book_->GetCurrentPage(); showsPage && page->GetChildren().empty()) {
        page->GetSizer()->Add(pageInfos()[book_->GetSelection()].create(page, workstation_), 1, wxEXPAND);
        page->Layout();
    }
    for (int index = 0; index < std::ssize(buttons_); ++index) {
        buttons_[index]->SetValue(isOpen_ && book_->GetSelection() == index);
        buttons_[index]->Enable(index < Volume ? !scene.isEmpty() : couldShow3d(scene));
    }
    sash_->Show(showsPage);
    const bool isRailNew = rail_->Show(workstation_.showsPanels);
    if (book_->Show(showsPage) || isRailNew) {
        book_->GetParent()->Layout();
        workstation_.refreshSoon();
    }
}

}  // namespace trivox::views
