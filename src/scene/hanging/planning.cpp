#include "scene/hanging/planning.h"

#include <fmt/core.h>

#include <set>

#include "scene/hanging/tiling.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

using Candidates = std::vector<const Candidate*>;

/// What the selectors of one stage find.
class StageFinds {
public:
    StageFinds(const Protocol& protocol, const Stage& stage, const std::vector<Candidate>& current,
               const std::vector<Candidate>* prior)
        : protocol_(protocol), stage_(stage), current_(current), prior_(prior) {
        for (const ProtocolScreen& screen : stage.screens) {
            for (const ProtocolCell& cell : screen.cells) {
                find(cell.selector, cell.perStage > 0 || cell.fillsTo > 0);
                if (!cell.fusedSelector.empty()) find(cell.fusedSelector, false);
                if (cell.perStage > 0)
                    pageCount_ =
                        std::max(pageCount_, (finds_[cell.selector].own.size() + cell.perStage - 1) / cell.perStage);
            }
        }
    }

    std::size_t pageCount() const { return pageCount_; }

    /// None when the stage is not to be shown.
    std::vector<PlannedScreen> screens(std::size_t page, std::size_t monitorCount) const {
        std::vector<PlannedScreen> all;
        const auto add = [&](const ProtocolScreen& screen, bool isPrior) {
            PlannedScreen planned = plan(screen, page, isPrior);
            const bool isFilled = std::ranges::any_of(
                planned.cells, [](const PlannedCell& own) { return own.base.displaySet != nullptr; });
            if (isFilled) all.push_back(std::move(planned));
            return isFilled;
        };
        if (!add(stage_.screens[0], false)) return {};
        for (const ProtocolScreen& screen : std::span(stage_.screens).subspan(1)) add(screen, false);
        const bool hasRoom = stage_.prior != PriorScreen::OnOwnMonitor || all.size() < monitorCount;
        const bool hasPrior = stage_.prior != PriorScreen::Never && hasRoom && add(stage_.screens[0], true);
        return hasPrior || stage_.prior != PriorScreen::Required ? all : std::vector<PlannedScreen>{};
    }

private:
    /// Side by side; an entry of either may be null.
    struct Found {
        Candidates own, prior;
    };

    void find(const std::string& name, bool takesAll) {
        const auto [entry, isNew] = finds_.try_emplace(name);
        if (!isNew) return;
        Found& found = entry->second;
        const Selector& selector = *protocol_.selector(name);
        for (const Ranked& ranked : rankedBy(selector.rules, current_)) {
            const auto isIt = [&](const Candidate* other) {
                return takesAll ? other->displaySet == ranked.candidate->displaySet : other == ranked.candidate;
            };
            if (std::ranges::any_of(selector.mayRepeat ? found.own : taken_, isIt)) continue;
            found.own.push_back(ranked.candidate);
            taken_.push_back(ranked.candidate);
            if (!takesAll) break;
        }
        if (found.own.empty() && !takesAll) found.own.push_back(nullptr);
        for (const Candidate* own : found.own) {
            const Candidates& taken = selector.mayRepeat ? found.prior : takenOfPrior_;
            found.prior.push_back(prior_ != nullptr ? counterpartIn(*prior_, own, selector.rules, taken) : nullptr);
            takenOfPrior_.push_back(found.prior.back());
        }
    }

    static FramePick pickOf(const Candidate* candidate, double frameShare) {
        if (candidate == nullptr) return {};
        const auto frame = static_cast<int>(std::lround(frameShare * (candidate->displaySet->frameCount - 1)));
        const bool isPicked = candidate->frame > 0 || (*candidate)["weighting"] == "dwi";
        return {candidate->displaySet, isPicked ? candidate->frame : frame};
    }

    PlannedCell cellFor(ProtocolCell wish, std::size_t index) const {
        const auto sideOf = [&](const std::string& name) -> const Candidates& {
            return wish.isPrior ? finds_.at(name).prior : finds_.at(name).own;
        };
        PlannedCell cell{wish, pickOf(sideOf(wish.selector)[index], wish.frameShare)};
        if (!cell.base.displaySet) return cell;
        if (!canReformat(*cell.base.displaySet)) cell.wish.kind = ViewportKind::Stack;
        if (wish.isPrior) cell.twin = pickOf(finds_.at(wish.selector).own[index], wish.frameShare);
        if (!wish.fusedSelector.empty() && !sideOf(wish.fusedSelector).empty())
            cell.fused = pickOf(sideOf(wish.fusedSelector)[0], 0);
        return cell;
    }

