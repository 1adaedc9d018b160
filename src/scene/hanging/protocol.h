#pragma once

#include "scene/hanging/rule.h"
#include "scene/layout/viewports.h"

namespace trivox {

/// Picks series for cells.
struct Selector {
    std::string name;
    std::vector<Rule> rules = {};
    bool mayRepeat = false;   ///< It may take what another selector of the stage has.
    bool isRequired = false;  ///< The protocol is not for studies that have nothing for it.

    bool operator==(const Selector&) const = default;
};

struct ProtocolCell {
    std::string selector;
    bool isPrior = false;  ///< It shows the prior's counterpart of what the selector picks.
    ViewportKind kind = ViewportKind::Stack;
    std::string fusedSelector = {};
    std::optional<Window> window = {};  ///< In SUV, where there is one.
    Slab slab = {};
    double frameShare = 0;  ///< How far through the frames it opens, unless the selector picks one.
    Alignment chestWall = Alignment::Centre;
    /// It stands for all that the selector finds, so many to a stage.
    int perStage = 0;
    /// It stands for as many of those as bring the screen to so many cells.
    int fillsTo = 0;
    std::optional<Rect> rect = {};  ///< All cells of a screen have one, or none.
    std::optional<SyncGroups> sync = {};

    bool operator==(const ProtocolCell&) const = default;
};

struct ProtocolScreen {
    std::vector<ProtocolCell> cells;
    bool isInPairs = false;  ///< Cells keep their neighbour, and their place when nothing is found for them.

    bool operator==(const ProtocolScreen&) const = default;
};

/// When a stage gets its first screen again, with the prior's series.
enum class PriorScreen { Never, IfFound, OnOwnMonitor, Required };
inline constexpr std::array<std::string_view, 4> kPriorScreenNames{"never", "if-found", "on-own-monitor", "required"};

struct Stage {
    std::string name;
    std::vector<ProtocolScreen> screens = {};
    PriorScreen prior = PriorScreen::Never;
    bool plays = false;  ///< Its clips start by themselves.

    bool operator==(const Stage&) const = default;
};

/// A hanging protocol.
struct Protocol {
    static constexpr int kOwnPriority = 1000;

    std::string name;
    int priority = kOwnPriority;  ///< Of those that fit a study, the highest hangs it.
    std::vector<Rule> when = {};
    int leastSeries = 1;  ///< That meet those rules.
    std::vector<Selector> selectors = {};
    std::vector<Stage> stages = {};

    /// Null when there is none.
    const Selector* selector(const std::string& wanted) const {
        const auto found = std::ranges::find(selectors, wanted, &Selector::name);
        return found == selectors.end() ? nullptr : &*found;
    }

    bool operator==(const Protocol&) const = default;
};

}  // namespace trivox
