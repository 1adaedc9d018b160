#include "io/protocol_file.h"

#include <fmt/core.h>

#include "core/embedded.h"
#include "core/files.h"
#include "io/scenes/fields.h"
#include "io/scenes/presentation_fields.h"

namespace trivox {
namespace {

constexpr std::string_view kProtocolFormat = "trivox-protocol";
constexpr int kProtocolVersion = 1;
constexpr std::size_t kMostProtocolItems = 100;

void describeRules(Fields& fields, const char* key, std::vector<Rule>& rules) {
    std::vector<std::string> texts(rules.size());
    std::ranges::transform(rules, texts.begin(), &Rule::text);
    fields.texts(key, texts, kMostProtocolItems);
    try {
        rules.resize(texts.size());
        if (fields.isReading()) std::ranges::transform(texts, rules.begin(), Rule::parse);
    } catch (const std::invalid_argument& error) {
        fields.require(false, std::string("has a mistake: ") + error.what());
    }
}

void describeProtocolCell(Fields& fields, const Protocol& protocol, ProtocolCell& cell) {
    fields.text("selector", cell.selector);
    if (fields.holds("prior", cell.isPrior)) fields.flag("prior", cell.isPrior);
    fields.choice("kind", cell.kind, std::span(kViewportKindNames).first(5));
    if (fields.holds("fuse", !cell.fusedSelector.empty())) fields.text("fuse", cell.fusedSelector);
    for (const std::string& name : {cell.selector, cell.fusedSelector.empty() ? cell.selector : cell.fusedSelector})
        fields.require(protocol.selector(name) != nullptr, fmt::format("names \"{}\", which is no selector", name));
    if (fields.holds("window", cell.window.has_value()))
        fields.window("window", cell.window.emplace(cell.window.value_or(Window{})));
    if (fields.isReading() || cell.slab.thicknessMm > 0) describeSlab(fields, cell.slab);
    if (fields.holds("frame_share", cell.frameShare > 0)) fields.number("frame_share", cell.frameShare, 0, 1);
    if (fields.holds("chest_wall", cell.chestWall != Alignment::Centre))
        fields.choice("chest_wall", cell.chestWall, kAlignmentNames);
    if (fields.holds("per_stage", cell.perStage > 0)) fields.whole("per_stage", cell.perStage, 0, kMaxCells);
    if (fields.holds("fill_to", cell.fillsTo > 0)) fields.whole("fill_to", cell.fillsTo, 0, kMaxCells);
    if (fields.holds("rect", cell.rect.has_value()))
        describeRect(fields, cell.rect.emplace(cell.rect.value_or(Rect{})));
    fields.require(!cell.rect || cell.perStage + cell.fillsTo == 0,
                   R"(stands for several cells, and so cannot have a "rect")");
    fields.optional("sync", cell.sync, describeSyncGroups);
}

void describeProtocolScreen(Fields& fields, const Protocol& protocol, ProtocolScreen& screen) {
    if (fields.holds("pairs", screen.isInPairs)) fields.flag("pairs", screen.isInPairs);
    Screen placed;
    fields.list("cells", screen.cells, kMaxCells, [&](Fields& own, ProtocolCell& cell) {
        describeProtocolCell(own, protocol, cell);
        if (cell.rect) placed.cells.push_back({*cell.rect});
    });
    fields.require(!screen.cells.empty(), "has no cells");
    fields.require(placed.cells.empty() || (placed.cells.size() == screen.cells.size() && placed.isWhole()),
                   R"(needs a "rect" for every cell or for none, and they must cover it without overlap)");
    const auto isPaged = [](const ProtocolCell& cell) { return cell.perStage + cell.fillsTo > 0; };
    fields.require(!screen.isInPairs || std::ranges::none_of(screen.cells, isPaged),
                   "is in pairs, so each cell must stand for one");
}

void describeProtocol(Fields& fields, Protocol& protocol) {
    fields.text("name", protocol.name);
    fields.require(!protocol.name.empty(), "needs a name");
    fields.whole("priority", protocol.priority, 0, 1e6);
    describeRules(fields, "when", protocol.when);
    fields.whole("least_series", protocol.leastSeries, 0, 1000);
    fields.list("selectors", protocol.selectors, kMostProtocolItems, [&](Fields& own, Selector& selector) {
        own.text("name", selector.name);
        own.require(!selector.name.empty() && protocol.selector(selector.name) == &selector, "needs a name of its own");
        describeRules(own, "rules", selector.rules);
        if (own.holds("may_repeat", selector.mayRepeat)) own.flag("may_repeat", selector.mayRepeat);
        if (own.holds("required", selector.isRequired)) own.flag("required", selector.isRequired);
    });
    fields.list("stages", protocol.stages, kMostProtocolItems, [&](Fields& own, Stage& stage) {
        own.text("name", stage.name);
        own.choice("prior", stage.prior, kPriorScreenNames);
        if (own.holds("play", stage.plays)) own.flag("play", stage.plays);
        own.list("screens", stage.screens, kMaxMonitors,
                 [&](Fields& inner, ProtocolScreen& screen) { describeProtocolScreen(inner, protocol, screen); });
        own.require(!stage.screens.empty(), "has no screens");
    });
    fields.require(!protocol.stages.empty(), "has no stages");
}

}  // namespace

Protocol protocolOfText(std::string_view text, const Path& file) {
    const JsonDocument document(text, file, kProtocolFormat, kProtocolVersion);
    const JsonNode root = document.root();
    Fields fields(root);
    Protocol protocol;
    describeProtocol(fields, protocol);
    return protocol;
}

Protocol readProtocol(const Path& path) {
    return protocolOfText(readWholeFile(path, 1 << 20), path);
}

std::string textOfProtocol(const Protocol& protocol) {
    Json root{{"format", kProtocolFormat}, {"version", kProtocolVersion}};
    Fields fields(root);
    Protocol written = protocol;
    describeProtocol(fields, written);
    return jsonText(root);
}

const std::vector<Protocol>& builtInProtocols() {
    static const std::vector<Protocol> all = [] {
        std::vector<Protocol> read;
        for (const EmbeddedFile& file : embeddedFilesIn("data/protocols/"))
            read.push_back(protocolOfText(file.content, file.name));
        return read;
    }();
    return all;
}

}  // namespace trivox
