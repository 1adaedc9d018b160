#include "views/pacs/sending_out.h"

#include "core/text.h"
#include "views/actions/export_actions.h"
#include "views/actions/opening.h"
#include "views/dialogs/file_dialogs.h"
#include "views/dialogs/questions.h"
#include "views/shell/workstation.h"
#include "views/viewport/view_area.h"

namespace trivox::views {
namespace {

int indexOfChosen(const SavedServers& servers, const std::vector<std::string>& names) {
    const auto chosen = std::ranges::find(names, servers.list().chosen);
    return chosen == names.end() ? 0 : static_cast<int>(chosen - names.begin());
}

std::vector<Path> filesOf(const Layer& layer) {
    const DisplaySet& displaySet = *layer.displaySet;
    if (displaySet.archive.empty()) return displaySet.files;
    if (displaySet.frameCount > 1)
        throw FileError(displaySet.archive, "a series of several frames cannot be sent from an archive",
                        "Unpack it first.");
    std::vector<Path> files(layer.slices->size());
    std::ranges::transform(*layer.slices, files.begin(), &SliceSource::file);
    return files;
}

void addProductQuestions(Questions& questions, const Scene& scene, ExportRequest& request) {
    if (request.product == Product::Turntable) questions.addWhole("Frames", request.frames, 2, 3600);
    if (request.product <= Product::Turntable) {
        addPictureQuestions(questions, request.picture);
        questions.addSwitch("The whole layout", request.picture.isWholeLayout);
    }
    if (request.product == Product::Stack)
        addStackQuestions(questions, scene, request.pixelMm.emplace(), request.gapMm.emplace());
    if (request.product == Product::Report)
        questions.addNote("A structured report of all findings, measurements and marks.");
    if (request.product == Product::Pdf) questions.addNote("The report's pages, as a PDF inside a DICOM object.");
    if (request.product == Product::State)
        questions.addNote("The window, turn, zoom and measurements of the active viewport, for its images.");
    if (request.product == Product::KeyImages)
        questions.addNote("A key object selection of your key images, each as you marked it.");
    if (request.product == Product::Segmentation || request.product == Product::StructureSet)
        questions.addNote("The segments on show, the drawn regions, and what the cuts have left.");
}

}  // namespace

void askToExportDicom(wxWindow* parent, Workstation& workstation, SavedServers& servers, Product product) {
    const Scene scene = product == Product::Stack ? sceneOnPlane(workstation) : workstation.scene();
    ExportRequest request{product, product == Product::Picture ? ScreenshotOptions{true, workstation.layoutSize()}
                                                               : ScreenshotOptions{false, {720, 720}}};
    if (product >= Product::State) request.picture.size = activeAreaOf(workstation)->activeViewSize();
    const ScreenshotOptions offered = request.picture;
    std::vector<std::string> places = servers.names();
    int place = indexOfChosen(servers, places);
    places.emplace_back("A folder…");
    {
        Questions questions(parent, "Export as DICOM");
        addProductQuestions(questions, scene, request);
        questions.addChoice("To", places, place);
        questions.addSwitch("De-identify", request.deidentifies);
        questions.addNote("Otherwise it joins the patient's study, with name and ID.");
        if (!questions.ask("Export")) return;
    }
    request.picture.overlayScale = std::max(1.0, offered.resized(request.picture.size).overlayScale);
    const bool isFolder = place + 1 == std::ssize(places);
    const std::optional<pacs::Server> server = isFolder ? std::nullopt : servers.use(parent, places[place]);
    const std::vector<Path> folder =
        isFolder ? askForOutputFolder(parent, workstation, "Export to") : std::vector<Path>{};
    if (!server && folder.empty()) return;
    workstation.tasks.start("", [=, &workstation](Job& job) {
        const auto render = [&](const Request& wanted) {
            return workstation.renderService().renderAndWait(wanted, job);
        };
        const DicomExport done = server ? exportDicom(*server, scene, request, render, job)
                                        : exportDicom(folder[0], scene, request, render, job);
        return [=, &workstation] {
            workstation.setStatus(
                counted(done.files.size(), "object") +
                (server ? " stored on " + server->name : " saved in " + printable(folder[0].string())));
            workstation.showWarnings(done.warnings);
        };
    });
}

void askToSend(wxWindow* parent, Workstation& workstation, SavedServers& servers, bool isFolder) {
    if (servers.names().empty()) editServers(parent, servers);
    const std::vector<std::string> names = servers.names();
    if (names.empty()) return;
    // The series keeps an archive's files unpacked.
    const DisplaySetPtr displaySet = isFolder ? nullptr : workstation.scene().activeLayer().displaySet;
    const std::vector<Path> paths =
        isFolder ? askForFolder(parent, workstation, "Send a folder") : filesOf(workstation.scene().activeLayer());
    if (paths.empty()) return;
    int chosen = indexOfChosen(servers, names);
    {
        Questions questions(parent, "Send");
        questions.addChoice("To", names, chosen);
        questions.addNote(
            (isFolder ? "All DICOM files in " + printable(paths[0].string()) : counted(paths.size(), "file")) +
            ", unchanged, with the patient's identity.");
        if (!questions.ask("Send")) return;
    }
    const std::optional<pacs::Server> server = servers.use(parent, names[chosen]);
    if (!server) return;
    workstation.tasks.start("", [&workstation, server, paths, displaySet](Job& job) {
        const pacs::Sent sent = pacs::send(*server, paths, job);
        sent.throwFaults();
        return [&workstation, sent, server] {
            workstation.setStatus(counted(sent.count, "object") + " stored on " + server->name);
            if (!sent.warnings.empty()) workstation.showWarnings(sent.warnings);
        };
    });
}

}  // namespace trivox::views
