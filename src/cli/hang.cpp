#include <fmt/format.h>

#include "cli/composition.h"
#include "cli/console_session.h"
#include "cli/source.h"
#include "core/text.h"
#include "io/json_document.h"
#include "io/protocol_file.h"
#include "scene/layout/viewports.h"
#include "scene/model/suv.h"
#include "session/hanging.h"

namespace trivox::cli {
namespace {

/// Without a viewport, all but its place is null.
Json jsonOfCell(const Scene& scene, const Cell& cell, bool isPrior) {
    const Vec2 size = cell.rect.size();
    Json json{{"rect", {cell.rect.low.x, cell.rect.low.y, size.x, size.y}}};
    for (const char* key :
         {"kind", "series", "description", "frame", "prior", "window", "laterality", "view_position", "fused"})
        json[key];
    json["prior"] = isPrior;
    const Viewport* viewport = scene.find(cell.viewport);
    if (viewport == nullptr) return json;
    const Layer& layer = viewport->base();
    const DisplaySet& displaySet = *layer.displaySet;
    json["kind"] = viewport->isDocument() ? "document"
                                          : (viewport->isVolume() ? "volume" : (viewport->isStack() ? "stack" : "mpr"));
    json["series"] = displaySet.uid;
    json["description"] = displaySet.description;
    json["frame"] = layer.frame;
    if (!viewport->isDocument())
        json["window"] = {layer.slicePresentation.window.width, layer.slicePresentation.window.level};
    if (!displaySet.laterality.empty()) json["laterality"] = displaySet.laterality;
    if (!displaySet.viewPosition.empty()) json["view_position"] = displaySet.viewPosition;
    json["fused"] = Json::array();
    for (const Layer* fused : viewport->fused()) json["fused"].push_back(fused->displaySet->uid);
    return json;
}

void printHanging(const Arguments& arguments) {
    ConsoleSession session(arguments);
    const PixelSize size = arguments.size("--screen-size").value_or(PixelSize{1630, 960});
    session.monitors.assign(arguments.integer("--screens", 1, kMaxMonitors).value_or(1), {size});
    Hanging wish{nullptr, protocolArgument(arguments, session)};
    wish.stage = arguments.integer("--stage", 1, INT32_MAX).value_or(1) - 1;
    const Catalogue catalogue = scanSource(arguments, listPaths);
    notePatientsIn(catalogue);
    const PreparedStudy prepared =
        withProgress([&](Job& job) { return StudyPreparer(session).prepare(catalogue, wish, job); });
    const Hanging& hanging = prepared.loaded.hanging;
    if (hanging.stage != wish.stage)
        arguments.reject("--stage", fmt::format("a number from 1 to {}", hanging.stageNames.size()));
    session.registersPriors = false;
    showPrepared(session, prepared);

    const Scene& scene = session.scene();
    Json json{{"protocol", hanging.protocol},
              {"stage", hanging.stage + 1},
              {"stages", hanging.stageNames},
              {"screens", Json::array()}};
    std::string text = fmt::format("{}, stage {} of {}: {}\n", hanging.protocol, hanging.stage + 1,
                                   hanging.stageNames.size(), hanging.stageNames[hanging.stage]);
    for (std::size_t index = 0; index < scene.screen.cells.size(); ++index) {
        const Cell& cell = scene.screen.cells[index];
        const Json own = jsonOfCell(scene, cell, prepared.loaded.stage.cells[index].wish.isPrior);
        json["screens"][cell.monitor]["viewports"].push_back(own);
        const DisplaySetPtr shown = cell.viewport != kNoViewport ? scene.layerOf(cell.viewport).displaySet : nullptr;
        text += fmt::format("  screen {}, cell {}: {}\n", cell.monitor + 1, index + 1,
                            shown ? joined({own["kind"].get<std::string>(), own["prior"].get<bool>() ? "prior" : "",
                                            shown->sideAndView(), shown->description},
                                           ", ")
                                  : "empty");
    }
    fmt::print("{}", arguments.has("--json") ? jsonText(json) : text);
}

void printProtocols(const Arguments& arguments) {
    const Protocols protocols = Protocols::in(Protocols::userFolder());
    printWarnings(protocols.faults);
    if (arguments.has("NAME")) {
        const Protocol* named = protocols.named(arguments.text("NAME"));
        if (named == nullptr)
            throw FileError(arguments.text("NAME"), "there is no such protocol",
                            "List them with trivox-cli protocols.");
        return fmt::print("{}", textOfProtocol(*named));
    }
    for (const Protocol& own : protocols.all)
        fmt::print("{:<26}{}\n", own.name + " ", protocols.ownFiles.contains(own.name) ? "yours" : "built in");
}

}  // namespace

Subcommand hangCommand() {
    return {"hang", "Say what the window would show on opening a path",
            "Priors are taken from PATH alone.\n\nExample:\n  trivox-cli hang phantom:head --json",
            pathOptions() + Options{protocolOption(),
                                    {"--screens", "N", "How many monitors there are [1]"},
                                    {"--screen-size", "WxH", "The room for viewports on each [1630x960]"},
                                    {"--stage", "N", "Which stage, from 1 [1]"},
                                    {"--json", "", "Print JSON"}},
            printHanging};
}

Subcommand protocolsCommand() {
    return {"protocols",
            "List the hanging protocols, or print one",
            "Example:\n  trivox-cli protocols 'Prostate MR'",
            {{"NAME", "NAME", "The one to print, as its file"}},
            printProtocols};
}

}  // namespace trivox::cli