    PlannedScreen plan(const ProtocolScreen& screen, std::size_t page, bool isPrior) const {
        PlannedScreen planned{{}, screen.isInPairs};
        for (ProtocolCell wish : screen.cells) {
            wish.isPrior = wish.isPrior || isPrior;
            const std::size_t first = page * wish.perStage;
            const auto room =
                static_cast<std::size_t>(std::max<std::ptrdiff_t>(wish.fillsTo - std::ssize(planned.cells), 0));
            const std::size_t end = first + (wish.fillsTo > 0 ? room : std::max(wish.perStage, 1));
            for (std::size_t index = first; index < std::min(end, finds_.at(wish.selector).own.size()); ++index) {
                const PlannedCell cell = cellFor(wish, index);
                if ((cell.base.displaySet || screen.isInPairs || wish.rect) && planned.cells.size() < kMaxCells)
                    planned.cells.push_back(cell);
            }
        }
        return planned;
    }

    const Protocol& protocol_;
    const Stage& stage_;
    const std::vector<Candidate>& current_;
    const std::vector<Candidate>* prior_;
    std::map<std::string, Found> finds_;
    Candidates taken_, takenOfPrior_;
    std::size_t pageCount_ = 1;
};

bool showSame(const PlannedStage& a, const PlannedStage& b) {
    const auto contentOf = [](const PlannedCell& cell) {
        return std::tie(cell.base, cell.fused, cell.wish.kind, cell.wish.window, cell.wish.slab, cell.rect,
                        cell.monitor);
    };
    return std::ranges::equal(a.cells, b.cells, {}, contentOf, contentOf);
}

void addPages(const StageFinds& finds, const PlannedStage& blank, std::span<const double> aspects,
              std::vector<PlannedStage>& all) {
    for (std::size_t page = 0; page < finds.pageCount(); ++page) {
        const std::vector<PlannedScreen> screens = finds.screens(page, aspects.size());
        if (screens.empty()) continue;
        PlannedStage stage = blank;
        if (finds.pageCount() > 1) stage.name += fmt::format(" {}", page + 1);
        stage.cells = tiled(screens, aspects);
        if (std::ranges::none_of(all, [&](const PlannedStage& earlier) { return showSame(earlier, stage); }))
            all.push_back(std::move(stage));
    }
}

const std::vector<Candidate>* priorAt(const Reading& reading, std::size_t prior) {
    return prior < reading.priors.size() ? &reading.priors[prior] : nullptr;
}

}  // namespace

bool isMeantFor(const Protocol& protocol, const Reading& reading) {
    std::set<DisplaySetPtr> series;
    for (const Ranked& own : rankedBy(protocol.when, reading.current)) series.insert(own.candidate->displaySet);
    return std::ssize(series) >= protocol.leastSeries &&
           std::ranges::all_of(protocol.selectors, [&](const Selector& own) {
               return !own.isRequired || !rankedBy(own.rules, reading.current).empty();
           });
}

bool fits(const Protocol& protocol, const Reading& reading) {
    return isMeantFor(protocol, reading) &&
           !StageFinds(protocol, protocol.stages[0], reading.current, priorAt(reading, 0)).screens(0, 1).empty();
}

bool wantsPrior(const Protocol& protocol) {
    return std::ranges::any_of(protocol.stages, [](const Stage& stage) {
        return stage.prior != PriorScreen::Never ||
               std::ranges::any_of(stage.screens, [](const ProtocolScreen& screen) {
                   return std::ranges::any_of(screen.cells, &ProtocolCell::isPrior);
               });
    });
}

std::vector<PlannedStage> planStages(const Protocol& protocol, const Reading& reading, std::size_t prior,
                                     std::span<const double> aspects) {
    std::vector<PlannedStage> all;
    for (std::size_t index = 0; index < protocol.stages.size(); ++index) {
        const Stage& stage = protocol.stages[index];
        addPages(StageFinds(protocol, stage, reading.current, priorAt(reading, prior)),
                 {stage.name, index, stage.plays}, aspects, all);
    }

    // Whoever steps through all stages has seen every series.
    std::vector<Candidate> unseen = reading.current;
    for (const PlannedStage& stage : all) {
        for (const PlannedCell& cell : stage.cells) {
            std::erase_if(unseen, [&](const Candidate& own) {
                return own.displaySet == cell.base.displaySet || own.displaySet == cell.fused.displaySet;
            });
        }
    }
    const Protocol rest{
        .name = {}, .selectors = {{"any"}}, .stages = {{"Other series", {{{{.selector = "any", .perStage = 4}}}}}}};
    addPages(StageFinds(rest, rest.stages[0], unseen, nullptr), {rest.stages[0].name, std::nullopt}, aspects, all);
    return all;
}

}  // namespace trivox
