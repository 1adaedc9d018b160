#include "views/viewport/context_menu.h"

#include <wx/wx.h>

#include "interaction/overlays/annotation_overlay.h"
#include "scene/model/series.h"
#include "views/shell/action_menus.h"

namespace trivox::views {
namespace {

std::vector<std::string> entriesFor(const Scene& scene, const Viewport& viewport) {
    if (viewport.isDocument()) return {"previous-frame", "next-frame", "reset-viewport", "close-viewport"};
    if (viewport.isVolume())
        return {"3D/Mode#mode",   "3D/View from#sides", "Clip#cut", "View/Show as#cells", "",
                "mark-key-image", "reset-viewport"};
    std::vector<std::string> entries{"Slices#presets", "Measure#tools"};
    if (canReformat(*viewport.base().displaySet)) {
        entries.insert(entries.end(), {"Slices/Slab#slab", "View/Show as#cells"});
    } else {
        entries.insert(entries.end(), {"Slices#turn", "actual-pixels", "tool-magnifier"});
    }
    if (scene.screen.viewports().size() > 1 && hasPlace(*viewport.base().displaySet))
        entries.emplace_back("View/Sync#cells");
    entries.insert(entries.end(), {"", "clear-presentation-state", "mark-key-image", "reset-viewport"});
    return entries;
}

}  // namespace

void showContextMenu(wxWindow* canvas, Session& session, const PointerEvent& click) {
    const Scene& scene = session.scene();
    const Viewport* viewport = scene.find(click.view);
    if (viewport == nullptr) return;
    const auto grip = viewport->isInStereo() ? std::nullopt : annotationGripAt(scene, click, true);
    const bool findsPoint = !grip && hasPlace(*viewport->base().displaySet) && scene.screen.viewports().size() > 1;
    const std::vector<std::string> entries =
        grip ? std::vector<std::string>{"copy-sentence", "track-finding", "copy-measurement", "delete-measurement",
                                        "mark-key-image"}
             : entriesFor(scene, *viewport);
    if (grip) session.document.apply("Select", [&](Scene& changed) { changed.selectedAnnotation = grip->id; });
    const auto menu = popupMenuOf(session, entries);
    const auto prepend = [&](const char* label, const std::function<void()>& run) {
        menu->Bind(
            wxEVT_MENU, [run](wxCommandEvent&) { run(); }, menu->Prepend(wxID_ANY, wxString::FromUTF8(label))->GetId());
    };
    if (grip) {
        prepend("Label…", [&session, id = grip->id] {
            if (session.scene().annotation(id) != nullptr) session.interactor.relabel(id);
        });
    } else if (findsPoint) {
        prepend("Find this point in every series (Ctrl + click)", [&] {
            if (scene.find(click.view) != nullptr) session.interactor.jumpCrosshair(click);
        });
    }
    canvas->PopupMenu(menu.get());
}

}  // namespace trivox::views
