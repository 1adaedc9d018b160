#pragma once

#include "scene/hanging/protocol.h"
#include "scene/hanging/reading.h"

namespace trivox {

struct FramePick {
    DisplaySetPtr displaySet;  ///< Null for none.
    int frame = 0;

    auto operator<=>(const FramePick&) const = default;
};

struct PlannedCell {
    ProtocolCell wish;
    FramePick base = {}, fused = {};
    FramePick twin = {};  ///< Of a prior's cell, what the current study has in its stead.
    Rect rect = {};
    int monitor = 0;
};

struct PlannedStage {
    std::string name;
    std::optional<std::size_t> source;  ///< Among the protocol's stages.
    bool plays = false;
    std::vector<PlannedCell> cells = {};  ///< They cover every monitor.
};

/// Whether the study is of its kind, whatever priors there are.
bool isMeantFor(const Protocol& protocol, const Reading& reading);
/// The same, and its first stage has something to show.
bool fits(const Protocol& protocol, const Reading& reading);
bool wantsPrior(const Protocol& protocol);

/// The stages that have something to show, and after them the series that none of those has. `aspects` are the
/// monitors' widths over their heights.
std::vector<PlannedStage> planStages(const Protocol& protocol, const Reading& reading, std::size_t prior,
                                     std::span<const double> aspects);

}  // namespace trivox
