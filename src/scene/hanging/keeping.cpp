#include "scene/hanging/keeping.h"

#include <fmt/core.h>

#include <set>

#include "core/text.h"
#include "scene/model/dose.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

/// That of the frame, or else of the nearest before it. Null when the study lacks the series.
const Candidate* candidateShowing(const std::vector<Candidate>& study, const Layer& layer) {
    const Candidate* found = nullptr;
    const auto gapTo = [&](const Candidate& own) {
        return own.frame <= layer.frame ? layer.frame - own.frame : INT32_MAX;
    };
    for (const Candidate& own : study) {
        if (own.displaySet->uid == layer.displaySet->uid && own.displaySet->source == layer.displaySet->source &&
            (found == nullptr || gapTo(own) < gapTo(*found)))
            found = &own;
    }
    return found;
}

Rule ruleOn(const Candidate& own, const std::string& trait, int weight) {
    const bool isRadiograph = trait == "modality" && modalityFamilyOf(own[trait]) == "dx";
    return {trait, Rule::Test::Is, isRadiograph ? "cr|dx|rg" : own[trait], weight};
}

/// What makes a series what it is must agree. Names and settings change with the scanner, and only tip the balance.
std::vector<Rule> rulesFor(const Candidate& own) {
    if (own["kind"] == "document") return {ruleOn(own, "kind", 0), ruleOn(own, "description", 4)};
    std::vector<Rule> rules{ruleOn(own, "modality", 0)};
    const bool isMammogram = own["modality"] == "mg";
    for (const auto& [trait, weight] : {std::pair{"plane", isMammogram ? 1 : 0},
                                        {"weighting", 0},
                                        {"laterality", isMammogram ? 0 : 2},
                                        {"view", isMammogram ? 0 : 2},
                                        {"projection", 0},
                                        {"description", 4},
                                        {"kernel", 2},
                                        {"slices", 2}}) {
        if (own[trait] != kUnknownTrait && !own[trait].empty()) rules.push_back(ruleOn(own, trait, weight));
    }
    if (own["modality"] == "ct" || own["modality"] == "mr") rules.push_back(ruleOn(own, "contrast", 2));
    if (isMammogram) rules.push_back(ruleOn(own, "intent", 8));
    if (own["weighting"] == "dwi" && own.numbers.contains("b-value")) {
        const double bValue = own.numbers.at("b-value");
        rules.push_back({"b-value", Rule::Test::Is, formatNumber(bValue), 3});
        rules.push_back({"b-value", bValue < 300 ? Rule::Test::Lowest : Rule::Test::Highest, "", 1});
    }
    return rules;
}

class ScreenKeeper {
public:
    ScreenKeeper(const Reading& reading, Protocol& protocol) : reading_(reading), protocol_(protocol) {}

    ProtocolCell cellOf(const Viewport* viewport) {
        ProtocolCell cell{};
        if (viewport != nullptr && !viewport->belongsToCurve())
            std::tie(cell.selector, cell.isPrior) = selectorFor(viewport->base());
        if (cell.selector.empty()) return {addSelector("Nothing", {{"images", Rule::Test::AtMost, "0"}})};
        const Layer& base = viewport->base();
        cell.kind = kindOf(*viewport);
        cell.sync = viewport->sync;
        if (const auto fused = viewport->fused(); !fused.empty() && !isDose(*fused[0]->displaySet))
            cell.fusedSelector = selectorFor(*fused[0]).first;
        if (!viewport->isPlane()) return cell;
        // Other values differ from patient to patient, and so would the right window.
        if (!shownUnitsOf(base).empty()) cell.window = base.slicePresentation.window.remapped(shownScaleOf(base), 0);
        if (base.displaySet->kind == DisplaySetKind::Volume && base.frame > 0)
            cell.frameShare = base.frame / (base.displaySet->frameCount - 1.0);
        cell.slab = viewport->slice()->slab;
        cell.chestWall = viewport->slice()->alignment;
        return cell;
    }

    /// Null until a cell has shown the current study.
    const Candidate* first = nullptr;

private:
    std::pair<std::string, bool> selectorFor(const Layer& layer) {
        if (const Candidate* own = candidateShowing(reading_.current, layer)) {
            if (first == nullptr) first = own;
            return {nameFor(*own), false};
        }
        for (const std::vector<Candidate>& prior : reading_.priors) {
            const Candidate* earlier = candidateShowing(prior, layer);
            if (earlier == nullptr) continue;
            const Candidate* twin = counterpartIn(reading_.current, earlier, {}, {});
            return {nameFor(twin != nullptr ? *twin : *earlier), true};
        }
        return {"", false};
    }

    std::string nameFor(const Candidate& own) {
        std::string& name = names_[&own];
        const auto part = [&](const char* trait) { return own[trait] == kUnknownTrait ? "" : own[trait]; };
        if (name.empty())
            name = addSelector(
                joined({own.displaySet->modality, part("weighting"), part("plane"), part("laterality"), part("view")},
                       " "),
                rulesFor(own));
        return name;
    }

    std::string addSelector(const std::string& stem, const std::vector<Rule>& rules) {
        std::string name = stem.empty() ? "Series" : stem;
        for (int number = 2; protocol_.selector(name) != nullptr; ++number) name = fmt::format("{} {}", stem, number);
        protocol_.selectors.push_back({name, rules});
        return name;
    }

    const Reading& reading_;
    Protocol& protocol_;
    std::map<const Candidate*, std::string> names_;
};

void dropUnusedSelectors(Protocol& protocol) {
    std::set<std::string> used;
    for (const Stage& stage : protocol.stages) {
        for (const ProtocolScreen& screen : stage.screens) {
            for (const ProtocolCell& cell : screen.cells) used.insert({cell.selector, cell.fusedSelector});
        }
    }
    std::erase_if(protocol.selectors, [&](const Selector& own) { return !used.contains(own.name) && !own.isRequired; });
}

}  // namespace

Protocol protocolOfScreen(const Scene& scene, const Reading& reading, const std::string& name, const Protocol* model,
                          std::optional<std::size_t> replaced) {
    Protocol protocol = model != nullptr ? *model : Protocol{};
    protocol.name = name;
    protocol.priority = std::max(protocol.priority, Protocol::kOwnPriority);
    const bool replaces = replaced && *replaced < protocol.stages.size();
    if (!replaces) protocol.stages.insert(protocol.stages.begin(), {"Overview"});
    Stage& stage = protocol.stages[replaces ? *replaced : 0];
    stage.screens.clear();
    stage.prior = PriorScreen::Never;
    dropUnusedSelectors(protocol);

    ScreenKeeper keeper(reading, protocol);
    for (int monitor = 0; monitor < scene.screen.monitorCount(); ++monitor) {
        const Screen screen = scene.screen.on(monitor);
        if (screen.viewports().empty()) continue;
        ProtocolScreen& kept = stage.screens.emplace_back();
        for (const Cell& cell : screen.cells)
            kept.cells.emplace_back(keeper.cellOf(scene.find(cell.viewport))).rect = cell.rect;
    }
    if (keeper.first == nullptr)
        throw FileError("The screen", "it shows no series that a protocol could pick",
                        "Show one of the study's series, other than a localizer.");
    const auto require = [&](const char* trait) {
        const bool isAsked = std::ranges::count(protocol.when, trait, &Rule::trait) > 0;
        if (!isAsked && (*keeper.first)[trait] != kUnknownTrait)
            protocol.when.push_back(ruleOn(*keeper.first, trait, 0));
    };
    require("modality");
    require("body-part");
    return protocol;
}

}  // namespace trivox
