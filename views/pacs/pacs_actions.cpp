#include "views/pacs/pacs_actions.h"

#include "scene/findings/findings.h"
#include "scene/model/masks.h"
#include "scene/presentation/presenting.h"
#include "views/pacs/retrieving.h"
#include "views/pacs/search_dialog.h"
#include "views/pacs/sending_out.h"
#include "views/shell/workstation.h"

namespace trivox::views {
namespace {

struct PacsDesk {
    wxWindow* parent;
    Workstation& workstation;
    SavedServers servers = {};
    SearchDialog* dialog = nullptr;

    /// From the server that was used last.
    void fetchPriors() {
        if (servers.names().empty()) editServers(parent, servers);
        const pacs::ServerList list = servers.list();
        if (list.servers.empty()) return;
        const auto server =
            servers.use(parent, list.named(list.chosen) != nullptr ? list.chosen : list.servers[0].name);
        if (server && !workstation.scene().isEmpty()) retrievePriors(workstation, *server, list.storeGb, true);
    }

    /// Null when there is no server, and the user adds none.
    SearchDialog* searchDialog() {
        if (servers.names().empty()) editServers(parent, servers);
        if (servers.names().empty()) return nullptr;
        if (dialog == nullptr) dialog = new SearchDialog(parent, workstation, servers);
        return dialog;
    }
};

}  // namespace

std::vector<Action> pacsActions(wxWindow* parent, Workstation& workstation) {
    holdOpenStudies(workstation);
    const auto desk = std::make_shared<PacsDesk>(PacsDesk{parent, workstation});
    const auto when = [&workstation](bool (*holds)(const Scene&)) {
        return [&workstation, holds] { return workstation.hasWholeScene()() && holds(workstation.scene()); };
    };
    const auto always = when([](const Scene&) { return true; });
    const auto exporting = [=](const char* id, const char* label, Product product,
                               const std::function<bool()>& isEnabled) {
        return Action{id,
                      "PACS#export",
                      label,
                      "",
                      [=] { askToExportDicom(desk->parent, desk->workstation, desk->servers, product); },
                      nullptr,
                      isEnabled};
    };
    const auto presenting = [desk](void (SearchDialog::*present)()) {
        return [=] {
            if (SearchDialog* dialog = desk->searchDialog()) (dialog->*present)();
        };
    };
    return {
        {"pacs-search", "PACS#find", "Search…", "Ctrl+F", presenting(&SearchDialog::present)},
        {"pacs-priors", "PACS#find", "Find priors…", "Ctrl+Shift+F", presenting(&SearchDialog::presentPriors), nullptr,
         when([](const Scene& s) { return !s.mainLayer().displaySet->identity.patientId.empty(); })},
        {"pacs-fetch-priors", "PACS#find", "Fetch and hang the priors", "", [desk] { desk->fetchPriors(); }, nullptr,
         when([](const Scene& s) { return !s.mainLayer().displaySet->identity.patientId.empty(); })},
        exporting("dicom-picture", "Screenshot as DICOM…", Product::Picture, always),
        exporting("dicom-turntable", "Turntable as DICOM…", Product::Turntable, always),
        exporting("dicom-stack", "Reformatted series as DICOM…", Product::Stack, always),
        exporting("dicom-report", "Measurements as DICOM…", Product::Report,
                  when([](const Scene& s) { return !s.annotations.empty() || !findingsOf(s).empty(); })),
        exporting("dicom-pdf", "The report as DICOM PDF…", Product::Pdf, always),
        exporting("dicom-masks", "Masks as DICOM…", Product::Segmentation,
                  when([](const Scene& s) { return !maskedLayersOf(s).empty(); })),
        exporting("dicom-structures", "Masks as RT structure set…", Product::StructureSet,
                  when([](const Scene& s) { return !maskedLayersOf(s).empty(); })),
        exporting("dicom-state", "Presentation state as DICOM…", Product::State,
                  when([](const Scene& s) { return imageOnShow(s, s.activeViewport) != nullptr; })),
        exporting("dicom-key-images", "Key images as DICOM…", Product::KeyImages,
                  when([](const Scene& s) { return std::ranges::any_of(s.keyImages, &KeyImage::isOwn); })),
        {"pacs-send-series", "PACS#send", "Send the open series…", "",
         [desk] { askToSend(desk->parent, desk->workstation, desk->servers, false); }, nullptr,
         when([](const Scene& s) { return s.activeLayer().slices && !s.activeLayer().slices->empty(); })},
        {"pacs-send-folder", "PACS#send", "Send a folder…", "",
         [desk] { askToSend(desk->parent, desk->workstation, desk->servers, true); }},
        {"pacs-servers", "PACS#servers", "Servers…", "", [desk] { editServers(desk->parent, desk->servers); }},
    };
}

}  // namespace trivox::views
